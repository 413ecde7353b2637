"""A mini-session's live orders, and which of them are best."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import partial

from sortedcontainers import SortedList

from engine.allocation.awards import Allocated
from engine.allocation.ranking import Claim
from engine.auction.facts import RankedOrderFacts
from engine.auction.rules import BestOrders
from engine.decision import Decision
from engine.rules.facts import Later
from schemas.auction.registers import Auction, Order
from schemas.members.admission import Member


@dataclass(frozen=True)
class Award:
    order: Order
    lots: int
    price: Decimal


def _merit(order: Order) -> Decimal:
    """Lower is better, whichever side bids."""
    return order.price.copy_negate() if order.side == "buy" else order.price


def best_orders(
    orders: Iterable[Order],
    auction: Auction,
    rules: BestOrders,
    member: Callable[[str], Member | None] = lambda code: None,
    closing: Decision | None = None,
) -> list[Award]:
    """The orders that win the auction's lots, best first. Before the close, time stands in for a draw."""

    def claim(order: Order) -> Claim[Order]:
        facts = RankedOrderFacts(auction=auction, bid=order, member=Later(partial(member, order.member)))
        return Claim(order, order.member, order.number, order.side, order.lots, order.price, _merit(order), facts)

    if not (claims := [claim(order) for order in orders]):
        return []
    allocated = Allocated(claims, auction.lots, rules, closing)
    if closing:
        closing.explain(allocated.losses(closing.rules.zone))
    return [Award(*won) for won in allocated.awards(auction.opening_price)]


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

    def best_lots(
        self, auction: Auction, rules: BestOrders, member: Callable[[str], Member | None] = lambda code: None
    ) -> int:
        if all(terms.leaves_no_lot for terms in rules.variants()):
            return min(self.lots, auction.lots)
        return sum(award.lots for award in best_orders(self.live.values(), auction, rules, member))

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
