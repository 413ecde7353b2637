"""What one decision does to a book: orders come in, trade, wait and leave."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from engine.book.matching import Sharing, Ticket
from engine.decision import Decision
from engine.members.standing import Occasion, barred_among, cited
from engine.securities.blotter import Blotter, part_in, party_of
from engine.securities.listing import Bill, Listing
from engine.securities.midpoints import midpoint_of
from engine.securities.modes import Period
from engine.securities.orders import Orders, ticket_for
from engine.securities.registration import identity_of, lots_at
from schemas.securities.commands import OrderKind, OrderStatus
from schemas.securities.registers import BookDay, Midpoint, SecurityOrder
from schemas.values import Side

_OUT_OF_THE_BOOK: dict[str, Any] = {"ticks": None, "shown": 0}


class BookChange:
    """Whatever changes `orders` here comes after the last chance of a refusal."""

    def __init__(self, decision: Decision, listing: Listing, state: BookDay, orders: Orders) -> None:
        self.decision, self.listing, self.state, self.orders = decision, listing, state, orders
        self.blotter = Blotter(decision, listing)

    @property
    def period(self) -> Period | None:
        return self.listing.periods[self.state.period] if self.state.period else None

    def update(self, **changes: Any) -> None:
        self.state = self.state.model_copy(update=changes)

    def takes_part(self, kind: OrderKind) -> bool:
        return (period := self.period) is not None and kind in period.takes_part

    def ticks(self, price: Decimal | None) -> int | None:
        """Where every trade is at one price, all orders stand in one queue."""
        if (period := self.period) and period.has_one_price:
            return 0
        return None if price is None else int(price / self.listing.security.tick)

    def admit(self, order: SecurityOrder) -> SecurityOrder:
        """Let an order that is not in the book trade, rest or wait, as the period has it."""
        period, lots = self.period, order.left
        if period is None or order.kind not in period.takes_part:
            return self.set_aside(order)
        if period.has_one_price:
            lots = 0 if self.state.period_price is None else lots_at(order, self.state.period_price, self.listing)
            if not lots or (order.amount is None and lots < order.left):
                return self.set_aside(order)
        ticket = ticket_for(order, self.ticks(order.price), lots)
        if period.trading == "continuous":
            while self.withdraw_barred(
                (
                    self.orders.live[each.id]
                    for each in self.orders.book.may_meet(ticket, whole_levels=bool(self._sharing))
                ),
                "match",
            ):
                pass
            return self._match(order, ticket)
        if self.orders.crosses_own(identity_of(order), order.side, ticket.price):
            return self.remove(order, "withdrawn", "It would cross an order of the same beneficiary.")
        if ticket.price is not None:
            self.orders.book.rest(ticket)
        return self._seat(order, ticket)

    def set_aside(self, order: SecurityOrder) -> SecurityOrder:
        if order.status == "waiting":
            return self.orders.note(order)
        self._unseat(order)
        return self.orders.note(self.blotter.change(order, status="waiting", **_OUT_OF_THE_BOOK))

    def remove(self, order: SecurityOrder, status: OrderStatus, reason: str | None = None) -> SecurityOrder:
        self._unseat(order)
        return self.orders.note(self.blotter.end(order, status, reason, **_OUT_OF_THE_BOOK))

    def withdraw_barred(self, orders: Iterable[SecurityOrder], at: Occasion) -> bool:
        """Whether any of their members has lost its standing. All of its orders on that side then go."""
        barred = barred_among(map(part_in, orders), at, self.decision)
        for order in list(self.orders.live.values()) if barred else ():
            if breach := barred.get(part_in(order)):
                self.remove(order, "withdrawn", cited(breach))
        return bool(barred)

    def reduce(self, order: SecurityOrder, by: int) -> SecurityOrder:
        if by >= order.left:
            return self.remove(order, "cancelled")
        left = order.left - by
        shown = min(order.shown, left) if order.ticks is None else self.orders.book.reduce(order.id, by).shown
        return self.orders.note(self.blotter.change(order, left=left, shown=shown, held=order.held * left / order.left))

    def cross(self, buy: str, sell: str, lots: int, price: Decimal) -> None:
        """A trade between two orders in a call auction."""
        orders = self.orders.live[buy], self.orders.live[sell]
        bill = self._trade(*orders, lots, price, None)
        for order in orders:
            shown = max(order.left - lots, 0)
            if order.ticks is not None:
                shown = self.orders.book.reduce(order.id, lots, refill=True).shown
            self._fill(order, lots, price, bill, shown=shown)

    def close(self, *, sample: bool = False) -> BookDay:
        """Post what the decision came to. The book's state is returned for the caller to keep."""
        state, period = self.state, self.period
        if state.watch_until and self.decision.now < state.watch_until:
            trading = period is not None and period.is_open_trading
            price = midpoint_of(self.orders.book, state.watch_lots, self.listing.security.tick) if trading else None
            if sample or price != state.midpoint:
                self.update(midpoint=price)
                market_price = state.last_price or state.previous_close
                self.decision.keep(
                    Midpoint(
                        market=state.market,
                        board=state.board,
                        at=self.decision.now,
                        price=price,
                        market_price=market_price,
                    )
                )
        self.blotter.post()
        return self.state

    @property
    def _sharing(self) -> Sharing | None:
        plan = self.listing.mode.book
        if plan is None or plan.at_one_price is None:
            return None
        return plan.at_one_price.sharing(
            self.listing.instrument, lambda it: self.orders.live[it.id].member, self.decision
        )

    def _match(self, order: SecurityOrder, ticket: Ticket) -> SecurityOrder:
        book, limit = self.orders.book, ticket.price
        if order.left != ticket.lots:
            order = self.blotter.change(order, left=ticket.lots)
        for met, lots in (
            book.enter(ticket, order.balance, one_price=order.one_price, share=self._sharing) if ticket.lots else ()
        ):
            resting = self.orders.live[met.id]
            price = self.state.period_price or resting.price
            assert price is not None
            buy, sell = (order, resting) if order.side == "buy" else (resting, order)
            bill = self._trade(buy, sell, lots, price, order.side)
            queued = self.decision.entry if met.lots and lots >= resting.shown else resting.queued
            self._fill(resting, lots, price, bill, shown=met.shown, place=met.place, queued=queued)
            order = self.blotter.fill(order, lots, price, bill)
        if order.status == "filled":
            self._unseat(order)
            return self.orders.note(order)
        if ticket.id not in book:
            return self.remove(order, "killed", _why_killed(order, limit))
        if ticket.price != limit:
            assert ticket.price is not None
            price = ticket.price * self.listing.security.tick
            order = self.blotter.change(order, price=price, held=self.listing.cover(order.side, order.left, price))
        return self._seat(order, ticket)

    def _seat(self, order: SecurityOrder, ticket: Ticket) -> SecurityOrder:
        shown = ticket.lots if ticket.price is None else ticket.shown
        seat = {"status": "active", "ticks": ticket.price, "left": ticket.lots, "shown": shown, "place": ticket.place}
        return self.orders.note(self.blotter.change(order, **seat))

    def _unseat(self, order: SecurityOrder) -> None:
        if order.id in self.orders.book:
            self.orders.book.cancel(order.id)

    def _fill(self, order: SecurityOrder, lots: int, price: Decimal, bill: Bill, **changes: Any) -> None:
        order = self.blotter.fill(order, lots, price, bill, **changes)
        if order.status == "filled":
            self._unseat(order)
            order = self.blotter.change(order, **_OUT_OF_THE_BOOK)
        self.orders.note(order)

    def _trade(
        self, buy: SecurityOrder, sell: SecurityOrder, lots: int, price: Decimal, aggressor: Side | None
    ) -> Bill:
        state, quantity, plan = self.state, lots * self.listing.lot, self.listing.mode.book
        changes = {"volume": state.volume + quantity, "turnover": state.turnover + quantity * price}
        if state.period_price is None:
            changes["last_price"] = price
        if plan and plan.late_from and self.decision.now >= self.listing.moment(plan.late_from):
            changes["late_volume"] = state.late_volume + quantity
            changes["late_turnover"] = state.late_turnover + quantity * price
        self.update(**changes)
        return self.blotter.trade(party_of(buy), party_of(sell), lots, price, aggressor)


def _why_killed(order: SecurityOrder, limit: int | None) -> str:
    if order.balance == "fill_or_kill":
        return "It could not trade in full."
    if order.balance == "enqueue_or_kill":
        return "It would have crossed an order."
    if limit is None or order.balance == "kill_balance":
        return "Nothing more could trade at once."
    return "It would have rested across an order or a quote that it may not trade with."
