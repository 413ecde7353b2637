from temporalio import workflow

from schemas.process import Outcome, Start
from workflows.sequencer import Sequencer


@workflow.defn(name="clients")
class ClientsWorkflow(Sequencer):
    @workflow.run
    async def run(self, start: Start) -> Outcome:
        # Staff record a member's client, account or functions.
        await self.begin()
        return await self.finish()
