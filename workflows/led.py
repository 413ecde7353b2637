"""Runs a process's course on Temporal: a timer for each moment that it awaits, and an activity for each step."""

from collections.abc import Awaitable, Callable
from contextlib import suppress
from enum import StrEnum
from typing import ClassVar

from engine.course import Args, Course, MomentT, Outlook, awaited
from schemas.process import Deadline, ProcessId
from workflows.sequencer import Sequencer


class _Overtaken(Exception):
    """A command has put the process back before the line at which its course waits."""


class Led(Sequencer):
    """The `engine.course.Process` that a course is given when it runs for real."""

    course: ClassVar[Course]

    def __init_subclass__(cls, *, kind: str | None = None, course: Course | None = None) -> None:
        if course:
            cls.course = course
        super().__init_subclass__(kind=kind)

    async def reaches(self, *moments: MomentT, during: str | None = None) -> MomentT | None:
        while moment := self._outlook().earliest(moments, during):
            if (deadline := self._awaited()) is None or deadline.name != moment:
                raise _Overtaken
            if await self._serve_until_deadline():
                return moment
        return None

    async def step(self, step: StrEnum) -> None:
        await self._take_step(step.value)

    async def outside(self, errand: Callable[[ProcessId, *Args], Awaitable[None]], *args: *Args) -> None:
        await errand(self._process, *args)

    async def begin_again(self) -> None:
        if self._seq > self._first_seq:
            await self._continue_as_new()

    async def _next_turn(self) -> None:
        """Whenever there is something to wait for, as a command may also revive a process whose course has ended."""
        if self._leads and self._awaited():
            with suppress(_Overtaken):
                await type(self).course(self)
        else:
            await super()._next_turn()

    def _awaited(self) -> Deadline | None:
        if not self._leads:
            return super()._awaited()
        first = awaited(type(self).course, self._outlook())
        return next((each for each in self._known.timetable if first and each.name == first.moment), None)

    def _outlook(self) -> Outlook:
        return Outlook(self._known.status, tuple((each.name, each.at) for each in self._known.timetable))
