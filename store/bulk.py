"""Writes many rows at once. SQLAlchemy's work per row would cost more than the database's."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from operator import itemgetter
from typing import Any

from sqlalchemy import JSON, Dialect, Table
from sqlmodel import Session

Row = Mapping[str, Any]


def insert(session: Session, table: Table, rows: Iterable[Row]) -> None:
    """A column that numbers its rows itself is left to do so."""
    _write(session, table, rows, replacing=False)


def upsert(session: Session, table: Table, rows: Iterable[Row]) -> None:
    """Each row replaces the one with the same primary key."""
    _write(session, table, rows, replacing=True)


@dataclass(frozen=True)
class _Plan:
    sql: str
    values_of: Callable[[Row], tuple[Any, ...]]
    converters: list[Callable[[Any], Any] | None]


def _write(session: Session, table: Table, rows: Iterable[Row], replacing: bool) -> None:
    connection = session.connection()
    plan = _plan(connection.dialect, table, replacing)
    if by_column := list(zip(*map(plan.values_of, rows), strict=True)):
        converted = (map(f, column) if f else column for f, column in zip(plan.converters, by_column, strict=True))
        connection.exec_driver_sql(plan.sql, list(zip(*converted, strict=True)))


@lru_cache(maxsize=1024)
def _plan(dialect: Dialect, table: Table, replacing: bool) -> _Plan:
    quote = dialect.identifier_preparer.quote
    columns = [column for column in table.columns if replacing or column is not table.autoincrement_column]
    marks = ", ".join(["?" if dialect.paramstyle == "qmark" else "%s"] * len(columns))
    sql = f"INSERT INTO {quote(table.name)} ({', '.join(quote(column.name) for column in columns)}) VALUES ({marks})"
    if replacing:
        key = ", ".join(quote(column.name) for column in table.primary_key)
        rest = [quote(column.name) for column in columns if not column.primary_key]
        changes = ", ".join(f"{name} = excluded.{name}" for name in rest)
        sql += f" ON CONFLICT ({key}) DO " + (f"UPDATE SET {changes}" if rest else "NOTHING")
    converters: list[Callable[[Any], Any] | None] = []
    for column in columns:
        convert = column.type.dialect_impl(dialect).bind_processor(dialect)
        # The rows of one turn share most of their times and prices.
        converters.append(lru_cache(256)(convert) if convert and not isinstance(column.type, JSON) else convert)
    return _Plan(sql, itemgetter(*(column.name for column in columns)), converters)
