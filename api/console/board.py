"""An order book as its screen shows it, whether of a security or of a contract."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from itertools import accumulate, groupby
from typing import Any

from api.console.actions import Action
from api.console.chart import Chart, Point, chart_of
from api.console.wording import NOTHING, Wording, figure, places_of
from schemas.book import Depth, PriceLevel, PublicTrade
from schemas.values import Side

TRADES_CHARTED = 150
ORDERS_SHOWN = 100
LEVELS_SHOWN = 10


@dataclass(frozen=True)
class Ticker:
    """An instrument in a list."""

    code: str
    name: str
    href: str
    tick: Decimal
    last: Decimal | None
    reference: Decimal | None
    """The previous close, or the last settlement price."""

    @property
    def change_percent(self) -> Decimal | None:
        return round(100 * (self.last / self.reference - 1), 2) if self.last is not None and self.reference else None

    def priced(self, price: Decimal | None) -> str:
        return NOTHING if price is None else figure(price, places_of(self.tick))


@dataclass(frozen=True)
class LiveOrder:
    member: str
    ref: str
    at: datetime
    side: Side
    price: Decimal | None
    left: int
    lots: int
    status: str


@dataclass(frozen=True)
class Rung:
    """A price of the ladder."""

    price: Decimal
    lots: int
    total: int
    """With all better prices."""
    is_mine: bool


@dataclass(frozen=True)
class Board:
    ticker: Ticker
    state: str
    """One word, such as continuous, call, halted or closed."""
    state_told: str
    until: datetime | None
    stats: Sequence[tuple[str, str]]
    depth: Depth
    trades: Sequence[PublicTrade]
    """Newest first."""
    orders: Sequence[LiveOrder]
    member: str | None
    order: Action
    cancel: Action
    reduce: Action
    means: Mapping[str, Any]
    """What the member has to trade with."""
    actions: Sequence[Action]
    process: tuple[str, str]
    """The kind and name of the process that keeps the book."""

    def ladder(self, side: Side) -> list[Rung]:
        """Best price first."""
        levels: list[PriceLevel] = (self.depth.bids if side == "buy" else self.depth.asks)[:LEVELS_SHOWN]
        own = {order.price for order in self.orders if (order.member, order.side) == (self.member, side)}
        totals = accumulate(level.lots for level in levels)
        return [
            Rung(each.price, each.lots, total, each.price in own) for each, total in zip(levels, totals, strict=True)
        ]

    @property
    def deepest(self) -> int:
        return max((rung.total for rung in (*self.ladder("buy"), *self.ladder("sell"))), default=0)

    @property
    def spread(self) -> Decimal | None:
        return self.depth.asks[0].price - self.depth.bids[0].price if self.depth.asks and self.depth.bids else None

    def chart(self, show: Wording) -> Chart | None:
        """Of the latest day that had a trade. A night would take up most of the width."""
        for _, trades in groupby(self.trades, lambda trade: trade.at.astimezone(show.zone).date()):
            return chart_of(
                [Point(each.at, each.price, each.lots, each.aggressor or "other") for each in trades][::-1], show
            )
        return None
