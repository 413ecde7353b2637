"""Orders, the check before they are registered, and the trades that make positions."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal

from engine.book.matching import OrderBook, Ticket
from engine.clearing.contracts import is_last_day_for_metal
from engine.clearing.cover import Cover, accrue, covers, fees, payer, unsettled_loss
from engine.clearing.facts import ContractOrderFacts, Free
from engine.clearing.house import House
from engine.clearing.margin import order_losses
from engine.clearing.pricing import carried, price_range, worth
from engine.clearing.rules import ClearingDay, ClearingFees, DerivativeOrders
from engine.decision import Decision, refuse
from engine.members.standing import Part, barred_among
from engine.notices import notify, some_of
from engine.rules.edition import Edition
from engine.rules.facts import Later
from schemas.book import Cancel, Reduce, Remainder
from schemas.clearing.commands import ContractOrder
from schemas.clearing.derivatives import (
    Contract,
    ContractOrderTaken,
    DerivativeOrder,
    DerivativeTrade,
    MarginEffect,
    MarginQuote,
    TradeKind,
    Written,
)
from schemas.clearing.registers import NO_DUES
from schemas.members.admission import Member
from schemas.values import Side, opposite


@dataclass(frozen=True, slots=True)
class Party:
    section: str
    kind: TradeKind
    order_ref: str | None = None


def is_trading(house: House, rules: Edition, now: datetime) -> bool:
    return house.state.clearing is None and rules[ClearingDay].next_trading(now, rules.calendar) == now


def clears_for_itself(house: House, member: Member | None) -> bool:
    if member is None or member.status != "admitted":
        return False
    return member.code not in house.owners or house.owners[member.code].clearing_member


def _worst_price(contract: Contract, order: ContractOrder) -> Decimal:
    return price_range(contract)[order.side == "buy"] if order.price is None else order.price


def _assessed(
    house: House, order: ContractOrder, code: str, member: Member | None, rules: Edition, now: datetime
) -> tuple[ContractOrderFacts, tuple[Cover, ...], tuple[Cover, ...]]:
    """The facts of an order for the section `code`, and the three levels without it and with it."""
    contract, section, account = house.contract(order.instrument), house.sections[code], house.account_of(code)
    cluster, clearer = house.clusters[section.cluster], house.members[section.member]
    before = covers(house, code)
    losses = order_losses(contract, order.side, max(order.lots, 0), _worst_price(contract, order))
    with house.supposing([(code, contract.spread, losses)]):
        after = covers(house, code)
    held = house.position(code, order.instrument).lots
    closable = (-held if order.side == "buy" else held) - house.working[code, order.instrument, order.side]
    bars = (section.restricted, cluster.restricted)
    lowest, highest = price_range(contract)

    def own() -> list[str]:
        return [each.code for each in house.sections.values() if each.member == section.member]

    facts = ContractOrderFacts(
        trading=is_trading(house, rules, now),
        contract_trades=contract.status == "trading",
        admitted=clears_for_itself(house, member),
        side=order.side,
        lots=order.lots,
        price=order.price,
        visible=order.visible,
        tick=contract.terms.tick,
        lowest_price=lowest,
        highest_price=highest,
        opens_position=order.lots > closable,
        closing_only=clearer.closing_only is not None,
        in_close_out=account.default is not None,
        cannot_deliver=is_last_day_for_metal(contract, rules.calendar.day_of(now))
        and "metal" not in clearer.delivery_accounts,
        liquidation_section=section.liquidation,
        awaits_owner=cluster.type == "segregated" and cluster.owner is None,
        frozen=cluster.frozen,
        porting_bars=cluster.porting_bars,
        account_restricted=account.restricted,
        restriction_bars="orders" if "orders" in bars else "opening" if "opening" in bars else None,
        section=before[0].becoming(after[0]),
        cluster=before[1].becoming(after[1]),
        account=Free(before[2].free, after[2].free),
        unsettled_loss=unsettled_loss(house, account.code),
        past_last_day=(contract.terms.last_day or date.max) < rules.calendar.day_of(now),
        instrument=order.instrument,
        member=member,
        settlement_price=contract.price,
        position=Later(lambda: sum(house.position(each, order.instrument).lots for each in own())),
        working_lots=Later(lambda: sum(house.working[each, order.instrument, order.side] for each in own())),
    )
    return facts, before, after


def quote(house: House, order: ContractOrder, member: Member, rules: Edition, now: datetime) -> MarginQuote:
    section = house.section(order.section, member.code)
    facts, before, after = _assessed(house, order, section.code, member, rules, now)
    codes = (section.code, section.cluster, house.account_of(section.code).code)
    of_section, of_cluster, of_account = (
        MarginEffect(
            code=code,
            limit=old.limit if old.checked else None,
            margin_before=old.margin,
            margin_after=new.margin,
            free_before=old.free if old.checked else None,
            free_after=new.free if old.checked else None,
        )
        for code, old, new in zip(codes, before, after, strict=True)
    )
    breaches = rules[DerivativeOrders].checks.broken(facts, rules.zone)
    return MarginQuote(section=of_section, cluster=of_cluster, account=of_account, breaches=breaches)


def place(house: House, command: ContractOrder, decision: Decision) -> ContractOrderTaken:
    section = house.section(command.section, decision.by.name)
    facts, *_ = _assessed(house, command, section.code, decision.member(), decision.rules, decision.now)
    decision.enforce(decision.rules[DerivativeOrders].checks, facts)
    contract = house.contracts[command.instrument]
    price = _worst_price(contract, command)
    if house.state.clearing or contract.status != "trading":
        refuse("book-open", f"The book of {contract.instrument} is closed.")
    if command.lots <= 0 or price % contract.terms.tick or (command.visible is not None and command.visible <= 0):
        refuse("possible-order", "An order needs lots above zero, and a price on the tick.")
    order = DerivativeOrder(
        **command.model_dump(exclude={"section"}),
        market=house.market,
        member=section.member,
        section=section.code,
        entry=decision.entry,
        at=decision.now,
        status="live",
        filled_lots=0,
        live_lots=0,
        shown_lots=0,
        place=0,
    )
    remainder = command.balance
    if command.price is None and remainder != "fill_or_kill":
        remainder = "kill_balance"
    ticket = house.ticket(order, price, command.lots)
    if command.price is not None or command.balance != "enqueue_or_kill":
        match(house, contract, ticket, remainder, Party(section.code, "book", order.ref), decision)
    return _taken(_follow(house, order, ticket, command.lots - ticket.lots, decision))


def match(
    house: House, contract: Contract, ticket: Ticket, remainder: Remainder, taker: Party, decision: Decision
) -> None:
    _clear_way_of_barred(house, house.books[contract.instrument], ticket, decision)
    rules = decision.rules[DerivativeOrders].at_one_price
    share = rules.sharing(contract.instrument, lambda it: house.orders[it.id].member, decision) if rules else None
    for resting, lots in house.books[contract.instrument].enter(ticket, remainder, share=share):
        order = _follow(house, house.orders[resting.id], resting, lots, decision)
        assert order.price is not None
        maker = Party(order.section, "book", order.ref)
        buyer, seller = (taker, maker) if ticket.side == "buy" else (maker, taker)
        trade(house, contract, buyer, seller, lots, order.price, decision, aggressor=ticket.side)


def _clear_way_of_barred(house: House, book: OrderBook, ticket: Ticket, decision: Decision) -> None:
    """The house hears of a suspension by a message, which an order can overtake."""
    is_shared = decision.rules[DerivativeOrders].at_one_price is not None
    while barred := barred_among(
        (Part(house.orders[each.id].member, each.side) for each in book.may_meet(ticket, whole_levels=is_shared)),
        "match",
        decision,
    ):
        for part, breach in barred.items():
            orders = (house.orders[each.id] for each in book.queue(part.side))
            cancel_all(
                house, [each for each in orders if each.member == part.code], breach.message, breach.clause, decision
            )


def _follow(house: House, order: DerivativeOrder, ticket: Ticket, traded: int, decision: Decision) -> DerivativeOrder:
    """Bring an order's record into line with its ticket."""
    changes: dict[str, object] = {"status": "killed" if ticket.lots else "filled", "live_lots": 0, "shown_lots": 0}
    if ticket.id in house.books[order.instrument]:
        changes = {"live_lots": ticket.lots, "shown_lots": ticket.shown, "place": ticket.place}
    return house.keep(order.model_copy(update={**changes, "filled_lots": order.filled_lots + traded}), decision)


def _taken(order: DerivativeOrder) -> ContractOrderTaken:
    return ContractOrderTaken(status=order.status, filled_lots=order.filled_lots, live_lots=order.live_lots)


def withdraw(house: House, command: Cancel | Reduce, decision: Decision) -> ContractOrderTaken:
    order = house.orders.get(f"{decision.by.name}/{command.order}")
    if order is None:
        refuse("live-order", f"You have no active order {command.order}.")
    if isinstance(command, Reduce) and command.by <= 0:
        refuse("positive-lots", "An order can be reduced only by lots above zero.")
    if isinstance(command, Cancel) or command.by >= order.live_lots:
        return _taken(_cancelled(house, order, None, decision))
    return _taken(_follow(house, order, house.books[order.instrument].reduce(order.id, command.by), 0, decision))


def cancel_all(house: House, orders: list[DerivativeOrder], reason: str, clause: str, decision: Decision) -> int:
    """Each member is told once."""
    refs: dict[str, list[str]] = {}
    for order in orders:
        _cancelled(house, order, f"{reason} ({clause})", decision)
        refs.setdefault(order.member, []).append(order.ref)
    for member, own in refs.items():
        notify(decision, member, topic="orders-cancelled", clause=clause, text=f"Cancelled: {some_of(own)}. {reason}")
    return len(orders)


def _cancelled(house: House, order: DerivativeOrder, reason: str | None, decision: Decision) -> DerivativeOrder:
    house.books[order.instrument].cancel(order.id)
    return house.change(order, decision, status="cancelled", live_lots=0, shown_lots=0, reason=reason)


def cancel_beyond_range(house: House, contract: Contract, clause: str, decision: Decision) -> int:
    """Cancel the orders that a new price range, or the end of the contract, no longer allows to trade."""
    book, (lowest, highest) = house.books[contract.instrument], price_range(contract)
    if contract.status == "trading":
        tick = contract.terms.tick
        tickets = [*book.queue("buy", int(highest / tick) + 1), *book.queue("sell", int(lowest / tick) - 1)]
        reason = "The price range has moved past the order."
    else:
        tickets, reason = [*book.queue("buy"), *book.queue("sell")], "The contract's last trading day is over."
    return cancel_all(house, [house.orders[ticket.id] for ticket in tickets], reason, clause, decision)


def check_again(house: House, account: str, decision: Decision) -> int:
    """Put the account's active orders through the checks as if they arrived anew, in their order."""
    orders = house.orders_in(house.sections_in(account))
    if not orders:
        return 0
    member, cancelled = decision.member(house.accounts[account].member), 0
    for order in orders:
        house.remember(order.model_copy(update={"live_lots": 0}))
    for order in orders:
        anew = ContractOrder(
            ref=order.ref, instrument=order.instrument, side=order.side, lots=order.live_lots, price=order.price
        )
        facts, *_ = _assessed(house, anew, order.section, member, decision.rules, decision.now)
        facts.trading = True
        house.remember(order)
        if breaches := decision.broken(decision.rules[DerivativeOrders].checks, facts):
            cancelled += cancel_all(house, [order], breaches[0].message, breaches[0].clause, decision)
    return cancelled


def trade(
    house: House,
    contract: Contract,
    buyer: Party,
    seller: Party,
    lots: int,
    price: Decimal,
    decision: Decision,
    aggressor: Side | None = None,
) -> None:
    """The clearing house sells to the one and buys from the other."""
    rules, line = decision.rules[ClearingFees], decision.next_line()
    tariffs = {"book": rules.trade, "closing": rules.closing_trade, "balancing": rules.balancing_trade}
    sides: tuple[tuple[Side, Party, int], ...] = (("buy", buyer, lots), ("sell", seller, -lots))
    for side, party, signed in sides:
        dues, member = NO_DUES, payer(house, party.section, decision)
        if party.kind in tariffs:
            dues = fees(tariffs[party.kind], contract, lots, decision, member, maker=aggressor == opposite(side))
        accrue(house, party.section, dues, decision)
        book(
            house,
            party.section,
            contract,
            signed,
            price,
            decision,
            [Written(entry=decision.entry, line=line, lots=lots)],
        )
        decision.keep(
            DerivativeTrade(
                market=house.market,
                entry=decision.entry,
                line=line,
                side=side,
                at=decision.now,
                member=house.sections[party.section].member,
                section=party.section,
                instrument=contract.instrument,
                lots=lots,
                price=price,
                kind=party.kind,
                order_ref=party.order_ref,
                aggressor=aggressor,
                exchange_fee=-dues.exchange_fees,
                clearing_fee=-dues.clearing_fees,
            )
        )


def book(
    house: House,
    section: str,
    contract: Contract,
    lots: int,
    price: Decimal,
    decision: Decision,
    sold_in: list[Written] | None = None,
) -> list[Written]:
    """Add `lots` at `price` to a position. `sold_in` are their trades, where they are sold.

    Returns the written options that this buys back, which are the earliest.
    """
    position = house.position(section, contract.instrument)
    total, booked = position.lots + lots, position.booked + lots * worth(contract, price)
    written: list[Written] = []
    bought_back: list[Written] = []
    if contract.terms.option:
        written = sorted(
            (*position.written, *(sold_in or () if lots < 0 else ())), key=lambda each: (each.entry, each.line)
        )
        surplus = sum(each.lots for each in written) - max(0, -total)
        while surplus > 0:
            first = written.pop(0)
            bought_back.append(first.model_copy(update={"lots": min(surplus, first.lots)}))
            if first.lots > surplus:
                written.insert(0, first.model_copy(update={"lots": first.lots - surplus}))
            surplus -= first.lots
    house.change(position, decision, lots=total, booked=booked, written=tuple(written), open=bool(total or booked))
    return bought_back


def shift(house: House, contract: Contract, source: str, target: str, lots: int, decision: Decision) -> None:
    """Move signed `lots` between sections at the price at which they stand. Written options keep their turn."""
    price = carried(contract)
    sold_in = book(house, source, contract, -lots, price, decision)
    book(house, target, contract, lots, price, decision, sold_in)
