from temporalio import workflow

from schemas.process import Outcome, Start
from workflows.sequencer import Sequencer


@workflow.defn(name="surveillance")
class SurveillanceWorkflow(Sequencer):
    @workflow.run
    async def run(self, start: Start) -> Outcome:
        # A worker's start, or staff, ask for the first review.
        await self.begin()
        # Each business day's trades are reviewed. Staff ask for explanations, members answer, and staff close alerts.
        await self.serve_while("watching")
        return await self.finish()
