"""The facts that an expression may name, read off the types that a mechanism declares.

A mechanism's facts are a dataclass. A field is a plain value, written `Annotated[int, "what it
means"]`, or a model or another dataclass, whose own fields follow a dot.
"""

import dataclasses
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from fractions import Fraction
from functools import cache, cached_property
from operator import attrgetter
from types import NoneType, UnionType
from typing import Annotated, Any, Generic, Literal, TypeVar, Union, get_args, get_origin, get_type_hints

from pydantic import AwareDatetime, BaseModel

NUMBER, TEXT, TRUTH = "a number", "text", "yes or no"
DATE, TIME, MOMENT, DURATION = "a date", "a time of day", "a moment", "a duration"
GROUP = "a group of facts"

KINDS: dict[Any, str] = {
    bool: TRUTH,
    int: NUMBER,
    Decimal: NUMBER,
    Fraction: NUMBER,
    str: TEXT,
    date: DATE,
    time: TIME,
    datetime: MOMENT,
    AwareDatetime: MOMENT,
    timedelta: DURATION,
}
_COLLECTIONS = (list, tuple, set, frozenset)


def list_of(kind: str) -> str:
    return f"a list ({kind})"


T_co = TypeVar("T_co", covariant=True)


class Later(Generic[T_co]):
    """A fact that is found only if a rule names it. Until then it costs no reading, and the journal has none."""

    def __init__(self, find: Callable[[], T_co]) -> None:
        self._find = find

    @cached_property
    def value(self) -> T_co:
        return self._find()


ABSENT = Later(lambda: None)


@dataclass(frozen=True)
class Fact:
    name: str
    kind: str
    meaning: str
    read: Callable[[Any], Any]
    optional: bool = False
    choices: tuple[str, ...] = ()
    group: type | None = None
    fractional: bool = False

    def is_among(self, names: Collection[str]) -> bool:
        """Whether it is one of these facts, or belongs to one of these groups."""
        return any(f"{self.name}.".startswith(f"{name}.") for name in names)


@cache
def facts_of(scope: type) -> dict[str, Fact]:
    return {fact.name: fact for fact in _walk(scope, (), (), within_optional=False)}


def _walk(group: type, names: tuple[str, ...], attributes: tuple[str, ...], within_optional: bool) -> Iterator[Fact]:
    for name, attribute, annotation, meaning in _fields(group):
        bare, optional = _unwrapped(annotation)
        path, route = (*names, name), (*attributes, attribute)
        if get_origin(bare) is Later:
            (bare, optional), route = _unwrapped(get_args(bare)[0]), (*route, "value")
        optional |= within_optional
        kind = _kind(bare)
        if kind is None:
            continue
        read = _reader(route, within_optional)
        inner = bare if kind == GROUP else None
        yield Fact(".".join(path), kind, meaning, read, optional, _choices(bare), inner, bare is Fraction)
        if kind == GROUP:
            yield from _walk(bare, path, route, optional)


def _fields(group: type) -> Iterator[tuple[str, str, Any, str]]:
    if issubclass(group, BaseModel):
        for attribute, field in group.model_fields.items():
            yield field.alias or attribute, attribute, field.annotation, field.description or ""
    else:
        for attribute, hint in get_type_hints(group, include_extras=True).items():
            notes = get_args(hint)[1:] if get_origin(hint) is Annotated else ()
            yield attribute, attribute, hint, next((note for note in notes if isinstance(note, str)), "")


def _unwrapped(annotation: Any) -> tuple[Any, bool]:
    if get_origin(annotation) is Annotated:
        return _unwrapped(get_args(annotation)[0])
    if get_origin(annotation) in (Union, UnionType):
        present = [option for option in get_args(annotation) if option is not NoneType]
        return _unwrapped(present[0])[0], NoneType in get_args(annotation)
    return annotation, False


def _kind(bare: Any) -> str | None:
    """None for what the language cannot use, such as a mapping."""
    if get_origin(bare) is Literal:
        return KINDS[type(get_args(bare)[0])]
    if get_origin(bare) in _COLLECTIONS:
        item = _kind(_unwrapped(get_args(bare)[0])[0])
        return list_of(item) if item else None
    if get_origin(bare) is None and (dataclasses.is_dataclass(bare) or hasattr(bare, "model_fields")):
        return GROUP
    return KINDS.get(bare)


def _choices(bare: Any) -> tuple[str, ...]:
    if get_origin(bare) in _COLLECTIONS:
        return _choices(_unwrapped(get_args(bare)[0])[0])
    return get_args(bare) if get_origin(bare) is Literal else ()


def _reader(route: tuple[str, ...], within_optional: bool) -> Callable[[Any], Any]:
    if not within_optional:
        return attrgetter(".".join(route))

    def read(value: Any) -> Any:
        for attribute in route:
            if (value := getattr(value, attribute)) is None:
                break
        return value

    return read
