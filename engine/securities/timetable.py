"""The periods that a book goes through in a day."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import lru_cache

from engine.securities.facts import DayFacts
from engine.securities.listing import Limits, Listing
from engine.securities.modes import Period
from schemas.securities.commands import board
from schemas.securities.registers import BookDay


@dataclass(frozen=True)
class Stop:
    code: str
    period: Period
    evening: bool
    not_before: datetime
    """Its own start, or else its session's."""
    planned_start: datetime
    """Its own start, or else the latest end of the period before it."""
    end: datetime
    random_seconds: int
    before_trading: bool
    """Whether continuous trading is still to come in its session."""

    @property
    def window(self) -> tuple[datetime, datetime]:
        """The time over which a block auction takes its price."""
        assert self.period.midpoint
        end = self.planned_start if self.period.has_one_price else self.end
        return end - timedelta(minutes=self.period.midpoint.minutes), end


@lru_cache(maxsize=4096)
def stops_of(listing: Listing) -> tuple[Stop, ...]:
    return tuple(_stops(listing)) if listing.rules.calendar.is_business_day(listing.day) else ()


def _stops(listing: Listing) -> Iterator[Stop]:
    plan, periods = listing.mode.book, listing.periods
    if plan is None:
        return
    for evening, slots in ((False, plan.schedule), (True, plan.evening if listing.security.evening else [])):
        trading = next((n for n, slot in enumerate(slots) if periods[slot.period].is_open_trading), 0)
        for position, slot in enumerate(slots):
            assert slots[0].start is not None
            yield Stop(
                code=slot.period,
                period=periods[slot.period],
                evening=evening,
                not_before=listing.moment(slot.start or slots[0].start),
                planned_start=listing.moment(slot.start or slots[position - 1].end),
                end=listing.moment(slot.end),
                random_seconds=slot.random_seconds,
                before_trading=position < trading,
            )


def new_day(listing: Listing, limits: Limits, yesterday: BookDay | None) -> BookDay:
    plan = listing.mode.book
    return BookDay(
        market=listing.rules.market,
        board=board(listing.instrument, listing.mode_code),
        day=listing.day,
        edition=listing.rules.hash,
        discrete=bool(yesterday and yesterday.discrete and plan and plan.discrete_auction),
        previous_close=limits.previous_close,
        lowest_price=limits.lowest,
        highest_price=limits.highest,
    )


def day_facts(state: BookDay, listing: Listing) -> DayFacts:
    return DayFacts(
        security=listing.security,
        previous_close=state.previous_close,
        last_price=state.last_price,
        auction_price=state.auction_price,
        closing_price=state.closing_price,
        average_price=state.turnover / state.volume if state.volume else None,
        late_average_price=state.late_turnover / state.late_volume if state.late_volume else None,
    )


def stops_ahead(state: BookDay, listing: Listing, first: int, now: datetime) -> Iterator[tuple[int, Stop]]:
    """The periods, from a position on, that are not over and would be held as things stand."""
    for position, stop in enumerate(stops_of(listing)[first:], first):
        held = stop.end > now and not (state.discrete and stop.before_trading)
        if held and (stop.period.held_if is None or stop.period.held_if.holds(day_facts(state, listing))):
            yield position, stop
