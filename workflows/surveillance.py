"""The watch on a market's trades and orders. Clauses are those of NAMEX's auction rules."""

import asyncio
from datetime import timedelta

from temporalio import workflow
from temporalio.common import RetryPolicy
from temporalio.exceptions import ActivityError

from engine.course import Process
from schemas.oversight.sequences import REPORT_WITHIN, SCAN_ORDERS
from schemas.oversight.surveillance import SurveillanceMoment, SurveillanceStep
from schemas.process import Deadline, Outcome, Start
from workflows.led import Led


async def surveillance(market: Process[str, SurveillanceMoment, SurveillanceStep]) -> None:
    while moment := await market.reaches(
        SurveillanceMoment.EXPLANATION_DUE, SurveillanceMoment.SCAN_OVERDUE, SurveillanceMoment.REVIEW
    ):
        if moment is SurveillanceMoment.REVIEW:
            # 7.2: each business day's trades are reviewed, and may raise alerts. So may a scan of its orders.
            await market.step(SurveillanceStep.REVIEW_TRADES)
        elif moment is SurveillanceMoment.SCAN_OVERDUE:
            # The scan reports in time, or staff are told which orders are still to be searched.
            await market.step(SurveillanceStep.REPORT_OVERDUE_SCAN)
        else:
            # 7.3: a member that staff have asked about an alert explains in time, or they are told that it has not.
            await market.step(SurveillanceStep.REPORT_MISSING_EXPLANATION)


class SurveillanceWorkflow(Led, kind="surveillance", course=surveillance):
    """The daily review of a market's trades, its alerts, and members' explanations."""

    async def run(self, start: Start) -> Outcome:
        await self.begin()
        # Scans run beside the turns, so a slow one holds up no review and no explanation.
        scanning = asyncio.create_task(self._scan_when_asked(start))
        outcome = await self.finish()
        scanning.cancel()
        return outcome

    async def _scan_when_asked(self, start: Start) -> None:
        while True:
            await workflow.wait_condition(lambda: self._running_scan() is not None and not self._continuing)
            scan = self._running_scan()
            try:
                await workflow.execute_activity(
                    SCAN_ORDERS,
                    start.process,
                    summary="Search the order events for sequences",
                    schedule_to_close_timeout=REPORT_WITHIN,
                    heartbeat_timeout=timedelta(seconds=30),
                    retry_policy=RetryPolicy(maximum_attempts=3),
                )
            except ActivityError:
                workflow.logger.warning("A scan of %s did not report, and will become overdue.", start.process)
            await workflow.wait_condition(lambda scan=scan: self._running_scan() != scan)  # type: ignore[misc]

    def _running_scan(self) -> Deadline | None:
        """Each scan has a line of its own in the timetable."""
        return next((each for each in self._known.timetable if each.name == SurveillanceMoment.SCAN_OVERDUE), None)
