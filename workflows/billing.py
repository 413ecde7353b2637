from temporalio import workflow

from schemas.process import Outcome, Start
from workflows.sequencer import Sequencer


@workflow.defn(name="billing")
class BillingWorkflow(Sequencer):
    @workflow.run
    async def run(self, start: Start) -> Outcome:
        # A member incurs a fee, a commission or a penalty.
        await self.begin()
        # Fees are invoiced monthly. An overdue invoice is a violation, and later goes before the board.
        await self.serve_while("owing", "in_arrears")
        return await self.finish()
