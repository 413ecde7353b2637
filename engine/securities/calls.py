"""The end of a call auction: its price, and who trades at it."""

from collections import Counter, deque
from collections.abc import Sequence
from decimal import Decimal

from engine.book.uncross import call_price, candidates
from engine.securities.book_change import BookChange
from engine.securities.facts import CallFacts
from engine.securities.halts import is_halted
from engine.securities.midpoints import block_price
from engine.securities.modes import Pricing, Priority
from engine.securities.orders import ranked
from engine.securities.registration import lots_at
from engine.securities.timetable import day_facts, stops_of
from schemas.commands import Breach
from schemas.securities.commands import Uncrossed
from schemas.securities.registers import SecurityOrder
from schemas.values import Side

Shares = list[tuple[SecurityOrder, int]]


def uncross(change: BookChange) -> Uncrossed:
    """A halted security gets no price."""
    period, state, listing = change.period, change.state, change.listing
    assert period and state.period
    change.withdraw_barred(change.orders.having("active"), "match")
    orders, price, breaches = change.orders.having("active"), state.period_price, list[Breach]()
    if is_halted(change.decision, listing.instrument):
        price = None
    elif period.pricing:
        facts = _calculated(change, orders, period.pricing)
        price, breaches = _taken(change, facts, period.pricing)
        if period.pricing.withdraws_all_if and period.pricing.withdraws_all_if.holds(facts):
            for order in list(change.orders.live.values()):
                change.remove(order, "withdrawn", f"The auction's price was out of bounds ({period.pricing.clause}).")
            price = None
    elif period.midpoint and not period.has_one_price:
        price = block_price(change.decision, listing, stops_of(listing)[state.stop])
    lots = 0 if price is None else _execute(change, orders, price, period.priority)
    return Uncrossed(period=state.period, price=price, lots=lots, breaches=breaches)


def _calculated(change: BookChange, orders: list[SecurityOrder], pricing: Pricing) -> CallFacts:
    listing, day = change.listing, day_facts(change.state, change.listing)
    tick = listing.security.tick
    bids, asks = dict(change.orders.book.volumes("buy")), dict(change.orders.book.volumes("sell"))
    buying = [order for order in orders if order.price is None and order.side == "buy"]
    by_amount = [order for order in buying if order.amount is not None]
    by_lots = sum(order.left for order in buying if order.amount is None)
    market_supply = sum(order.left for order in orders if order.price is None and order.side == "sell")

    def market_demand(ticks: Decimal | int) -> int:
        return by_lots + sum(lots_at(order, ticks * tick, listing) for order in by_amount)

    reference = pricing.reference.value(day) if pricing.reference else None
    ticks = call_price(
        candidates(bids, asks, market_demand, market_supply), pricing.tie_breaks, reference and reference / tick
    )
    wanted, traded = market_demand(ticks) if ticks else by_lots, 0
    if ticks:
        demand = wanted + sum(lots for price, lots in bids.items() if price >= ticks)
        traded = min(demand, market_supply + sum(lots for price, lots in asks.items() if price <= ticks))
    facts = CallFacts(
        day=day,
        price=ticks and ticks * tick,
        limit_orders_cross=change.orders.crossed,
        market_lots_left=max(wanted - traded, 0) + max(market_supply - traded, 0),
        members=len({order.member for order in orders}),
        demand=sum(bids.values()) * listing.lot,
        supply=sum(asks.values()) * listing.lot,
        average_bid=_average(bids, tick),
        average_offer=_average(asks, tick),
    )
    if facts.price is None and pricing.without_cross:
        facts.price = pricing.without_cross.value(facts)
    return facts


def _average(lots_by_ticks: dict[int, int], tick: Decimal) -> Decimal | None:
    lots = sum(lots_by_ticks.values())
    return tick * sum(ticks * each for ticks, each in lots_by_ticks.items()) / lots if lots else None


def _taken(change: BookChange, facts: CallFacts, pricing: Pricing) -> tuple[Decimal | None, list[Breach]]:
    breaches = change.decision.broken(pricing.checks, facts) if pricing.checks else []
    price = None if breaches else facts.price
    if price is None and pricing.otherwise:
        price = pricing.otherwise.value(facts)
    return (price if price is not None and price > 0 else None), breaches


def _execute(change: BookChange, orders: list[SecurityOrder], price: Decimal, priority: Sequence[Priority]) -> int:
    willing = ranked((order for order in orders if lots_at(order, price, change.listing)), priority)
    shares = _shared_out([(order, lots_at(order, price, change.listing)) for order in willing])
    sellers = deque((order.id, lots) for order, lots in shares if order.side == "sell")
    for buy, wanted in shares:
        while buy.side == "buy" and wanted:
            sell, offered = sellers.popleft()
            lots = min(wanted, offered)
            change.cross(buy.id, sell, lots, price)
            wanted -= lots
            if offered > lots:
                sellers.appendleft((sell, offered - lots))
    return sum(lots for _, lots in shares) // 2


def _shared_out(willing: Shares) -> Shares:
    """As many lots to each side, in order. An order that must fill or die and would be split drops out."""
    while True:
        totals: Counter[Side] = Counter()
        for order, lots in willing:
            totals[order.side] += lots
        room = dict.fromkeys(("buy", "sell"), min(totals["buy"], totals["sell"]))
        shares, split = Shares(), None
        for order, lots in willing:
            if share := min(lots, room[order.side]):
                shares.append((order, share))
                room[order.side] -= share
                split = order if share < lots and order.balance == "fill_or_kill" else split
        if split is None:
            return shares
        willing = [each for each in willing if each[0] is not split]
