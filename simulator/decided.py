"""A decision as the invariants see it."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any, cast

from schemas.commands import Actor, Answer, Envelope
from schemas.process import Deadline, ProcessId
from schemas.records import R, Record


@dataclass(slots=True)
class Decided:
    process: ProcessId
    cause: Envelope | Deadline
    by: Actor
    answer: Answer
    changes: dict[type[Record], list[tuple[Record | None, Record]]] = field(default_factory=dict)
    """Each record that it kept, after the one that it replaced."""
    error: Exception | None = None

    @property
    def at(self) -> datetime:
        return self.answer.at

    @property
    def did(self) -> str | None:
        """The command, if it was one and was accepted."""
        return self.cause.do if isinstance(self.cause, Envelope) and self.answer.outcome == "accepted" else None

    @property
    def fields(self) -> dict[str, Any]:
        """The command's, less those at their defaults."""
        return self.cause.fields if isinstance(self.cause, Envelope) else {}

    def changed(self, kind: type[R]) -> list[tuple[R | None, R]]:
        return cast("list[tuple[R | None, R]]", self.changes.get(kind, []))

    def new(self, kind: type[R]) -> list[R]:
        return [record for earlier, record in self.changed(kind) if earlier is None]

    def became(self, kind: type[R], *statuses: str) -> Iterator[R]:
        for earlier, record in self.changed(kind):
            if (status := vars(record)["status"]) in statuses and status != getattr(earlier, "status", None):
                yield record
