"""A call for more collateral. Clauses are those of NCC's derivatives clearing rules."""

from engine.course import Process
from schemas.clearing.procedures import CallMoment, CallStep, MarginCallStatus
from workflows.led import Led


async def margin_call(call: Process[MarginCallStatus, CallMoment, CallStep]) -> None:
    # 24.4, 24.5: a deposit or a trade that covers the account ends the wait. 24.3: an extension moves it.
    if await call.reaches(CallMoment.DUE, during="open"):
        # 24.6: the house finds the account covered after all, or starts its close-out.
        await call.step(CallStep.DECLARE_CALL_OVERDUE)

    # The call stands until the house ends it, and the house is reminded of it daily.
    while await call.reaches(CallMoment.REMINDER, during="overdue"):
        await call.step(CallStep.REMIND_HOUSE)


class MarginCallWorkflow(Led, kind="margin_call", course=margin_call):
    """A margin call, until it is met or the account is closed out."""
