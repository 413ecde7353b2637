"""A block auction's price comes from the security's main book, which records its midpoint while it is wanted."""

from datetime import datetime, timedelta
from decimal import Decimal
from functools import lru_cache

from engine.book.matching import OrderBook
from engine.decision import Decision
from engine.rounding import rounded
from engine.securities.listing import Listing, listing_of
from engine.securities.modes import TradingModes
from engine.securities.timetable import Stop, stops_of
from schemas.records import Between
from schemas.securities.commands import board
from schemas.securities.registers import BookDay, Midpoint, TradingHalt
from schemas.values import Side

_FINEST = Decimal("1E-9")
_MILLISECOND = timedelta(milliseconds=1)


@lru_cache(maxsize=4096)
def block_calls(listing: Listing) -> tuple[Stop, ...]:
    """The day's calls that take their price from this book."""
    if not listing.security.block_trading or listing.mode_code != listing.main_mode:
        return ()
    return tuple(
        stop
        for code, mode in listing.rules[TradingModes].modes.items()
        if mode.admits(listing.security)
        for stop in stops_of(listing_of(listing.rules, listing.instrument, code, listing.day, None))
        if stop.period.midpoint
    )


def midpoint_of(book: OrderBook, depth_lots: int, tick: Decimal) -> Decimal | None:
    bid, ask = _average(book, "buy", depth_lots), _average(book, "sell", depth_lots)
    return None if bid is None or ask is None else rounded((bid + ask) * tick / 2, _FINEST)


def _average(book: OrderBook, side: Side, depth_lots: int) -> Decimal | None:
    wanted, total = depth_lots, 0
    for order in book.queue(side) if depth_lots else ():
        assert order.price is not None
        lots = min(order.shown, wanted)
        wanted, total = wanted - lots, total + lots * order.price
        if not wanted:
            return Decimal(total) / depth_lots
    best = book.best(side)
    return None if best is None else Decimal(best)


def main_book(decision: Decision, listing: Listing) -> BookDay | None:
    return decision.find(BookDay, decision.market, board(listing.instrument, listing.main_mode))


def main_book_lags(decision: Decision, listing: Listing) -> bool:
    """After an outage each book catches up alone, and a block auction must not overtake its source of prices."""
    if listing.mode_code == listing.main_mode or not any(stop.period.midpoint for stop in stops_of(listing)):
        return False
    main = main_book(decision, listing)
    return main is not None and any(due and due < decision.now for due in (main.ends_at, main.watch_at))


def block_price(decision: Decision, listing: Listing, stop: Stop) -> Decimal | None:
    """None if the main book was halted within the window, or never had both a bid and an offer."""
    rules, (start, end) = stop.period.midpoint, stop.window
    assert rules
    halt = decision.find(TradingHalt, decision.market, listing.instrument)
    if halt and halt.since < end and (halt.lifted_at is None or halt.lifted_at > start):
        return None
    source = board(listing.instrument, listing.main_mode)
    samples = decision.select(Midpoint, market=decision.market, board=source, at=Between(start, end))
    ends = [*(sample.at for sample in samples[1:]), end]
    spans = [
        (sample.at, until, sample.price)
        for sample, until in zip(samples, ends, strict=False)
        if sample.price is not None and sample.at < until
    ]
    if not spans:
        return None
    for attempt in range(rules.draws):
        moment = start + _MILLISECOND * decision.draw(f"moment {attempt + 1}", (end - start) // _MILLISECOND)
        price = next((price for since, until, price in spans if since <= moment < until), None)
        if price is not None and _in_range(price, samples[0].market_price, rules.range_percent):
            return rounded(price, rules.step) or None
    return rounded(_average_over_time(spans), rules.step) or None


def _in_range(price: Decimal, market_price: Decimal | None, percent: Decimal | None) -> bool:
    return market_price is None or percent is None or abs(price - market_price) * 100 <= market_price * percent


def _average_over_time(spans: list[tuple[datetime, datetime, Decimal]]) -> Decimal:
    weighted = [(price, (until - since) // timedelta(microseconds=1)) for since, until, price in spans]
    return sum((price * weight for price, weight in weighted), Decimal(0)) / sum(weight for _, weight in weighted)
