from temporalio import workflow

from schemas.process import Outcome, Start
from workflows.sequencer import Sequencer


@workflow.defn(name="clearing_house")
class ClearingHouseWorkflow(Sequencer):
    @workflow.run
    async def run(self, start: Start) -> Outcome:
        # The house lists its contracts.
        await self.begin()
        # Day after day it checks and matches orders, keeps collateral, and takes the steps that clearings,
        # margin calls, close-outs and portings ask of it.
        await self.serve_while("closed", "trading", "clearing")
        return await self.finish()
