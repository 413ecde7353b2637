"""A day of auctions, and the week around it."""

from collections import Counter
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Generic, TypeVar

from api.console.visit import Visit
from schemas.auction.registers import Auction
from schemas.lot_auction.registers import LotAuction

A = TypeVar("A", Auction, LotAuction)


@dataclass(frozen=True)
class Calendar(Generic[A]):
    day: date
    listed: list[A]
    """Open ones first, then those to come."""
    week: dict[date, int]
    """How many auctions each day has. Of other days than `day`, only those still to come count."""


async def calendar_of(visit: Visit, kind: type[A], day: date | None, *, day_route: str, all_route: str) -> Calendar[A]:
    day = day or visit.today
    listed = await visit.rows(kind, day_route, date=day, most=1000)
    counts = Counter(auction.date for auction in await visit.rows(kind, all_route, status="scheduled", most=1000))
    counts[day] = len(listed)
    return Calendar(
        day,
        sorted(listed, key=lambda auction: (auction.status != "open", auction.status != "scheduled")),
        {each: counts[each] for each in (day + timedelta(days=ahead) for ahead in range(-1, 6))},
    )
