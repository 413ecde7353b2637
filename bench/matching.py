"""The order book alone, against other engines, on the same limit orders."""

import random
from collections.abc import Callable

import liquibook
import pyorderbook
from lightmatchingengine.lightmatchingengine import LightMatchingEngine, Side

from bench.measure import Result, fastest
from engine.book.matching import OrderBook, Ticket

Flow = list[tuple[str, bool, int, int]]
"""Each order's id, whether it buys, its price in ticks and its lots."""

ORDERS = 100_000


def flow(seed: int = 1) -> Flow:
    """Prices scatter round a drifting middle, so that about half of all lots trade."""
    chance, middle, orders = random.Random(seed), 10_000.0, Flow()
    for number in range(ORDERS):
        middle += chance.gauss(0, 0.2)
        buys = chance.random() < 0.5
        price = round(middle + chance.gauss(-5 if buys else 5, 20))
        orders.append((str(number), buys, price, chance.randint(1, 100)))
    return orders


def _ours(orders: Flow) -> int:
    book, left = OrderBook(), 0
    for name, buys, price, lots in orders:
        book.enter(ticket := Ticket(name, "buy" if buys else "sell", price, lots))
        left += ticket.lots
    return left


def _light(orders: Flow) -> int:
    engine, left = LightMatchingEngine(), 0
    for _, buys, price, lots in orders:
        left += engine.add_order("X", price, lots, Side.BUY if buys else Side.SELL)[0].leaves_qty
    return left


def _pyorderbook(orders: Flow) -> int:
    book, left = pyorderbook.Book(), 0
    for _, buys, price, lots in orders:
        left += book.match((pyorderbook.bid if buys else pyorderbook.ask)("X", price, lots)).order.quantity
    return left


def _liquibook(orders: Flow) -> None:
    """It reports fills only to Python listeners, which are left out so as not to slow it."""
    book, kept = liquibook.DepthOrderBook(), []
    for _, buys, price, lots in orders:
        kept.append(order := liquibook.SimpleOrder(buys, price, lots))
        book.add(order)


def matching_vs_peer() -> Result:
    orders = flow()
    assert _ours(orders) == _light(orders) == _pyorderbook(orders), "the engines trade differently"
    engines: dict[str, Callable[[Flow], object]] = {
        "ours": _ours,
        "lightmatchingengine": _light,
        "pyorderbook": _pyorderbook,
        "liquibook": _liquibook,
    }
    rates = {name: ORDERS / seconds for name, seconds in fastest(engines, orders).items()}
    ours, peer = rates["ours"], rates["lightmatchingengine"]
    details = {f"matching_vs_{name}": ours / rates[name] for name in ("pyorderbook", "liquibook")}
    return Result("matching_vs_peer", ours / peer, f"{ours:,.0f} orders/s", f"{peer:,.0f} orders/s", details)
