"""The demo's members, and how they act. They send ordinary commands, which the rules decide as anyone's."""

import asyncio
import logging
import random
import secrets
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any, ClassVar

from api.backend import Backend
from api.gateway import Unavailable
from engine.rules.edition import Edition
from schemas.commands import Actor, Answer, Command, Envelope
from schemas.members.admission import Admit, member_process
from schemas.money.ledger import Deposit, funds_process
from schemas.process import ProcessId
from schemas.records import R
from store.journal import is_at_rest
from venue.stop import Stop

log = logging.getLogger(__name__)

NEWCOMER, SELLER, RIVALS = "YOU", "AGRO", ("MILL", "PORT", "NORD")
NAMES = {
    NEWCOMER: "Your firm",
    SELLER: "Demo Estates",
    "MILL": "Demo Mills",
    "PORT": "Demo Port Traders",
    "NORD": "Demo Northern",
}
PLAYING_TIME = timedelta(hours=2)
"""A journal is never pruned, so the simulated members stop after this long."""
_RETRIES = 6
"""A slow machine may miss the gateway's timeout while everything starts at once."""
Commands = Sequence[tuple[str | None, Command]]


def new_ref(word: str) -> str:
    return f"{word}-{secrets.token_hex(4)}"


def _actor(who: str | None) -> Actor:
    return Actor(name=who, role="trading") if who else Actor(name="demo", role="staff")


class Traders:
    """Acts in one market. `who` is a member's code, or None for staff."""

    def __init__(self, backend: Backend, rules: Edition) -> None:
        self.backend, self.rules, self.market = backend, rules, rules.market

    def local(self) -> datetime:
        return self.rules.calendar.local(self.backend.now())

    async def tries(self, who: str | None, to: ProcessId, command: Command) -> None:
        await self.try_together(to, [(who, command)])

    async def does(self, who: str | None, to: ProcessId, command: Command, as_of: datetime | None = None) -> None:
        await self.do_together(to, [(who, command)], as_of)

    async def try_together(self, to: ProcessId, commands: Commands, as_of: datetime | None = None) -> list[Answer]:
        """In one turn. Commands that are dated back need that, or a deadline that is past would fall between them."""
        envelopes = [Envelope.of(each, _actor(who)) for who, each in commands]
        for _ in range(_RETRIES):
            with suppress(Unavailable):
                return await self.backend.gateway.submit(to, envelopes, as_of)
        raise Stop(f"{to} does not answer the demo.")

    async def do_together(self, to: ProcessId, commands: Commands, as_of: datetime | None = None) -> None:
        """For what the demo cannot go on without."""
        for (_, command), answer in zip(commands, await self.try_together(to, commands, as_of), strict=True):
            if answer.breaches:
                raise Stop(f"The rules of {self.market} refuse the demo's '{command.do}': {answer.breaches[0].message}")

    async def admit_all(self, as_of: datetime | None = None) -> None:
        admissions = (Admit(ref="demo", code=code, name=name, client=code == SELLER) for code, name in NAMES.items())
        await asyncio.gather(*(self.does(None, member_process(self.market, a.code), a, as_of) for a in admissions))

    async def deposit(self, member: str, amounts: Mapping[str | None, int], as_of: datetime | None = None) -> None:
        """Of each asset once, however often the demo is started. None is the market's currency."""
        deposits = (Deposit(ref=f"demo-{key or 'money'}", amount=Decimal(n), asset=key) for key, n in amounts.items())
        await self.do_together(funds_process(self.market, member), [(None, each) for each in deposits], as_of)

    async def delivered(self) -> None:
        """Wait, though not for ever, until processes have heard what others have sent them."""
        for _ in range(300):
            with self.backend.venue.database.reading() as session:
                if is_at_rest(session, self.backend.now()):
                    return
            await asyncio.sleep(0.1)

    async def select(self, kind: type[R], **where: Any) -> list[R]:
        def read() -> list[R]:
            with self.backend.registers() as registers:
                return registers.select(kind, market=self.market, **where)

        return await asyncio.to_thread(read)


class Act(ABC):
    """What the simulated members do in a market that runs one kind of process."""

    process: ClassVar[str]
    pause_seconds: ClassVar[float]
    """Between two steps, on average."""

    def __init__(self, traders: Traders) -> None:
        self.traders = traders

    @abstractmethod
    async def open(self) -> None:
        """Set the scene, on a new venue or on one that the demo has run in before."""

    @abstractmethod
    async def step(self) -> None: ...

    def invitation(self, address: str, key: str) -> str | None:
        """What the newcomer might try."""
        return None

    async def play(self) -> None:
        ends_at = self.traders.backend.now() + PLAYING_TIME
        while self.traders.backend.now() < ends_at:
            await asyncio.sleep(self.pause_seconds * random.uniform(0.5, 1.5))
            try:
                await self.step()
            except Stop as error:
                log.warning("The demo's members in %s could not act: %s", self.traders.market, error)
            except Exception:
                log.exception("The demo's members in %s have stopped", self.traders.market)
                return
