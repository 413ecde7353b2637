"""A mini-session's live orders, and which of them are best."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import Decimal

from sortedcontainers import SortedList

from engine.auction.rules import BestOrders, Criterion
from schemas.auction.registers import Auction, Order


@dataclass(frozen=True)
class Award:
    order: Order
    lots: int
    price: Decimal


def _merit(order: Order) -> Decimal:
    """Lower is better, whichever side bids."""
    return order.price.copy_negate() if order.side == "buy" else order.price


_CRITERIA: dict[Criterion, Callable[[Order], Decimal | int]] = {
    "best price": _merit,
    "earliest": lambda order: order.number,
    "latest": lambda order: -order.number,
    "most lots": lambda order: -order.lots,
    "fewest lots": lambda order: order.lots,
}


def best_orders(orders: Iterable[Order], auction: Auction, rules: BestOrders) -> list[Award]:
    """The orders that win the auction's lots, best first."""
    criteria = [_CRITERIA[name] for name in (*rules.rank, "earliest")]
    winners: list[tuple[Order, int]] = []
    losers: list[Order] = []
    left = auction.lots
    for order in sorted(orders, key=lambda order: [criterion(order) for criterion in criteria]):
        lots = min(order.lots, left)
        if lots < order.lots and rules.last_order != "fill partly":
            lots, left = 0, (left if rules.last_order == "pass over" else 0)
        if lots:
            winners.append((order, lots))
            left -= lots
        if lots < order.lots:
            losers.append(order)
    if not winners or rules.price == "as bid":
        return [Award(order, lots, order.price) for order, lots in winners]
    last = max((order for order, _ in winners), key=_merit)
    price = last.price
    if rules.price == "first losing price":
        # An order that was passed over may be better than a winner, who must not pay beyond its bid.
        runner_up = min((order for order in losers if _merit(order) >= _merit(last)), key=_merit, default=None)
        price = runner_up.price if runner_up else auction.opening_price
    return [Award(order, lots, price) for order, lots in winners]


class Book:
    def __init__(self, orders: Iterable[Order] = ()) -> None:
        """`orders` are all that the mini-session has registered, live or not."""
        self.live: dict[tuple[str, str | None], Order] = {}
        """By member and ref."""
        self.lots_of: Counter[str] = Counter()
        """Live lots by member, for every member who has had an order registered."""
        self.lots = 0
        self.registered = 0
        self._prices: SortedList[tuple[Decimal, Decimal]] = SortedList()
        for order in orders:
            self.add(order)

    @property
    def best_price(self) -> Decimal | None:
        return self._prices[0][1] if self._prices else None

    def is_beaten_by(self, order: Order) -> bool:
        return not self._prices or _merit(order) < self._prices[0][0]

    def best_lots(self, auction: Auction, rules: BestOrders) -> int:
        if rules.last_order == "fill partly":
            return min(self.lots, auction.lots)
        return sum(award.lots for award in best_orders(self.live.values(), auction, rules))

    def add(self, order: Order) -> None:
        self.registered += 1
        self.lots_of[order.member] += 0
        if order.status == "live":
            self.live[order.member, order.ref] = order
            self.lots_of[order.member] += order.lots
            self.lots += order.lots
            self._prices.add((_merit(order), order.price))

    def remove(self, order: Order) -> None:
        del self.live[order.member, order.ref]
        self.lots_of[order.member] -= order.lots
        self.lots -= order.lots
        self._prices.remove((_merit(order), order.price))
