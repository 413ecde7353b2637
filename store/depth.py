"""Reads a book's market data from its orders, so that an order has no other record to update."""

from decimal import Decimal

from sqlalchemy import ColumnElement, func, select
from sqlmodel import Session

from schemas.book import PriceLevel
from schemas.process import ProcessId
from schemas.securities_registers import SecurityOrder
from schemas.values import Side
from store.layouts import TABLES
from store.tables import ProcessRow

_ORDERS = TABLES[SecurityOrder].c


def sequence_of(session: Session, process: ProcessId) -> int:
    """The number of the process's last decision."""
    head = session.get(ProcessRow, str(process))
    return head.entries if head else 0


def best_levels(session: Session, book: ProcessId, side: Side, levels: int, tick: Decimal) -> list[PriceLevel]:
    """The index has the orders by price, so only those at the best prices are read."""
    query = (
        select(_ORDERS.ticks, func.sum(_ORDERS.shown))
        .where(*_active(book, side), _ORDERS.ticks > 0)
        .group_by(_ORDERS.ticks)
        .order_by(_ORDERS.ticks.desc() if side == "buy" else _ORDERS.ticks)
        .limit(levels)
    )
    return [PriceLevel(price=ticks * tick, lots=lots) for ticks, lots in session.connection().execute(query)]


def shown_lots(session: Session, book: ProcessId, side: Side) -> int:
    return int(session.connection().scalar(select(func.sum(_ORDERS.shown)).where(*_active(book, side))) or 0)


def _active(book: ProcessId, side: Side) -> list[ColumnElement[bool]]:
    wanted = {"market": book.market, "board": book.name, "status": "active", "side": side}
    return [_ORDERS[name] == value for name, value in wanted.items()]
