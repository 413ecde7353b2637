from temporalio import workflow

from schemas.process import Outcome, Start
from workflows.sequencer import Sequencer


@workflow.defn(name="auction")
class AuctionWorkflow(Sequencer):
    @workflow.run
    async def run(self, start: Start) -> Outcome:
        # The client proposes.
        await self.begin()
        # Until the mini-session opens, the client may amend or withdraw, and staff may decline.
        await self.serve_while("scheduled")
        # Members bid, and a late bid may move the close. At the close the best orders become agreements.
        await self.serve_while("open")
        return await self.finish()
