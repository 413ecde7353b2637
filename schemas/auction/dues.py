"""What members of an auction market owe the exchange, and the measures that it takes against them."""

from typing import Annotated, Literal

from pydantic import ConfigDict, Field, StringConstraints

from schemas.commands import Command
from schemas.process import ProcessId
from schemas.records import Record
from schemas.values import Count, Exact, Id, Moment, Text

ChargeKind = Literal["subscription", "variable_fee", "fine"]
ChargeStatus = Literal["due", "paid", "cancelled", "refundable"]
Month = Annotated[str, StringConstraints(pattern=r"^[0-9]{4}-(0[1-9]|1[0-2])$")]


def dues_process(market: str, member: str) -> ProcessId:
    return ProcessId(market=market, kind="member_dues", name=member)


def measures_process(market: str, member: str) -> ProcessId:
    return ProcessId(market=market, kind="member_measures", name=member)


class Charge(Record):
    """A sum that a member is billed. The exchange holds no member's money here, so it is paid by bank transfer."""

    register_name = "exchange_charges"
    key_fields = ("market", "member", "id")
    indexes = (("market", "month"),)
    shared = True

    member: str
    id: str
    """subscription:YEAR, fee:AGREEMENT or fine:NUMBER."""
    type: ChargeKind
    clause: str
    amount: Exact
    """In the market's currency."""
    charged_at: Moment
    month: str
    """The month of charging, such as 2026-03."""
    due_at: Moment
    status: ChargeStatus = "due"
    """A fee for an agreement that is voided is cancelled, or refundable if it was paid."""


class ChargeSubscription(Command):
    """Bill a year's subscription. A member's first agreement of the year does so too."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "year-2027", "year": 2027}]})
    do = "charge_subscription"
    roles = ("staff",)

    year: Count = Field(ge=1971, le=2199)


class SettleCharge(Command):
    """The member has paid a charge in full, or has been refunded."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "bank-31", "charge": "subscription:2027"}]})
    do = "settle_charge"
    roles = ("staff",)

    charge: Id


class ApplyMeasure(Command):
    model_config = ConfigDict(
        json_schema_extra={
            "examples": [{"ref": "m-1", "measure": "fine", "violations": 2, "reason": "Market data was resold (2.14)"}]
        }
    )
    do = "apply_measure"
    roles = ("staff",)

    measure: Literal["warning", "fine", "suspension", "termination"]
    """What the exchange has decided."""
    reason: Text
    """What the member did, and which clause that broke."""
    violations: Count = Field(1, ge=1, le=10_000)
    """How many separate violations it answers."""


class MemberMeasure(Record):
    register_name = "member_measures"
    key_fields = ("market", "member", "number")

    member: str
    number: int
    at: Moment
    measure: Literal["warning", "fine", "suspension", "termination"]
    reason: str
    violations: int
    fine: Exact | None
