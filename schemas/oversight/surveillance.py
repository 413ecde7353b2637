"""Surveillance of a market's trades: its commands, alerts and inquiries."""

from datetime import date
from enum import StrEnum, auto
from typing import Annotated, Literal

from pydantic import ConfigDict, StringConstraints

from schemas.commands import Command
from schemas.process import ProcessId
from schemas.records import Record
from schemas.values import Code, Exact, Id, Model, Moment, Text

AlertStatus = Literal["open", "closed"]
AlertFinding = Literal["unfounded", "violation"]
InquiryStatus = Literal["open", "answered", "lapsed", "withdrawn"]
Statement = Annotated[
    str,
    StringConstraints(
        strip_whitespace=True, min_length=1, max_length=10_000, pattern=r"^[^\x00-\x08\x0b\x0c\x0e-\x1f]*$"
    ),
]
"""Text of several lines."""


def surveillance_process(market: str) -> ProcessId:
    return ProcessId(market=market, kind="surveillance", name="trades")


class ReviewTrades(Command):
    """Look at the trades since the last review now, and go on doing so each business day."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "review-1"}]})
    do = "review"
    roles = ("staff", "process")


class InquiryTerms(Command):
    model_config = ConfigDict(
        json_schema_extra={"examples": [{"ref": "ask-1", "member": "B1", "question": "How did you set your prices?"}]}
    )

    member: Code
    question: Statement
    """The member sees this, and nothing of the alert."""


class RequestExplanation(InquiryTerms):
    do = "request_explanation"
    roles = ("staff",)

    alert: Id


class ExplanationTerms(Command):
    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "answer-1", "text": "From our freight costs."}]})

    text: Statement


class Explain(ExplanationTerms):
    do = "explain"

    inquiry: Id


class AlertClosure(Command):
    model_config = ConfigDict(
        json_schema_extra={"examples": [{"ref": "close-1", "finding": "unfounded", "reason": "Their ports differ"}]}
    )

    finding: AlertFinding
    reason: Text


class CloseAlert(AlertClosure):
    do = "close_alert"
    roles = ("staff",)

    alert: Id


class Watch(Record):
    """How far a market's surveillance has come."""

    register_name = "surveillance_watches"
    key_fields = ("market",)

    remembers_from: date
    """Patterns see no trade before this day."""
    reviewed_on: date
    next_review_at: Moment | None
    alerts: int = 0
    inquiries: int = 0


class ReviewedTrade(Record):
    """A trade of any mechanism, in the terms that surveillance needs."""

    register_name = "surveillance_trades"
    party_fields = ()
    key_fields = ("market", "trade")
    indexes = (("market", "day"),)

    trade: str
    """The agreement, lot or execution, as `tradehall audit show` takes it."""
    day: date
    """The trading day."""
    at: Moment
    """When it was made."""
    product: str
    """The code of the commodity or instrument."""
    buyer: str
    """The buyer's code."""
    seller: str
    """The seller's code."""
    quantity: Exact
    """How much was traded."""
    price: Exact
    """The price of one unit, in the market's currency; a bond's or a contract's as it is quoted."""
    contest: str | None = None
    """The auction or lot in which it was won. A trade in an order book has none."""
    opening_price: Exact | None = None
    """The price at which that contest began."""
    winner: str | None = None
    """The party that bid in that contest."""
    bidders: list[str] = []
    """Everyone who bid in that contest."""


class Alert(Record):
    register_name = "surveillance_alerts"
    key_fields = ("market", "id")
    indexes = (("market", "status", "raised_at"),)

    id: str
    pattern: str
    """The pattern's id in the rule files."""
    clause: str
    product: str
    members: list[str]
    text: str
    values: dict[str, str | None]
    """The facts that the pattern compared, when it last held."""
    trades: list[str]
    """The ids of the latest trades that show it."""
    raised_at: Moment
    seen_at: Moment
    """When a review last found the pattern. While an alert is open, the same pattern raises no other."""
    status: AlertStatus = "open"
    finding: AlertFinding | None = None
    reason: str | None = None
    closed_by: str | None = None
    closed_at: Moment | None = None


class Inquiry(Record):
    """A demand that a member explain its trades."""

    register_name = "surveillance_inquiries"
    key_fields = ("market", "id")
    indexes = (("market", "member"), ("market", "status"))

    id: str
    """The inquiry's number in the market."""
    alert: str
    """The alert that led to it."""
    member: str
    """Who is asked."""
    clause: str
    """Where the rulebook allows it."""
    question: str
    """What staff asked."""
    asked_at: Moment
    """When they asked."""
    due_at: Moment
    """When the explanation is due."""
    status: InquiryStatus = "open"
    """What became of it. Closing its alert withdraws it."""
    explanation: str | None = None
    """What the member answered."""
    answered_at: Moment | None = None
    """When the member answered."""


class Reviewed(Model):
    trades: int
    """How many trades were new."""
    alerts: list[str]
    """The ids of the alerts that were raised."""


class SurveillanceMoment(StrEnum):
    EXPLANATION_DUE = "explanation"
    REVIEW = "review"
    SCAN_OVERDUE = "scan"


class SurveillanceStep(StrEnum):
    REPORT_MISSING_EXPLANATION = auto()
    REVIEW_TRADES = auto()
    REPORT_OVERDUE_SCAN = auto()
