"""Faults of earlier releases whose mending makes a recorded decision come out differently.

The wrong code is gone. A correction only recognises the decisions that it made, so that `audit verify`, stories and
`rules impact` can name the reason. It is the one thing that excuses a difference, so keep each as narrow as it can be.
"""

from collections.abc import Callable
from dataclasses import dataclass

from engine.decision import Decision
from engine.machine import Machine
from schemas.commands import Answer
from schemas.journal import Entry
from schemas.process import ProcessId
from schemas.records import Record
from schemas.releases import precedes


@dataclass(frozen=True)
class Redone:
    """A journal entry, beside what this release makes of it."""

    entry: Entry
    machine: Machine
    decision: Decision
    """As far as it came. It has the rules, and what was read, kept and sent."""
    answer: Answer | None = None
    """None if it did not come to an end."""
    question: str | None = None
    """What it asked that the entry does not record, such as `holds:moex/B1/RUB/…`."""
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
    rewords: tuple[str, ...] = ()
    """If only an answer's words were wrong: where, such as `breaches.*.message`. The process is still recomputed."""
    writes: tuple[type[Record], ...] = ()
    """If more was wrong: the registers that such a process may have written from then on."""
    is_own: Callable[[ProcessId, Record], bool] = names_process
    """Whether a record in those, which no recomputed decision wrote, can be that process's."""

    def __post_init__(self) -> None:
        assert bool(self.rewords) != bool(self.writes), f"{self} either rewords answers or lists what it writes"

    def concerns(self, redone: Redone) -> bool:
        is_earlier = precedes(redone.entry.release, self.release)
        return is_earlier and redone.machine.kind == self.kind and self.explains(redone)

    def __str__(self) -> str:
        return f"the correction '{self.name}' of {self.release}"


CORRECTIONS: list[Correction] = []
