from temporalio import workflow

from schemas.process import Outcome, Start
from workflows.sequencer import Sequencer


@workflow.defn(name="clearing")
class ClearingWorkflow(Sequencer):
    @workflow.run
    async def run(self, start: Start) -> Outcome:
        # Trading has stopped, and the house has fixed the settlement prices.
        await self.begin()
        # Options are exercised and assigned. Futures that expire are settled in cash or go to delivery.
        await self.serve_while("expiry")
        # Variation margin, premiums, fees and forfeits are netted and paid, account by account.
        await self.serve_while("settlement")
        # Positions and clusters move as members have instructed.
        await self.serve_while("transfers")
        # Margin is computed. Accounts that are short get restrictions and margin calls, and all get reports.
        await self.serve_while("calls")
        return await self.finish()
