"""The journal: every decision, with all that is needed to make it again."""

import hashlib
from typing import Any

from schemas.commands import Answer, Envelope
from schemas.process import Deadline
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


def link(previous: str, entry_json: str) -> str:
    """An entry's hash, which covers every earlier entry of its process."""
    return hashlib.sha256((previous + entry_json).encode()).hexdigest()
