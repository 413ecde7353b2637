from temporalio import workflow

from schemas.process import Outcome, Start
from workflows.sequencer import Sequencer


@workflow.defn(name="package")
class PackageWorkflow(Sequencer):
    @workflow.run
    async def run(self, start: Start) -> Outcome:
        # The member submits the package. Until its window closes it may replace or withdraw it.
        await self.begin()
        while self._standing and self._standing.status in ("scheduled", "running"):
            await self.serve_while("scheduled")
            # One order after another goes to the book, which reports what each traded.
            await self.serve_while("running")
        return await self.finish()
