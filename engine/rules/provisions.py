"""Takes an edition apart into its single provisions, whatever sections it has."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from pydantic import BaseModel

from engine.rules.checks import Check, Checks
from engine.rules.documents import Place, place_of
from engine.rules.edition import Edition
from engine.rules.expressions import Condition
from engine.rules.sections import Cited, sections

_HEAD = ("edition", "market", "calendar")


@dataclass(frozen=True)
class Provision:
    """A check, an expression or a value, with what it inherits from the keys above it."""

    names: tuple[str, ...]
    """The keys that lead to it. An item of a list goes by its id, or else by its number."""
    steps: tuple[str | int, ...]
    """The same way through the document."""
    value: Any
    meaning: str = ""
    clause: str | None = None
    sample: bool = False
    cited_by: tuple[str, ...] = ()
    """The names of what has the clause."""
    written: bool = True
    """False for a default."""
    among: Checks[Any] | None = None

    @property
    def name(self) -> str:
        return ".".join(self.names)

    @property
    def can_fire(self) -> bool:
        return isinstance(self.value, Check | Condition)

    @property
    def has_fired(self) -> bool:
        """Whether this check was broken, or this condition held, since the edition was compiled."""
        return self.value.id in self.among.ever_broken if self.among else bool(self.value.has_held)

    def place(self, edition: Edition) -> Place:
        return place_of(edition.document, self.steps, Place(edition.folder, 1))

    def beneath(self, name: str, step: str | int, value: Any, **changes: Any) -> "Provision":
        return replace(self, names=(*self.names, name), steps=(*self.steps, step), value=value, **changes)


def provisions(edition: Edition) -> Iterator[Provision]:
    """The edition's head first, and then its sections in the order of its files."""
    for key in dict.fromkeys((*_HEAD, *edition.document)):
        if sections()[key] in edition:
            yield from _within(Provision((key,), (key,), edition[sections()[key]]))


def _within(whole: Provision) -> Iterator[Provision]:
    if isinstance(whole.value, Cited):
        sample = whole.sample or whole.value.sample
        whole = replace(whole, clause=whole.value.clause, sample=sample, cited_by=whole.names)
    if parts := list(_parts(whole)):
        for part in parts:
            yield from _within(part)
    else:
        yield whole


def _parts(whole: Provision) -> Iterator[Provision]:
    match value := whole.value:
        case Check():
            return
        case Checks():
            for index, check in enumerate(value.checks):
                yield whole.beneath(check.id, index, check, among=value)
        case BaseModel():
            for attribute, field in type(value).model_fields.items():
                if not (isinstance(value, Cited) and attribute in Cited.model_fields) and attribute != "id":
                    name, written = field.alias or attribute, whole.written and attribute in value.model_fields_set
                    meaning = field.description or whole.meaning
                    yield whole.beneath(name, name, getattr(value, attribute), meaning=meaning, written=written)
        case Mapping():
            for key, item in value.items():
                yield whole.beneath(str(key), str(key), item)
        case list() | tuple() if any(isinstance(item, BaseModel | Mapping | Condition | list) for item in value):
            for index, item in enumerate(value):
                yield whole.beneath(str(getattr(item, "id", index + 1)), index, item)
