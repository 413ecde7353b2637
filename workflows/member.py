from temporalio import workflow

from schemas.process import Outcome, Start
from workflows.sequencer import Sequencer


@workflow.defn(name="member")
class MemberWorkflow(Sequencer):
    @workflow.run
    async def run(self, start: Start) -> Outcome:
        # Staff admit, suspend, reinstate or terminate. Nothing waits, so each change is a run of its own.
        await self.begin()
        return await self.finish()
