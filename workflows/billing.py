"""One member's fees and invoices. Clauses are those of the Ukrainian Resource Exchange's timber rules."""

from engine.course import Process
from schemas.money.billing import BillingMoment, BillingStep
from workflows.led import Led


async def billing(debts: Process[str, BillingMoment, BillingStep]) -> None:
    # Several invoices may be unpaid at once, so whichever moment comes first is served.
    while moment := await debts.reaches(BillingMoment.INVOICING, BillingMoment.PAYMENT_DUE, BillingMoment.REFERRAL):
        match moment:
            case BillingMoment.INVOICING:
                # 9.3: a month's processing fees go on one invoice.
                await debts.step(BillingStep.INVOICE_FEES)
            case BillingMoment.PAYMENT_DUE:
                # 9.4, 13.4, 15.4: an invoice that is not paid in time is a violation.
                await debts.step(BillingStep.DECLARE_INVOICE_OVERDUE)
            case BillingMoment.REFERRAL:
                # 15.1.4: if it stays unpaid, it goes before the board.
                await debts.step(BillingStep.REFER_TO_BOARD)


class BillingWorkflow(Led, kind="billing", course=billing):
    """One member's fees and invoices."""
