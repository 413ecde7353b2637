"""A course is the order of a process's steps, written once as a coroutine in the process's workflow file.

    async def margin_call(call):
        if await call.reaches(CallMoment.DUE, during="open"):
            await call.step(CallStep.DECLARE_CALL_OVERDUE)

Temporal runs it with timers and activities. Turns, audits and impact replays have no Temporal: they run the same
coroutine from its top to its first step, to learn what comes next. So a course must lead to the right wait from its
top in any status, and may remember nothing itself.
"""

from collections.abc import Awaitable, Callable, Coroutine, Iterable
from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum
from functools import lru_cache
from typing import Any, NamedTuple, Protocol, TypeVar, TypeVarTuple

from schemas.process import ProcessId

StatusT = TypeVar("StatusT", bound=str)
MomentT = TypeVar("MomentT", bound=StrEnum)
StepT_contra = TypeVar("StepT_contra", bound=StrEnum, contravariant=True)
Args = TypeVarTuple("Args")


class Process(Protocol[StatusT, MomentT, StepT_contra]):
    """A process as its course sees it."""

    @property
    def status(self) -> StatusT: ...

    async def reaches(self, *moments: MomentT, during: StatusT | None = None) -> MomentT | None:
        """Serve commands until the earliest of these moments, and return it. Of two at one time, the first named.

        None if the timetable has none of them or the status is not `during`, at once or after a command.
        """

    async def step(self, step: StepT_contra) -> None:
        """Take the step for the moment that was just reached: one activity, and one transaction."""

    async def outside(self, errand: Callable[[ProcessId, *Args], Awaitable[None]], *args: *Args) -> None:
        """Run an errand that decides nothing, such as drawing up a document. It may be run again."""

    async def begin_again(self) -> None:
        """End a course by taking it from its top, in a new run with an empty history."""


Course = Callable[[Process[Any, Any, Any]], Coroutine[Any, Any, None]]


class BrokenCourse(Exception):
    """A course is written so that nobody could follow it."""


class Outlook(NamedTuple):
    """All that a course knows of its process."""

    status: str
    timetable: tuple[tuple[str, datetime], ...]

    def earliest(self, moments: Iterable[MomentT], during: str | None) -> MomentT | None:
        times = dict(self.timetable) if during in (None, self.status) else {}
        return min((moment for moment in moments if moment in times), key=times.__getitem__, default=None)


class Awaited(NamedTuple):
    moment: StrEnum
    step: StrEnum


@lru_cache(maxsize=4096)
def awaited(course: Course, outlook: Outlook) -> Awaited | None:
    """The moment that a process waits for, and the step that it will take then. None if it waits for nothing."""
    rehearsal = _Rehearsal(outlook)
    try:
        course(rehearsal).send(None)
    except _FirstStep as first:
        return first.awaited
    except StopIteration:
        rehearsal.expect_no_step()
        return None
    raise BrokenCourse("A course may await only its process.")


@dataclass
class _FirstStep(Exception):
    awaited: Awaited


class _Rehearsal:
    """A process in which every moment comes at once, and which stops at its first step."""

    def __init__(self, outlook: Outlook) -> None:
        self.status, self._outlook = outlook.status, outlook
        self._reached: StrEnum | None = None

    async def reaches(self, *moments: StrEnum, during: str | None = None) -> StrEnum | None:
        self.expect_no_step()
        self._reached = self._outlook.earliest(moments, during)
        return self._reached

    async def step(self, step: StrEnum) -> None:
        if self._reached is None:
            raise BrokenCourse(f"The step '{step}' follows no moment.")
        raise _FirstStep(Awaited(self._reached, step))

    async def outside(self, errand: Callable[[ProcessId, *Args], Awaitable[None]], *args: *Args) -> None:
        pass

    async def begin_again(self) -> None:
        pass

    def expect_no_step(self) -> None:
        if self._reached is not None:
            raise BrokenCourse(f"No step follows the moment '{self._reached}'.")
