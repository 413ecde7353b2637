"""Money that arrives at the exchange's bank. Clauses are those of the Ukrainian Resource Exchange's timber rules."""

from engine.course import Process
from schemas.money.banking import PaymentMoment, PaymentStep
from workflows.led import Led


async def bank_payment(payment: Process[str, PaymentMoment, PaymentStep]) -> None:
    # 9.9: if its purpose names no account, staff have the trading day to clear it up. Then it is sent back.
    if await payment.reaches(PaymentMoment.RETURN, during="unmatched"):
        await payment.step(PaymentStep.RETURN_UNMATCHED_PAYMENT)


class BankPaymentWorkflow(Led, kind="bank_payment", course=bank_payment):
    """One incoming payment, until it is credited or sent back."""
