"""Turns a key into its holder, and slows down whoever asks too often."""

import asyncio
import math
from time import monotonic

from api.problems import Trouble
from schemas.commands import Actor
from schemas.settings import Settings
from store import keys
from store.database import Database

_MOST_REMEMBERED = 100_000


class Buckets:
    """A token bucket per name. Each API process has its own."""

    def __init__(self, per_second: float, burst: float) -> None:
        self._per_second, self._burst = per_second, burst
        self._levels: dict[str, tuple[float, float]] = {}

    def wait_seconds(self, name: str) -> float:
        """How long until `name` has a token; zero if it has one now."""
        return max(0, (1 - self._level(name)) / self._per_second)

    def take(self, name: str) -> None:
        level = self._level(name)
        self._levels.pop(name, None)
        if len(self._levels) >= _MOST_REMEMBERED:
            del self._levels[next(iter(self._levels))]
        self._levels[name] = (max(0, level - 1), monotonic())

    def _level(self, name: str) -> float:
        level, since = self._levels.get(name, (self._burst, 0))
        return min(self._burst, level + (monotonic() - since) * self._per_second)


class KeyCheck:
    """Every request is checked against the database, so a revoked key stops at once in every process.

    One lookup is in flight at a time, and the keys that arrive meanwhile share the next.
    """

    def __init__(self, database: Database, settings: Settings) -> None:
        self._database = database
        self._requests = Buckets(settings.requests_per_second, settings.request_burst)
        self._failures = Buckets(settings.failed_sign_ins_per_minute / 60, settings.failed_sign_ins_per_minute)
        self._once_good: set[str] = set()
        self._waiting: list[tuple[str, asyncio.Future[Actor | None]]] = []
        self._looking: asyncio.Task[None] | None = None

    async def admit(self, key: str, address: str) -> Actor:
        digest = keys.digest(key)
        # A key that has worked is not held up by others' guesses from the same address.
        if digest not in self._once_good and (wait := self._failures.wait_seconds(address)):
            raise _too_many("Too many unknown keys have come from your address.", wait)
        if (actor := await self._holder(digest)) is None:
            self._once_good.discard(digest)
            self._failures.take(address)
            raise Trouble(401, "unauthenticated", "This key is unknown or revoked.", {"WWW-Authenticate": "Bearer"})
        self._once_good.add(digest)
        if wait := self._requests.wait_seconds(digest):
            raise _too_many("This key has sent too many requests. Use a bulk route, or slow down.", wait)
        self._requests.take(digest)
        return actor

    def _holder(self, digest: str) -> asyncio.Future[Actor | None]:
        found = asyncio.get_running_loop().create_future()
        self._waiting.append((digest, found))
        if self._looking is None:
            self._looking = asyncio.create_task(self._look_up_all())
        return found

    async def _look_up_all(self) -> None:
        try:
            while self._waiting:
                batch, self._waiting = self._waiting[:500], self._waiting[500:]
                try:
                    holders = await asyncio.to_thread(self._look_up, {digest for digest, _ in batch})
                except Exception as error:
                    for found in (found for _, found in batch if not found.done()):
                        found.set_exception(error)
                else:
                    for digest, found in batch:
                        if not found.done():
                            found.set_result(holders.get(digest))
        finally:
            self._looking = None

    def _look_up(self, digests: set[str]) -> dict[str, Actor]:
        with self._database.reading() as session:
            return keys.holders_of(session, digests)


def _too_many(detail: str, wait_seconds: float) -> Trouble:
    return Trouble(429, "too-many-requests", detail, {"Retry-After": str(math.ceil(wait_seconds))})
