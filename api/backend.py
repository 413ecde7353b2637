"""What a route works with: the venue, the market's rules, the registers and the gateway."""

import asyncio
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from typing import Annotated, Any

from fastapi import Depends, Query, Request
from pydantic import Field

from api.gateway import Gateway
from api.key_check import KeyCheck
from api.problems import accepted, not_found
from engine.machine import machines
from engine.rules.edition import Edition
from schemas.commands import Actor, Answer, Command, Envelope
from schemas.members.admission import Member
from schemas.process import MOST_COMMANDS_PER_BATCH, ProcessId
from schemas.records import Page, R, Record
from store import clock
from store.registers import StoredRegisters
from venue import Venue

Bulk = Field(min_length=1, max_length=MOST_COMMANDS_PER_BATCH)


@dataclass
class Paging:
    limit: Annotated[int, Query(ge=1, le=1000)] = 100
    after: Annotated[str | None, Query(pattern=r"^[\w=-]+$", max_length=2000)] = None
    newest_first: Annotated[bool, Query(description="Turn the order round.")] = False


Paged = Annotated[Paging, Depends()]


class Backend:
    def __init__(self, venue: Venue, gateway: Gateway) -> None:
        self.venue = venue
        self.gateway = gateway
        self.key_check = KeyCheck(venue.database, venue.settings)
        self.closing = asyncio.Event()
        """Set when the server begins to stop, so that streams can end."""
        # Records are never deleted, so what was found once need not be looked for again.
        self._found: set[tuple[Any, ...]] = set()

    @contextmanager
    def registers(self) -> Iterator[StoredRegisters]:
        with self.venue.database.reading() as session:
            yield StoredRegisters(session)

    def now(self) -> datetime:
        with self.venue.database.reading() as session:
            return clock.now(session)

    def rules(self, market: str, edition_hash: str | None = None) -> Edition:
        """The market's edition in force, or the one with that hash."""
        with self.venue.database.reading() as session:
            if edition_hash:
                return self.venue.rulebooks.edition(session, edition_hash)
            return self.venue.rulebooks.in_force(session, market, clock.now(session))

    def last(self, kind: type[R], what: str, /, **where: Any) -> R:
        """The matching record with the greatest key, or a 404 that names `what`."""
        with self.registers() as registers:
            if found := registers.last(kind, **given(where)):
                return found
        raise not_found(what)

    def page(self, kind: type[R], paging: Paging, /, order: Sequence[str] = (), **where: Any) -> Page[R]:
        """A page of a market's register. A filter that is None is left out."""
        self.rules(where["market"])
        with self.registers() as registers:
            return registers.page(
                kind, given(where), limit=paging.limit, after=paging.after, order=order, backwards=paging.newest_first
            )

    async def need(self, kind: type[Record], what: str, /, **where: Any) -> None:
        """A 404 unless such a record exists."""
        if (question := (kind, *where.items())) not in self._found:
            await asyncio.to_thread(lambda: self.last(kind, what, **where))
            self._remember(question)

    async def ask(self, process: ProcessId, by: Actor, command: Command) -> Answer:
        """The answer to an accepted command. Any other outcome is raised as a problem."""
        return accepted((await self.ask_all(process, by, [command]))[0])

    async def ask_about_member(self, process: ProcessId, by: Actor, command: Command) -> Answer:
        """For a process that is named by a member's code."""
        await self.need(Member, f"member {process.name}", market=process.market, code=process.name)
        return await self.ask(process, by, command)

    async def ask_all(self, process: ProcessId, by: Actor, commands: Sequence[Command]) -> list[Answer]:
        if (question := (process.market, process.kind)) not in self._found:
            if not machines()[process.kind].runs_under(await asyncio.to_thread(self.rules, process.market)):
                raise not_found(f"{process.kind} in the market '{process.market}'")
            self._remember(question)
        return await self.gateway.submit(process, [Envelope.of(command, by) for command in commands])

    def _remember(self, question: tuple[Any, ...]) -> None:
        if len(self._found) >= 100_000:
            self._found.clear()
        self._found.add(question)


def given(where: dict[str, Any]) -> dict[str, Any]:
    return {name: wanted for name, wanted in where.items() if wanted is not None}


async def _backend(request: Request) -> Backend:
    backend: Backend = request.app.state.backend
    return backend


TheBackend = Annotated[Backend, Depends(_backend)]
