"""Money between members' banks and their accounts at the exchange, and official exchange rates."""

from datetime import date as Date
from decimal import Decimal
from enum import StrEnum, auto
from typing import Annotated, Literal

from pydantic import AfterValidator, ConfigDict, Field, StringConstraints

from schemas.commands import Command
from schemas.interventions.corrections import Correct, Reverse
from schemas.lot_auction.commands import ForClient
from schemas.process import ProcessId
from schemas.records import Record
from schemas.values import Code, Day, Exact, Figure, Model, Moment, Text

UNMATCHED = "@unmatched"
"""The ledger's account for money that has arrived and is nobody's deposit."""

BankAccount = Annotated[
    str,
    StringConstraints(pattern=r"^([A-Za-z0-9] ?){5,34}$"),
    AfterValidator(lambda written: written.replace(" ", "").upper()),
]
"""An IBAN or another account number. Spaces and case do not count."""

IBAN = "UA213223130000026007233566001"


def treasury_process(market: str) -> ProcessId:
    return ProcessId(market=market, kind="treasury", name="register")


def bank_payment_process(market: str, payment: str) -> ProcessId:
    return ProcessId(market=market, kind="bank_payment", name=payment)


def withdrawal_id(member: str, ref: str) -> str:
    return f"{member}.{ref}"


def remittance_process(market: str, remittance: str) -> ProcessId:
    return ProcessId(market=market, kind="remittance", name=remittance)


class OpenDepositAccount(Command):
    """Open a member's account, or change its bank account or its broker."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "a-1", "member": "MILL", "bank_account": IBAN}]})
    do = "open_account"
    roles = ("staff", "process")

    member: Code
    bank_account: BankAccount
    """The only account that money may come from and go to."""
    broker: Code | None = None
    """The trading participant whose client the member is. If it is left out, an open account keeps its own."""


class DepositAccount(Record):
    register_name = "deposit_accounts"
    key_fields = ("market", "member")
    indexes = (("market", "number"), ("market", "broker"))

    member: str
    """Whose money it holds."""
    broker: str
    """The trading participant who manages it: the member itself, unless that is a client."""
    serial: int
    """Its place among the market's accounts, from 1."""
    number: str
    """What a payment's purpose must name, between two # signs."""
    bank_account: str
    """The only account that money may come from and go to."""
    opened_at: Moment
    """When it was opened."""


class FundedAccount(DepositAccount):
    total: Exact
    blocked: Exact


class SetOfficialRate(Command):
    model_config = ConfigDict(
        json_schema_extra={"examples": [{"ref": "eur-0310", "date": "2027-03-10", "currency": "EUR", "rate": "48.5"}]}
    )
    do = "official_rate"
    roles = ("staff",)

    date: Day
    currency: Code
    rate: Figure
    """Units of the market's currency for one unit of this one."""
    reason: Text | None = None
    """Why the rate that was entered before for that day was wrong."""


class OfficialRate(Record):
    register_name = "official_rates"
    key_fields = ("market", "date", "currency")
    shared = True

    date: Date
    currency: str
    rate: Exact


class NoteOfficialRate(Command):
    """Tells a process that a rate has been entered for a day on which its sums depend."""

    do = "note_rate"
    roles = ("process",)

    date: Date


class ForeignAmount(Model):
    currency: str
    """The foreign currency."""
    rate: Exact
    """The official rate."""
    amount: Exact
    """The sum in that currency."""


class RecordBankPayment(Command):
    """A line of the bank's statement. Use the bank's reference as `ref`, so that no line is credited twice."""

    model_config = ConfigDict(
        json_schema_extra={
            "examples": [
                {
                    "ref": "bank-881",
                    "amount": "20000",
                    "bank_account": IBAN,
                    "purpose": "#URB-000001-C-URB-000001-S001# Margin transfer, excluding VAT",
                }
            ]
        }
    )
    do = "bank_payment"
    roles = ("staff",)

    amount: Figure
    bank_account: BankAccount
    """The account that it came from."""
    purpose: str = Field("", pattern=r"^[^\x00]*$", max_length=1000)
    """The purpose of payment, as the payer wrote it."""


class AssignBankPayment(Command):
    """The payer has said whose deposit an unmatched payment is."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "assign-1", "member": "MILL"}]})
    do = "assign_payment"
    roles = ("staff",)

    member: Code


class ReverseBankPayment(Reverse):
    """The bank received less than was recorded, or nothing. A line for another member is then recorded anew."""

    do = "reverse_bank_payment"


class ReopenBankPayment(Command):
    """Tells a payment that it is not sent back after all."""

    do = "reopen_payment"
    roles = ("process",)


BankPaymentStatus = Literal["credited", "unmatched", "returned", "reversed"]


class BankPayment(Record):
    register_name = "bank_payments"
    key_fields = ("market", "id")
    indexes = (("market", "member"), ("market", "status"))

    id: str
    """The bank's reference."""
    received_at: Moment
    """When it was recorded."""
    amount: Exact
    """The sum."""
    bank_account: str
    """The account that it came from."""
    purpose: str
    """The purpose of payment."""
    reversed: Exact = Decimal(0)
    """How much of that was a mistake, and has been taken back."""
    status: BankPaymentStatus
    """A returned payment has a remittance that takes it back."""
    member: str | None = None
    """To whom it was credited."""
    reason: str | None = None
    """Why it did not match."""
    returns_at: Moment | None = None
    """When it is sent back unless it has been assigned."""

    def left(self) -> Decimal:
        return self.amount - self.reversed


class WithdrawFunds(ForClient):
    """The remittance's id will be your code, a dot and this `ref`."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "out-1", "amount": "5000"}]})
    do = "withdraw_funds"

    amount: Figure
    """The sum."""
    bank_account: BankAccount | None = None
    """Where you expect it to go. The order is refused if the exchange has another account on record."""


class ReturnBankPayment(Command):
    do = "return_payment"
    roles = ("process",)

    purpose: str
    amount: Exact
    bank_account: str


class ConfirmRemittance(Command):
    """The bank has made the transfer."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "paid-1"}]})
    do = "confirm_remittance"
    roles = ("staff",)


class RejectRemittance(Command):
    """The bank could not make a member's transfer. The money is unblocked."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "no-1", "reason": "The account is closed"}]})
    do = "reject_remittance"
    roles = ("staff",)

    reason: Text


class CancelReturn(Correct):
    """An unmatched payment is not to go back. It waits to be assigned or reversed, as when it arrived."""

    do = "cancel_return"


class Remittance(Record):
    """A transfer that the exchange must make. Its money is blocked until the bank has made it."""

    register_name = "remittances"
    key_fields = ("market", "id")
    indexes = (("market", "member"), ("market", "status"))

    id: str
    member: str
    """Whose money it is; @unmatched for a payment that is sent back."""
    amount: Exact
    bank_account: str
    purpose: str
    ordered_at: Moment
    due_at: Moment
    status: Literal["ordered", "paid", "rejected"]
    reason: str | None = None


class PaymentMoment(StrEnum):
    RETURN = "return"


class PaymentStep(StrEnum):
    RETURN_UNMATCHED_PAYMENT = auto()
