"""What passes between the API, a process's workflow and its activities."""

from datetime import timedelta
from typing import Any

from schemas.commands import Answer, Envelope
from schemas.releases import FIRST_RELEASE, Release
from schemas.values import Model, Moment

SUBMIT = "submit"
POST = "post"
TAKE_TURN = "take_turn"
"""The one activity of 0.1.0's turns. Now a turn is named for its step, its command, or one of the next three."""
MIXED_COMMANDS = "mixed_commands"
CATCH_UP = "catch_up"
KEEP_DEADLINE = "keep_deadline"
TURN_ID = "turn-"
"""How the activity id of every other turn begins."""
DELIVER = "deliver_messages"
CONTINUING = "Continuing"

SEARCH_ATTRIBUTES = ("Market", "Auction", "Member", "Instrument", "ProcessStatus", "StartedBy")
"""Temporal's query language reserves the word Status."""
PARTIES = "Member"
"""The one that is a list of keywords. The others are one keyword each."""
MOST_NEWS = 10
"""How many of its latest outcomes, refusals and offspring a process shows."""
MOST_COMMANDS_PER_BATCH = 500
MOST_BYTES_PER_BATCH = 1_000_000
"""Half of what Temporal takes in one payload."""


class Mismatch(Exception):
    """The worker is set up so that a process could be started, and would never be answered."""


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
    step: str | None = None
    """The activity that keeps the deadline."""
    timetable: list[Deadline] = []
    """Every moment that is fixed so far, in no order."""
    now: Moment | None = None
    """The exchange time of the turn that reported this."""

    @property
    def clock_offset(self) -> timedelta:
        """How far exchange time is ahead of Temporal's. It matters only where there is a deadline."""
        return self.deadline.at - self.alarm_at if self.deadline and self.alarm_at else timedelta()


class News(Model):
    """What operators are told of a turn, or of all so far. Of each list but the parties it has only the latest."""

    started_by: str | None = None
    """A process's id, or a person's or member's name."""
    started: list[str] = []
    """The processes to which it sent their first command."""
    parties: list[str] = []
    outcomes: list[str] = []
    refusals: list[str] = []


class Start(Model):
    """A workflow's input. Only continue-as-new fills in more than the process."""

    process: ProcessId
    seq: int = 0
    standing: Standing | None = None
    news: News | None = None
    parties_listed: int = 0
    """How many of the parties an earlier run is found by, as a search attribute has no room for them here."""


class Submission(Model):
    commands: list[Envelope] = []
    as_of: Moment | None = None
    """Scenarios and the demo name the exchange time of their commands. The API never does."""


class Batch(Submission):
    """A submission as the workflow stamped it, or a step."""

    process: ProcessId
    seq: int
    stamped_at: Moment
    step: str | None = None
    led: bool = False
    """Whether the workflow takes the steps. If so, the turn takes one unasked only to keep a command behind it."""
    introduces: bool = False
    """Whether the workflow has yet to learn who started the process, and who its parties are."""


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
    outcomes: list[str] = []
    """The latest, refusals included."""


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
    news: News = News()
    release: Release = FIRST_RELEASE


class Delivery(Model):
    process: ProcessId
    turn: int


class Message(Model):
    to: ProcessId
    envelope: Envelope
