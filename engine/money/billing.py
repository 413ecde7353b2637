"""One member's fees, invoices and debts. None of them touches its deposit account."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Annotated, Any, Self, get_args

from pydantic import Field, model_validator

from engine.decision import Decision, refuse
from engine.led import Due, LedMachine
from engine.money.pricing import Pricing, in_foreign_currencies, month_start
from engine.money.receivables import AMENDMENTS, amended, duty_to, follow_up, paid, restated
from engine.notices import impose, local, notify
from engine.rules.calendar import DueTime
from engine.rules.checks import Checks
from engine.rules.expressions import Sum
from engine.rules.sections import Cited, MarketHead, Section
from engine.rules.validation import Advice
from schemas.commands import Command
from schemas.interventions.corrections import Correct
from schemas.members.sanctions import NotePenalty, NoteRepayment, RecordViolation, WithdrawViolation, discipline_process
from schemas.messaging.notices import STAFF
from schemas.money.banking import NoteOfficialRate
from schemas.money.billing import (
    AccrueProcessingFee,
    BillingMoment,
    BillingStep,
    CancelPenalties,
    ChargeInterest,
    InvoiceKind,
    IssueInvoice,
    MemberInvoice,
    ProcessingFee,
    RecordInvoicePayment,
)
from schemas.money.receivables import OfDebt
from schemas.process import ProcessId
from schemas.records import Key, Registers
from schemas.values import Figure, plain


@dataclass(slots=True)
class InterestFacts:
    """Staff charge interest on a debt."""

    invoice: Annotated[MemberInvoice, "The invoice, with its delay counted up to today."]
    discount_rate: Annotated[Decimal, "The central bank's rate, in percent a year."]


class FeeRules(Cited):
    amount: Figure = Field(ge=0)
    """The fee for one trading day, region and type of auction."""
    invoiced: DueTime
    """When a month's fees are invoiced, counted from the first day of the next month."""


class Interest(Cited):
    amount: Sum[InterestFacts]
    """The interest."""
    checks: Checks[InterestFacts]
    """When it may be charged."""


class Billing(Section):
    """Invoices."""

    key = "billing"
    needs = ("sanctions", "pricing")

    processing_fee: FeeRules
    """What a buyer owes for taking part, where no agent collects it."""
    due: dict[InvoiceKind, DueTime]
    """When each kind is due: a month's fees from the first of the next, others from their auction or resolution."""
    referral: DueTime
    """When a debt is put before the board as a ground for ending the membership, counted from the day it was due."""
    interest: Interest
    """What staff may charge for late payment."""

    @model_validator(mode="after")
    def _every_kind_falls_due(self) -> Self:
        if lacking := [kind for kind in get_args(InvoiceKind) if kind not in self.due]:
            raise Advice(f"'due' does not say when '{lacking[0]}' is due", "Add it.")
        return self


class Biller(LedMachine[BillingMoment, BillingStep]):
    kind = "billing"
    commands = (
        *(RecordInvoicePayment, ChargeInterest, *AMENDMENTS),
        *(AccrueProcessingFee, IssueInvoice, NoteOfficialRate, CancelPenalties),
    )
    needs = (Billing,)
    steps = BillingStep

    def __init__(self, process: ProcessId) -> None:
        super().__init__(process)
        self.unbilled: dict[Key, ProcessingFee] = {}
        self.invoices: dict[int, MemberInvoice] = {}

    def restore(self, registers: Registers) -> None:
        own = {"market": self.process.market, "member": self.process.name}
        self.unbilled = {fee.key(): fee for fee in registers.select(ProcessingFee, **own, invoice=None)}
        self.invoices = {invoice.number: invoice for invoice in registers.select(MemberInvoice, **own)}

    @property
    def status(self) -> str:
        statuses = {invoice.status for invoice in self.invoices.values()}
        return "in_arrears" if "overdue" in statuses else "owing" if "open" in statuses or self.unbilled else "settled"

    @property
    def labels(self) -> dict[str, str]:
        return {"Member": self.process.name}

    def moments(self) -> Iterator[Due[BillingMoment]]:
        invoicing = min((fee.invoiced_at for fee in self.unbilled.values()), default=None)
        yield Due(BillingMoment.INVOICING, invoicing, "The month's fees are invoiced")
        if invoice := self._first_to_fall_due():
            summary = f"Invoice {invoice.number} falls overdue"
            yield Due(BillingMoment.PAYMENT_DUE, invoice.due_at, summary, f"overdue {invoice.number}")
        if invoice := self._first_to_refer():
            summary = f"Unpaid invoice {invoice.number} goes before the board"
            yield Due(BillingMoment.REFERRAL, invoice.refer_at, summary, f"refer {invoice.number}")

    def decide(self, command: Command, decision: Decision) -> MemberInvoice | None:
        match command:
            case AccrueProcessingFee():
                self._accrue(command, decision)
            case IssueInvoice():
                return self._issue(decision, **command.model_dump(exclude={"ref"}))
            case RecordInvoicePayment():
                invoice = self._counted(command.invoice, decision)
                after = paid(invoice, command, command.amount, decision)
                reason = f"It was paid on {command.value_date}." if command.value_date else None
                return self._follow(invoice, after, reason, decision)
            case OfDebt():
                invoice = self._counted(int(command.debt) if command.debt.isdecimal() else 0, decision)
                after = amended(invoice, command, decision)
                if invoice.violation() and after.owed() > invoice.owed():
                    refuse("other-amount", "A penalty can only be lowered. The board imposes another for the rest.")
                return self._follow(invoice, after, command.reason if isinstance(command, Correct) else None, decision)
            case CancelPenalties():
                for invoice in list(self.invoices.values()):
                    if invoice.violation() == command.violation and not invoice.cancelled:
                        self._restate(invoice.number, Decimal(0), command.reason, decision)
            case ChargeInterest():
                return self._charge_interest(self._counted(command.invoice, decision), command.discount_rate, decision)
            case NoteOfficialRate():
                for invoice in list(self.invoices.values()):
                    if invoice.rate_day == command.date and invoice.balance() > 0:
                        amounts = in_foreign_currencies(invoice.amount, command.date, decision)
                        self._keep(invoice, decision, foreign_amounts=amounts)
        return None

    def take(self, step: BillingStep, decision: Decision) -> MemberInvoice:
        if step is BillingStep.INVOICE_FEES:
            return self._invoice_fees(decision.now, decision)
        invoice = self._first_to_refer() if step is BillingStep.REFER_TO_BOARD else self._first_to_fall_due()
        assert invoice
        if step is BillingStep.DECLARE_INVOICE_OVERDUE:
            return self._declare_overdue(invoice, decision)

        clause = decision.rules[Billing].referral.clause
        notify(decision, STAFF, topic="board-referral", clause=clause, text=_lateness(invoice, decision))
        return self._keep(invoice, decision, refer_at=None)

    def _declare_overdue(self, invoice: MemberInvoice, decision: Decision) -> MemberInvoice:
        rules, text = decision.rules[Billing], _lateness(invoice, decision)
        violation = RecordViolation(ref=decision.next_ref(), clause=rules.due[invoice.kind].clause, description=text)
        decision.send(discipline_process(decision.market, invoice.member), violation)
        refer_at = max(rules.referral.counted_from(decision.today, decision.rules.calendar), decision.now)
        return self._keep(invoice, decision, status="overdue", refer_at=refer_at)

    def _first_to_fall_due(self) -> MemberInvoice | None:
        """Of two that are due together, the first by its number as text, as journals have them."""
        unpaid = (each for each in self.invoices.values() if each.status == "open")
        return min(unpaid, key=lambda each: (each.due_at, str(each.number)), default=None)

    def _first_to_refer(self) -> MemberInvoice | None:
        overdue = (each for each in self.invoices.values() if each.status != "open" and each.refer_at)
        return min(overdue, key=lambda each: (each.refer_at, str(each.number)), default=None)

    def _accrue(self, command: AccrueProcessingFee, decision: Decision) -> None:
        rules = decision.rules[Billing].processing_fee
        fee = ProcessingFee(
            **command.model_dump(exclude={"ref"}),
            market=decision.market,
            member=self.process.name,
            amount=rules.amount,
            invoiced_at=rules.invoiced.counted_from(month_start(decision.today, 1), decision.rules.calendar),
        )
        if fee.amount and decision.find(ProcessingFee, *fee.key()) is None:
            self.unbilled[fee.key()] = decision.keep(fee)

    def _invoice_fees(self, at: datetime, decision: Decision) -> MemberInvoice:
        fees = [fee for fee in self.unbilled.values() if fee.invoiced_at == at]
        invoice = self._issue(
            decision,
            kind="processing_fee",
            amount=sum((fee.amount for fee in fees), Decimal(0)),
            subject=f"applications registered in {month_start(decision.today, -1):%Y-%m}",
            counted_from=month_start(decision.today),
            rate_day=decision.today,
        )
        for fee in fees:
            decision.keep(self.unbilled.pop(fee.key()).model_copy(update={"invoice": invoice.number}))
        return invoice

    def _issue(
        self,
        decision: Decision,
        *,
        kind: InvoiceKind,
        amount: Decimal,
        subject: str,
        counted_from: date,
        rate_day: date | None = None,
        agent: str | None = None,
    ) -> MemberInvoice:
        due, calendar, member = decision.rules[Billing].due[kind], decision.rules.calendar, self.process.name
        due_at = max(due.counted_from(counted_from, calendar), decision.now)
        payer = decision.member(member)
        rate_day = (rate_day or counted_from) if payer and not payer.resident else None
        invoice = MemberInvoice(
            market=decision.market,
            member=member,
            number=len(self.invoices) + 1,
            kind=kind,
            subject=subject,
            agent=agent,
            amount=amount,
            foreign_amounts=in_foreign_currencies(amount, rate_day, decision) if rate_day else [],
            rate_day=rate_day,
            issued_at=decision.now,
            due_at=due_at,
            status="open",
            counted_to=calendar.day_of(due_at),
        )
        text = (
            f"Pay {plain(amount)} {decision.rules[MarketHead].currency} to {agent or 'the exchange'} by "
            f"{local(due_at, decision)}: invoice {invoice.number}, {kind.replace('_', ' ')} for {subject}."
        )
        notify(decision, member, topic="invoice", clause=due.clause, text=text)
        impose(decision, member, duty_to("pay", invoice), due_at=due_at, clause=due.clause, text=text)
        return self._keep(invoice, decision)

    def _counted(self, number: int, decision: Decision) -> MemberInvoice:
        """The invoice, with what has been unpaid on each day of delay added up to today."""
        if (invoice := self.invoices.get(number)) is None:
            refuse("known-invoice", f"{self.process.name} has no invoice {number}.")
        invoice = invoice.model_copy(update={"payments": invoice.every_payment()})
        if (days := (decision.today - invoice.counted_to).days) <= 0:
            return invoice
        unpaid_days = invoice.unpaid_days + days * max(invoice.balance(), Decimal(0))
        return invoice.model_copy(update={"unpaid_days": unpaid_days, "counted_to": decision.today})

    def _follow(
        self, before: MemberInvoice, after: MemberInvoice, reason: str | None, decision: Decision
    ) -> MemberInvoice:
        """What a payment or a correction leads to. With a `reason`, it changes what was owed on days that are past."""
        follow_up(after, before.balance(), decision.rules[Billing].due[after.kind].clause, decision)
        for news in _for_the_board(before, after, reason, decision):
            decision.send(discipline_process(decision.market, after.member), news)
        if reason is None:
            return self._keep(after, decision)

        changes: dict[str, Any] = {"unpaid_days": self._recount_interest(before, after, reason, decision)}
        if after.rate_day and after.amount != before.amount:
            changes["foreign_amounts"] = in_foreign_currencies(after.amount, after.rate_day, decision)
        after = self._keep(after, decision, **changes)
        if after.status != "open" or after.due_at > decision.now:
            return after

        text = f"{_lateness(after, decision)} A ban that lapsed when it seemed to be paid stays lapsed."
        notify(decision, STAFF, topic="overdue-again", clause=decision.rules[Billing].due[after.kind].clause, text=text)
        return self._declare_overdue(after, decision)

    def _recount_interest(
        self, before: MemberInvoice, after: MemberInvoice, reason: str, decision: Decision
    ) -> Decimal:
        """Each invoice for interest follows the days that it was charged for. Returns what is left to be charged."""
        calendar, uncharged = decision.rules.calendar, before.unpaid_days
        first = calendar.day_of(after.due_at)
        for interest in [each for each in self.invoices.values() if each.subject == _interest_on(after)]:
            last = calendar.day_of(interest.issued_at)
            was, now = _delay(before, first, last), _delay(after, first, last)
            if interest.cancelled or not was:
                uncharged += now - was
            elif now != was:
                self._restate(
                    interest.number, decision.rules[Pricing].money(interest.amount * now / was), reason, decision
                )
            first = last
        uncharged += _delay(after, first, decision.today) - _delay(before, first, decision.today)
        return max(uncharged, Decimal(0))

    def _restate(self, number: int, amount: Decimal, reason: str, decision: Decision) -> None:
        invoice = self._counted(number, decision)
        self._follow(invoice, restated(invoice, amount, reason, decision), reason, decision)

    def _charge_interest(self, invoice: MemberInvoice, discount_rate: Decimal, decision: Decision) -> MemberInvoice:
        rules, facts = decision.rules[Billing].interest, InterestFacts(invoice, discount_rate)
        decision.enforce(rules.checks, facts)
        if (amount := rules.amount.value(facts)) is None or amount <= 0:
            refuse("positive-amount", "The interest comes to nothing.")
        self._keep(invoice, decision, unpaid_days=Decimal(0))
        subject = _interest_on(invoice)
        return self._issue(decision, kind="interest", amount=amount, subject=subject, counted_from=decision.today)

    def _keep(self, invoice: MemberInvoice, decision: Decision, **changes: Any) -> MemberInvoice:
        kept = self.invoices[invoice.number] = decision.keep(invoice.model_copy(update=changes))
        return kept


def _for_the_board(
    before: MemberInvoice, after: MemberInvoice, reason: str | None, decision: Decision
) -> Iterator[Command]:
    if before.status == "overdue" and after.balance() <= 0:
        yield NoteRepayment(ref=decision.next_ref())
    if (violation := after.violation()) and (change := after.owed() - before.owed()):
        yield NotePenalty(ref=decision.next_ref(), violation=violation, change=change)

    was_late = _delay(after, decision.rules.calendar.day_of(after.due_at), decision.today) or after.balance() > 0
    if reason and after.due_at < decision.now and not was_late:
        yield WithdrawViolation(ref=decision.next_ref(), description=_lateness(after, decision), reason=reason)


def _delay(invoice: MemberInvoice, day: date, last: date) -> Decimal:
    """The sum of what was unpaid on each day after `day`, up to `last`. A payment's own day counts as unpaid."""
    owed, total = invoice.owed(), Decimal(0)
    payments = sorted((min(each.value_date, last), each.amount) for each in invoice.payments)
    for until, amount in (*payments, (last, Decimal(0))):
        total += max((until - day).days, 0) * max(owed, Decimal(0))
        day, owed = max(day, until), owed - amount
    return total


def _lateness(invoice: MemberInvoice, decision: Decision) -> str:
    return f"Invoice {invoice.number} of {invoice.member} was due by {local(invoice.due_at, decision)} and is unpaid."


def _interest_on(invoice: MemberInvoice) -> str:
    return f"the delay on invoice {invoice.number}"
