"""A scenario file, as docs/scenarios.md describes it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, datetime, time
from pathlib import Path
from typing import Annotated, Any, NoReturn, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from engine.rules.documents import Keyed, Listed, Mistake, Mistakes, Place, instead_of_comma, nearest, parse, place_of
from engine.rules.validation import DECIMAL_COMMA, Advice, validated
from schemas.commands import Command
from schemas.values import Code, Model
from venue.rulebooks import is_yaml, read_text, visible_in

M = TypeVar("M", bound=BaseModel)
C = TypeVar("C", bound=Command)

_WHEN = re.compile(r"(?:(\d{4}-\d\d-\d\d)[ T]+)?(\d{1,2}):(\d\d)(?::(\d\d)(?:\.(\d{1,6}))?)?", re.ASCII)


def _when(text: object) -> datetime | time:
    try:
        if isinstance(text, str) and (match := _WHEN.fullmatch(text.strip())):
            day, hour, minute, second, fraction = match.groups("")
            at = time(int(hour), int(minute), int(second or 0), int(fraction.ljust(6, "0")))
            if not day or "1971" <= day < "2200":
                return datetime.combine(date.fromisoformat(day), at) if day else at
    except ValueError:
        pass
    raise Advice(f"'{text}' is not a local time", "Write it as 2026-03-10 11:00, or as 11:00:30 within a day.")


def _moment(text: object) -> datetime:
    if isinstance(when := _when(text), datetime):
        return when
    raise Advice(f"'{text}' has no day", "Write it as 2026-03-10 11:00.")


def _listed(given: object) -> object:
    return [given] if isinstance(given, str) else [] if given is None else given


def _mapped(given: object) -> object:
    return {} if given is None else given


class _StepHead(Model):
    model_config = ConfigDict(extra="allow")

    at: Annotated[datetime | time, BeforeValidator(_when)] | None = None
    actor: Code = Field(alias="as")
    """Who acts: a member's code, or staff."""
    do: Code
    """The command."""
    refused: Annotated[list[str], BeforeValidator(_listed)] = []


class _Head(Model):
    name: str
    """A sentence that says what the scenario shows."""
    market: Code
    """A folder under the rules."""
    start: Annotated[datetime, BeforeValidator(_moment)]
    """When the scenario begins, in the market's zone."""
    until: Annotated[datetime, BeforeValidator(_moment)]
    """When it ends."""
    seed: int | None = None
    """For the simulator: it fixes the draws, the delays of messages and the loss of machines."""
    members: Annotated[dict[Code, dict[str, Any] | None], BeforeValidator(_mapped)] = {}
    instruments: dict[str, dict[str, Any]] | None = None
    steps: Annotated[list[_StepHead], BeforeValidator(_listed)] = []
    expect: Annotated[dict[str, Any], BeforeValidator(_mapped)] = {}


@dataclass(frozen=True)
class Fields:
    """Keys and values from a scenario file that a dialect gives their meaning."""

    values: dict[str, Any]
    place: Place
    places: dict[str, Place]

    def read(self, model: type[M], *, without: tuple[str, ...] = (), **defaults: Any) -> M:
        """Raises `Mistakes`, with the lines of the file."""
        document = Keyed()
        for name, value in (defaults | self.values).items():
            if name not in without:
                document.put(name, value, self.places.get(name, self.place))
        return validated(model, document, self.place)

    def only(self, *names: str) -> "Fields":
        return Fields({name: self.values[name] for name in names if name in self.values}, self.place, self.places)

    def text(self, name: str) -> str:
        if not isinstance(value := self.values.get(name), str):
            if value is not None:
                self.reject(f"'{name}' takes one name", "Write it without brackets.")
            misspelt = nearest(name, self.values.keys() - {name})
            self.reject(f"'{name}' is missing", f"Is '{misspelt}' meant for it?" if misspelt else "Add it.")
        return value

    def reject(self, problem: str, suggestion: str) -> NoReturn:
        raise Mistakes([Mistake(self.place, problem, suggestion)])


@dataclass(frozen=True)
class Step(Fields):
    number: int
    at: datetime
    """Local time."""
    actor: str
    do: str
    refused: list[str]

    def command(self, kind: type[C], *, without: tuple[str, ...] = (), **defaults: Any) -> C:
        return self.read(kind, without=without, **{"ref": f"step-{self.number}", **defaults})


@dataclass(frozen=True)
class Scenario:
    name: str
    market: str
    start: datetime
    until: datetime
    members: dict[str, Fields]
    instruments: dict[str, Fields] | None
    steps: list[Step]
    expect: dict[str, Any]
    place: Place
    """Where the market is named."""
    seed: int | None = None


def scenarios_in(folder: Path) -> list[Path]:
    return [path for path in visible_in(folder) if is_yaml(path) or path.suffix.lower() == ".json"]


def read_scenario(path: Path) -> Scenario:
    """Raises `Mistakes`."""
    origin = Place(str(path), 1)
    document = parse(str(path), read_text(path, str(path)))
    if not isinstance(document, Keyed):
        raise Mistakes([Mistake(origin, "this is no scenario", "Start with its name, market, start and until.")])
    head = validated(_Head, document, origin)

    def located(values: dict[str, Any] | None, section: str, key: str | int) -> tuple[Any, Place, Any]:
        place = place_of(document, [section, key], origin)
        return values or {}, place, getattr(document[section][key], "places", {})

    if head.until < head.start:
        raise Mistakes([Mistake(place_of(document, ["until"], origin), "'until' is before 'start'", "Swap them.")])
    if commas := list(_decimal_commas(expect := document.get("expect") or {})):
        raise Mistakes(commas)
    steps, now = [], head.start
    for index, given in enumerate(head.steps):
        at = datetime.combine(now.date(), given.at) if isinstance(given.at, time) else given.at or now
        step = Step(*located(given.model_extra, "steps", index), index + 1, at, given.actor, given.do, given.refused)
        if not now <= at <= head.until:
            step.reject(f"{at} is out of order", f"Give a time from {now} to {head.until}, which is 'until'.")
        steps.append(step)
        now = at
    members = {code: Fields(*located(given, "members", code)) for code, given in head.members.items()}
    instruments = None
    if head.instruments is not None:
        instruments = {code: Fields(*located(given, "instruments", code)) for code, given in head.instruments.items()}
    place = place_of(document, ["market"], origin)
    return Scenario(
        head.name, head.market, head.start, head.until, members, instruments, steps, expect, place, head.seed
    )


def _decimal_commas(expected: Any) -> Iterator[Mistake]:
    """No model reads what is expected, so such a number would only fail to match."""
    if isinstance(expected, Keyed | Listed):
        for key, value in expected.items() if isinstance(expected, Keyed) else enumerate(expected):
            if isinstance(value, str) and DECIMAL_COMMA.fullmatch(value):
                place = place_of(expected, [key], Place("", 1))
                yield Mistake(place, f"'{value}' has a decimal comma", f"{instead_of_comma(value)}.")
            yield from _decimal_commas(value)
