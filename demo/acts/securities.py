"""Rivals make a market in a few securities."""

import asyncio
import random

from demo.quoting import Quoting, Resting
from demo.traders import NAMES, RIVALS, Act, Traders
from engine.securities.modes import TradingModes
from engine.securities.rules import Securities
from schemas.process import ProcessId
from schemas.securities.commands import EnterOrder, book_process
from schemas.securities.registers import SecurityOrder

_MOST_BOOKS = 3


class Books(Act):
    process = "book"
    pause_seconds = 2.5

    def __init__(self, traders: Traders) -> None:
        super().__init__(traders)
        securities, modes = traders.rules[Securities], traders.rules[TradingModes].modes
        self._books = {
            (code, book_process(traders.market, code, securities.main_mode(each))): Quoting(
                EnterOrder, each.previous_close, each.tick, 40
            )
            for code, each in list(securities.listed.items())[:_MOST_BOOKS]
            if each.previous_close and modes[securities.main_mode(each)].book
        }

    async def open(self) -> None:
        await self.traders.admit_all()
        holdings: dict[str | None, int] = {None: 1_000_000_000, **{code: 1_000_000 for code, _ in self._books}}
        await asyncio.gather(*(self.traders.deposit(code, holdings) for code in NAMES))
        await asyncio.gather(*(self._open(book, quoting) for (_, book), quoting in self._books.items()))

    async def step(self) -> None:
        """The first book is the busiest."""
        books = list(self._books.items())
        (_, book), quoting = random.choice([books[0]] * len(books) + books)
        await self.traders.try_together(book, quoting.moves(await self._resting(book)))

    async def _open(self, book: ProcessId, quoting: Quoting) -> None:
        await self.traders.try_together(book, quoting.opening(await self._resting(book)))

    async def _resting(self, book: ProcessId) -> list[Resting]:
        orders = await self.traders.select(SecurityOrder, board=book.name, status="active")
        return [Resting(each.member, each.ref, each.price) for each in orders if each.price and each.member in RIVALS]


ACT = Books
