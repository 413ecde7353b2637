from temporalio import workflow

from schemas.process import Outcome, Start
from workflows.sequencer import Sequencer


@workflow.defn(name="bank_payment")
class BankPaymentWorkflow(Sequencer):
    @workflow.run
    async def run(self, start: Start) -> Outcome:
        # Money arrives, and is credited to the account that its purpose names.
        await self.begin()
        # If it matches none, staff have the trading day to clear it up. Then it is sent back.
        await self.serve_while("unmatched")
        return await self.finish()


@workflow.defn(name="remittance")
class RemittanceWorkflow(Sequencer):
    @workflow.run
    async def run(self, start: Start) -> Outcome:
        # A transfer is ordered and its money blocked, or staff report what the bank made of it.
        await self.begin()
        return await self.finish()


@workflow.defn(name="treasury")
class TreasuryWorkflow(Sequencer):
    @workflow.run
    async def run(self, start: Start) -> Outcome:
        # A deposit account is opened or changed, or an official rate is entered.
        await self.begin()
        return await self.finish()
