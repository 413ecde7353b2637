"""Reads each mechanism's order events from what it has written anyway, so trading does nothing for them.

Registers have orders and trades. Only the journal has the time of a cancellation, and what a change changed.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime
from itertools import groupby
from typing import Any, NamedTuple, TypeVar, get_args

from engine.auction.rules import Bids, Proposals
from engine.clearing.rules import Derivatives
from engine.decision import asking_for
from engine.rules.edition import Edition
from engine.rules.sections import Section
from engine.securities.rules import Securities
from schemas.auction.commands import Bid, WithdrawBid, auction_process
from schemas.auction.registers import Agreement, Auction, Order
from schemas.book import Cancel, Reduce
from schemas.clearing.commands import house_process
from schemas.clearing.derivatives import DerivativeOrder, DerivativeTrade
from schemas.commands import Answer, Envelope
from schemas.oversight.sequences import EventKind, OrderEvent
from schemas.process import Deadline, ProcessId
from schemas.records import Between, R, Registers
from schemas.securities.registers import BookDay, Execution, SecurityOrder


@dataclass(frozen=True)
class Past:
    """What a venue has stored."""

    registers: Registers
    accepted: Callable[[ProcessId, tuple[str, ...], datetime], list[tuple[Envelope, Answer]]]
    """A process's accepted commands of these names, in order, from a moment on."""


class AcceptedInMemory:
    """`Past.accepted` for a market that has no database."""

    def __init__(self) -> None:
        self._by_process: defaultdict[str, list[tuple[Envelope, Answer]]] = defaultdict(list)

    def note(self, process: str, cause: Envelope | Deadline, answer: Answer) -> None:
        if isinstance(cause, Envelope) and cause.do in (*_WITHDRAWALS, *_OF_BIDS) and answer.outcome == "accepted":
            self._by_process[process].append((cause, answer))

    def __call__(self, process: ProcessId, names: tuple[str, ...], since: datetime) -> list[tuple[Envelope, Answer]]:
        noted = self._by_process[str(process)]
        return [(command, answer) for command, answer in noted if command.do in names and answer.at >= since]


S = TypeVar("S", Execution, DerivativeTrade)
_WITHDRAWALS = (Cancel.do, Reduce.do)
_OF_BIDS = (Bid.do, WithdrawBid.do)


def order_events(past: Past, rules: Edition, since: datetime, until: datetime) -> list[OrderEvent]:
    read = (each.read(past, rules, Between(since, until)) for section, each in _SOURCES.items() if section in rules)
    return sorted((event for events in read for event in events if since <= event.at <= until), key=OrderEvent.place)


def kinds_in(rules: Edition) -> set[EventKind]:
    kinds = {kind for section, source in _SOURCES.items() if section in rules for kind in source.kinds}
    return kinds | {"cancelled"} if Bids in rules and rules[Bids].withdrawal else kinds


def _of_securities(past: Past, rules: Edition, during: Between) -> Iterator[OrderEvent]:
    market, registers = rules.market, past.registers
    books = {
        each.board: ProcessId(market=market, kind="book", name=each.board)
        for each in registers.select(BookDay, market=market)
    }

    def entered(order: SecurityOrder) -> OrderEvent:
        return _entered(order, books[order.board], entry=order.number, client=order.client, book=order.board)

    orders = {each.key(): entered(each) for each in registers.select(SecurityOrder, market=market, at=during)}
    yield from orders.values()
    for board, process in books.items():
        for command, answer in past.accepted(process, _WITHDRAWALS, during.first):
            key = market, command.by.name, board, command.fields["order"]
            order = orders.get(key) or entered(_found(registers, SecurityOrder, *key))
            yield _withdrawn(order, answer, answer.result["left"])
    boards = {str(process): board for board, process in books.items()}
    for own, other in _sides(registers.select(Execution, market=market, at=during)):
        if book := boards.get(own.process):
            name = asking_for(SecurityOrder, (market, own.member, book, own.order))
            yield _traded(
                own,
                other,
                process=own.process,
                entry=own.sequence,
                client=own.client,
                book=book,
                order=name,
                ref=own.order,
            )


def _of_derivatives(past: Past, rules: Edition, during: Between) -> Iterator[OrderEvent]:
    market, registers, house = rules.market, past.registers, house_process(rules.market)
    orders = {(each.member, each.ref): each for each in registers.select(DerivativeOrder, market=market, at=during)}

    def entered(order: DerivativeOrder) -> OrderEvent:
        return _entered(order, house, entry=order.entry, client=order.section, book=order.instrument)

    yield from map(entered, orders.values())
    withdrawals = past.accepted(house, _WITHDRAWALS, during.first)
    for name in {_order_in(command) for command, _ in withdrawals} - orders.keys():
        orders[name] = _found(registers, DerivativeOrder, market, *name)
    # An order may rest for days, and the lots that a cancellation takes depend on every reduction since.
    oldest = min((order.at for order in orders.values()), default=during.first)
    reduced_by: Counter[tuple[str, str]] = Counter()
    for command, answer in past.accepted(house, (Reduce.do,), oldest):
        if answer.result["status"] != "cancelled":
            reduced_by[_order_in(command)] += command.fields["by"]
    for command, answer in withdrawals:
        order = orders[name := _order_in(command)]
        lots = answer.result["live_lots"] or order.lots - order.filled_lots - reduced_by[name]
        yield _withdrawn(entered(order), answer, lots)
    for own, other in _sides(registers.select(DerivativeTrade, market=market, at=during)):
        # What the clearing house forces on a member is no order of that member's.
        if own.kind == "book":
            yield _traded(
                own,
                other,
                process=str(house),
                entry=own.entry,
                client=own.section,
                book=own.instrument,
                order=asking_for(DerivativeOrder, (market, own.member, own.order_ref)),
                ref=own.order_ref,
            )


def _of_auctions(past: Past, rules: Edition, during: Between) -> Iterator[OrderEvent]:
    market, registers = rules.market, past.registers
    days = Between(rules.calendar.day_of(during.first), rules.calendar.day_of(during.last))
    first_of: dict[str, str] = {}
    """Each order's id, and that of the first order which it improves."""
    events: dict[str, OrderEvent] = {}
    filed = registers.select(Order, market=market, date=days)
    for (name, session), group in groupby(filed, lambda each: (each.auction, each.session)):
        # The client's own orders have no ref. The exchange files them at the close.
        orders = {(each.member, each.ref): each for each in group if each.ref}
        process, auction = auction_process(market, name), _found(registers, Auction, market, name, session)
        opened = min((each.filed_at for each in orders.values()), default=during.last)
        for command, answer in past.accepted(process, _OF_BIDS, opened):
            if command.do == WithdrawBid.do:
                if event := events.get(answer.result["id"]):
                    changes = {"id": f"{process}, entry {answer.entry}", "at": answer.at, "entry": answer.entry}
                    yield event.model_copy(update={"kind": "cancelled", **changes})
            elif order := orders.get((command.by.name, command.ref)):
                improves = command.fields.get("improves")
                replaced = orders.get((order.member, improves)) if improves else None
                first_of[order.id] = first_of[replaced.id] if replaced else order.id
                events[order.id] = OrderEvent(
                    **order.model_dump(include={"id", "member", "ref", "side", "lots", "price"}),
                    kind="changed" if improves else "entered",
                    at=order.filed_at,
                    process=str(process),
                    entry=answer.entry,
                    product=auction.commodity,
                    book=f"{name}:{session}",
                    order=first_of[order.id],
                )
                yield events[order.id]
    for own in registers.select(Agreement, market=market, date=days):
        yield OrderEvent(
            **own.model_dump(include={"member", "side", "lots", "price", "counterparty"}),
            id=asking_for(Agreement, own.key()),
            kind="traded",
            at=own.registered_at,
            process=str(auction_process(market, own.auction)),
            entry=None,
            line=own.number,
            product=own.commodity,
            book=f"{own.auction}:{own.session}",
            order=first_of.get(own.order, own.order),
            ref=own.order_ref,
        )


def _entered(order: SecurityOrder | DerivativeOrder, process: ProcessId, **where: Any) -> OrderEvent:
    name = asking_for(type(order), order.key())
    return OrderEvent(
        **where,
        id=name,
        kind="entered",
        at=order.at,
        process=str(process),
        member=order.member,
        product=order.instrument,
        order=name,
        ref=order.ref,
        side=order.side,
        lots=order.lots,
        price=order.price,
    )


def _withdrawn(entered: OrderEvent, answer: Answer, lots: int) -> OrderEvent:
    """A reduction that leaves nothing is a cancellation."""
    kind = "cancelled" if answer.result["status"] == "cancelled" else "changed"
    name = f"{entered.process}, entry {answer.entry}"
    return entered.model_copy(update={"id": name, "kind": kind, "at": answer.at, "entry": answer.entry, "lots": lots})


def _traded(own: S, other: S, **where: Any) -> OrderEvent:
    return OrderEvent(
        **where,
        id=asking_for(type(own), own.key()),
        kind="traded",
        at=own.at,
        line=own.line,
        member=own.member,
        product=own.instrument,
        side=own.side,
        lots=own.lots,
        price=own.price,
        counterparty=other.member,
        incoming=own.aggressor and own.aggressor == own.side,
    )


def _sides(rows: list[S]) -> Iterator[tuple[S, S]]:
    """Each side of a trade, with the other. The side is the last field of their key."""
    for _, group in groupby(rows, lambda each: each.key()[:-1]):
        both = list(group)
        yield from zip(both, reversed(both), strict=True)


def _order_in(withdrawal: Envelope) -> tuple[str, str]:
    return withdrawal.by.name, withdrawal.fields["order"]


def _found(registers: Registers, kind: type[R], *key: Any) -> R:
    record = registers.find(kind, *key)
    assert record, "it was committed no later than what names it"
    return record


class _Source(NamedTuple):
    read: Callable[[Past, Edition, Between], Iterator[OrderEvent]]
    kinds: tuple[EventKind, ...] = get_args(EventKind)


_SOURCES: dict[type[Section], _Source] = {
    Securities: _Source(_of_securities),
    Derivatives: _Source(_of_derivatives),
    Proposals: _Source(_of_auctions, ("entered", "changed", "traded")),
}
