"""The watch on a market's trades. Clauses are those of NAMEX's auction rules."""

from engine.course import Process
from schemas.oversight.surveillance import SurveillanceMoment, SurveillanceStep
from workflows.led import Led


async def surveillance(market: Process[str, SurveillanceMoment, SurveillanceStep]) -> None:
    while moment := await market.reaches(SurveillanceMoment.EXPLANATION_DUE, SurveillanceMoment.REVIEW):
        if moment is SurveillanceMoment.REVIEW:
            # 7.2: each business day's trades are reviewed, and may raise alerts.
            await market.step(SurveillanceStep.REVIEW_TRADES)
        else:
            # 7.3: a member that staff have asked about an alert explains in time, or they are told that it has not.
            await market.step(SurveillanceStep.REPORT_MISSING_EXPLANATION)


class SurveillanceWorkflow(Led, kind="surveillance", course=surveillance):
    """The daily review of a market's trades, its alerts, and members' explanations."""
