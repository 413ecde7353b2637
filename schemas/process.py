"""What passes between the API, a process's workflow and its activities."""

from typing import Any

from schemas.commands import Answer, Envelope
from schemas.values import Model, Moment

SUBMIT = "submit"
POST = "post"
TAKE_TURN = "take_turn"
DELIVER = "deliver_messages"
CONTINUING = "Continuing"

SEARCH_ATTRIBUTES = ("Market", "Auction", "Member", "Instrument", "ProcessStatus")
"""Temporal's query language reserves the word Status."""
MOST_COMMANDS_PER_BATCH = 500
MOST_BYTES_PER_BATCH = 1_000_000
"""Half of what Temporal takes in one payload."""


class ProcessId(Model):
    """Written `namex/auction/AGRO.wheat`, which is also the workflow's id. `kind` is its type."""

    market: str
    kind: str
    name: str

    def __str__(self) -> str:
        return f"{self.market}/{self.kind}/{self.name}"

    @classmethod
    def parse(cls, text: str) -> "ProcessId":
        market, kind, name = text.split("/", 2)
        return cls(market=market, kind=kind, name=name)


class Deadline(Model):
    name: str
    at: Moment
    summary: str
    """What happens then, for operators: "Mini-session closes (3.5.7)"."""


class Standing(Model):
    """All that a workflow knows of its process."""

    status: str
    deadline: Deadline | None = None
    alarm_at: Moment | None = None
    """The deadline on Temporal's clock."""
    labels: dict[str, str] = {}
    """Search attributes."""


class Start(Model):
    """A workflow's input. Only continue-as-new fills in more than the process."""

    process: ProcessId
    seq: int = 0
    standing: Standing | None = None


class Submission(Model):
    commands: list[Envelope] = []
    as_of: Moment | None = None
    """Scenarios and the demo name the exchange time of their commands. The API never does."""


class Batch(Submission):
    """A submission as the workflow stamped it. One with no commands only lets deadlines fall."""

    process: ProcessId
    seq: int
    stamped_at: Moment


class Event(Model):
    """A deadline that fell, and what came of it."""

    name: str
    at: Moment
    entry: int
    result: dict[str, Any] = {}


class Outcome(Model):
    """A workflow's result."""

    status: str
    last_event: Event | None


class Receipt(Model):
    turn: int
    answers: list[Answer] | None
    """None if they were too large for a history; the database has them under `turn`."""


class Report(Receipt):
    """The result of a turn."""

    events: list[Event] = []
    messages: int = 0
    """How many commands the turn left for other processes."""
    standing: Standing


class Delivery(Model):
    process: ProcessId
    turn: int


class Message(Model):
    to: ProcessId
    envelope: Envelope
