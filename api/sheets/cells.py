"""From a cell to a value. Each reader raises `ValueError` with what is wrong and how to mend it."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from typing import Literal, TypeVar

from schemas.values import plain

T = TypeVar("T")
DecimalMark = Literal["comma", "point"]

_SIGNS: dict[DecimalMark, tuple[str, str]] = {"point": (".", ","), "comma": (",", ".")}
_MONTH_NAMED = ("%d-%b-%Y", "%d-%b-%y", "%d %b %Y", "%d %B %Y", "%b %d, %Y", "%B %d, %Y")
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\ufeff\u00ad\u200e\u200f"))


def text(cell: object) -> str:
    if isinstance(cell, float):
        # A spreadsheet keeps 15 digits. What lies beyond them is noise from binary fractions.
        return plain(Decimal(f"{cell:.15g}"))
    return " ".join(unicodedata.normalize("NFC", str(cell)).translate(_INVISIBLE).split())


def words(cell: object) -> str:
    if isinstance(cell, date | time | timedelta):
        raise ValueError("the spreadsheet has turned this into a date or a time; format the cell as text")
    return text(cell)


def choice(cell: object, meanings: Mapping[str, T]) -> T:
    if (word := text(cell).casefold().replace(" ", "_")) not in meanings:
        raise ValueError(f"expected one of: {', '.join(meanings)}")
    return meanings[word]


def number(cell: object, mark: DecimalMark | None) -> str:
    """`mark` is the file's decimal mark, if that is known."""
    if not isinstance(cell, str):
        return words(cell)
    readings = _readings(cell)
    if len(set(readings.values())) == 1:
        return next(iter(readings.values()))
    if mark in readings:
        return readings[mark]
    if readings:
        raise ValueError(
            f"this may be {' or '.join(readings.values())}; write it without a separator of thousands "
            "and with other than three decimals, or give the parameter 'decimal_mark'"
        )
    raise ValueError("expected a number, such as 15000 or 67,5")


def decimal_mark_of(cells: Iterable[object]) -> set[DecimalMark]:
    """The marks that are shown by numbers which can be read in one way only."""
    readings = [_readings(cell) for cell in cells if isinstance(cell, str)]
    return {mark for each in readings if len(each) == 1 for mark in each}


def _readings(cell: str) -> dict[DecimalMark, str]:
    readings = {}
    for mark, (point, thousands) in _SIGNS.items():
        whole = rf"[0-9]*|[1-9][0-9]{{0,2}}(?:[ '’{thousands}][0-9]{{3}})+"
        if (match := re.fullmatch(rf"([+-]?)({whole})(?:[{point}]([0-9]+))?", text(cell))) and (match[2] or match[3]):
            readings[mark] = plain(Decimal(f"{match[1]}{re.sub('[^0-9]', '', match[2]) or 0}.{match[3] or 0}"))
    return readings


def day(cell: object) -> date:
    written = re.sub(r"[ T]0?0:00(:00(\.0+)?)?$| ?г\.?$", "", text(cell))
    if match := re.fullmatch(r"([0-9]{4})([-./])([0-9]{1,2})\2([0-9]{1,2})", written):
        return date(int(match[1]), int(match[3]), int(match[4]))
    if match := re.fullmatch(r"([0-9]{1,2})([-./])([0-9]{1,2})\2([0-9]{4}|[0-9]{2})", written):
        first, second, year = int(match[1]), int(match[3]), int(match[4].rjust(4, "_").replace("__", "20"))
        if match[2] == "." or first > 12 or first == second:
            return date(year, second, first)
        if second > 12:
            return date(year, first, second)
        raise ValueError(f"this may be {date(year, second, first)} or {date(year, first, second)}; write one of those")
    for form in _MONTH_NAMED:
        with suppress(ValueError):
            return datetime.strptime(written, form).date()  # noqa: DTZ007 - only the day is kept
    raise ValueError("expected a date with no time, such as 2026-03-10 or 10.03.2026")


def time_of_day(cell: object) -> time:
    if match := re.fullmatch(r"([0-9]{1,2}):([0-9]{2})(?::([0-9]{2}))?(?: ?([ap])m)?", text(cell).casefold()):
        hour = int(match[1])
        if match[4] and 1 <= hour <= 12:
            hour = hour % 12 + (12 if match[4] == "p" else 0)
        return time(hour, int(match[2]), int(match[3] or 0))
    raise ValueError("expected a time of day, such as 11:00")
