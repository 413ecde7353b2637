"""Charges: the debts that are known by name, such as a year's subscription or an agreement's fee."""

from datetime import datetime
from decimal import Decimal
from enum import StrEnum, auto
from typing import Annotated, Any, Literal, Self

from pydantic import ConfigDict, Field, StringConstraints, model_validator

from schemas.commands import Command
from schemas.money.receivables import Pay, Payment, Receivable
from schemas.process import ProcessId
from schemas.values import Count, Figure, Id, Moment

ChargeKind = Literal["subscription", "variable_fee", "fine"]
ChargeStatus = Literal["due", "paid", "cancelled", "refundable"]
Month = Annotated[str, StringConstraints(pattern=r"^[0-9]{4}-(0[1-9]|1[0-2])$")]


def dues_process(market: str, member: str) -> ProcessId:
    return ProcessId(market=market, kind="member_dues", name=member)


class Charge(Receivable):
    """A sum that a member is billed. The exchange holds no member's money here, so it is paid by bank transfer."""

    register_name = "exchange_charges"
    key_fields = ("market", "member", "id")
    indexes = (("market", "month"),)
    shared = True

    id: str
    """subscription:YEAR, fee:AGREEMENT or fine:NUMBER."""
    type: ChargeKind
    clause: str
    charged_at: Moment
    month: str
    """The month of charging, such as 2026-03."""
    status: ChargeStatus = "due"
    """A fee for an agreement that is voided is cancelled, or refundable if it was paid."""

    @model_validator(mode="before")
    @classmethod
    def _from_status_alone(cls, given: Any) -> Any:
        """As 0.1.0 wrote a charge, in journals and audit bundles. Migration 0003 does the same to the database."""
        if isinstance(given, dict) and "paid" not in given and (status := given.get("status", "due")) != "due":
            paid = 0 if status == "cancelled" else given.get("amount")
            return {**given, "paid": paid, "cancelled": status != "paid"}
        return given

    def name(self) -> str:
        return self.id

    def title(self) -> str:
        return f"charge {self.id}"

    def made_at(self) -> datetime:
        return self.charged_at

    def earlier_payment(self, amount: Decimal) -> Payment:
        return Payment(ref="earlier", amount=amount, value_date=self.charged_at.date(), booked=Decimal(0))

    def changed(self, **changes: object) -> Self:
        balance = (charge := self.model_copy(update=changes)).balance()
        settled = "cancelled" if charge.cancelled else "paid"
        return charge.model_copy(update={"status": "due" if balance > 0 else "refundable" if balance else settled})


class ChargeSubscription(Command):
    """Bill a year's subscription. A member's first agreement of the year does so too."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "year-2027", "year": 2027}]})
    do = "charge_subscription"
    roles = ("staff",)

    year: Count = Field(ge=1971, le=2199)


class SettleCharge(Pay):
    """The member has paid a charge or a part of it, or has been refunded."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "bank-31", "charge": "subscription:2027"}]})
    do = "settle_charge"

    charge: Id
    amount: Figure | None = None
    """What was paid; all that is owed if this is left out."""


class ReviewCharge(Command):
    """Tells a member's own process that another has made or changed one of its charges."""

    do = "review_charge"
    roles = ("process",)

    charge: Id


class DuesMoment(StrEnum):
    PAYMENT_DUE = "overdue"


class DuesStep(StrEnum):
    REPORT_OVERDUE_CHARGE = auto()
