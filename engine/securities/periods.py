"""Moves a book from one period to the next."""

from collections.abc import Sequence
from datetime import timedelta

from engine.decision import Decision
from engine.securities.calls import uncross
from engine.securities.floor import Floor
from engine.securities.listing import Listing
from engine.securities.midpoints import block_calls, block_price, main_book_lags
from engine.securities.modes import Leftover
from engine.securities.orders import Orders, ranked
from engine.securities.registration import is_halted, limits_today
from engine.securities.timetable import day_facts, new_day, stops_ahead, stops_of
from schemas.securities import Uncrossed
from schemas.securities_registers import BookDay, SecurityClose
from schemas.values import Side, opposite

_BETWEEN_PERIODS = {"period": None, "period_price": None, "ends_by": None}


def opened(decision: Decision, listing: Listing, yesterday: BookDay | None, orders: Orders) -> Floor:
    """An empty book at this moment of its day. No memory changes, so the command may still be refused."""
    starts = [max(stop.window[0], decision.now) for stop in block_calls(listing) if stop.window[1] > decision.now]
    floor = Floor(decision, listing, new_day(listing, limits_today(decision, listing), yesterday), orders)
    floor.update(watch_at=min(starts, default=None))
    _find_period(floor, 0)
    return floor


def end_period(floor: Floor) -> Uncrossed | None:
    """Also ends the wait for a period."""
    decision, period, position = floor.decision, floor.period, floor.state.stop
    if main_book_lags(decision, floor.listing):
        floor.update(ends_at=decision.stamped_at + timedelta(seconds=1))
        return None
    if period is None:
        return move_on(floor, position)
    stops, outcome = stops_of(floor.listing), None
    if period.trading == "call":
        outcome = uncross(floor)
        floor.update(auction_price=outcome.price)
        if outcome.price is not None:
            _withdraw(floor, period.withdraws_if_priced, period.title)
    stop, following = stops[position], position + 1
    if period is not stop.period:
        assert outcome and floor.listing.mode.book and floor.listing.mode.book.discrete_auction
        floor.update(discrete=outcome.price is None)
        if decision.now < stop.end:
            following = position
        elif floor.listing.mode.book.discrete_auction.ends_session:
            following = position + sum(each.evening == stop.evening for each in stops[position:])
    return move_on(floor, following) or outcome


def move_on(floor: Floor, first: int) -> Uncrossed | None:
    """Leave the present period for the first one, from a position on, that is held."""
    stops, period = stops_of(floor.listing), floor.period
    evening = stops[floor.state.stop].evening
    if period:
        _withdraw(floor, period.withdraws, period.title)
        for order in floor.orders.having("active") if period.has_one_price else ():
            floor.set_aside(order)
    upcoming = next(stops_ahead(floor.state, floor.listing, first, floor.decision.now), None)
    if upcoming is None or upcoming[1].evening != evening:
        _end_session(floor, evening)
    _find_period(floor, first)
    return _seat_orders(floor)


def watch(floor: Floor) -> None:
    """A block auction's window opens."""
    now, calls = floor.decision.now, block_calls(floor.listing)
    begun = max((stop for stop in calls if stop.window[0] <= now), key=lambda stop: stop.window[1])
    assert begun.period.midpoint
    following = min((stop.window[0] for stop in calls if stop.window[0] > now), default=None)
    floor.update(watch_at=following, watch_until=begun.window[1], watch_lots=begun.period.midpoint.depth_lots)


def activate(floor: Floor) -> None:
    while (order := floor.orders.next_scheduled) and order.active_from and order.active_from <= floor.decision.now:
        if is_halted(floor.decision, order.instrument):
            floor.remove(order, "withdrawn", "Trading was halted at its activation time.")
        else:
            floor.admit(floor.blotter.change(order, queued=floor.decision.entry))


def _find_period(floor: Floor, first: int) -> None:
    decision, listing, now = floor.decision, floor.listing, floor.decision.now
    for position, stop in stops_ahead(floor.state, listing, first, now):
        code, period, ends_by = stop.code, stop.period, stop.end
        if now < stop.not_before:
            waiting = {"status": "waiting", "stop": position, "ending": f"{period.title} begins ({period.clause})"}
            floor.update(**_BETWEEN_PERIODS, **waiting, ends_at=stop.not_before)
            return
        ends_at = ends_by
        if stop.random_seconds:
            ends_at -= timedelta(milliseconds=decision.draw(f"end of period {position}", stop.random_seconds * 1000))
        if ends_at <= now:
            continue
        if floor.state.discrete and period.is_open_trading:
            assert listing.mode.book and listing.mode.book.discrete_auction
            discrete = listing.mode.book.discrete_auction
            code, period = discrete.period, listing.periods[discrete.period]
            ends_at = ends_by = min(now + timedelta(minutes=discrete.minutes), stop.end)
        price = period.price.value(day_facts(floor.state, listing)) if period.price else None
        if period.midpoint and period.has_one_price:
            price = block_price(decision, listing, stop)
        floor.update(
            status="call" if period.trading == "call" else "trading",
            stop=position,
            period=code,
            ends_at=ends_at,
            ends_by=ends_by,
            ending=f"{period.title} ends ({period.clause})",
            period_price=price if price is not None and price > 0 else None,
        )
        return
    floor.update(**_BETWEEN_PERIODS, status="closed", ending="", ends_at=None, watch_at=None)


def _seat_orders(floor: Floor) -> Uncrossed | None:
    """Those that the new period does not take go aside, and those that waited for it come in."""
    period, orders, outcome = floor.period, floor.orders, None
    if period is None:
        return None
    for order in orders.having("active"):
        unseated = period.trading == "continuous" and order.ticks is None
        if unseated or period.has_one_price or order.kind not in period.takes_part:
            floor.set_aside(order)
    if period.trading == "continuous" and orders.crossed:
        outcome = uncross(floor) if period.pricing else None
        _clear_cross(floor)
    waiting = [order for order in orders.having("waiting") if order.kind in period.takes_part]
    halted = bool(waiting) and period.trading == "continuous" and is_halted(floor.decision, floor.listing.instrument)
    for order in () if halted else ranked(waiting, period.priority if period.has_one_price else ()):
        floor.admit(order)
    return outcome


def _clear_cross(floor: Floor) -> None:
    """Continuous trading cannot start from a crossed book, as a halt during a call may leave one."""
    book = floor.orders.book
    sides: tuple[Side, ...] = ("buy", "sell") if floor.orders.crossed else ()
    for name in [ticket.id for side in sides for ticket in book.queue(side, book.best(opposite(side)))]:
        floor.remove(floor.orders.live[name], "withdrawn", "The auction found no price, and left this order crossed.")


def _withdraw(floor: Floor, kinds: Sequence[Leftover], title: str) -> None:
    for order in list(floor.orders.live.values()) if kinds else ():
        fleeting = order.status == "active" and order.balance in ("kill_balance", "fill_or_kill")
        if order.kind in kinds or (fleeting and "not to be enqueued" in kinds):
            floor.remove(order, "withdrawn", f"{title} ended.")


def _end_session(floor: Floor, evening: bool) -> None:
    listing, price = floor.listing, floor.state.last_price
    for order in list(floor.orders.live.values()):
        floor.remove(order, "withdrawn", "The session ended.")
    if evening or price is None:
        return
    floor.update(closing_price=price)
    if listing.mode_code == listing.main_mode:
        close = SecurityClose(
            market=floor.decision.market,
            instrument=listing.instrument,
            day=listing.day,
            price=price,
            previous=floor.state.previous_close,
            listed=listing.security.previous_close,
        )
        floor.decision.keep(close)
