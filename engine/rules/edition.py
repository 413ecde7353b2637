"""An edition: one market's rules from a given day, named by the hash of their text."""

import hashlib
import json
from collections.abc import Iterator, Mapping
from datetime import date
from functools import cache, cached_property
from typing import Any, TypeVar
from zoneinfo import ZoneInfo

from pydantic import create_model

from engine.rules.calendar import Calendar, CalendarRules
from engine.rules.documents import Keyed, Listed, Mistake, Mistakes, Place, parse, place_of, suggest
from engine.rules.sections import EditionHead, MarketHead, Section, sections
from engine.rules.tables import Tables, declaring
from engine.rules.validation import validated
from schemas.values import Model

S = TypeVar("S", bound=Section)
MOST_EXTENSIONS = 100
Files = Mapping[str, str]
"""Text by path within the rules folder: `namex/2025-05-27/bids.yaml`."""


class Edition:
    def __init__(self, folder: str, files: Files) -> None:
        """Compile the edition in `folder`, such as `namex/2025-05-27`. Raises `Mistakes`."""
        self.folder = folder
        self.market = folder.split("/")[0]
        self.document, self.lineage = _extended(folder, files, ())
        self.files = {path: files[path] for path in sorted(files) if _folder(path) in self.lineage}
        self.hash = hashlib.sha256(json.dumps([folder, self.files]).encode()).hexdigest()
        origin = place_of(self.document, ["edition"], Place(f"{folder}/edition.yaml", 1))
        with declaring(self._tables(origin)):
            self.sections = validated(whole_edition(), self.document, origin)
        if mistakes := list(self._missing(origin)) or list(self._disagreements(origin)):
            raise Mistakes(mistakes)

    def __getitem__(self, section: type[S]) -> S:
        found: S | None = getattr(self.sections, section.key)
        if found is None:
            raise KeyError(f"{self.folder} has no '{section.key}' section")
        return found

    def get(self, section: type[S]) -> S | None:
        found: S | None = getattr(self.sections, section.key)
        return found

    def __contains__(self, section: type[Section]) -> bool:
        return getattr(self.sections, section.key) is not None

    @property
    def name(self) -> str:
        """Its folder within the market's."""
        return self.folder.split("/")[1]

    @property
    def applies_from(self) -> date:
        return self[EditionHead].applies_from

    @cached_property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self[MarketHead].time_zone)

    @cached_property
    def calendar(self) -> Calendar:
        return Calendar(self[CalendarRules], self.zone)

    def _tables(self, origin: Place) -> Tables | None:
        written = self.document.get(Tables.key)
        return None if written is None else validated(Tables, written, place_of(self.document, [Tables.key], origin))

    def _missing(self, origin: Place) -> Iterator[Mistake]:
        present = [kind for kind in sections().values() if kind in self]
        for key in {key for kind in present for key in kind.needs} - {kind.key for kind in present}:
            needing = next(kind.key for kind in present if key in kind.needs)
            place = place_of(self.document, [needing], origin)
            yield Mistake(place, f"'{needing}' works only together with '{key}'", f"Add a section '{key}'.")

    def _disagreements(self, origin: Place) -> Iterator[Mistake]:
        for key, section in self.sections:
            for path, advice in section.disagreements(self) if section else ():
                yield Mistake(place_of(self.document, [key, *path], origin), advice.problem, advice.suggestion)


@cache
def whole_edition() -> type[Model]:
    """The model of an edition's files, merged."""
    required = (EditionHead, MarketHead, CalendarRules)
    fields: dict[str, Any] = {
        key: (kind, ...) if kind in required else (kind | None, None) for key, kind in sections().items()
    }
    return create_model("Rules", __base__=Model, **fields)


def editions_in(files: Files) -> list[Edition]:
    """Every edition among `files`, by market and date. Raises `Mistakes`, with those of them all."""
    editions: dict[str, Edition] = {}
    mistakes: list[Mistake] = []
    for folder in sorted({_folder(path) for path in files}):
        try:
            editions[folder] = Edition(folder, files)
        except Mistakes as error:
            mistakes += error.mistakes
    if mistakes := mistakes + list(_out_of_order(editions)):
        raise Mistakes(mistakes)
    return sorted(editions.values(), key=lambda edition: (edition.market, edition.applies_from))


def _out_of_order(editions: dict[str, Edition]) -> Iterator[Mistake]:
    by_day: dict[tuple[str, date], Edition] = {}
    for edition in editions.values():
        day = edition.applies_from
        place = place_of(edition.document, ["edition", "applies_from"], Place(edition.folder, 1))
        parent = editions.get(edition.lineage[-2]) if len(edition.lineage) > 1 else None
        if (other := by_day.setdefault((edition.market, day), edition)) is not edition:
            yield Mistake(place, f"{other.folder} applies from {day} too", "Give each its own day.")
        elif parent and parent.applies_from > day:
            problem = f"it extends {parent.folder}, which applies only from {parent.applies_from}"
            yield Mistake(place, problem, "Give a later day.")


def _folder(path: str) -> str:
    return "/".join(path.split("/")[:2])


def _extended(folder: str, files: Files, descendants: tuple[str, ...]) -> tuple[Keyed, tuple[str, ...]]:
    """The edition's document laid over the one that it extends, and the folders that went into it."""
    own = _gathered(folder, files)
    head = own.get("edition")
    if not isinstance(head, Keyed) or not isinstance(head.get("extends"), str):
        return own, (folder,)
    market, place = folder.split("/")[0], head.places["extends"]
    parent = f"{market}/{head['extends']}"
    others = {_folder(path).split("/")[1] for path in files if path.startswith(f"{market}/")}
    if parent in (folder, *descendants):
        raise Mistakes([Mistake(place, "the edition extends itself", "Name an earlier edition.")])
    if len(descendants) == MOST_EXTENSIONS:
        raise Mistakes(
            [Mistake(place, f"more than {MOST_EXTENSIONS} editions extend each other", "Write one out whole.")]
        )
    if head["extends"] not in others:
        raise Mistakes([Mistake(place, f"there is no edition '{head['extends']}'", suggest(head["extends"], others))])
    earlier, lineage = _extended(parent, files, (*descendants, folder))
    earlier.pop("edition", None)
    return _overlaid(earlier, own), (*lineage, folder)


def _gathered(folder: str, files: Files) -> Keyed:
    """One edition's own files as one document. Several may add to a section, but not say a thing twice."""
    whole = Keyed()
    mistakes: list[Mistake] = []
    for path in sorted(path for path in files if _folder(path) == folder):
        try:
            document = parse(path, files[path])
        except Mistakes as error:
            mistakes += error.mistakes
            continue
        if isinstance(document, Keyed):
            whole = _joined(whole, document, mistakes)
        elif document is not None:
            mistakes.append(Mistake(Place(path, 1), "the file has no section", "Start it with one, such as 'bids:'."))
    if mistakes:
        raise Mistakes(mistakes)
    return whole


def _copy(document: Keyed) -> Keyed:
    copy = Keyed()
    for key, value in document.items():
        copy.put(key, value, document.places[key])
    return copy


def _joined(first: Keyed, second: Keyed, mistakes: list[Mistake]) -> Keyed:
    whole = _copy(first)
    for key, value in second.items():
        if key not in whole:
            whole.put(key, value, second.places[key])
        elif isinstance(value, Keyed) and isinstance(whole[key], Keyed):
            whole[key] = _joined(whole[key], value, mistakes)
        else:
            other = whole.places[key]
            mistakes.append(Mistake(second.places[key], f"'{key}' is also in {other.file}:{other.line}", "Keep one."))
    return whole


def _overlaid(earlier: Keyed, later: Keyed) -> Keyed:
    """Mappings merge by key and lists of rules by id. Anything else is replaced, or dropped by `remove`."""
    whole = _copy(earlier)
    for key, value in later.items():
        before = whole.get(key)
        if value == "remove" and key in whole:
            del whole[key]
        elif value is None and before is not None:
            advice = f"Write '{key}: remove' to drop it, or delete the line to keep it as it was."
            raise Mistakes([Mistake(later.places[key], f"'{key}' is empty", advice)])
        elif isinstance(value, Keyed) and isinstance(before, Keyed):
            whole.put(key, _overlaid(before, value), later.places[key])
        elif value and isinstance(value, Listed) and _has_ids(before) and (before or _has_ids(value)):
            whole.put(key, _overlaid_rules(whole[key], value), later.places[key])
        else:
            whole.put(key, value, later.places[key])
    return whole


def _has_ids(value: Any) -> bool:
    return isinstance(value, Listed) and all(
        isinstance(item, Keyed) and isinstance(item.get("id"), str) for item in value
    )


def _overlaid_rules(earlier: Listed, later: Listed) -> Listed:
    rules = {rule["id"]: (rule, place) for rule, place in zip(earlier, earlier.places, strict=True)}
    seen: set[str] = set()
    for rule, place in zip(later, later.places, strict=True):
        if not isinstance(rule, Keyed) or not isinstance(name := rule.get("id"), str):
            raise Mistakes([Mistake(place, "this rule has no id", "Give the id of the rule to change, or a new one.")])
        if name in seen:
            raise Mistakes([Mistake(place, f"two rules have the id '{name}'", "Give each its own.")])
        seen.add(name)
        if str(rule.get("remove")).lower() not in ("yes", "true"):
            rules[name] = (_overlaid(rules[name][0], rule) if name in rules else rule, place)
        elif rules.pop(name, None) is None:
            raise Mistakes([Mistake(place, f"there is no rule '{name}' to remove", suggest(name, rules))])
    whole = Listed()
    for rule, place in rules.values():
        whole.put(rule, place)
    return whole
