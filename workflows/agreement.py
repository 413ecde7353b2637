"""What follows a commodity agreement. Clauses are those of NAMEX's auction rules."""

from engine.course import Process
from schemas.auction.agreements import AgreementMoment, AgreementStep
from workflows.led import Led


async def voiding(agreement: Process[str, AgreementMoment, AgreementStep]) -> None:
    # 3.6.11: a party applies to void the agreement, and staff decide. If their time passes, they are told so.
    if await agreement.reaches(AgreementMoment.VOIDING_DECISION_DUE):
        await agreement.step(AgreementStep.REPORT_OVERDUE_VOIDING)


class AgreementWorkflow(Led, kind="agreement", course=voiding):
    """An agreement's delivery, the registries' answers, and any application to void it."""
