from temporalio import workflow

from schemas.process import Outcome, Start
from workflows.sequencer import Sequencer


@workflow.defn(name="trading_day")
class TradingDayWorkflow(Sequencer):
    @workflow.run
    async def run(self, start: Start) -> Outcome:
        # The day before convenes this one.
        await self.begin()
        # In the morning each security's main book starts on its schedule.
        await self.serve_while("scheduled")
        # During the main session the trades that are due today settle.
        await self.serve_while("main session", "settled")
        # After the additional session the next business day is convened.
        await self.serve_while("evening session")
        return await self.finish()
