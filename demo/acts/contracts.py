"""Rivals make a market in a few futures."""

import asyncio
import random

from demo.quoting import Quoting, Resting
from demo.traders import NAMES, RIVALS, Act, Traders, new_ref
from schemas.clearing.commands import ContractOrder, OpenHouse, house_process
from schemas.clearing.derivatives import Contract, DerivativeOrder

_MOST_BOOKS = 4


class Futures(Act):
    process = "clearing_house"
    pause_seconds = 3

    def __init__(self, traders: Traders) -> None:
        super().__init__(traders)
        self._house = house_process(traders.market)
        self._books: dict[str, Quoting] = {}

    async def open(self) -> None:
        await self.traders.does(None, self._house, OpenHouse(ref=new_ref("open")))
        await self.traders.admit_all()
        await asyncio.gather(*(self.traders.deposit(code, {None: 200_000_000}) for code in NAMES))
        await self.traders.delivered()
        futures = [each for each in await self.traders.select(Contract, status="trading") if not each.terms.option]
        for each in futures[:_MOST_BOOKS]:
            quoting = Quoting(ContractOrder, each.price, each.terms.tick, 12, instrument=each.instrument)
            self._books[each.instrument] = quoting
            await self.traders.try_together(self._house, quoting.opening(await self._resting(each.instrument)))

    async def step(self) -> None:
        instrument = random.choice(list(self._books))
        await self.traders.try_together(self._house, self._books[instrument].moves(await self._resting(instrument)))

    async def _resting(self, instrument: str) -> list[Resting]:
        orders = await self.traders.select(DerivativeOrder, status="live", instrument=instrument)
        return [Resting(each.member, each.ref, each.price) for each in orders if each.price and each.member in RIVALS]


ACT = Futures
