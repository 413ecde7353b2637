"""What happened to a process or a record, as an auditor is told it."""

from typing import Annotated, Any, Literal

from pydantic import Field, StringConstraints

from schemas.commands import Actor, Breach
from schemas.releases import FIRST_RELEASE
from schemas.values import Model, Moment

Subject = Annotated[str, StringConstraints(pattern=r"^\w[\w.:/@+ -]*$", max_length=400)]
"""The id of a process or of a record, or REGISTER:KEY."""


class ProcessSummary(Model):
    id: str
    status: str
    entries: int
    """How many decisions its journal has."""
    last_at: Moment
    due_at: Moment | None
    """Its next deadline."""
    temporal_url: str
    """Its workflow in Temporal UI."""


class Passed(Model):
    """A check that applied and was met."""

    rule: str
    clause: str
    requires: str
    """The check's expression."""
    values: dict[str, str | None]


class Change(Model):
    """What a decision wrote to a register."""

    register_name: str = Field(alias="register")
    key: str
    """REGISTER:KEY is the subject of the record's own story."""
    new: bool
    fields: dict[str, Any]
    """All of a new record's fields, and those that changed of an old one."""


class SentCommand(Model):
    to: str
    do: str
    ref: str


class Step(Model):
    """One decision."""

    process: str
    entry: int
    at: Moment
    local_time: str
    """The same moment in the market's zone."""
    by: Actor
    """The clock, for a deadline."""
    do: str
    """The command, or the deadline's name."""
    summary: str
    """Who did what, in a sentence."""
    ref: str | None
    fields: dict[str, Any]
    outcome: Literal["accepted", "refused", "conflict", "failed"]
    edition: str
    """The hash of the rules that decided."""
    edition_folder: str
    breaches: list[Breach]
    """The checks that were broken: why a command was refused, or why an auction failed."""
    passed: list[Passed]
    result: dict[str, Any]
    changes: list[Change]
    more_changes: int
    """How many further records it wrote, which a story has no room for."""
    sent: list[SentCommand]
    recomputed: bool
    """False if making the decision again did not give the journal's answer. `passed`, `changes` and `sent`
    are then empty, and `tradehall audit verify` says what differs."""
    release: str = FIRST_RELEASE
    """The release of Tradehall that decided."""
    correction: str | None = None
    """Why today's release decides this, or an earlier step of the process, differently. The step is told as it was."""
    run_id: str
    temporal_url: str
    """The run that took the step, in Temporal UI."""


class Story(Model):
    subject: str
    processes: list[ProcessSummary]
    """The subject's own processes, and the others that this page tells of."""
    items: list[Step]
    """In the order in which they were committed."""
    next: str | None = Field(None, description="Pass this as `after` for the following page. Null on the last.")
