from temporalio import workflow

from schemas.process import Outcome, Start
from workflows.sequencer import Sequencer


@workflow.defn(name="close_out")
class CloseOutWorkflow(Sequencer):
    @workflow.run
    async def run(self, start: Start) -> Outcome:
        # A margin call is overdue, the member is suspended, or it cannot take delivery.
        await self.begin()
        # The account's orders are cancelled.
        await self.serve_while("cancellation")
        # Positions are closed in the book, and then against those who hold the other side. Both wait for
        # trading to open, and for a segregated cluster's owner to have had its time.
        await self.serve_while("waiting", "book", "balancing")
        # Foreign currency is sold to pay any debt.
        await self.serve_while("currency")
        return await self.finish()
