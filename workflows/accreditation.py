from temporalio import workflow

from schemas.process import Outcome, Start
from workflows.sequencer import Sequencer


@workflow.defn(name="accreditation")
class AccreditationWorkflow(Sequencer):
    @workflow.run
    async def run(self, start: Start) -> Outcome:
        # A firm applies.
        await self.begin()
        # The board grants or refuses. If it asks for more documents, its time starts again when they come.
        await self.serve_while("under_review", "awaiting_documents")
        # The new member sends its originals, or is suspended until it does.
        await self.serve_while("awaiting_originals")
        return await self.finish()
