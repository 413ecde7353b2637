"""Lays out a chart of prices over time. Places are percentages, so one drawing fits any width."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal

from api.console.wording import Wording, figure, places_of

_VOLUME_HEIGHT = 16


@dataclass(frozen=True)
class Point:
    at: datetime
    price: Decimal
    lots: int
    tone: str = ""
    """A class for its mark."""


@dataclass(frozen=True)
class Mark:
    x: float
    y: float
    height: float
    """Of its volume bar."""
    tone: str


@dataclass(frozen=True)
class Chart:
    marks: list[Mark]
    prices: list[tuple[float, str]]
    times: list[tuple[float, str]]

    @property
    def steps(self) -> str:
        """An SVG path on which each price holds until the next."""
        first, *others = self.marks
        return f"M{first.x} {first.y}" + "".join(f"H{mark.x}V{mark.y}" for mark in others) + "H100"


def chart_of(points: Sequence[Point], show: Wording) -> Chart | None:
    """`points` are in the order of time."""
    if not points:
        return None
    lines = _round_prices(min(each.price for each in points), max(each.price for each in points))
    first, span = points[0].at, max(points[-1].at - points[0].at, timedelta(seconds=10))
    most_lots = max(max(each.lots for each in points), 1)

    def x(at: datetime) -> float:
        return round(2 + 95 * ((at - first) / span), 2)

    def y(price: Decimal) -> float:
        return round(80 - 75 * float((price - lines[0]) / (lines[-1] - lines[0])), 2)

    return Chart(
        marks=[
            Mark(x(each.at), y(each.price), round(_VOLUME_HEIGHT * each.lots / most_lots, 2), each.tone)
            for each in points
        ],
        prices=[(y(price), figure(price, places_of(*lines))) for price in lines],
        times=[(x(at), show(at)) for at in (first, first + span / 2, first + span)],
    )


def _round_prices(low: Decimal, high: Decimal) -> list[Decimal]:
    """A few evenly spaced round prices that take in both ends."""
    spread = (high - low) or abs(high) / 100 or Decimal(1)
    power = Decimal(10) ** (spread / 4).adjusted()
    step = next(power * times for times in (1, 2, 5, 10) if power * times * 4 >= spread)
    lines = [(low // step - (low < 0 or low == high)) * step]
    while lines[-1] < high + (step if low == high else 0):
        lines.append(lines[-1] + step)
    return lines
