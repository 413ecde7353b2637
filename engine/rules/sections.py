"""The top-level keys of a market's rule files. A mechanism declares the ones that it reads."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cache
from typing import TYPE_CHECKING, Annotated, ClassVar
from zoneinfo import available_timezones

from pydantic import AfterValidator, StringConstraints

from engine.rules.documents import suggest
from engine.rules.validation import Advice, Path
from schemas.discovery import subclasses_in
from schemas.values import Code, Day, Model, Text

if TYPE_CHECKING:
    from engine.rules.edition import Edition

Clause = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=60)]


class Cited(Model):
    clause: Clause
    """Where the rulebook says so."""
    sample: bool = False
    """Whether the value is an example, because the rulebook gives none."""


class Section(Model):
    key: ClassVar[str]
    needs: ClassVar[tuple[str, ...]] = ()
    """Other sections that must be there when this one is."""
    public: ClassVar[bool] = True
    """Whether anyone may read it. If not, only staff and auditors may."""

    def disagreements(self, edition: "Edition") -> Iterator[tuple[Path, Advice]]:
        """Mistakes that show only beside other sections, each with its path inside this one."""
        return iter(())

    def words(self) -> Mapping[str, Iterable[str]]:
        """What it lists, by the ends of the names of the facts that can only be one of those."""
        return {}


@cache
def sections() -> dict[str, type[Section]]:
    return {kind.key: kind for kind in subclasses_in("engine", Section, having="key")}


class EditionHead(Section):
    """Which edition this is."""

    key = "edition"

    title: Text
    """The rulebook's name and approval."""
    applies_from: Day
    """The first day on which it is in force."""
    extends: Text | None = None
    """The folder of an earlier edition. This one then lists only what differs."""


_zones = cache(available_timezones)


def _known_zone(name: str) -> str:
    if name not in _zones():
        raise Advice(f"unknown time zone '{name}'", suggest(name, _zones()))
    return name


class MarketHead(Section):
    """The venue."""

    key = "market"

    name: Text
    """The market's name."""
    exchange: Text
    """The organiser of trading, as registers name it."""
    time_zone: Annotated[str, AfterValidator(_known_zone)]
    """The zone of every time in the rules, such as Europe/Moscow."""
    currency: Code
    """The currency of prices and fees."""

    def words(self) -> Mapping[str, Iterable[str]]:
        return {"currency": [self.currency], "asset": [self.currency]}
