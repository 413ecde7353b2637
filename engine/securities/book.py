"""One security's book in one trading mode."""

from itertools import chain

from pydantic import BaseModel

from engine.decision import Decision, Refused, refuse
from engine.machine import Machine
from engine.notices import notify
from engine.securities import entry, periods
from engine.securities.blotter import convene, receipt
from engine.securities.book_change import BookChange
from engine.securities.listing import listing_of
from engine.securities.modes import TradingModes
from engine.securities.orders import Orders
from schemas.book import Cancel, Reduce
from schemas.commands import Command
from schemas.messaging.notices import PUBLIC
from schemas.process import Deadline, ProcessId
from schemas.records import Registers
from schemas.securities.commands import (
    LIVE,
    CallDiscreteAuction,
    EndDiscreteAuction,
    EnterOrder,
    OpenBook,
    RemoveOrders,
)
from schemas.securities.packages import Slice, SliceOutcome, package_process
from schemas.securities.registers import BookDay, SecurityOrder, order_id


class SecurityBook(Machine):
    """A book keeps its own timers, so that the end of a period has its place among the orders.

    The trading day opens each security's main book. Any other opens with its first command of the day.
    """

    kind = "book"
    commands = (EnterOrder, Cancel, Reduce, Slice, OpenBook, RemoveOrders, CallDiscreteAuction, EndDiscreteAuction)
    needs = (TradingModes,)
    deadline_steps = {"period": "end_period", "watch": "start_price_watch", "activate": "activate_orders"}

    def __init__(self, process: ProcessId) -> None:
        super().__init__(process)
        self.instrument, _, self.mode = process.name.partition(".")
        self.state: BookDay | None = None
        self.orders = Orders()

    def restore(self, registers: Registers) -> None:
        market, name = self.process.market, self.process.name
        self.state = registers.find(BookDay, market, name)
        # Asked for all statuses at once, SQLite would read every order that the market ever had.
        by_status = (registers.select(SecurityOrder, market=market, board=name, status=status) for status in LIVE)
        self.orders = Orders(chain.from_iterable(by_status))

    @property
    def status(self) -> str:
        return self.state.status if self.state else "closed"

    @property
    def pinned(self) -> bool:
        return self.status != "closed"

    @property
    def labels(self) -> dict[str, str]:
        return {"Instrument": self.instrument}

    @property
    def timetable(self) -> list[Deadline]:
        if (state := self.state) is None or state.ends_at is None:
            return []
        order = self.orders.next_scheduled
        within = (
            ("watch", state.watch_at, "A block auction starts to take its price"),
            ("activate", order.active_from if order else None, "An order becomes active"),
        )
        return [
            Deadline(name="period", at=state.ends_at, summary=state.ending),
            *(Deadline(name=name, at=at, summary=summary) for name, at, summary in within if at and at < state.ends_at),
        ]

    @property
    def deadline(self) -> Deadline | None:
        return min(self.timetable, key=lambda each: each.at, default=None)

    def decide(self, command: Command, decision: Decision) -> BaseModel | None:
        change, result = self._change_by(decision), None
        match command:
            case EnterOrder():
                result = receipt(entry.enter(change, decision.by.name, command))
            case Cancel():
                result = receipt(change.remove(self._own(command.order, decision), "cancelled"))
            case Reduce():
                order = self._own(command.order, decision)
                if command.by <= 0 or order.amount is not None:
                    refuse("reduction", "Take off one lot or more. An order by amount can only be cancelled.")
                result = receipt(change.reduce(order, command.by))
            case Slice():
                self._enter_slice(command, change)
            case RemoveOrders():
                for order in [order for order in self.orders.live.values() if order.member == command.member]:
                    change.remove(order, "withdrawn", command.reason)
            case CallDiscreteAuction() | EndDiscreteAuction():
                self._switch(command, change)
        self._keep(change.close(), decision)
        return result

    def expire(self, deadline: Deadline, decision: Decision) -> BaseModel | None:
        change, result = self._change_by(decision), None
        if deadline.name == "period":
            result = periods.end_period(change)
        elif deadline.name == "watch":
            periods.watch(change)
        else:
            periods.activate(change)
        self._keep(change.close(sample=deadline.name == "watch"), decision)
        return result

    def _change_by(self, decision: Decision) -> BookChange:
        state = self.state
        day = state.day if state and state.status != "closed" else decision.today
        listing = listing_of(decision.rules, self.instrument, self.mode, day, None)
        if state and state.day == day:
            return BookChange(decision, listing, state, self.orders)
        if listing.mode.book is None:
            refuse("known-book", f"The mode {self.mode} has no order book.")
        convene(decision, day)
        return periods.opened(decision, listing, state, self.orders)

    def _keep(self, state: BookDay, decision: Decision) -> None:
        if state is not self.state:
            self.state = decision.keep(state)

    def _own(self, ref: str, decision: Decision) -> SecurityOrder:
        if (order := self.orders.live.get(order_id(decision.by.name, ref))) is None:
            refuse("live-order", f"You have no live order {ref} in this book.")
        return order

    def _enter_slice(self, part: Slice, change: BookChange) -> None:
        """A refusal would send no message, and the package must learn of it."""
        decision, traded, refusal = change.decision, 0, None
        try:
            traded = entry.enter(change, part.member, entry.order_in(change, part), part.until).traded
        except Refused as refused:
            refusal = " ".join(f"{breach.message} ({breach.clause})" for breach in refused.breaches)
        outcome = SliceOutcome(
            ref=decision.next_ref(), version=part.version, lots=part.order.lots, traded=traded, refusal=refusal
        )
        decision.send(package_process(decision.market, part.member, part.package), outcome)

    def _switch(self, command: CallDiscreteAuction | EndDiscreteAuction, change: BookChange) -> None:
        plan, period, calling = change.listing.mode.book, change.period, isinstance(command, CallDiscreteAuction)
        if plan is None or plan.discrete_auction is None:
            refuse("discrete-auction", f"The mode {self.mode} has no discrete auction.")
        if calling and not (period and period.is_open_trading):
            refuse("discrete-auction", "A discrete auction replaces continuous trading, which is not running.")
        if not calling and change.state.period != plan.discrete_auction.period:
            refuse("discrete-auction", "No discrete auction is running.")
        change.update(discrete=calling)
        periods.move_on(change, change.state.stop)
        text = (
            f"{self.instrument} trades {'in a discrete auction' if calling else 'continuously again'}: {command.reason}"
        )
        notify(change.decision, PUBLIC, topic="discrete-auction", clause=plan.discrete_auction.clause, text=text)
