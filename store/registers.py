"""Reads and writes the registers."""

import base64
import operator
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from functools import cache
from typing import Any, cast

from pydantic import TypeAdapter
from sqlalchemy import (
    Select,
    bindparam,
    literal,
    select,
    tuple_,
)
from sqlmodel import Session

from schemas.records import Between, Key, Page, R, Record
from store import bulk
from store.database import lock
from store.layouts import LAYOUTS, TABLES


class BadCursor(ValueError):
    """`after` is not the `next` of a page."""


class StoredRegisters:
    """Reads the registers within one session."""

    def __init__(self, session: Session) -> None:
        self.session = session

    def find(self, kind: type[R], *key: Any) -> R | None:
        found = self._read(kind, _by_key(kind), dict(zip(kind.key_fields, key, strict=True)))
        return found[0] if found else None

    def select(self, kind: type[R], /, **where: Any) -> list[R]:
        return self._read(kind, _query(kind, where).order_by(*TABLES[kind].primary_key))

    def last(self, kind: type[R], /, **where: Any) -> R | None:
        """The matching record with the greatest key."""
        query = _query(kind, where).order_by(*(column.desc() for column in TABLES[kind].primary_key))
        return next(iter(self._read(kind, query.limit(1))), None)

    def page(
        self,
        kind: type[R],
        where: dict[str, Any],
        *,
        limit: int,
        after: str | None,
        order: Sequence[str] = (),
        backwards: bool = False,
    ) -> Page[R]:
        """Records by the fields of `order`, then by key. `after` is the previous page's `next`."""
        names = tuple(dict.fromkeys((*order, *kind.key_fields)))
        columns = [TABLES[kind].c[name] for name in names]
        query = _query(kind, where).order_by(*(each.desc() if backwards else each for each in columns)).limit(limit + 1)
        cursor = _cursor(kind, names)
        if after is not None:
            try:
                position = cursor.validate_json(base64.urlsafe_b64decode(after))
            except ValueError as error:
                raise BadCursor from error
            if not all(map(_storable, position)):
                raise BadCursor
            bounds = (literal(value, column.type) for value, column in zip(position, columns, strict=True))
            query = query.where((operator.lt if backwards else operator.gt)(tuple_(*columns), tuple_(*bounds)))
        records = self._read(kind, query)
        if len(records) <= limit:
            return Page(items=records)
        last = cursor.dump_json(tuple(getattr(records[limit - 1], name) for name in names))
        return Page(items=records[:limit], next=base64.urlsafe_b64encode(last).decode())

    def _read(self, kind: type[R], query: Select[Any], values: dict[str, Any] | None = None) -> list[R]:
        names = TABLES[kind].columns.keys()
        rows = self.session.connection().execute(query, values)
        return [kind.model_validate(dict(zip(names, row, strict=True))).compacted() for row in rows]


class TurnRegisters(StoredRegisters):
    """The registers as one turn sees them: it reads its own writes, and writes each record once."""

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._known: dict[tuple[type[Record], Key], Record | None] = {}
        self._unwritten: defaultdict[type[Record], dict[Key, Record]] = defaultdict(dict)
        self._locked: set[str] = set()
        self._selected: defaultdict[type[Record], dict[tuple[Any, ...], list[Any]]] = defaultdict(dict)

    def find(self, kind: type[R], *key: Any) -> R | None:
        if (kind, key) not in self._known:
            self._lock_if_shared(kind, key[0])
            self._known[kind, key] = super().find(kind, *key)
        return cast(R | None, self._known[kind, key])

    def select(self, kind: type[R], /, **where: Any) -> list[R]:
        if (question := tuple(where.items())) not in self._selected[kind]:
            self._lock_if_shared(kind, where["market"])
            self._write(kind)
            self._selected[kind][question] = super().select(kind, **where)
        return list(self._selected[kind][question])

    def foresee(self, kind: type[Record], market: str, names: Collection[str]) -> None:
        """Load, in one query, records whose key is the market and a name."""
        self._lock_if_shared(kind, market)
        for record in self._read(kind, _by_names(kind), {"market": market, "names": list(names)}):
            self._known.setdefault((kind, record.key()), record)

    def keep(self, records: Iterable[tuple[tuple[type[Record], Key], Record]]) -> None:
        for (kind, key), record in records:
            self._lock_if_shared(kind, record.market)
            self._known[kind, key] = self._unwritten[kind][key] = record
            self._selected.pop(kind, None)

    def flush(self) -> None:
        for kind in list(self._unwritten):
            self._write(kind)

    def _write(self, kind: type[Record]) -> None:
        if records := self._unwritten.pop(kind, None):
            bulk.upsert(self.session, TABLES[kind], map(LAYOUTS[kind].row, records.values()))

    def _lock_if_shared(self, kind: type[Record], market: str) -> None:
        if kind.shared and market not in self._locked:
            lock(self.session, market)
            self._locked.add(market)


def _query(kind: type[Record], where: dict[str, Any]) -> Select[Any]:
    table = TABLES[kind]
    query = select(table)
    for name, wanted in where.items():
        column = table.c[name]
        if isinstance(wanted, Between):
            query = query if wanted.first is None else query.where(column >= wanted.first)
            query = query if wanted.last is None else query.where(column <= wanted.last)
        else:
            query = query.where(column.in_(wanted) if isinstance(wanted, tuple) else column == wanted)
    return query


@cache
def _by_key(kind: type[Record]) -> Select[Any]:
    return _query(kind, {name: bindparam(name) for name in kind.key_fields})


@cache
def _by_names(kind: type[Record]) -> Select[Any]:
    names = TABLES[kind].c[kind.key_fields[1]].in_(bindparam("names", expanding=True))
    return _query(kind, {"market": bindparam("market")}).where(names)


def _storable(value: Any) -> bool:
    return abs(value) < 2**63 if isinstance(value, int) else "\0" not in str(value)


@cache
def _cursor(kind: type[Record], names: tuple[str, ...]) -> TypeAdapter[tuple[Any, ...]]:
    shape: Any = tuple
    return TypeAdapter(shape[tuple(kind.model_fields[name].rebuild_annotation() for name in names)])
