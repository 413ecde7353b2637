"""Violations, and the board's sanctions for them."""

from decimal import Decimal
from enum import StrEnum, auto
from typing import Annotated, Literal

from pydantic import ConfigDict, Field, StringConstraints

from schemas.commands import Command
from schemas.process import ProcessId
from schemas.records import Record
from schemas.values import Count, Day, Exact, Figure, Id, Moment, Side, Text

BanScope = Literal["sales_of_seller", "all_sales", "all_auctions", "initiating_sales"]


def discipline_process(market: str, member: str) -> ProcessId:
    return ProcessId(market=market, kind="discipline", name=member)


class RecordViolation(Command):
    model_config = ConfigDict(
        json_schema_extra={"examples": [{"ref": "v-1", "clause": "11.14", "description": "The goods were not taken"}]}
    )
    do = "record_violation"
    roles = ("staff", "process")

    clause: Annotated[Text, StringConstraints(max_length=60)]
    """The provision that was broken. Violations of the same one are alike."""
    description: Text
    deal: Id | None = None
    """The deal that it concerns, if any."""
    side: Side = "buy"
    """Whether the member broke it as a buyer or a seller. A deal settles that by itself."""


class Sanction(Command):
    roles = ("staff",)

    violation: Count
    """The number of the member's violation."""
    resolution: Text
    """The board's resolution."""


class ImposePenalty(Sanction):
    model_config = ConfigDict(
        json_schema_extra={"examples": [{"ref": "p-1", "violation": 1, "amount": "4000", "resolution": "No. 5"}]}
    )
    do = "impose_penalty"

    amount: Figure
    """The penalty."""


class ImposeBan(Sanction):
    model_config = ConfigDict(
        json_schema_extra={
            "examples": [{"ref": "b-1", "violation": 1, "scope": "sales_of_seller", "months": 1, "resolution": "No. 6"}]
        }
    )
    do = "impose_ban"

    scope: BanScope
    """What the member is kept from. `sales_of_seller` means those of the seller in the violation's deal."""
    months: Count | None = Field(None, ge=1, le=1200)
    """For how long. Left out, it lasts until the member's overdue invoices are paid."""
    starts: Day | None = None
    """Its first day, if the resolution names one."""


class LiftBan(Command):
    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "l-1", "ban": 1, "resolution": "No. 7"}]})
    do = "lift_ban"
    roles = ("staff",)

    ban: Count
    """The ban's number."""
    resolution: Text


class NoteRepayment(Command):
    do = "note_repayment"
    roles = ("process",)


class Violation(Record):
    register_name = "violations"
    key_fields = ("market", "member", "number")

    member: str
    """Who committed it."""
    number: int
    """Its place among the member's violations, from 1."""
    at: Moment
    """When it was recorded."""
    clause: str
    """The provision that was broken."""
    description: str
    """What happened."""
    side: Side
    """Whether the member broke it as a buyer or a seller."""
    deal: str | None
    """The deal that it concerns."""
    counterparty: str | None
    """The other party to that deal."""
    flagged: bool = False
    """Whether it was put before the board as a ground for ending the membership."""
    penalty: Exact = Decimal(0)
    """The penalties imposed for it."""


class TradingBan(Record):
    """A suspension from some auctions."""

    register_name = "trading_bans"
    key_fields = ("market", "member", "number")

    member: str
    number: int
    violation: int
    resolution: str
    scope: BanScope
    seller: str | None
    """Whose sales, if the scope is one seller's."""
    starts_at: Moment
    ends_at: Moment | None
    """Null while it lasts until debts are paid."""
    status: Literal["imposed", "lapsed", "lifted"]


class DisciplineMoment(StrEnum):
    SUSPENSION_ENDS = "lapse"


class DisciplineStep(StrEnum):
    END_SUSPENSION = auto()
