"""Registers: what the exchange knows, as typed records. Each kind of record gets a table."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from operator import attrgetter
from typing import Any, ClassVar, Generic, Protocol, Self, TypeVar

from pydantic import Field

from schemas.discovery import subclasses_in
from schemas.values import GENERIC, Model

Key = tuple[Any, ...]


class Record(Model):
    """One row of a register. Keeping a record replaces the one that has the same key."""

    register_name: ClassVar[str]
    key_fields: ClassVar[tuple[str, ...]]
    """The fields that identify a record, starting with `market`."""
    indexes: ClassVar[tuple[tuple[str, ...], ...]] = ()
    shared: ClassVar[bool] = False
    """Whether several processes write the same record. Reading one takes the market's lock."""

    party_fields: ClassVar[tuple[str, ...]] = (
        *("member", "members", "clients", "counterparty", "to"),
        *("buyer", "seller", "broker", "initiator", "offeror", "owner", "receiver"),
    )
    """Those of these fields that it has name members: by a code, a list of codes, or a party with a broker."""

    market: str

    def compacted(self) -> Self:
        """pydantic notes which fields were given, in a set larger than the record. A register gives all."""
        object.__setattr__(self, "__pydantic_fields_set__", _all_fields(type(self)))
        return self

    def key(self) -> Key:
        return _key_reader(type(self))(self)

    def members_named(self) -> Iterator[str]:
        """The members whom it concerns. Whichever process writes it is found by a search for any of them."""
        for name in _party_fields(type(self)):
            match getattr(self, name):
                case str(code):
                    yield code
                case [*codes]:
                    yield from codes
                case Model() as party:
                    yield from attrgetter("code", "broker")(party)


@cache
def _party_fields(kind: type[Record]) -> tuple[str, ...]:
    return tuple(name for name in kind.party_fields if name in kind.model_fields)


@cache
def _all_fields(kind: type[Record]) -> set[str]:
    return set(kind.model_fields)


@cache
def _key_reader(kind: type[Record]) -> Callable[[Record], Key]:
    # `attrgetter` gives a tuple only for two names or more.
    return attrgetter(*kind.key_fields) if len(kind.key_fields) > 1 else lambda record: (record.market,)


R = TypeVar("R", bound=Record)
T = TypeVar("T")


@cache
def registers() -> dict[str, type[Record]]:
    """Every kind of record, by its register's name."""
    return {kind.register_name: kind for kind in subclasses_in("schemas", Record, having="register_name")}


@dataclass(frozen=True)
class Between:
    """Selects values from `first` to `last`, both included. An end that is None is open."""

    first: Any = None
    last: Any = None


def matches(record: Record, where: dict[str, Any]) -> bool:
    """Whether `Registers.select` would return this record."""

    def fits(value: Any, wanted: Any) -> bool:
        if isinstance(wanted, Between):
            return (wanted.first is None or (value is not None and value >= wanted.first)) and (
                wanted.last is None or (value is not None and value <= wanted.last)
            )
        return value in wanted if isinstance(wanted, tuple) else bool(value == wanted)

    return all(fits(getattr(record, name), wanted) for name, wanted in where.items())


class Registers(Protocol):
    def find(self, kind: type[R], *key: Any) -> R | None: ...

    def select(self, kind: type[R], /, **where: Any) -> list[R]:
        """Records in key order whose fields equal a value, one of a tuple, or lie `Between` two."""
        ...


class Page(Model, Generic[T]):
    model_config = GENERIC

    items: list[T]
    next: str | None = Field(None, description="Pass this as `after` for the following page. Null on the last.")
