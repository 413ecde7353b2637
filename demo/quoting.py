"""How the simulated members trade in an order book: they quote around a price that wanders, and now and then take."""

import random
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from demo.traders import RIVALS, new_ref
from schemas.book import Cancel
from schemas.commands import Command
from schemas.values import Side

MOST_RESTING = 36
_LEVELS = range(1, 11)
_SIDES: tuple[Side, ...] = ("buy", "sell")
_FURTHEST_STEPS = 40
"""From the reference price. A step is about 0.02%, so this is well inside any price limit."""


@dataclass(frozen=True)
class Resting:
    member: str
    ref: str
    price: Decimal


class Quoting:
    def __init__(self, order: type[Command], reference: Decimal, tick: Decimal, most_lots: int, **always: Any) -> None:
        self._order, self._always, self._most_lots = order, always, most_lots
        self._step = tick * max(1, round(reference / 5000 / tick))
        self._reference, self._away = reference // tick * tick, 0
        self._rising = True

    def opening(self, resting: list[Resting]) -> list[tuple[str, Command]]:
        """Ten prices a side in place of whatever an earlier run left, and a first trade."""
        quotes = [self._quote(side, steps) for steps in _LEVELS for side in _SIDES]
        return [*map(self._cancellation, resting), *quotes, self._take("buy")]

    def moves(self, resting: list[Resting]) -> list[tuple[str, Command]]:
        if random.random() < 0.4:
            self._rising = random.random() < 0.5 - self._away / (2 * _FURTHEST_STEPS)
        self._away += random.randint(0, 1) * (1 if self._rising else -1)
        middle, taken = self._price("buy", 0), {order.price for order in resting}
        furthest = sorted(resting, key=lambda order: abs(order.price - middle))[MOST_RESTING:]
        quotes = []
        for side in _SIDES:
            gaps = [steps for steps in _LEVELS if self._price(side, steps) not in taken]
            quotes += [self._quote(side, steps) for steps in gaps[:2] or [random.choice(_LEVELS)]]
        return [*map(self._cancellation, furthest), *quotes, self._take("buy" if self._rising else "sell")]

    def _price(self, side: Side, steps_behind: int) -> Decimal:
        return self._reference + self._step * (self._away + (-steps_behind if side == "buy" else steps_behind))

    def _quote(self, side: Side, steps_behind: int) -> tuple[str, Command]:
        return self._placed(side, self._price(side, steps_behind), "enqueue")

    def _take(self, side: Side) -> tuple[str, Command]:
        return self._placed(side, self._price(side, -4), "kill_balance")

    def _placed(self, side: Side, price: Decimal, balance: str) -> tuple[str, Command]:
        terms = {"side": side, "lots": random.randint(1, self._most_lots), "price": price, "balance": balance}
        return random.choice(RIVALS), self._order.model_validate({"ref": new_ref("order"), **terms, **self._always})

    @staticmethod
    def _cancellation(order: Resting) -> tuple[str, Command]:
        return order.member, Cancel(ref=new_ref("cancel"), order=order.ref)
