"""Finds a security in a trading mode for a request, and what its book shows."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, Query
from sqlmodel import Session

from api.backend import Backend, TheBackend
from api.problems import not_found
from engine.rules.edition import Edition
from engine.securities.listing import Listing, listing_of
from engine.securities.modes import Period, TradingModes
from engine.securities.rules import Securities
from engine.securities.timetable import new_day, stops_ahead
from schemas.book import Depth
from schemas.commands import OVERSEER_ROLES, Actor
from schemas.interventions.suspensions import Suspension
from schemas.process import ProcessId
from schemas.securities.commands import BookStatus, book_process
from schemas.securities.negotiation import negotiation_process
from schemas.securities.registers import BookDay, SecurityClose, TradingHalt
from schemas.values import Code
from store import clock, depth
from store.registers import StoredRegisters

_OVERSEERS_LEVELS = 10


def securities_rules(backend: Backend, market: str) -> Edition:
    if Securities not in (rules := backend.rules(market)):
        raise not_found(f"trading in securities in the market '{market}'")
    return rules


def find_listing(
    market: Code,
    instrument: Code,
    backend: TheBackend,
    mode: Annotated[Code | None, Query(description="The trading mode; the security's main one if left out.")] = None,
) -> Listing:
    rules = securities_rules(backend, market)
    if (security := rules[Securities].listed.get(instrument)) is None:
        raise not_found(f"security {instrument}")
    if (mode := mode or rules[Securities].main_mode(security)) not in rules[TradingModes].modes:
        raise not_found(f"trading mode {mode}")
    return listing_of(rules, instrument, mode, rules.calendar.day_of(backend.now()), None)


Listed = Annotated[Listing, Depends(find_listing)]


def book_of(listing: Listing) -> ProcessId:
    if listing.mode.book is None:
        raise not_found(f"order book in the mode {listing.mode_code}")
    return book_process(listing.rules.market, listing.instrument, listing.mode_code)


def negotiation_of(listing: Listing) -> ProcessId:
    if listing.mode.negotiation is None:
        raise not_found(f"negotiation in the mode {listing.mode_code}")
    return negotiation_process(listing.rules.market, listing.instrument, listing.mode_code)


@dataclass
class BookView:
    """A book as it stands. One that has not opened today stands where its schedule would have it."""

    session: Session
    process: ProcessId
    listing: Listing
    state: BookDay
    sequence: int

    @classmethod
    def read(cls, backend: Backend, session: Session, listing: Listing) -> "BookView":
        process, registers, now = book_of(listing), StoredRegisters(session), clock.now(session)
        # First, so that whatever is read after it is at least as new.
        sequence = depth.sequence_of(session, process)
        state, today = registers.find(BookDay, process.market, process.name), listing.rules.calendar.day_of(now)
        if state and state.day == today:
            rules = backend.venue.rulebooks.edition(session, state.edition)
            return cls(
                session, process, listing_of(rules, listing.instrument, listing.mode_code, today, None), state, sequence
            )
        listing = listing_of(listing.rules, listing.instrument, listing.mode_code, today, None)
        state = new_day(
            listing, listing.limits(registers.find(SecurityClose, process.market, listing.instrument)), state
        )
        _, stop = next(stops_ahead(state, listing, 0, now), (0, None))
        if stop and stop.not_before <= now:
            state = state.model_copy(update={"period": stop.code, "ends_by": stop.end})
        return cls(session, process, listing, state, sequence)

    @property
    def period(self) -> Period | None:
        return self.listing.periods[self.state.period] if self.state.period else None

    def status(self) -> BookStatus:
        period, state = self.period, self.state
        registers, instrument = StoredRegisters(self.session), self.listing.instrument
        halt = registers.find(TradingHalt, state.market, instrument)
        general = registers.select(Suspension, market=state.market, scope="market", resumes_at=None)
        totals = period is not None and period.shows.totals
        return BookStatus(
            instrument=self.listing.instrument,
            mode=self.listing.mode_code,
            title=period.title if period else "Closed",
            trading=period.trading if period else "closed",
            halted=(halt is not None and halt.lifted_at is None) or any(each.concerns(instrument) for each in general),
            bid_lots=depth.shown_lots(self.session, self.process, "buy") if totals else None,
            ask_lots=depth.shown_lots(self.session, self.process, "sell") if totals else None,
            **state.model_dump(include=set(BookStatus.model_fields)),
        )

    def depth(self, reader: Actor) -> Depth:
        levels = self.period.shows.levels if self.period else 0
        if reader.role in OVERSEER_ROLES:
            levels = max(levels, _OVERSEERS_LEVELS)
        return depth.depth_of(self.session, self.process, self.listing.instrument, levels, self.listing.security.tick)
