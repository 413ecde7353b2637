"""What a member owes the exchange or its agent: an invoice or a charge, and the payments against it."""

from abc import abstractmethod
from datetime import date as Date
from datetime import datetime
from decimal import Decimal
from typing import ClassVar, Self

from pydantic import ConfigDict

from schemas.commands import Command, Role
from schemas.interventions.corrections import Correct
from schemas.process import ProcessId
from schemas.records import Record
from schemas.values import Day, Exact, Figure, Id, Model, Moment, Ref


class Payment(Model):
    ref: str
    amount: Exact
    """Negative for a refund, and for the reversal of a payment."""
    value_date: Date
    """The day on which it reached the bank."""
    booked: Exact
    """How much of it the ledger shows. Money for an agent does not pass through the exchange."""


class Receivable(Record):
    """Invoices are numbered and charges are named, so each kind has its own register."""

    member: str
    """Who owes it."""
    amount: Exact
    """The sum, in the market's currency."""
    due_at: Moment
    """When it must be paid."""
    paid: Exact = Decimal(0)
    """How much has been paid, less what was refunded or reversed."""
    payments: list[Payment] = []
    """Each payment, refund and reversal."""
    cancelled: bool = False
    """Whether it is no longer owed at all."""

    @abstractmethod
    def name(self) -> str:
        """How commands name it among its member's debts."""

    @abstractmethod
    def title(self) -> str:
        """How notices do, such as "invoice 7"."""

    @abstractmethod
    def made_at(self) -> datetime: ...

    @abstractmethod
    def changed(self, **changes: object) -> Self:
        """With these changes, and the status that follows from them."""

    def payee(self) -> str | None:
        """An agent, if it is not owed to the exchange."""
        return None

    @abstractmethod
    def earlier_payment(self, amount: Decimal) -> Payment:
        """What is known of the sum that 0.1.0 recorded as paid."""

    def owed(self) -> Decimal:
        return Decimal(0) if self.cancelled else self.amount

    def balance(self) -> Decimal:
        """What is still to be paid. It is negative if a refund is due."""
        return self.owed() - self.paid

    def every_payment(self) -> list[Payment]:
        earlier = self.paid - sum(each.amount for each in self.payments)
        return [self.earlier_payment(earlier), *self.payments] if earlier else self.payments


class Pay(Command):
    roles = ("staff",)

    value_date: Day | None = None
    """The day on which the money reached the bank, if that was before today."""


class OfDebt(Command):
    roles: ClassVar[tuple[Role, ...]] = ("staff",)

    debt: Id
    """An invoice's number, or a charge's id."""

    def keeper(self, market: str, member: str) -> ProcessId:
        return ProcessId(market=market, kind="billing" if self.debt.isdecimal() else "member_dues", name=member)


class CorrectDebt(OfDebt, Correct):
    """Cancel an invoice or a charge, or give it its right sum. What has been paid beyond that is to be refunded."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "undo-1", "debt": "1", "reason": "Not owed"}]})
    do = "correct_debt"

    amount: Figure = Decimal(0)
    """The right sum; 0 cancels it."""


class ReversePayment(OfDebt, Correct):
    """A payment was recorded wrongly. The right one, if there is one, is then recorded anew."""

    model_config = ConfigDict(
        json_schema_extra={"examples": [{"ref": "undo-1", "debt": "1", "payment": "bank-902", "reason": "Mistyped"}]}
    )
    do = "reverse_payment"

    payment: Ref
    """The `ref` under which it was recorded, or `earlier` for all that release 0.1.0 recorded."""


class RefundDebt(OfDebt):
    """The bank has sent back what was paid too much."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "bank-903", "debt": "1"}]})
    do = "refund_debt"
