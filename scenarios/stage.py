"""What a scenario needs of a venue, and a fresh venue on Temporal's time-skipping server that gives it."""

import asyncio
from abc import ABC, abstractmethod
from collections.abc import AsyncIterator, Iterator
from contextlib import AbstractContextManager, asynccontextmanager, contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Any, Protocol

from google.protobuf.empty_pb2 import Empty
from temporalio import activity
from temporalio.api.testservice.v1 import SleepRequest
from temporalio.client import Client
from temporalio.worker import ActivityInboundInterceptor, ExecuteActivityInput, Interceptor

from api.gateway import Gateway, Unavailable
from engine.rules.edition import Edition
from schemas.commands import Actor, Answer, Command, Envelope
from schemas.process import MOST_COMMANDS_PER_BATCH, TURN_ID, ProcessId
from schemas.records import R, Registers
from store import clock
from store.journal import is_at_rest
from store.registers import StoredRegisters
from venue import Venue
from venue.servers import time_skipping_server
from worker import working

STAFF = Actor(name="staff", role="staff")
PATIENCE_SECONDS = 240
_HEAD_START = timedelta(minutes=10)
"""Temporal's clock runs on while members are admitted. This keeps it from passing the start meanwhile."""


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


class TemporalStage(Stage):
    def __init__(self, venue: Venue, client: Client, rules: Edition, now: datetime, offset: timedelta) -> None:
        super().__init__(rules, now)
        self.venue = venue
        self.client = client
        self.gateway = Gateway(venue, client)
        self._offset = offset
        self._reached = now - _HEAD_START
        """How far Temporal's clock has surely come. No timer fires for a deadline after that."""

    @contextmanager
    def registers(self) -> Iterator[StoredRegisters]:
        with self.venue.database.reading() as session:
            yield StoredRegisters(session)

    def in_force(self, at: datetime) -> Edition:
        with self.venue.database.reading() as session:
            return self.venue.rulebooks.in_force(session, self.market, at)

    def publish(self, edition: Edition) -> None:
        with self.venue.database.writing() as session:
            self.venue.rulebooks.publish(session, edition, "scenario")

    async def _submit(self, process: ProcessId, envelopes: list[Envelope]) -> list[Answer]:
        return await self.gateway.submit(process, envelopes, self.now)

    async def _move_clock(self, to: datetime) -> None:
        # A little further, so that a timer for that very moment has fired.
        ahead = to - self._offset - await _temporal_time(self.client) + timedelta(milliseconds=2)
        if ahead > timedelta():
            sleep = SleepRequest()
            sleep.duration.FromTimedelta(ahead)
            await self.client.test_service.unlock_time_skipping_with_sleep(sleep)
            skipped = await _temporal_time(self.client) - datetime.now(UTC)
            with self.venue.database.writing() as session:
                clock.shift(session, self._offset, skipped)
        self._reached = to

    async def _quiet(self) -> None:
        for _ in range(PATIENCE_SECONDS * 100):
            with self.venue.database.reading() as session:
                if is_at_rest(session, self._reached):
                    return
            await asyncio.sleep(0.01)
        raise Stalled(f"A deadline or a message is still undecided at {self.local(self.now)}.")


def _batches(unsent: list[Sent]) -> Iterator[list[Sent]]:
    batch: list[Sent] = []
    for sent in unsent:
        if batch and (sent.process != batch[0].process or len(batch) == MOST_COMMANDS_PER_BATCH):
            yield batch
            batch = []
        batch.append(sent)
    if batch:
        yield batch


class _StopAtFirstFault(Interceptor):
    """A turn that fails is retried for ever, which suits a venue but would hang a scenario."""

    def __init__(self) -> None:
        self.fault: str | None = None
        self.scenario = asyncio.current_task()

    def intercept_activity(self, next: ActivityInboundInterceptor) -> ActivityInboundInterceptor:
        watcher = self

        class Watching(ActivityInboundInterceptor):
            async def execute_activity(self, input: ExecuteActivityInput) -> Any:
                try:
                    return await super().execute_activity(input)
                except Exception as error:
                    if activity.info().activity_id.startswith(TURN_ID) and watcher.scenario and not watcher.fault:
                        watcher.fault = f"{activity.info().workflow_id} cannot take its turn: {error!r}"
                        watcher.scenario.cancel()
                    raise

        return Watching(next)


async def _temporal_time(client: Client) -> datetime:
    return (await client.test_service.get_current_time(Empty())).time.ToDatetime(UTC)


@asynccontextmanager
async def staged(venue: Venue, rules: Edition, start: datetime) -> AsyncIterator[TemporalStage]:
    """`start` is exchange time. The clock moves only by `Stage.advance`, and by the real time that passes."""
    watcher = _StopAtFirstFault()
    async with time_skipping_server(venue.settings) as client:
        offset = start.astimezone(UTC) - _HEAD_START - await _temporal_time(client)
        with venue.database.writing() as session:
            clock.shift(session, offset)
        stage = TemporalStage(venue, client, rules, start, offset)
        async with working(venue, client, [watcher]):
            try:
                yield stage
            except Unavailable as error:
                raise Stalled(str(error)) from error
            except asyncio.CancelledError:
                if watcher.fault:
                    raise Stalled(watcher.fault) from None
                raise
            finally:
                await stage.gateway.close()
