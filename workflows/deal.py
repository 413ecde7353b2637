"""A deal's two signing windows. Clauses are those of the Ukrainian Resource Exchange's timber rules."""

from datetime import timedelta

from temporalio import workflow
from temporalio.exceptions import ActivityError

from engine.course import Process
from schemas.lot_auction.deal import FILE_PAPER, DealMoment, DealStatus, DealStep, Paper, PaperToFile
from schemas.process import Outcome, ProcessId, Start
from workflows.led import Led


async def signing(deal: Process[DealStatus, DealMoment, DealStep]) -> None:
    # 11.1: the buyer signs the exchange certificate, or the deal is cancelled (11.5).
    await window(deal, "certificate", "awaiting_certificate")
    # 11.7: both sides sign the agreement, or the deal is cancelled (11.15). The last signature registers it.
    await window(deal, "agreement", "awaiting_agreement")


async def window(deal: Process[DealStatus, DealMoment, DealStep], paper: Paper, unsigned: DealStatus) -> None:
    if deal.status == unsigned:
        await deal.outside(draw_up, paper)
    while await deal.reaches(DealMoment.REMINDER, during=unsigned):
        await deal.step(DealStep.REMIND_SIGNATORIES)
    if await deal.reaches(DealMoment.CANCELLATION, during=unsigned):
        # 11.17: a buyer who is at fault leaves its deposit blocked for the board.
        await deal.step(DealStep.CANCEL_DEAL)


async def draw_up(deal: ProcessId, paper: Paper) -> None:
    try:
        await workflow.execute_activity(
            FILE_PAPER,
            PaperToFile(deal=deal, paper=paper),
            summary=f"Draw up the {paper}",
            schedule_to_close_timeout=timedelta(minutes=2),
            heartbeat_timeout=timedelta(seconds=10),
        )
    except ActivityError:
        # The deal's deadlines must not wait for a PDF. Its first reader draws it up instead.
        workflow.logger.warning("The %s of %s was not drawn up.", paper, deal)


class DealWorkflow(Led, kind="deal", course=signing):
    """A deal, from its certificate to its registered agreement or its cancellation."""

    async def run(self, start: Start) -> Outcome:
        await self.issue_certificate()
        if not self._leads and await self.signed_in_time("awaiting_certificate"):
            await self.draw_up("agreement")
        return await self.finish()

    # A run that 0.1.0 began has no course, and must find its papers at these places in its history.

    async def issue_certificate(self) -> None:
        await self.begin()
        if not self._leads:
            await self.draw_up("certificate")

    async def signed_in_time(self, window: DealStatus) -> bool:
        await self.serve_while(window)
        return self.status != "cancelled"

    async def draw_up(self, paper: Paper) -> None:
        if self.status == f"awaiting_{paper}":
            await draw_up(self._process, paper)
