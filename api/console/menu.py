"""Which pages a market has. That follows from its kinds of process and the visitor's role, never from its name."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cache
from types import ModuleType
from typing import Any
from urllib.parse import quote

from api.console.actions import Action
from api.console.board import Ticker
from api.console.visit import Visit
from api.routes.markets import Market
from schemas.discovery import modules_of
from schemas.messaging.notices import STAFF, Duty
from schemas.process import ProcessId

TRADING, RECORDS, ACCOUNT, OFFICE, REFERENCE = range(5)
"""The groups of the menu, in their order."""


@dataclass(frozen=True)
class Sheet:
    """A table of what one of the API's routes lists."""

    title: str
    path: str
    columns: str
    """Fields of the rows, between spaces."""
    query: Mapping[str, Any] = field(default_factory=dict)
    filters: str = ""
    """The route's parameters that the visitor may set."""
    newest_first: bool = True
    own: bool = True
    """Whether a member gets only its own rows, and so needs no column `member`."""
    link: str | None = None
    """The page that the first column leads to, with {name} for a field of the row."""
    actions: tuple[Action, ...] = ()
    row_actions: tuple[Action, ...] = ()
    downloads: Mapping[str, str] = field(default_factory=dict)
    """Routes that give files, by their labels."""
    files: Mapping[str, str] = field(default_factory=dict)
    """The same for each row."""

    def has_buttons(self, visit: Visit) -> bool:
        return bool(self.files) or any(action.is_offered(visit) for action in self.row_actions)

    def page_of(self, row: Any, visit: Visit) -> str:
        return visit.link("") + filled(self.link or "", row)

    def files_of(self, row: Any, visit: Visit) -> list[tuple[str, str]]:
        return [(text, visit.link("files") + filled(path, row)) for text, path in self.files.items()]


@dataclass(frozen=True)
class Tab:
    slug: str
    label: str
    group: int
    process: str | None = None
    """The kind of process that a market must run to have this page."""
    sheets: tuple[Sheet, ...] = ()
    """Its tables. A tab with none has a route of its own."""
    reads: str | None = None
    """The route that a visitor must be allowed to read; the first sheet's if it is left out."""

    def is_offered(self, visit: Visit) -> bool:
        reads = self.reads or (self.sheets[0].path if self.sheets else None)
        return reads is None or visit.may(reads)


@dataclass(frozen=True)
class Highlight:
    """A line of a market's card on the front page."""

    label: str
    href: str
    detail: str
    until: datetime | None = None
    ticker: Ticker | None = None


def filled(address: str, row: Any) -> str:
    return address.format_map({name: quote(str(value), safe=":") for name, value in row})


def screens() -> tuple[ModuleType, ...]:
    return modules_of("api.console.screens")


@cache
def tabs() -> list[Tab]:
    declared = (tab for module in screens() for tab in getattr(module, "TABS", ()))
    return sorted(declared, key=lambda tab: (tab.group, tab.process is not None))


def tabs_of(market: Market) -> dict[str, Tab]:
    """By slug. A mechanism adds tables to another's tab by using the same slug."""
    found: dict[str, Tab] = {}
    for tab in tabs():
        if tab.process in (None, *market.processes):
            earlier = found.get(tab.slug)
            found[tab.slug] = replace(earlier, sheets=earlier.sheets + tab.sheets) if earlier else tab
    return found


def tabs_for(visit: Visit) -> list[Tab]:
    return [tab for tab in tabs_of(visit.here).values() if tab.is_offered(visit)] if visit.here else []


def home_of(process: str) -> str | None:
    """The page on which a process is seen and acted upon."""
    named = ProcessId.parse(process)
    for module in screens():
        if home := getattr(module, "HOMES", {}).get(named.kind):
            return quote(f"/console/markets/{named.market}/{home.format(name=named.name)}", safe="/:")
    return None


async def suggestions_for(visit: Visit) -> dict[str, dict[str, str]]:
    """The codes that inputs of these names may take in this market, each with its name."""
    hooks = [module.suggestions for module in screens() if visit.here and hasattr(module, "suggestions")]
    return {name: codes for hook in hooks for name, codes in (await hook(visit)).items()}


async def open_duties(visit: Visit) -> list[Duty]:
    """The visitor's own, soonest first."""
    if not visit.may("/duties"):
        return []
    duties = await visit.rows(Duty, "/duties", most=1000)
    return [duty for duty in duties if duty.member == (visit.member or STAFF)]
