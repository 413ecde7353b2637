"""Finds the records that an auditor means, in whichever register they are."""

from collections.abc import Iterator
from contextlib import suppress
from decimal import Decimal
from itertools import combinations, pairwise
from typing import Any

from pydantic import TypeAdapter

from schemas.records import Record, registers
from store.registers import StoredRegisters

_MOST_PARTS = 10


def records_named(stored: StoredRegisters, subject: str, markets: list[str]) -> list[Record]:
    """As REGISTER:KEY, which is how stories and verification name any record; else by id; else by key alone."""
    register_name, _, key = subject.partition(":")
    kinds = list(registers().values())
    by_register = [registers()[register_name]] if register_name in registers() else []
    return (
        [record for record in _keyed(stored, by_register, key) if record.market in markets]
        or [
            record
            for kind in kinds
            for where in _searches(kind, subject)
            for record in stored.select(kind, market=tuple(markets), **where)
            if id_of(record) == subject
        ]
        or [record for market in markets for record in _keyed(stored, kinds, f"{market}/{subject}")]
    )


def _keyed(stored: StoredRegisters, kinds: list[type[Record]], key: str) -> Iterator[Record]:
    return filter(None, (stored.find(kind, *each) for kind in kinds for each in _keys(kind, key.split("/"))))


def id_of(record: Record) -> str | None:
    found = getattr(record, "id", None)
    return found if isinstance(found, str) else None


def _searches(kind: type[Record], subject: str) -> Iterator[dict[str, Any]]:
    """An id is a field, or a property that joins some fields of the key with slashes."""
    if "id" in kind.model_fields:
        if kind.model_fields["id"].annotation is str:
            yield {"id": subject}
    elif hasattr(kind, "id"):
        parts = subject.split("/")
        for names in combinations(kind.key_fields[1:], len(parts)):
            with suppress(ValueError):
                yield {name: _typed(kind, name, part) for name, part in zip(names, parts, strict=True)}


def _keys(kind: type[Record], parts: list[str]) -> Iterator[list[Any]]:
    """Every way to read the parts as a key, since a field that holds a process's id has slashes of its own."""
    for cuts in combinations(range(1, len(parts)), len(kind.key_fields) - 1) if len(parts) <= _MOST_PARTS else ():
        texts = ["/".join(parts[start:end]) for start, end in pairwise((0, *cuts, len(parts)))]
        with suppress(ValueError):
            yield [_typed(kind, name, text) for name, text in zip(kind.key_fields, texts, strict=True)]


def _typed(kind: type[Record], name: str, text: str) -> Any:
    annotation = kind.model_fields[name].rebuild_annotation()
    try:
        value = text if annotation is str else TypeAdapter(annotation).validate_python(text)
    except OverflowError as error:
        raise ValueError(text) from error
    if isinstance(value, int | Decimal) and not _is_storable(Decimal(value)):
        raise ValueError(text)
    return value


def _is_storable(number: Decimal) -> bool:
    return abs(number.adjusted()) < 18
