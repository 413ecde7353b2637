from datetime import timedelta

from temporalio import workflow
from temporalio.exceptions import ActivityError

from schemas.deal import FILE_PAPER, DealStatus, Paper, PaperToFile
from schemas.process import Outcome, Start
from workflows.sequencer import Sequencer

_LONGEST_FILING = timedelta(minutes=2)


@workflow.defn(name="deal")
class DealWorkflow(Sequencer):
    @workflow.run
    async def run(self, start: Start) -> Outcome:
        await self.issue_certificate()
        if not await self.signed_in_time("awaiting_certificate"):
            # The deal is cancelled, and the buyer's deposit stays blocked for the board.
            return await self.finish()
        await self.draw_up("agreement")
        if not await self.signed_in_time("awaiting_agreement"):
            # The deal is cancelled. The deposit is released unless the buyer is at fault.
            return await self.finish()
        # The agreement is registered, and the deposit has gone to the seller.
        return await self.finish()

    async def issue_certificate(self) -> None:
        """The commission is taken from the deposit, and the buyer's window opens."""
        await self.begin()
        await self.draw_up("certificate")

    async def signed_in_time(self, window: DealStatus) -> bool:
        """Take signatures and send reminders, until the document is signed or the deal is cancelled."""
        await self.serve_while(window)
        return self.status != "cancelled"

    async def draw_up(self, paper: Paper) -> None:
        if self.status != f"awaiting_{paper}":
            return
        try:
            await workflow.execute_activity(
                FILE_PAPER,
                PaperToFile(deal=self._process, paper=paper),
                summary=f"Draw up the {paper}",
                schedule_to_close_timeout=_LONGEST_FILING,
                heartbeat_timeout=timedelta(seconds=10),
            )
        except ActivityError:
            # The deal's deadlines must not wait for a PDF. Its first reader draws it up instead.
            workflow.logger.warning("The %s of %s was not drawn up.", paper, self._process)
