"""What members did wrong, and what was done about it: violations with their sanctions, and single measures."""

from decimal import Decimal
from enum import StrEnum, auto
from typing import Annotated, Literal

from pydantic import ConfigDict, Field, StringConstraints

from schemas.commands import Command
from schemas.interventions.corrections import Correct
from schemas.process import ProcessId
from schemas.records import Record
from schemas.values import Count, Day, Exact, Figure, Id, Moment, Side, Text

BanScope = Literal["sales_of_seller", "all_sales", "all_auctions", "initiating_sales"]


def discipline_process(market: str, member: str) -> ProcessId:
    return ProcessId(market=market, kind="discipline", name=member)


def measures_process(market: str, member: str) -> ProcessId:
    return ProcessId(market=market, kind="member_measures", name=member)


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


class AnnulViolation(Correct):
    """Strike a violation out. Its penalties are cancelled, and its bans lifted."""

    model_config = ConfigDict(
        json_schema_extra={"examples": [{"ref": "undo-1", "violation": 1, "reason": "Appeal upheld"}]}
    )
    do = "annul_violation"

    violation: Count
    """The number of the member's violation."""


class WithdrawViolation(Correct):
    """The process that reported a violation has learnt better."""

    do = "withdraw_violation"
    roles = ("process",)

    description: str


class NotePenalty(Command):
    """The invoice for a penalty has been corrected."""

    do = "note_penalty"
    roles = ("process",)

    violation: int
    change: Exact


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
    annulled: str | None = None
    """Why it was struck out, if it was. It then counts for nothing."""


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
    annulled: str | None = None
    """Why it was taken back, if it was."""


class AnnulMeasure(Correct):
    """Take a measure back: its fine is cancelled, and its suspension or termination ends."""

    model_config = ConfigDict(
        json_schema_extra={"examples": [{"ref": "undo-1", "measure": 1, "reason": "Appeal upheld"}]}
    )
    do = "annul_measure"

    measure: Count
    """The measure's number."""


class DisciplineMoment(StrEnum):
    SUSPENSION_ENDS = "lapse"


class DisciplineStep(StrEnum):
    END_SUSPENSION = auto()
