from temporalio import workflow

from schemas.process import Outcome, Start
from workflows.sequencer import Sequencer


@workflow.defn(name="negotiation")
class NegotiationWorkflow(Sequencer):
    @workflow.run
    async def run(self, start: Start) -> Outcome:
        # A member makes an offer.
        await self.begin()
        # The other side matches, counters or rejects it. What is left at the end of the session is withdrawn.
        await self.serve_while("negotiating")
        return await self.finish()
