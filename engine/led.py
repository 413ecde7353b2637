"""The machine of a process that waits. It names its moments and knows its steps, but not their order."""

from abc import abstractmethod
from collections.abc import Iterable
from datetime import datetime
from enum import StrEnum
from functools import cached_property
from typing import ClassVar, Generic, NamedTuple, TypeVar, cast

from pydantic import BaseModel

from engine.course import Course, MomentT, Outlook, awaited
from engine.decision import Decision
from engine.machine import Machine
from schemas.former import course_for_old_programs
from schemas.process import Deadline

StepT = TypeVar("StepT", bound=StrEnum)


class Due(NamedTuple, Generic[MomentT]):
    """A line of a timetable."""

    moment: MomentT
    at: datetime | None
    """None if the process has no such moment now."""
    summary: str
    journal_name: str | None = None
    """For a moment that the journal does not know by its own name, such as "overdue 7" for the seventh invoice."""


class LedMachine(Machine, Generic[MomentT, StepT]):
    steps: ClassVar[type[StrEnum]]

    @abstractmethod
    def moments(self) -> Iterable[Due[MomentT]]:
        """The moments that the rules have fixed so far, in no order."""

    @abstractmethod
    def take(self, step: StepT, decision: Decision) -> BaseModel | None:
        """Carry out a step, after which the process must wait for something else."""

    @cached_property
    def course(self) -> Course:
        """`workflows.catalogue.machine_for` hands it in."""
        return cast(Course, course_for_old_programs(self.kind))

    @classmethod
    def step_names(cls) -> Iterable[str]:
        return map(str, cls.steps)

    @property
    def timetable(self) -> list[Deadline]:
        return [Deadline(name=str(due.moment), at=due.at, summary=due.summary) for due in self.moments() if due.at]

    @property
    def deadline(self) -> Deadline | None:
        if (coming := self._coming()) is None:
            return None
        due, _ = coming
        return Deadline(name=due.journal_name or str(due.moment), at=due.at, summary=due.summary)

    @property
    def next_step(self) -> str | None:
        return str(coming[1]) if (coming := self._coming()) else None

    def expire(self, deadline: Deadline, decision: Decision) -> BaseModel | None:
        coming = self._coming()
        assert coming, f"{self.process} does not wait for '{deadline.name}'"
        return self.take(coming[1], decision)

    def _coming(self) -> tuple[Due[MomentT], StepT] | None:
        timetable: dict[str, Due[MomentT]] = {due.moment: due for due in self.moments()}
        outlook = Outlook(self.status, tuple((moment, due.at) for moment, due in timetable.items() if due.at))
        if (first := awaited(self.course, outlook)) is None:
            return None
        return timetable[first.moment], cast(StepT, first.step)
