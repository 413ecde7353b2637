from temporalio import workflow

from schemas.process import Outcome, Start
from workflows.sequencer import Sequencer


@workflow.defn(name="signatories")
class SignatoriesWorkflow(Sequencer):
    @workflow.run
    async def run(self, start: Start) -> Outcome:
        # Staff trust an issuer, or a certificate is registered or revoked.
        await self.begin()
        return await self.finish()
