"""Values as a person reads them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, time, tzinfo
from decimal import Decimal

from pydantic import BaseModel

from schemas.commands import SYSTEM, Breach
from schemas.lot_auction.registers import TradingParty
from schemas.values import plain

NOTHING = "—"
_NO_BREAK_SPACE = "\u00a0"


def label(name: str) -> str:
    """prolong.step_minutes reads "Prolong: step minutes", and lots.0.price "Lots: 1: price"."""
    parts = (str(int(part) + 1) if part.isdecimal() else part for part in name.split("."))
    words = ": ".join(parts).replace("_", " ").replace("-", " ")
    return words[:1].upper() + words[1:]


def figure(number: Decimal | int, places: int = 0) -> str:
    """With at least that many places. Nothing is rounded away."""
    whole, _, fraction = plain(Decimal(number)).partition(".")
    grouped = f"{'-' * whole.startswith('-')}{abs(int(whole)):,}".replace(",", _NO_BREAK_SPACE)
    return f"{grouped}.{fraction.ljust(places, '0')}".rstrip(".")


def places_of(*numbers: Decimal) -> int:
    """How many decimal places a column of these needs to line up."""
    return max((len(plain(number).partition(".")[2]) for number in numbers), default=0)


def number_columns(rows: Sequence[BaseModel], columns: Sequence[str]) -> dict[str, int]:
    """The columns that hold numbers, each with its decimal places."""
    numbers = {
        name: [Decimal(value) for row in rows if type(value := getattr(row, name)) in (Decimal, int)]
        for name in columns
    }
    return {name: places_of(*values) for name, values in numbers.items() if values}


def cited(clause: str) -> str:
    return "" if clause == SYSTEM else f"Clause {clause}" if clause[:1].isdigit() else clause


@dataclass(frozen=True)
class Wording:
    """Shows any value. Moments are in the market's zone, and those of today go without a date."""

    zone: tzinfo = UTC
    now: datetime | None = None

    def __call__(self, value: object) -> str:
        match value:
            case None | [] | "":
                return NOTHING
            case bool():
                return "Yes" if value else "No"
            case Decimal() | int():
                return figure(value, 2 if value != int(value) else 0)
            case datetime():
                local = value.astimezone(self.zone)
                today = self.now and local.date() == self.now.astimezone(self.zone).date()
                return f"{local:%H:%M:%S}" if today else f"{local:%Y-%m-%d %H:%M:%S}"
            case time():
                return f"{value:%H:%M:%S}".removesuffix(":00")
            case Breach():
                return f"{value.message} ({value.clause})"
            case TradingParty():
                return value.name
            case BaseModel():
                return self(dict(value))
            case Mapping():
                told = (f"{label(str(name))}: {self(each)}" for name, each in value.items() if each is not None)
                return ", ".join(told) or NOTHING
            case list() | tuple():
                return "; ".join(map(self, value))
        return str(value)
