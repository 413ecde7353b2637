from temporalio import workflow

from schemas.process import Outcome, Start
from workflows.sequencer import Sequencer


@workflow.defn(name="auction")
class AuctionWorkflow(Sequencer):
    @workflow.run
    async def run(self, start: Start) -> Outcome:
        # The client proposes.
        await self.begin()
        # A series goes round once for each business day, until it is withdrawn.
        while self.status in ("scheduled", "open"):
            # Until the mini-session opens, joint clients confirm, the client may amend or withdraw,
            # the registry confirms holdings, and staff may decline or postpone.
            await self.serve_while("scheduled")
            # Members bid, the opening price may improve, and a late bid may move the close.
            # At the close the best orders become agreements.
            await self.serve_while("open")
        return await self.finish()
