"""What a scenario needs of a venue."""

import asyncio
from abc import ABC, abstractmethod
from collections.abc import Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Protocol

from engine.rules.edition import Edition
from schemas.commands import Actor, Answer, Command, Envelope
from schemas.process import MOST_COMMANDS_PER_BATCH, ProcessId
from schemas.records import R, Registers
from venue import Venue

STAFF = Actor(name="staff", role="staff")


class Stalled(Exception):
    """A process cannot go on. That is a fault in Tradehall, not in the scenario."""


@dataclass
class Sent:
    process: ProcessId
    envelope: Envelope
    answer: Answer | None = None
    """There once the stage has settled."""


class Readable(Registers, Protocol):
    def last(self, kind: type[R], /, **where: Any) -> R | None:
        """The matching record with the greatest key."""


class Stage(ABC):
    """Where a scenario is played: on Temporal, or in the simulator's memory."""

    venue: Venue
    """Only a stage on Temporal has one."""

    def __init__(self, rules: Edition, now: datetime) -> None:
        self.rules = rules
        """The edition in force at the start."""
        self.market = rules.market
        self.now = now
        self.amendments: list[Edition] = []
        """Those that the scenario's own steps have published."""
        self._unsent: list[Sent] = []

    def send(self, process: ProcessId, by: Actor, command: Command) -> Sent:
        """Queue a command for the present moment. Neighbours for the same process go as one batch."""
        self._unsent.append(sent := Sent(process, Envelope.of(command, by)))
        return sent

    async def arrange(self, commands: list[tuple[ProcessId, Command]], by: Actor = STAFF) -> list[Answer]:
        """Have commands decided side by side, to set the scene."""
        await self.settle()
        answers = await asyncio.gather(*(self._submit(to, [Envelope.of(command, by)]) for to, command in commands))
        await self.settle()
        return [answer for (answer,) in answers]

    async def settle(self) -> None:
        """Wait until every command so far, every message and every deadline that is due has been decided."""
        unsent, self._unsent = self._unsent, []
        for batch in _batches(unsent):
            answers = await self._submit(batch[0].process, [sent.envelope for sent in batch])
            for sent, answer in zip(batch, answers, strict=True):
                sent.answer = answer
            await self._quiet()
        if not unsent:
            await self._quiet()

    async def advance(self, to: datetime) -> None:
        await self.settle()
        await self._move_clock(to)
        self.now = to
        await self.settle()

    def local(self, moment: datetime | None) -> str | None:
        return f"{self.rules.calendar.local(moment):%Y-%m-%d %H:%M:%S}" if moment else None

    @abstractmethod
    def registers(self) -> AbstractContextManager[Readable]: ...

    @abstractmethod
    def in_force(self, at: datetime) -> Edition: ...

    @abstractmethod
    def publish(self, edition: Edition) -> None:
        """Put an edition in force from its own day."""

    @abstractmethod
    async def _submit(self, process: ProcessId, envelopes: list[Envelope]) -> list[Answer]: ...

    @abstractmethod
    async def _move_clock(self, to: datetime) -> None: ...

    @abstractmethod
    async def _quiet(self) -> None: ...


def _batches(unsent: list[Sent]) -> Iterator[list[Sent]]:
    batch: list[Sent] = []
    for sent in unsent:
        if batch and (sent.process != batch[0].process or len(batch) == MOST_COMMANDS_PER_BATCH):
            yield batch
            batch = []
        batch.append(sent)
    if batch:
        yield batch
