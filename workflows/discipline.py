from temporalio import workflow

from schemas.process import Outcome, Start
from workflows.sequencer import Sequencer


@workflow.defn(name="discipline")
class DisciplineWorkflow(Sequencer):
    @workflow.run
    async def run(self, start: Start) -> Outcome:
        # A violation is recorded, or the board imposes a sanction for one.
        await self.begin()
        # A suspension for a period lapses by itself.
        await self.serve_while("suspended")
        return await self.finish()
