from temporalio import workflow

from schemas.process import Outcome, Start
from workflows.sequencer import Sequencer


@workflow.defn(name="book")
class BookWorkflow(Sequencer):
    @workflow.run
    async def run(self, start: Start) -> Outcome:
        # The trading day opens the book, or its first order does.
        await self.begin()
        # The mode's schedule says which periods there are, and in what order.
        while self._standing and self._standing.status != "closed":
            # Before a session, or between two auctions, orders can only be cancelled.
            await self.serve_while("waiting")
            # In a call orders gather. At its end, which may be random, they trade at one price.
            await self.serve_while("call")
            # In continuous trading each order trades as it comes.
            await self.serve_while("trading")
        # The end of a session has withdrawn whatever was left.
        return await self.finish()
