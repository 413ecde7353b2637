"""Staff correct an entry by a later one, with a reason. Both stay in the journal."""

from typing import ClassVar, Literal

from pydantic import ConfigDict

from schemas.commands import Command, Role
from schemas.records import Record
from schemas.values import Exact, Figure, Moment, Text

Corrigible = Literal[
    "deposit", "pay-out", "bank payment", "rate", "debt", "payment", "violation", "measure", "delivery report"
]


class Correct(Command):
    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "undo-1", "reason": "It was mistyped"}]})
    roles: ClassVar[tuple[Role, ...]] = ("staff",)

    reason: Text
    """Why the entry was wrong. Those whom it concerns are told."""


class Reverse(Correct):
    amount: Figure | None = None
    """How much of it was wrong; all that is left of it if this is left out."""


class Reversal(Record):
    """A line of the register of corrections."""

    register_name = "reversals"
    key_fields = ("market", "process", "entry", "line")
    indexes = (("market", "member", "at"), ("market", "subject"))

    process: str
    entry: int
    line: int
    at: Moment
    by: str
    """The member of staff, or the process whose own correction led to this one."""
    what: Corrigible
    subject: str
    """Which one."""
    member: str | None
    """Whose it is."""
    amount: Exact | None
    """The sum that is taken back."""
    effect: str
    reason: str
