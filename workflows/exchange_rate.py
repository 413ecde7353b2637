from temporalio import workflow

from schemas.process import Outcome, Start
from workflows.sequencer import Sequencer


@workflow.defn(name="exchange_rate")
class ExchangeRateWorkflow(Sequencer):
    @workflow.run
    async def run(self, start: Start) -> Outcome:
        # Staff enter the central bank's rate for a day.
        await self.begin()
        return await self.finish()
