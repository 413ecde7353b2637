"""One member's subscriptions, fees and fines. Clauses are those of NAMEX's auction rules."""

from engine.course import Process
from schemas.money.charges import DuesMoment, DuesStep
from workflows.led import Led


async def dues(charges: Process[str, DuesMoment, DuesStep]) -> None:
    # 5.3: a charge that is not paid in time is put before staff, who may take a measure for it (2.16).
    while await charges.reaches(DuesMoment.PAYMENT_DUE):
        await charges.step(DuesStep.REPORT_OVERDUE_CHARGE)


class MemberDuesWorkflow(Led, kind="member_dues", course=dues):
    """One member's charges, until each is paid or overdue."""
