"""Sequences of order events: the events, the scans that search them, and what those find."""

from datetime import timedelta
from typing import Any, Literal

from schemas.commands import Command
from schemas.records import Record
from schemas.values import Exact, Model, Moment, Side, Text

SCAN_ORDERS = "scan_orders"
"""The activity."""
REPORT_WITHIN = timedelta(minutes=30)

EventKind = Literal["entered", "changed", "cancelled", "traded"]


class OrderEvent(Model):
    """Something that a member did with an order, or one side of a trade."""

    id: str
    """The record or the journal entry that shows it."""
    kind: EventKind
    """What happened."""
    at: Moment
    """When it happened."""
    process: str
    """The book, clearing house or auction that decided it."""
    entry: int | None
    """Its entry in that process's journal. An auction's trade has none."""
    line: int = 0
    """A trade's place among those of one decision; otherwise 0."""
    member: str
    """Whose order it is."""
    client: str | None = None
    """The member's client, or its section at a clearing house."""
    product: str
    """The code of the instrument or commodity."""
    book: str
    """The security and its mode, the contract, or the mini-session."""
    order: str
    """The order, as `tradehall audit show` takes it. An improved bid goes by the first that it replaces."""
    ref: str | None
    """The member's own name for the order."""
    side: Side
    """Whether the order buys or sells."""
    lots: int
    """The lots that were entered, were left by the change, were cancelled, or traded."""
    price: Exact | None
    """The price of the trade, or else the order's limit."""
    counterparty: str | None = None
    """In a trade, the other member."""
    incoming: bool | None = None
    """In a trade of continuous trading, whether this order met one that was resting."""

    def place(self) -> tuple[Any, ...]:
        """Puts all of a market's events in one order."""
        return self.at, self.process, self.entry is None, self.entry or 0, self.line, self.id


class Match(Model):
    """What durable-rules found."""

    pattern: str
    events: list[OrderEvent]
    """One for each step. A step that takes a sighting has that sighting's last event."""


class SequenceSighting(Record):
    register_name = "surveillance_sightings"
    party_fields = ()
    key_fields = ("market", "pattern", "last_event")
    indexes = (("market", "at"), ("market", "alert"))

    pattern: str
    """The sequence's id in the rule files."""
    last_event: str
    at: Moment
    """The time of that event."""
    events: list[OrderEvent]
    """One for each step. A step that takes a sighting has that sighting's last event."""
    sources: list[str | None]
    """For each step, the sequence whose sighting it took, or null if it took an event."""
    scan: int
    """The number of the scan that found it."""
    alert: str | None
    """The alert that it raised or added to."""


class OrderScan(Record):
    """How far a market's order events have been searched."""

    register_name = "surveillance_scans"
    key_fields = ("market",)

    scanned_until: Moment
    """Only a scan that has reported in full moves this."""
    wanted_until: Moment
    """The time of the latest review."""
    number: int = 0
    """Of the latest scan."""
    edition: str
    """The rules that it goes by."""
    until: Moment
    """How far it reads."""
    parts: int = 0
    """How many parts of its report have come."""
    overdue_at: Moment | None = None
    """Null unless it is running."""
    failure: str | None = None
    """Why it did not finish."""


class ReportSightings(Command):
    do = "report_sightings"
    roles = ("process",)

    scan: int
    part: int
    """From 1."""
    parts: int
    events: int
    """How many the whole scan read."""
    matches: list[Match]


class ReportScanFailure(Command):
    do = "report_scan_failure"
    roles = ("process",)

    scan: int
    reason: Text


class SightingsNoted(Model):
    sightings: int
    alerts: list[str]
    """The ids of the alerts that were raised."""
