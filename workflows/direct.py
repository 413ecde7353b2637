from temporalio import workflow

from schemas.process import Outcome, Start
from workflows.sequencer import Sequencer


@workflow.defn(name="direct")
class DirectTradeWorkflow(Sequencer):
    @workflow.run
    async def run(self, start: Start) -> Outcome:
        # The clearing house has a trade registered without orders.
        await self.begin()
        return await self.finish()
