"""Faults of earlier releases whose mending makes a recorded decision come out differently.

The wrong code is gone. A correction only recognises the decisions that it made, so that `audit verify`, stories and
`rules impact` can name the reason. It is the one thing that excuses a difference, so keep each as narrow as it can be.
"""

from collections.abc import Callable
from dataclasses import dataclass

from engine.decision import Decision
from schemas.commands import Answer
from schemas.journal import Entry
from schemas.process import ProcessId
from schemas.records import Record
from schemas.releases import precedes


@dataclass(frozen=True)
class Redone:
    """A journal entry, beside what this release makes of it."""

    entry: Entry
    answer: Answer | None = None
    decision: Decision | None = None
    """These two are None if it was not decided again."""
    difference: str | None = None
    untimely: bool = False
    """Whether the difference is that the process waited for something else."""


def names_process(process: ProcessId, record: Record) -> bool:
    """As an order names its auction, and a notice the process that wrote it."""
    return any(value in (process.name, str(process)) for value in vars(record).values() if isinstance(value, str))


@dataclass(frozen=True)
class Correction:
    name: str
    release: str
    """The first that decides rightly."""
    summary: str
    """What earlier ones did wrong, with the clause."""
    kind: str
    """The kind of process that made the wrong decisions."""
    explains: Callable[[Redone], bool]
    """Whether the fault was at work in this decision. It may have been, with no difference in the answer."""
    writes: tuple[type[Record], ...] = ()
    """The registers that such a process may have written from then on. If there are none, only the words of the
    answer were wrong, and the process goes on being recomputed."""
    is_own: Callable[[ProcessId, Record], bool] = names_process
    """Whether a record that no recomputed decision wrote can be that process's."""

    def excuses(self, redone: Redone) -> bool:
        entry = redone.entry
        if not precedes(entry.release, self.release) or ProcessId.parse(entry.process).kind != self.kind:
            return False
        reworded = redone.difference and redone.answer and redone.answer.outcome == entry.answer.outcome
        return bool(self.writes or reworded) and self.explains(redone)

    def __str__(self) -> str:
        return f"the correction '{self.name}' of {self.release}"


CORRECTIONS: list[Correction] = []
