"""Moves a book from one period to the next."""

from collections.abc import Sequence
from datetime import timedelta

from engine.decision import Decision
from engine.securities.book_change import BookChange
from engine.securities.calls import uncross
from engine.securities.halts import is_halted
from engine.securities.listing import Listing
from engine.securities.midpoints import block_calls, block_price, main_book_lags
from engine.securities.modes import Leftover
from engine.securities.orders import Orders, ranked
from engine.securities.registration import limits_today
from engine.securities.timetable import day_facts, new_day, stops_ahead, stops_of
from schemas.securities.commands import Uncrossed
from schemas.securities.registers import BookDay, SecurityClose
from schemas.values import Side, opposite

_BETWEEN_PERIODS = {"period": None, "period_price": None, "ends_by": None}


def opened(decision: Decision, listing: Listing, yesterday: BookDay | None, orders: Orders) -> BookChange:
    """An empty book at this moment of its day. No memory changes, so the command may still be refused."""
    starts = [max(stop.window[0], decision.now) for stop in block_calls(listing) if stop.window[1] > decision.now]
    change = BookChange(decision, listing, new_day(listing, limits_today(decision, listing), yesterday), orders)
    change.update(watch_at=min(starts, default=None))
    _find_period(change, 0)
    return change


def end_period(change: BookChange) -> Uncrossed | None:
    """Also ends the wait for a period."""
    decision, period, position = change.decision, change.period, change.state.stop
    if main_book_lags(decision, change.listing):
        change.update(ends_at=decision.stamped_at + timedelta(seconds=1))
        return None
    if period is None:
        return move_on(change, position)
    stops, outcome = stops_of(change.listing), None
    if period.trading == "call":
        outcome = uncross(change)
        change.update(auction_price=outcome.price)
        if outcome.price is not None:
            _withdraw(change, period.withdraws_if_priced, period.title)
    stop, following = stops[position], position + 1
    if period is not stop.period:
        assert outcome and change.listing.mode.book and change.listing.mode.book.discrete_auction
        change.update(discrete=outcome.price is None)
        if decision.now < stop.end:
            following = position
        elif change.listing.mode.book.discrete_auction.ends_session:
            following = position + sum(each.evening == stop.evening for each in stops[position:])
    return move_on(change, following) or outcome


def move_on(change: BookChange, first: int) -> Uncrossed | None:
    """Leave the present period for the first one, from a position on, that is held."""
    stops, period = stops_of(change.listing), change.period
    evening = stops[change.state.stop].evening
    if period:
        _withdraw(change, period.withdraws, period.title)
        for order in change.orders.having("active") if period.has_one_price else ():
            change.set_aside(order)
    upcoming = next(stops_ahead(change.state, change.listing, first, change.decision.now), None)
    if upcoming is None or upcoming[1].evening != evening:
        _end_session(change, evening)
    _find_period(change, first)
    return _seat_orders(change)


def watch(change: BookChange) -> None:
    """A block auction's window opens."""
    now, calls = change.decision.now, block_calls(change.listing)
    begun = max((stop for stop in calls if stop.window[0] <= now), key=lambda stop: stop.window[1])
    assert begun.period.midpoint
    following = min((stop.window[0] for stop in calls if stop.window[0] > now), default=None)
    change.update(watch_at=following, watch_until=begun.window[1], watch_lots=begun.period.midpoint.depth_lots)


def activate(change: BookChange) -> None:
    while (order := change.orders.next_scheduled) and order.active_from and order.active_from <= change.decision.now:
        if is_halted(change.decision, order.instrument):
            change.remove(order, "withdrawn", "Trading was halted at its activation time.")
        elif not change.withdraw_barred([order], "activation"):
            change.admit(change.blotter.change(order, queued=change.decision.entry))


def _find_period(change: BookChange, first: int) -> None:
    decision, listing, now = change.decision, change.listing, change.decision.now
    for position, stop in stops_ahead(change.state, listing, first, now):
        code, period, ends_by = stop.code, stop.period, stop.end
        if now < stop.not_before:
            waiting = {"status": "waiting", "stop": position, "ending": f"{period.title} begins ({period.clause})"}
            change.update(**_BETWEEN_PERIODS, **waiting, ends_at=stop.not_before)
            return
        ends_at = ends_by
        if stop.random_seconds:
            ends_at -= timedelta(milliseconds=decision.draw(f"end of period {position}", stop.random_seconds * 1000))
        if ends_at <= now:
            continue
        if change.state.discrete and period.is_open_trading:
            assert listing.mode.book and listing.mode.book.discrete_auction
            discrete = listing.mode.book.discrete_auction
            code, period = discrete.period, listing.periods[discrete.period]
            ends_at = ends_by = min(now + timedelta(minutes=discrete.minutes), stop.end)
        price = period.price.value(day_facts(change.state, listing)) if period.price else None
        if period.midpoint and period.has_one_price:
            price = block_price(decision, listing, stop)
        change.update(
            status="call" if period.trading == "call" else "trading",
            stop=position,
            period=code,
            ends_at=ends_at,
            ends_by=ends_by,
            ending=f"{period.title} ends ({period.clause})",
            period_price=price if price is not None and price > 0 else None,
        )
        return
    change.update(**_BETWEEN_PERIODS, status="closed", ending="", ends_at=None, watch_at=None)


def _seat_orders(change: BookChange) -> Uncrossed | None:
    """Those that the new period does not take go aside, and those that waited for it come in."""
    period, orders, outcome = change.period, change.orders, None
    if period is None:
        return None
    for order in orders.having("active"):
        unseated = period.trading == "continuous" and order.ticks is None
        if unseated or period.has_one_price or order.kind not in period.takes_part:
            change.set_aside(order)
    if period.trading == "continuous" and orders.crossed:
        outcome = uncross(change) if period.pricing else None
        _clear_cross(change)
    waiting = [order for order in orders.having("waiting") if order.kind in period.takes_part]
    halted = bool(waiting) and period.trading == "continuous" and is_halted(change.decision, change.listing.instrument)
    for order in () if halted else ranked(waiting, period.priority if period.has_one_price else ()):
        if order.id in orders.live and not change.withdraw_barred([order], "activation"):
            change.admit(order)
    return outcome


def _clear_cross(change: BookChange) -> None:
    """Continuous trading cannot start from a crossed book, as a halt during a call may leave one."""
    book = change.orders.book
    sides: tuple[Side, ...] = ("buy", "sell") if change.orders.crossed else ()
    for name in [ticket.id for side in sides for ticket in book.queue(side, book.best(opposite(side)))]:
        change.remove(change.orders.live[name], "withdrawn", "The auction found no price, and left this order crossed.")


def _withdraw(change: BookChange, kinds: Sequence[Leftover], title: str) -> None:
    for order in list(change.orders.live.values()) if kinds else ():
        fleeting = order.status == "active" and order.balance in ("kill_balance", "fill_or_kill")
        if order.kind in kinds or (fleeting and "not to be enqueued" in kinds):
            change.remove(order, "withdrawn", f"{title} ended.")


def _end_session(change: BookChange, evening: bool) -> None:
    listing, price = change.listing, change.state.last_price
    for order in list(change.orders.live.values()):
        change.remove(order, "withdrawn", "The session ended.")
    if evening or price is None:
        return
    change.update(closing_price=price)
    if listing.mode_code == listing.main_mode:
        close = SecurityClose(
            market=change.decision.market,
            instrument=listing.instrument,
            day=listing.day,
            price=price,
            previous=change.state.previous_close,
            listed=listing.security.previous_close,
        )
        change.decision.keep(close)
