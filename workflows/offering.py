from temporalio import workflow

from schemas.process import Outcome, Start
from workflows.sequencer import Sequencer


@workflow.defn(name="offering")
class OfferingWorkflow(Sequencer):
    @workflow.run
    async def run(self, start: Start) -> Outcome:
        # Staff announce the placement, redemption or exchange.
        await self.begin()
        await self.serve_while("scheduled")
        # Members bid, and may still cancel.
        await self.serve_while("open")
        # The offeror reads the register of bids and sets its cut-off. If it lets its time pass, the bids are withdrawn.
        await self.serve_while("awaiting cut-off")
        return await self.finish()
