from temporalio import workflow

from schemas.process import Outcome, Start
from workflows.sequencer import Sequencer


@workflow.defn(name="porting")
class PortingWorkflow(Sequencer):
    @workflow.run
    async def run(self, start: Start) -> Outcome:
        # The owner of a segregated cluster names a receiving member.
        await self.begin()
        # The receiver reads the statement and gives its draft consent, on that day or the next.
        await self.serve_while("awaiting_draft_consent")
        # Until trading ends, the cluster may only close positions.
        await self.serve_while("awaiting_close")
        # The receiver has a few minutes for its final consent. Until it comes, the owner may revoke.
        await self.serve_while("awaiting_consent")
        # After the night clearing the house moves positions and collateral.
        await self.serve_while("awaiting_transfer")
        return await self.finish()
