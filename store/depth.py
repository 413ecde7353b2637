"""Reads a book's market data from its orders, so that an order has no other record to update."""

from decimal import Decimal
from typing import Any

from sqlalchemy import ColumnElement, Select, func, literal, select, union_all
from sqlmodel import Session, col

from schemas.book import Depth, PriceLevel
from schemas.process import ProcessId
from schemas.securities.registers import SecurityOrder
from schemas.values import Side
from store.layouts import TABLES
from store.tables import ProcessRow

_ORDERS = TABLES[SecurityOrder].c


def sequence_of(session: Session, process: ProcessId) -> int:
    """The number of the process's last decision."""
    head = session.get(ProcessRow, str(process))
    return head.entries if head else 0


def depth_of(session: Session, book: ProcessId, instrument: str, levels: int, tick: Decimal) -> Depth:
    """One statement, so that no turn falls between the two sides. The index leads it to the best prices alone."""
    head = select(literal("sequence"), col(ProcessRow.entries), literal(0)).where(col(ProcessRow.id) == str(book))
    rows = session.connection().execute(union_all(head, _best(book, "buy", levels), _best(book, "sell", levels))).all()

    def side(name: Side) -> list[PriceLevel]:
        found = sorted(((ticks, lots) for of, ticks, lots in rows if of == name), reverse=name == "buy")
        return [PriceLevel(price=ticks * tick, lots=lots) for ticks, lots in found]

    sequence = next((entries for of, entries, _ in rows if of == "sequence"), 0)
    return Depth(instrument=instrument, sequence=sequence, bids=side("buy"), asks=side("sell"))


def _best(book: ProcessId, side: Side, levels: int) -> Select[Any, Any, Any]:
    best = (
        select(_ORDERS.ticks, func.sum(_ORDERS.shown).label("lots"))
        .where(*_active(book, side), _ORDERS.ticks > 0)
        .group_by(_ORDERS.ticks)
        .order_by(_ORDERS.ticks.desc() if side == "buy" else _ORDERS.ticks)
        .limit(levels)
        .subquery()
    )
    return select(literal(side), best.c.ticks, best.c.lots)


def shown_lots(session: Session, book: ProcessId, side: Side) -> int:
    return int(session.connection().scalar(select(func.sum(_ORDERS.shown)).where(*_active(book, side))) or 0)


def _active(book: ProcessId, side: Side) -> list[ColumnElement[bool]]:
    wanted = {"market": book.market, "board": book.name, "status": "active", "side": side}
    return [_ORDERS[name] == value for name, value in wanted.items()]
