"""A trading day's extracts from the registers. Clauses are those of NAMEX's auction rules."""

from engine.course import Process
from schemas.auction.extracts import ExtractsMoment, ExtractsStep
from workflows.led import Led


async def extracts(day: Process[str, ExtractsMoment, ExtractsStep]) -> None:
    # 4.5, 4.8: they are issued a while after the day's last mini-session. Each one that ends sets the time again.
    if await day.reaches(ExtractsMoment.ISSUE):
        await day.step(ExtractsStep.ISSUE_EXTRACTS)


class ExtractsWorkflow(Led, kind="register_extracts", course=extracts):
    """One trading day's extracts from the registers."""
