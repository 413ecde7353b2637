"""Compares what was recorded with what this release makes of it, which may have more to say."""

import json
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cache
from typing import Any, get_args

from pydantic import BaseModel

from engine.decision import asking_for
from schemas.commands import Answer, Envelope
from schemas.journal import Entry
from schemas.records import Record, registers
from schemas.releases import RELEASE, registers_of

_ABSENT = object()


def differing(
    first: Any, second: Any, excuse: Callable[[str], None] | None = None, path: str = ""
) -> tuple[str, str] | None:
    """The first value in which two JSON documents differ, as each of them has it.

    Given an `excuse`, a field that only the second has is no difference, and its path is passed to it.
    """
    if first == second:
        return None
    lists = isinstance(first, list) and isinstance(second, list)
    if lists:
        first, second = dict(enumerate(first)), dict(enumerate(second))
    if isinstance(first, dict) and isinstance(second, dict):
        for key in first | second:
            if excuse and not lists and key not in first:
                excuse(f"{path}.{key}")
            elif found := differing(first.get(key, _ABSENT), second.get(key, _ABSENT), excuse, f"{path}.{key}"):
                return found
        return None
    one, other = (
        f"no {path[1:]}" if each is _ABSENT else f"{path[1:]} = {json.dumps(each, ensure_ascii=False)[:200]}"
        for each in (first, second)
    )
    return one, other


def as_kept(record: Record) -> Any:
    """One spelling for equal records, whether a machine made them or they were read."""
    return type(record).model_validate_json(record.model_dump_json()).model_dump(mode="json")


@cache
def register_fields() -> dict[str, list[str]]:
    return {name: sorted(set(_fields_in(kind))) for name, kind in sorted(registers().items())}


def _fields_in(annotation: Any, within: tuple[type, ...] = ()) -> Iterator[str]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel) and annotation not in within:
        for name, field in annotation.model_fields.items():
            yield name
            yield from (f"{name}.{inner}" for inner in _fields_in(field.annotation, (*within, annotation)))
    for part in get_args(annotation):
        yield from _fields_in(part, within)


def _without(document: Any, path: list[str]) -> Any:
    first, *rest = path
    if isinstance(document, list) and first == "*":
        return [_without(each, rest) for each in document] if rest else []
    if isinstance(document, dict) and first in document:
        return document | {first: _without(document[first], rest) if rest else None}
    return document


def _with_only(fields: set[str], value: Any, path: str = "") -> Any:
    match value:
        case BaseModel():
            return {name: _with_only(fields, each, f"{path}{name}.") for name, each in value if path + name in fields}
        case list() | tuple():
            return [_with_only(fields, each, path) for each in value]
        case dict():
            return {key: _with_only(fields, each, path) for key, each in value.items()}
    return value


class Additions:
    """What this release has and an earlier one lacked. It is named, unless `release` is known to have lacked it."""

    def __init__(
        self, known_registers: Mapping[str, list[str]], not_compared: set[str] | None = None, release: str = RELEASE
    ) -> None:
        self._known = known_registers
        had = registers_of(release) or register_fields()
        self._later_registers = register_fields().keys() - had.keys()
        self._later_fields = {field for name in had for field in register_fields()[name] if field not in had[name]}
        self.not_compared = set() if not_compared is None else not_compared

    def is_new(self, register_name: str) -> bool:
        """Whether the bundle's writer did not have this register."""
        new = register_name in registers() and register_name not in self._known
        if new and register_name not in self._later_registers:
            self.not_compared.add(register_name)
        return new

    def has_changed(self, register_name: str) -> bool:
        return self._known.get(register_name) != register_fields()[register_name]

    def as_migrated(self, record: Record) -> Record | None:
        """What an upgrade made of the record as the earlier release wrote it: defaults in the fields that it lacked."""
        name = record.register_name
        if self.is_new(name):
            return None
        if not self.has_changed(name):
            return record
        return type(record).model_validate(_with_only(set(self._known[name]), record))

    def differing(self, what: str, recorded: Any, recomputed: Any) -> tuple[str, str] | None:
        excused: list[str] = []
        if (difference := differing(recorded, recomputed, excused.append)) is None:
            unexpected = (path for path in excused if path.rpartition(".")[2] not in self._later_fields)
            self.not_compared.update(what + re.sub(r"\.\d+\b", "", path) for path in unexpected)
        return difference

    def differing_answer(self, entry: Entry, recomputed: Answer, but: Iterable[str] = ()) -> tuple[str, str] | None:
        """`but` are paths to leave out, with `*` for every item of a list."""
        if entry.answer == recomputed:
            return None
        cause = entry.cause.do if isinstance(entry.cause, Envelope) else entry.cause.name
        both = [entry.answer.model_dump(mode="json", exclude_unset=True), recomputed.model_dump(mode="json")]
        for path in but:
            both = [_without(each, path.split(".")) for each in both]
        return self.differing(f"answer to {cause}", *both)

    def differing_record(self, recorded: Record, recomputed: Any) -> tuple[str, str] | None:
        """For a record that may have been written before its kind gained optional fields."""
        if recorded.model_dump(mode="json") == recomputed:
            return None
        return self.differing(recorded.register_name, recorded.model_dump(mode="json", exclude_unset=True), recomputed)


class OldFacts(dict[str, Any]):
    """An entry's facts, in which a register that did not exist yet is empty."""

    def __init__(self, facts: Mapping[str, Any], additions: Additions) -> None:
        super().__init__(facts)
        self._additions = additions

    def __contains__(self, question: object) -> bool:
        return super().__contains__(question) or self._additions.is_new(asked_of(str(question))[0])

    def __missing__(self, question: str) -> list[Any] | None:
        return [] if asked_of(question)[1] else None


def asked_of(question: str) -> tuple[str, bool]:
    """The register that a question in an entry's facts may be about, and whether it is a selection."""
    name = re.split(r"[:?]", question, maxsplit=1)[0]
    return name, question.startswith(f"{name}?")


def recorded_in(facts: Mapping[str, Any]) -> Iterator[tuple[str, Record | None]]:
    """Each record that an entry's facts hold or say was absent, with the question that asks for it alone."""
    for question, found in facts.items():
        register_name, is_selection = asked_of(question)
        if (kind := registers().get(register_name)) and is_selection:
            yield from ((asking_for(kind, record.key()), record) for record in map(kind.model_validate, found))
        elif kind:
            yield question, None if found is None else kind.model_validate(found)
