"""Suspensions. Each is a record of its own, with a scope and a cause, and ends by itself."""

from datetime import datetime
from typing import ClassVar, Literal

from schemas.commands import Command, Role
from schemas.records import Record
from schemas.values import Code, Moment

OWN_DECISION = "exchange"
"""The cause of a suspension for which staff name none."""

Scope = Literal["market", "instrument", "auction", "member"]


class WithCause(Command):
    roles: ClassVar[tuple[Role, ...]] = ("staff",)

    cause: Code | None = None
    """One of the causes in the rules, such as regulator. Suspensions for different causes end apart."""


class Suspended(Record):
    """What every suspension has. Commodity auctions keep theirs by day, in a register of their own."""

    since: Moment
    reason: str
    cause: str = OWN_DECISION
    resumes_at: Moment | None = None
    """Null until its end is known."""

    def lasts_past(self, moment: datetime) -> bool:
        return self.resumes_at is None or moment < self.resumes_at


class Suspension(Suspended):
    register_name = "suspensions"
    key_fields = ("market", "scope", "subject", "number")

    scope: Scope
    subject: str
    """The code of the market, the instrument or the member, or the auction's id."""
    number: int
    """Its place among the subject's suspensions, from 1."""
    spared: list[str] = []
    """The instruments that have resumed ahead of the rest of their market."""

    def concerns(self, subject: str) -> bool:
        return subject not in self.spared if self.scope == "market" else subject == self.subject
