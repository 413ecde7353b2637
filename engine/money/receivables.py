"""Payments, refunds and corrections of any debt, with their postings and their duties."""

from datetime import time
from decimal import Decimal
from typing import TypeVar

from engine.decision import Decision, refuse
from engine.interventions.corrections import Corrected, correct
from engine.members.parties import with_broker
from engine.money.ledger import Ledger
from engine.money.pricing import need_payable, smallest_sum
from engine.notices import discharge, impose, inform, local, notify
from engine.rules.calendar import DueTime
from engine.rules.sections import Cited, MarketHead, Section
from schemas.messaging.notices import STAFF, Duty
from schemas.money.ledger import EXCHANGE, OUTSIDE
from schemas.money.receivables import CorrectDebt, OfDebt, Pay, Payment, Receivable, RefundDebt, ReversePayment
from schemas.values import plain

D = TypeVar("D", bound=Receivable)

AMENDMENTS = (CorrectDebt, ReversePayment, RefundDebt)
"""The commands that every keeper of debts takes, and passes to `amended`."""


class Receivables(Section, Cited):
    """Collecting charges as invoices are: through the ledger, with a duty to pay and word to staff when it is late."""

    key = "receivables"

    refund_due: DueTime
    """When what was paid too much must be back with the member, counted from the correction."""


def paid(debt: D, command: Pay, amount: Decimal, decision: Decision, *, booked: bool = True) -> D:
    if amount != debt.balance() or amount <= 0:
        need_payable(amount, smallest_sum(decision))
    if amount > (unpaid := max(debt.balance(), Decimal(0))):
        refuse("amount-owed", f"Only {plain(unpaid)} of {debt.title()} is unpaid.")
    day, first_day = command.value_date or decision.today, decision.rules.calendar.day_of(debt.made_at())
    if not first_day <= day <= decision.today:
        refuse("value-date", f"The value date must be from {first_day}, when the debt arose, to today.")

    booking = amount if booked and debt.payee() is None else Decimal(0)
    return _with(debt, Payment(ref=command.ref, amount=amount, value_date=day, booked=booking), decision)


def refunded(debt: D, ref: str, decision: Decision) -> D:
    if (amount := debt.balance()) >= 0:
        refuse("refund-due", f"Nothing of {debt.title()} is to be refunded.")
    booked = max(amount, -sum((each.booked for each in debt.every_payment()), Decimal(0)))
    text = f"{plain(-amount)} of {debt.title()} has been refunded."
    inform(decision, with_broker(debt.member, decision), "funds", text)
    return _with(debt, Payment(ref=ref, amount=amount, value_date=decision.today, booked=booked), decision)


def restated(debt: D, amount: Decimal, reason: str, decision: Decision, *, follows: bool = True) -> D:
    """With its right sum. One that is cancelled still shows the sum that it had."""
    entry = Corrected("debt", debt.title(), debt.made_at(), debt.member, follows)
    effect = f"The sum of {debt.title()} is {plain(amount)}." if amount else f"Nothing is owed on {debt.title()}."
    correct(entry, effect, reason, decision, debt.owed() - amount)
    return debt.changed(amount=amount or debt.amount, cancelled=not amount)


def amended(debt: D, command: OfDebt, decision: Decision) -> D:
    if isinstance(command, ReversePayment):
        return _payment_reversed(debt, command, decision)
    if not isinstance(command, CorrectDebt):
        return refunded(debt, command.ref, decision)

    if command.amount:
        need_payable(command.amount, smallest_sum(decision))
    if command.amount == debt.owed():
        refuse("other-amount", f"That is the sum of {debt.title()} already.")
    return restated(debt, command.amount, command.reason, decision, follows=False)


def follow_up(debt: Receivable, was: Decimal, clause: str, decision: Decision) -> None:
    """Bring the duties to pay and to refund into line with a balance that is no longer what it `was`."""
    balance, rules = debt.balance(), decision.rules.get(Receivables)
    sum_due = f"{plain(abs(balance))} {decision.rules[MarketHead].currency}"
    if was > 0 >= balance:
        discharge(decision, debt.member, duty_to("pay", debt), "lapsed" if debt.cancelled else "done")
    if was < 0 <= balance:
        discharge(decision, STAFF, duty_to("refund", debt))

    if 0 < balance != was:
        due_at, name = max(debt.due_at, decision.now), duty_to("pay", debt)
        text = f"Pay {sum_due} to {debt.payee() or 'the exchange'} by {local(debt.due_at, decision)}: {debt.title()}."
        if balance > was:
            notify(decision, debt.member, topic="invoice", clause=clause, text=text)
            impose(decision, debt.member, name, due_at=due_at, clause=clause, text=text, amount=balance)
        elif rules and (duty := decision.find(Duty, decision.market, str(decision.process), name, debt.member)):
            decision.keep(duty.model_copy(update={"text": text, "amount": balance}))
    elif 0 > balance != was:
        due_at = rules.refund_due.counted_from(decision.today, decision.rules.calendar) if rules else decision.now
        text, clause = (
            f"{sum_due} of {debt.title()} is to go back to {debt.member}.",
            rules.refund_due.clause if rules else clause,
        )
        impose(decision, STAFF, duty_to("refund", debt), due_at=due_at, clause=clause, text=text, amount=balance)


def duty_to(action: str, debt: Receivable) -> str:
    return f"{action}-{debt.title().replace(' ', '-')}"


def _payment_reversed(debt: D, command: ReversePayment, decision: Decision) -> D:
    """The reversing entry has the payment's own ref and value date, as if the money had never come."""
    entries = [each for each in debt.every_payment() if each.ref == command.payment]
    if not sum(each.amount for each in entries):
        refuse("known-payment", f"No payment {command.payment} stands against {debt.title()}.")

    wrong, subject = entries[-1], f"{command.payment} of {debt.title()}"
    entry = Corrected("payment", subject, decision.rules.calendar.moment(wrong.value_date, time()), debt.member)
    correct(entry, f"The payment {subject} is reversed.", command.reason, decision, wrong.amount)
    return _with(debt, wrong.model_copy(update={"amount": -wrong.amount, "booked": -wrong.booked}), decision)


def _with(debt: D, payment: Payment, decision: Decision) -> D:
    Ledger(decision).post(OUTSIDE, EXCHANGE, payment.booked, f"{debt.title()} of {debt.member}")
    return debt.changed(paid=debt.paid + payment.amount, payments=[*debt.every_payment(), payment])
