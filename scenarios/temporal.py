"""A fresh venue on Temporal's time-skipping server, as a stage."""

import asyncio
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, contextmanager
from datetime import UTC, datetime, timedelta
from typing import Any

from google.protobuf.empty_pb2 import Empty
from temporalio import activity
from temporalio.api.testservice.v1 import SleepRequest
from temporalio.client import Client
from temporalio.worker import ActivityInboundInterceptor, ExecuteActivityInput, Interceptor

import scenarios.stage
from api.gateway import Gateway, Unavailable
from engine.rules.edition import Edition
from scenarios.stage import Stalled
from schemas.commands import Answer, Envelope
from schemas.process import TURN_ID, ProcessId
from store import clock
from store.journal import is_at_rest
from store.registers import StoredRegisters
from venue import Venue
from venue.servers import time_skipping_server
from worker import working

PATIENCE_SECONDS = 240
_HEAD_START = timedelta(minutes=10)
"""Temporal's clock runs on while members are admitted. This keeps it from passing the start meanwhile."""


class TemporalStage(scenarios.stage.Stage):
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
