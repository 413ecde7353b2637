"""The journal: every decision, with all that is needed to make it again."""

import hashlib
from typing import Any

from pydantic import Field

from schemas.commands import Answer, Envelope
from schemas.process import Deadline
from schemas.releases import FIRST_RELEASE, Release
from schemas.values import Model, Moment

FIRST_LINK = "0" * 64


class Entry(Model):
    process: str
    turn: int
    cause: Envelope | Deadline
    stamped_at: Moment
    """When its turn was stamped. A deadline takes effect at its own time, which may be earlier."""
    facts: dict[str, Any]
    """What the decision read from outside its process, by the question that it asked."""
    answer: Answer
    release: Release = FIRST_RELEASE
    """The release that decided it. The first did not say."""
    restored: dict[str, Any] | None = Field(None, exclude_if=lambda facts: facts is None)
    """In a release's first entry for a process that has a past: the records from which the machine was restored.
    Recomputation starts again from them, so that no correction of an earlier decision excuses a later one."""


def link(previous: str, entry_json: str) -> str:
    """An entry's hash, which covers every earlier entry of its process."""
    return hashlib.sha256((previous + entry_json).encode()).hexdigest()
