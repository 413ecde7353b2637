"""Matches orders by price, then time. Prices are in ticks and quantities in lots."""

from bisect import bisect_left, insort
from collections import OrderedDict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice

from schemas.book import Remainder
from schemas.values import Side


@dataclass(slots=True, eq=False)
class Ticket:
    """An order as the book sees it. The book changes it in place."""

    id: str
    side: Side
    price: int | None
    """None for a market order."""
    lots: int
    """What is left to trade, hidden or not."""
    visible: int = 0
    """An iceberg's visible part; 0 shows everything."""
    marks: frozenset[str] = frozenset()
    """What others may want to avoid in this order, such as its beneficiary."""
    avoids: frozenset[str] = frozenset()
    """Coming in, the order passes over resting orders that have any of these marks."""
    shown: int = 0
    """The lots that others see now."""
    place: int = 0
    """Orders at one price trade in the order of their places."""


Fill = tuple[Ticket, int]
"""A resting order, and the lots that it traded at its own price."""


Sharing = Callable[[list[tuple[Ticket, int]], int], list[int]]
"""Takes a level's orders, each with the lots that it offers, and fewer lots than those. Says what each gets of them."""


class _Level:
    __slots__ = ("lots", "price", "queue", "shown")

    def __init__(self, price: int) -> None:
        self.price = price
        self.queue: OrderedDict[str, Ticket] = OrderedDict()
        self.lots = 0
        self.shown = 0

    def next_place(self) -> int:
        # Counted from the queue itself, so that a restored book goes on exactly as the original would.
        return self.queue[next(reversed(self.queue))].place + 1 if self.queue else 0


class _Half:
    """One side. A price times `sign` is its rank, and the best rank is the highest."""

    __slots__ = ("levels", "ranks", "sign")

    def __init__(self, sign: int) -> None:
        self.sign = sign
        self.levels: dict[int, _Level] = {}
        self.ranks: list[int] = []

    def best_first(self, limit: int | None = None) -> Iterator[_Level]:
        for rank in reversed(self.ranks):
            if limit is not None and rank < limit * self.sign:
                return
            yield self.levels[rank]

    def drop(self, level: _Level) -> None:
        rank = level.price * self.sign
        del self.levels[rank], self.ranks[bisect_left(self.ranks, rank)]


class OrderBook:
    __slots__ = ("_against", "_halves", "_resting")

    def __init__(self, resting: Iterable[Ticket] = ()) -> None:
        """`resting` restores a book: the orders as it left them, with `shown` and `place`, in any order."""
        bids, asks = _Half(1), _Half(-1)
        self._halves = {"buy": bids, "sell": asks}
        self._against = {"buy": asks, "sell": bids}
        self._resting: dict[str, Ticket] = {}
        for order in sorted(resting, key=lambda order: order.place):
            shown, place = order.shown, order.place
            self.rest(order)
            self._level_of(order).shown += shown - order.shown
            order.shown, order.place = shown, place

    def __len__(self) -> int:
        return len(self._resting)

    def __contains__(self, order_id: str) -> bool:
        return order_id in self._resting

    def __getitem__(self, order_id: str) -> Ticket:
        return self._resting[order_id]

    def enter(
        self,
        incoming: Ticket,
        remainder: Remainder = "enqueue",
        *,
        one_price: bool = False,
        share: Sharing | None = None,
    ) -> list[Fill]:
        """Trade what can trade, with one fill per resting order. The remainder rests if its id is then in the book.

        A market order never rests, nor does a remainder that would cross an order that it avoids.
        With `one_price` the first price that it can trade at becomes the order's limit.
        """
        half, price = self._against[incoming.side], incoming.price
        if not half.ranks or (price is not None and half.ranks[-1] < price * half.sign):
            if price is not None and (remainder == "enqueue" or remainder == "enqueue_or_kill"):
                self.rest(incoming)
            return []
        if remainder == "enqueue_or_kill":
            return []
        rests = price is not None and remainder == "enqueue"
        if one_price and (first := next(self.within_reach(incoming), None)):
            incoming.price = first.price
        if remainder == "fill_or_kill" and self.preview(incoming)[0] < incoming.lots:
            return []
        fills: list[Fill] = []
        passed_over = self._match(incoming, half, fills, share)
        if rests and incoming.lots and not passed_over:
            self.rest(incoming)
        return fills

    def preview(self, incoming: Ticket) -> tuple[int, int]:
        """The lots that the order could trade now, and their sum in ticks times lots. Nothing changes."""
        lots = value = 0
        for resting in self.within_reach(incoming):
            assert resting.price is not None
            traded = min(resting.lots, incoming.lots - lots)
            lots, value = lots + traded, value + traded * resting.price
            if lots == incoming.lots:
                break
        return lots, value

    def within_reach(self, incoming: Ticket) -> Iterator[Ticket]:
        """The resting orders that it could trade with, in the order of their priority."""
        for level in self._against[incoming.side].best_first(incoming.price):
            for resting in level.queue.values():
                if incoming.avoids.isdisjoint(resting.marks):
                    yield resting

    def may_meet(self, incoming: Ticket, *, whole_levels: bool = False) -> Iterator[Ticket]:
        """As many of those as it could come to. An iceberg lets the rest of its price go before its hidden lots."""
        shown, lots, price = 0, 0, None
        for resting in self.within_reach(incoming):
            if (shown >= incoming.lots and not whole_levels) or (lots >= incoming.lots and resting.price != price):
                return
            yield resting
            shown, lots, price = shown + resting.shown, lots + resting.lots, resting.price

    def rest(self, order: Ticket) -> None:
        """Put an order at the back of its price without matching it, as a call auction does."""
        assert order.price is not None and order.lots > 0 and order.id not in self._resting
        half = self._halves[order.side]
        rank = order.price * half.sign
        level = half.levels.get(rank)
        if level is None:
            level = half.levels[rank] = _Level(order.price)
            insort(half.ranks, rank)
        order.place = level.next_place()
        order.shown = order.visible if 0 < order.visible < order.lots else order.lots
        level.queue[order.id] = self._resting[order.id] = order
        level.lots += order.lots
        level.shown += order.shown

    def cancel(self, order_id: str) -> Ticket:
        """Take an order out. Its `lots` stay what was left of it."""
        order = self._resting.pop(order_id)
        level = self._level_of(order)
        del level.queue[order_id]
        level.lots -= order.lots
        level.shown -= order.shown
        if not level.queue:
            self._halves[order.side].drop(level)
        return order

    def reduce(self, order_id: str, by: int, *, refill: bool = False) -> Ticket:
        """Take lots off an order, hidden ones first. It keeps its place, or leaves the book if none remain.

        An auction's fills are taken off with `refill`, which leaves an iceberg with a full visible part.
        """
        order = self._resting[order_id]
        assert by > 0
        if by >= order.lots:
            self.cancel(order_id)
            order.lots = order.shown = 0
            return order
        level = self._level_of(order)
        order.lots -= by
        shown = min(order.visible if refill and order.visible else order.shown, order.lots)
        level.lots -= by
        level.shown += shown - order.shown
        order.shown = shown
        return order

    def best(self, side: Side) -> int | None:
        half = self._halves[side]
        return half.ranks[-1] * half.sign if half.ranks else None

    def depth(self, side: Side, levels: int) -> list[tuple[int, int]]:
        """The best prices, each with the lots that are shown at it."""
        return [(level.price, level.shown) for level in islice(self._halves[side].best_first(), levels)]

    def volumes(self, side: Side) -> list[tuple[int, int]]:
        """Every price, best first, with all of its lots, hidden or not."""
        return [(level.price, level.lots) for level in self._halves[side].best_first()]

    def queue(self, side: Side, limit: int | None = None) -> Iterator[Ticket]:
        """A side's orders in the order of their priority, as far as a price. Do not change the book meanwhile."""
        for level in self._halves[side].best_first(limit):
            yield from level.queue.values()

    def _level_of(self, order: Ticket) -> _Level:
        assert order.price is not None
        half = self._halves[order.side]
        return half.levels[order.price * half.sign]

    def _match(self, incoming: Ticket, half: _Half, fills: list[Fill], share: Sharing | None) -> bool:
        """Returns whether a level within the limit still has orders."""
        ranks, passed_over = half.ranks, False
        worst = ranks[0] if incoming.price is None else incoming.price * half.sign
        position = len(ranks) - 1
        while incoming.lots and position >= 0 and ranks[position] >= worst:
            level = half.levels[ranks[position]]
            if share:
                self._share_level(incoming, level, fills, share)
            else:
                self._match_level(incoming, level, fills)
            if level.queue:
                passed_over = True
            else:
                del half.levels[ranks[position]], ranks[position]
            position -= 1
        return passed_over

    def _match_level(self, incoming: Ticket, level: _Level, fills: list[Fill]) -> None:
        left, avoids, first = incoming.lots, incoming.avoids, len(fills)
        for resting in level.queue.values():
            if avoids and not avoids.isdisjoint(resting.marks):
                continue
            lots = resting.shown if resting.shown < left else left
            fills.append((resting, lots))
            left -= lots
            if not left:
                break
        icebergs = []
        for position in range(first, len(fills)):
            if self._trade(level, *fills[position]):
                icebergs.append(position)
        incoming.lots = self._cycle(left, level, fills, icebergs) if left and icebergs else left

    def _share_level(self, incoming: Ticket, level: _Level, fills: list[Fill], share: Sharing) -> None:
        """Shown lots go before hidden ones. What the sharing leaves over goes by time, so the book never crosses."""
        orders = [order for order in level.queue.values() if incoming.avoids.isdisjoint(order.marks)]
        traded = dict.fromkeys(orders, 0)
        for offers in ([(it, it.shown) for it in orders], [(it, it.lots - it.shown) for it in orders]):
            offers = [(order, lots) for order, lots in offers if lots]
            is_short = 0 < incoming.lots < sum(lots for _, lots in offers)
            shares = share(offers, incoming.lots) if is_short else [0] * len(offers)
            incoming.lots -= sum(shares)
            for (order, offered), given in zip(offers, shares, strict=True):
                by_time = min(offered - given, incoming.lots)
                incoming.lots -= by_time
                traded[order] += given + by_time
        for order, lots in traded.items():
            if lots:
                fills.append((order, lots))
                self._trade(level, order, lots)

    def _cycle(self, left: int, level: _Level, fills: list[Fill], icebergs: list[int]) -> int:
        """Go round the refilled icebergs, given as positions in `fills`. Returns what is still left to trade."""
        while left and icebergs:
            # Whole rounds that exhaust nobody leave the queue as it is, so they are taken in one step.
            orders = [fills[position][0] for position in icebergs]
            rounds = min(left // sum(o.visible for o in orders), *((o.lots - 1) // o.visible for o in orders))
            refilled = []
            for position, order in zip(icebergs, orders, strict=True):
                lots = order.visible * rounds if rounds else min(order.shown, left)
                if lots:
                    fills[position] = order, fills[position][1] + lots
                    left -= lots
                    if self._trade(level, order, lots):
                        refilled.append(position)
            icebergs = refilled
        return left

    def _trade(self, level: _Level, resting: Ticket, lots: int) -> bool:
        """Returns whether the order was an iceberg that refilled and went to the back."""
        resting.lots -= lots
        level.lots -= lots
        if lots < resting.shown:
            resting.shown -= lots
            level.shown -= lots
            return False
        level.shown -= resting.shown
        if not resting.lots:
            resting.shown = 0
            del level.queue[resting.id], self._resting[resting.id]
            return False
        resting.shown = min(resting.visible, resting.lots)
        resting.place = level.next_place()
        level.shown += resting.shown
        level.queue.move_to_end(resting.id)
        return True
