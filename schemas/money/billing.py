"""What members owe the exchange and its agents, apart from their deposits."""

from datetime import date as Date
from datetime import datetime
from decimal import Decimal
from enum import StrEnum, auto
from typing import Literal, Self

from pydantic import ConfigDict

from schemas.commands import Command
from schemas.interventions.corrections import Correct
from schemas.money.banking import ForeignAmount
from schemas.money.receivables import Pay, Payment, Receivable
from schemas.process import ProcessId
from schemas.records import Record
from schemas.values import Count, Exact, Figure, Moment, Side

InvoiceKind = Literal["processing_fee", "commission", "agent_fee", "penalty", "interest"]
InvoiceStatus = Literal["open", "overdue", "paid", "cancelled", "refundable"]


def billing_process(market: str, member: str) -> ProcessId:
    return ProcessId(market=market, kind="billing", name=member)


class AccrueProcessingFee(Command):
    do = "accrue_fee"
    roles = ("process",)

    date: Date
    region: str
    side: Side


class IssueInvoice(Command):
    do = "issue_invoice"
    roles = ("process",)

    kind: InvoiceKind
    amount: Exact
    subject: str
    counted_from: Date
    """The day that sets the deadline and the exchange rate."""
    agent: str | None = None


class RecordInvoicePayment(Pay):
    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "bank-902", "invoice": 1, "amount": "300"}]})
    do = "pay_invoice"

    invoice: Count
    """The invoice's number."""
    amount: Figure
    """In the market's currency."""


class CancelPenalties(Correct):
    do = "cancel_penalties"
    roles = ("process",)

    violation: int


class ChargeInterest(Command):
    """Invoice interest for the days of delay that have not been charged yet."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "late-1", "invoice": 1, "discount_rate": "15"}]})
    do = "charge_interest"
    roles = ("staff",)

    invoice: Count
    """The invoice's number."""
    discount_rate: Figure
    """The central bank's rate for those days, in percent a year."""


class ProcessingFee(Record):
    """One is owed for each trading day, region and type of auction, however many auctions that is."""

    register_name = "processing_fees"
    key_fields = ("market", "member", "date", "region", "side")

    member: str
    date: Date
    region: str
    side: Side
    amount: Exact
    invoiced_at: Moment
    """When it goes, or went, on an invoice."""
    invoice: int | None = None


class MemberInvoice(Receivable):
    register_name = "member_invoices"
    key_fields = ("market", "member", "number")
    indexes = (("market", "status"),)

    number: int
    """Its place among the member's invoices, from 1."""
    kind: InvoiceKind
    """What sort of debt it is."""
    subject: str
    """What it is for."""
    agent: str | None
    """The agent to whom it is owed, if not to the exchange."""
    foreign_amounts: list[ForeignAmount]
    """What a non-resident may pay instead."""
    rate_day: Date | None = None
    """The day whose official rates give those sums, if the payer is a non-resident."""
    issued_at: Moment
    """When it was issued."""
    status: InvoiceStatus
    """Whether it is paid, and if not, whether it is late."""
    refer_at: Moment | None = None
    """When an overdue invoice will be put before the board."""
    unpaid_days: Exact = Decimal(0)
    """The sum of what was unpaid on each day of delay up to `counted_to`, on which no interest is charged yet."""
    counted_to: Date
    """The last day that has been counted for interest."""

    def name(self) -> str:
        return str(self.number)

    def title(self) -> str:
        return f"invoice {self.number}"

    def made_at(self) -> datetime:
        return self.issued_at

    def payee(self) -> str | None:
        return self.agent

    def earlier_payment(self, amount: Decimal) -> Payment:
        """Each payment counted the delay up to its own day."""
        booked = Decimal(0) if self.agent else amount
        return Payment(ref="earlier", amount=amount, value_date=self.counted_to, booked=booked)

    def changed(self, **changes: object) -> Self:
        if (balance := (invoice := self.model_copy(update=changes)).balance()) > 0:
            return invoice.model_copy(update={"status": "overdue" if self.status == "overdue" else "open"})
        status = "refundable" if balance else "cancelled" if invoice.cancelled else "paid"
        return invoice.model_copy(update={"status": status, "refer_at": None})

    def violation(self) -> int | None:
        """The number of the one that a penalty is for, which its subject begins with."""
        return int(self.subject.split()[1]) if self.kind == "penalty" else None


class BillingMoment(StrEnum):
    INVOICING = "invoice"
    PAYMENT_DUE = "overdue"
    REFERRAL = "refer"


class BillingStep(StrEnum):
    INVOICE_FEES = auto()
    DECLARE_INVOICE_OVERDUE = auto()
    REFER_TO_BOARD = auto()
