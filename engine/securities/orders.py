"""A book's live orders in memory: their records, their queues, and who has orders at which prices."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import datetime
from decimal import Decimal
from functools import lru_cache

from sortedcontainers import SortedList

from engine.book.matching import OrderBook, Ticket
from engine.securities.modes import Priority
from engine.securities.registration import Identity, identity_of
from schemas.securities.commands import LIVE, OrderStatus
from schemas.securities.registers import SecurityOrder
from schemas.values import Side, opposite

MOST_TICKS = 2**62
"""No price is this many ticks, so it also ranks an order that takes any price."""


class Orders:
    def __init__(self, live: Iterable[SecurityOrder] = ()) -> None:
        self.live: dict[str, SecurityOrder] = {}
        self._ranks: defaultdict[tuple[str, Side], SortedList[int]] = defaultdict(SortedList)
        self._scheduled: SortedList[tuple[datetime | None, int, str]] = SortedList()
        for order in sorted(live, key=lambda order: order.number):
            self.note(order)
        self.book = OrderBook(
            ticket_for(order, order.ticks, order.left) for order in self.live.values() if order.ticks is not None
        )

    def note(self, order: SecurityOrder) -> SecurityOrder:
        """Take in an order's new record. Its ticket in `book` is for the caller to see to."""
        name = order.id
        before = self.live.get(name)
        if before is None or (before.status, before.ticks) != (order.status, order.ticks):
            if before:
                self._index(before, add=False)
            self._index(order, add=True)
        if order.status in LIVE:
            self.live[name] = order
        elif before:
            del self.live[name]
        return order

    def having(self, status: OrderStatus) -> list[SecurityOrder]:
        """In the order of their registration."""
        return [order for order in self.live.values() if order.status == status]

    @property
    def next_scheduled(self) -> SecurityOrder | None:
        return self.live[self._scheduled[0][2]] if self._scheduled else None

    @property
    def crossed(self) -> bool:
        bid, ask = self.book.best("buy"), self.book.best("sell")
        return bid is not None and ask is not None and bid >= ask

    def crosses_own(self, identity: Identity, side: Side, ticks: int | None) -> bool:
        """With no `ticks`: whether the beneficiary has any active order on the other side."""
        for mark in identity.avoids:
            if (ranks := self._ranks.get((mark, opposite(side)))) and ranks[-1] + _rank(side, ticks) >= 0:
                return True
        return False

    def _index(self, order: SecurityOrder, *, add: bool) -> None:
        if order.status == "active":
            for mark in identity_of(order).marks:
                ranks = self._ranks[mark, order.side]
                (ranks.add if add else ranks.remove)(_rank(order.side, order.ticks))
        elif order.status == "scheduled":
            (self._scheduled.add if add else self._scheduled.remove)((order.active_from, order.number, order.id))


def _rank(side: Side, ticks: int | None) -> int:
    return MOST_TICKS if ticks is None else ticks if side == "buy" else -ticks


def ticket_for(order: SecurityOrder, ticks: int | None, lots: int) -> Ticket:
    marks, avoids = in_the_book(identity_of(order), order.kind == "quote", order.internal_only)
    return Ticket(order.id, order.side, ticks, lots, order.visible, marks, avoids, order.shown, order.place)


@lru_cache(maxsize=65536)
def in_the_book(identity: Identity, quote: bool, internal_only: bool) -> Identity:
    """A quote passes over quotes, and over orders that want none, just as over its beneficiary's own."""
    if quote:
        return Identity(identity.marks | {"@quote"}, identity.avoids | {"@quote", "@internal"})
    return Identity(identity.marks | {"@internal"}, identity.avoids | {"@quote"}) if internal_only else identity


def ranked(orders: Iterable[SecurityOrder], priority: Sequence[Priority]) -> list[SecurityOrder]:
    """Orders that no criterion parts stay in the order of their time."""

    def standing(order: SecurityOrder, criterion: Priority) -> Decimal | int | tuple[int, int]:
        if criterion == "earliest":
            return order.queued, order.place
        if criterion != "best price":
            return order.kind != criterion
        return Decimal("-Infinity") if order.price is None else -order.price if order.side == "buy" else order.price

    criteria: tuple[Priority, ...] = (*priority, "earliest")
    return sorted(orders, key=lambda order: [standing(order, criterion) for criterion in criteria])
