from temporalio import workflow

from schemas.process import Outcome, Start
from workflows.sequencer import Sequencer


@workflow.defn(name="halts")
class HaltsWorkflow(Sequencer):
    @workflow.run
    async def run(self, start: Start) -> Outcome:
        # Staff halt or resume trading, or a member's orders are removed because it lost its admission.
        await self.begin()
        return await self.finish()
