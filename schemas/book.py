"""What every market with an order book has in common: its commands, and what it shows."""

from typing import Literal

from pydantic import ConfigDict

from schemas.commands import Command
from schemas.values import Count, Exact, Figure, Model, Moment, Ref, Side

Remainder = Literal["enqueue", "kill_balance", "fill_or_kill", "enqueue_or_kill"]


class BookOrder(Command):
    """An order for a book. One that is killed, in whole or in part, was still accepted."""

    model_config = ConfigDict(
        json_schema_extra={"examples": [{"ref": "order-1", "side": "buy", "lots": 10, "price": "300.50"}]}
    )
    do = "order"

    side: Side
    """Whether the order buys or sells."""
    lots: Count
    """The number of lots."""
    price: Figure | None = None
    """The worst price that the member will take. A market order has none."""
    visible: Count | None = None
    """The lots that an iceberg shows at a time."""
    balance: Remainder = "enqueue"
    """What becomes of lots that cannot trade at once. `enqueue` rests them and `kill_balance` cancels them.
    `fill_or_kill` trades all or nothing. `enqueue_or_kill` rests the order, or cancels it if it would trade."""


class Cancel(Command):
    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "cancel-1", "order": "order-1"}]})
    do = "cancel"

    order: Ref
    """The ref of your order."""


class Reduce(Command):
    """Take lots off an order, which keeps its place in the queue."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "reduce-1", "order": "order-1", "by": 4}]})
    do = "reduce"

    order: Ref
    """The ref of your order."""
    by: Count
    """How many lots to take off. Taking all that are left cancels the order."""


class PriceLevel(Model):
    price: Exact
    lots: int
    """Of an iceberg, only the visible part counts."""


class Depth(Model):
    """The best prices of a book, best first."""

    instrument: str
    sequence: int
    """The number of the book's last decision that this includes."""
    bids: list[PriceLevel]
    asks: list[PriceLevel]


class PublicTrade(Model):
    """A trade as everyone may see it, with no parties."""

    instrument: str
    sequence: int
    """The number of the book's decision that made the trade."""
    line: int
    """Orders the trades of one decision."""
    at: Moment
    price: Exact
    lots: int
    aggressor: Side | None = None
    """The side of the incoming order. An auction's trades have none."""
