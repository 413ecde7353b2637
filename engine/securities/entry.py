"""Registers an order in a book."""

from dataclasses import replace
from datetime import datetime
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

from engine.book.matching import Ticket
from engine.decision import Refused, refuse
from engine.members.standing import objections
from engine.rounding import rounded
from engine.rules.facts import Later
from engine.securities.blotter import part_in
from engine.securities.book_change import BookChange
from engine.securities.facts import BookFacts
from engine.securities.listing import Limits, listing_of
from engine.securities.midpoints import main_book
from engine.securities.orders import MOST_TICKS, in_the_book
from engine.securities.registration import Applicant, Application, identity_of
from engine.securities.rules import BookOrders
from engine.securities.timetable import day_facts, stops_of
from schemas.commands import Breach
from schemas.securities.clients import Functions, MemberFunctions
from schemas.securities.commands import EnterOrder, OrderKind
from schemas.securities.packages import Slice
from schemas.securities.registers import SecurityOrder
from schemas.values import opposite

_NO_FUNCTIONS = Functions()


def enter(change: BookChange, member: str, command: EnterOrder, package_until: datetime | None = None) -> SecurityOrder:
    decision, listing, state, period = change.decision, change.listing, change.state, change.period
    applicant, kind = Applicant(decision, member, command.client, command.account), _kind(change, command)
    active_from = listing.moment(command.active_from) if command.active_from else None
    if active_from and active_from <= decision.now:
        active_from = None
    at_once = period is not None and period.is_open_trading and kind in period.takes_part and not active_from
    # A market order to buy that trades at once needs what it will cost. Any other needs the most that it may.
    sweeps = at_once and command.side == "buy" and command.price is None and command.amount is None
    needed = Decimal(0) if sweeps else command.amount
    if needed is None:
        needed = listing.cover(command.side, command.lots, command.price or state.period_price or state.highest_price)
    as_sent = listing
    if command.settlement_code:
        as_sent = listing_of(listing.rules, listing.instrument, listing.mode_code, listing.day, command.settlement_code)
    application = Application(as_sent, applicant, command.side, command.lots, command.price, command.amount, needed)
    limits = Limits(state.previous_close, state.lowest_price, state.highest_price)
    application.screen(decision, limits, _broken(change, applicant, command, kind, package_until))
    _check_fit_for_book(change, application, command)
    if sweeps:
        _screen_sweep(change, application, limits, _sweep_cost(change, applicant, command))
    order = SecurityOrder(
        **application.filed(decision, command.ref),
        status="scheduled" if active_from else "active",
        kind=kind,
        balance=command.balance,
        visible=command.visible or 0,
        internal_only=command.internal_only,
        one_price=command.one_price,
        obligation="market maker"
        if command.market_maker
        else "price maintenance"
        if command.price_maintenance
        else None,
        active_from=active_from,
        queued=decision.entry,
    )
    change.blotter.register(order)
    return change.orders.note(order) if active_from else change.admit(order)


def order_in(change: BookChange, part: Slice) -> EnterOrder:
    """A package's order, with its limit drawn in to the deviation from the best opposite price."""
    order, tick = part.order, change.listing.security.tick
    # No member can choose a ref with this sign, so none can be in the way.
    changes: dict[str, object] = {"ref": f"{part.package}#{part.version}.{part.number}"}
    ticks = change.orders.book.best(opposite(order.side))
    if part.deviation and order.price is not None and ticks:
        best = ticks * tick
        room = part.deviation.absolute or best * (part.deviation.percent or 0) / 100
        if order.side == "buy":
            changes["price"] = min(order.price, rounded(best + room, tick, ROUND_FLOOR))
        else:
            changes["price"] = max(order.price, rounded(best - room, tick, ROUND_CEILING))
    return order.model_copy(update=changes)


def _kind(change: BookChange, command: EnterOrder) -> OrderKind:
    if command.quote:
        return "quote"
    if command.on_close:
        return "market on close" if command.price is None else "limit on close"
    if change.period and change.period.orders_are:
        return change.period.orders_are
    return "market" if command.price is None else "limit"


def _screen_sweep(change: BookChange, application: Application, limits: Limits, cost: Decimal) -> None:
    """The cost would tell what icebergs hide. So it is checked last, and a refusal gives the most that it could be."""
    try:
        replace(application, needed=cost).screen(change.decision, limits, [])
    except Refused:
        most = change.listing.cover("buy", application.lots, limits.highest)
        replace(application, needed=most).screen(change.decision, limits, [])
        raise


def _sweep_cost(change: BookChange, applicant: Applicant, command: EnterOrder) -> Decimal:
    """Lots beyond those that are shown count at the worst price in the book, where an iceberg may hide them."""
    avoids = in_the_book(identity_of(applicant), command.quote, command.internal_only).avoids
    by_shown = change.decision.rules[BookOrders].market_purchase_needs == "what the shown lots would cost"
    wanted, cost, lot_cost = command.lots, Decimal(0), Decimal(0)
    for resting in change.orders.book.within_reach(Ticket("", "buy", None, wanted, avoids=avoids)):
        if not wanted:
            break
        if not objections(part_in(change.orders.live[resting.id]), "match", change.decision):
            assert resting.price is not None
            lots = min(wanted, resting.shown if by_shown else resting.lots)
            lot_cost = change.listing.lot_cost(resting.price * change.listing.security.tick)
            wanted, cost = wanted - lots, cost + lots * lot_cost
    return cost + wanted * lot_cost if by_shown else cost


def _broken(
    change: BookChange, applicant: Applicant, command: EnterOrder, kind: OrderKind, package_until: datetime | None
) -> list[Breach]:
    decision, listing, period, orders = change.decision, change.listing, change.period, change.orders
    claimed = command.quote or command.market_maker or command.price_maintenance
    functions = decision.find(MemberFunctions, decision.market, applicant.member) if claimed else None
    main = main_book(decision, listing) if period and period.midpoint else None
    identity = identity_of(applicant)
    faces_own = change.takes_part(kind) and orders.crosses_own(identity, command.side, None)
    facts = BookFacts(
        now=decision.now,
        member=applicant.admission,
        security=listing.security,
        mode=listing.mode,
        order=command,
        kind=kind,
        functions=functions or _NO_FUNCTIONS,
        trading=period.trading if period else "closed",
        evening=period is not None and stops_of(listing)[change.state.stop].evening,
        period_price=change.state.period_price,
        crosses_own=faces_own and orders.crosses_own(identity, command.side, change.ticks(command.price)),
        faces_own=faces_own,
        main_book_in_discrete_auction=main is not None and main.discrete,
        package_until=package_until,
        day=Later(lambda: day_facts(change.state, listing)),
        live_orders=Later(lambda: sum(each.member == applicant.member for each in orders.live.values())),
    )
    breaches = decision.broken(decision.rules[BookOrders].checks, facts)
    return breaches + decision.broken(period.checks, facts) if period else breaches


def _check_fit_for_book(change: BookChange, application: Application, command: EnterOrder) -> None:
    """What no book could hold, whatever the rules allow."""
    listing, price = change.listing, command.price
    if change.period is None:
        refuse("book-open", "The book is closed.")
    if price is not None and (price % listing.security.tick or price >= MOST_TICKS * listing.security.tick):
        refuse("whole-ticks", f"A price must be a whole number of ticks, below {MOST_TICKS}.")
    if (command.visible or 0) < 0 or (price is not None and command.amount is not None):
        refuse("tradable", "An order cannot show less than nothing, or have both a price and an amount.")
    if application.listing.settlement_code != listing.settlement_code:
        refuse("one-settlement-code", f"Every trade in this book has the code {listing.settlement_code}.")
