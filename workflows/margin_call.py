from temporalio import workflow

from schemas.process import Outcome, Start
from workflows.sequencer import Sequencer


@workflow.defn(name="margin_call")
class MarginCallWorkflow(Sequencer):
    @workflow.run
    async def run(self, start: Start) -> Outcome:
        # A clearing has found the account short, and the member is told.
        await self.begin()
        # A deposit or a trade that covers the account meets the call. Staff may extend the deadline.
        await self.serve_while("open")
        # The deadline has passed. The house finds the account covered after all, or closes it out.
        await self.serve_while("overdue")
        return await self.finish()
