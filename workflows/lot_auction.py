from temporalio import workflow

from schemas.process import Outcome, Start
from workflows.sequencer import Sequencer


@workflow.defn(name="lot_auction")
class LotAuctionWorkflow(Sequencer):
    @workflow.run
    async def run(self, start: Start) -> Outcome:
        # The initiator announces its lots.
        await self.begin()
        # In a reverse auction sellers apply, and the initiator approves some. With too few, the auction fails.
        await self.serve_while("awaiting_applications")
        await self.serve_while("awaiting_approval")
        # In a forward auction buyers apply, and each lot blocks a deposit.
        await self.serve_while("scheduled")
        # Each lot closes on its own clock. After the last, losers' deposits are released and each winner gets a deal.
        await self.serve_while("open")
        return await self.finish()
