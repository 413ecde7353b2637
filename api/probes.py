"""Probes the path of an order for as long as a mini-session runs. engine/auction/outages.py reads the gaps."""

import asyncio
import logging
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from datetime import UTC, datetime, timedelta
from uuid import uuid4

from fastapi import FastAPI

from api.backend import Backend
from api.gateway import Unavailable
from engine.auction.outages import Outages
from schemas.auction.registers import UNFINISHED, Auction
from schemas.auction.suspensions import LastProbe, Probe, watch_process
from schemas.commands import Actor
from schemas.records import Between
from store import clock, editions
from store.registers import StoredRegisters
from venue.rulebooks import NoRules

log = logging.getLogger(__name__)

_API = Actor(name="api", role="process")
_LONGEST_PAUSE_SECONDS = 10


@asynccontextmanager
async def probing(app: FastAPI) -> AsyncIterator[None]:
    task = asyncio.create_task(_Prober(app.state.backend).run())
    yield
    task.cancel()
    with suppress(asyncio.CancelledError):
        await task


class _Prober:
    def __init__(self, backend: Backend) -> None:
        self._backend = backend
        self._pause_seconds = _LONGEST_PAUSE_SECONDS
        self._probing: dict[str, asyncio.Task[None]] = {}

    async def run(self) -> None:
        async with asyncio.TaskGroup() as probes:
            while True:
                try:
                    markets = await asyncio.to_thread(self._markets_to_probe)
                except Exception as error:
                    # The probes that are missed meanwhile are how the watch learns of it.
                    log.warning("Cannot tell whether an auction is running: %r", error)
                    markets = []
                for market in markets:
                    if market not in self._probing or self._probing[market].done():
                        self._probing[market] = probes.create_task(self._probe(market))
                await asyncio.sleep(self._pause_seconds)

    async def _probe(self, market: str) -> None:
        """No other is sent until this one is decided. Probes that queue up behind a fault would hide it."""
        probe = Probe(ref=uuid4().hex)
        while True:
            with suppress(Unavailable):
                await self._backend.gateway.ask(watch_process(market), _API, probe)
                return
            await asyncio.sleep(1)

    def _markets_to_probe(self) -> list[str]:
        venue, markets, pauses = self._backend.venue, [], [_LONGEST_PAUSE_SECONDS]
        with venue.database.reading() as session:
            now, registers = clock.now(session), StoredRegisters(session)
            if now - clock.offset(session) - datetime.now(UTC) > timedelta(seconds=1):
                return []  # On the time-skipping server every skip would look like a silence.
            for market in editions.markets(session):
                with suppress(NoRules):
                    if Outages not in (rules := venue.rulebooks.in_force(session, market, now)):
                        continue
                    pauses.append(rules[Outages].probe_every_seconds)
                    # The first probe of all is sent early, as it starts the watch.
                    soon = now + timedelta(seconds=pauses[-1]) if registers.find(LastProbe, market) else None
                    if registers.last(Auction, market=market, status=UNFINISHED, opens_at=Between(None, soon)):
                        markets.append(market)
        self._pause_seconds = min(pauses)
        return markets
