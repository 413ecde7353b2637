"""Lookup tables, which an expression calls by their names."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from decimal import Decimal
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, model_validator

from engine.rules.facts import NUMBER, TEXT
from engine.rules.sections import Cited, Section
from engine.rules.syntax import Node, parse
from engine.rules.terms import FUNCTIONS, Lookup
from engine.rules.validation import Advice
from schemas.values import Figure, Text


def _percentage(written: Any) -> Any:
    if isinstance(written, str) and written.endswith("%") and (number := parse(written)).op == "value":
        return number.value
    return written


def _callable(name: str) -> str:
    if not name.isidentifier() or name in FUNCTIONS or parse(name).op != "fact":
        raise Advice(f"a table cannot be called '{name}'", "Write one word, with underscores, that is no function.")
    return name


Entry = Annotated[Figure, BeforeValidator(_percentage)]


class Table(Cited):
    rows: dict[Text, Entry] = {}
    """A number or a percentage for each word."""
    bands: dict[Figure, Entry] = {}
    """In the place of rows: one for each band of numbers, by the lowest number in it."""
    otherwise: Entry | None = None
    """For a word that has no row, or a number below every band. Without this the result is absent."""

    @model_validator(mode="after")
    def _is_of_one_kind(self) -> Self:
        if bool(self.rows) == bool(self.bands):
            raise Advice("a table has either rows or bands", "Give one of them.")
        return self

    def entry(self, key: Any) -> Decimal | None:
        if self.rows:
            return self.rows.get(key, self.otherwise)
        lowest = max((start for start in self.bands if start <= key), default=None)
        return self.otherwise if lowest is None else self.bands[lowest]


class Tables(Section):
    """Lookup tables. An expression calls one like a function: `premium(auction.commodity)`."""

    key = "tables"

    listed: dict[Annotated[str, AfterValidator(_callable)], Table]
    """The tables, by name."""


_declared = ContextVar[Mapping[str, Table]]("tables")


@contextmanager
def declaring(tables: Tables | None) -> Iterator[None]:
    """For as long as an edition's expressions are compiled."""
    token = _declared.set(tables.listed if tables else {})
    try:
        yield
    finally:
        _declared.reset(token)


def with_tables(tree: Node) -> Node:
    args, value = tuple(map(with_tables, tree.args)), tree.value
    if tree.op == "call" and (table := _declared.get({}).get(value)):
        keys = tuple(table.rows or table.bands)
        return Node("lookup", args, Lookup(value, TEXT if table.rows else NUMBER, keys, table.entry))
    return Node(tree.op, args, value)
