"""One security's book in one trading mode."""

from itertools import chain

from pydantic import BaseModel

from engine.decision import Decision, Refused, refuse
from engine.machine import Machine
from engine.notices import notify
from engine.securities import entry, periods
from engine.securities.blotter import convene, receipt
from engine.securities.floor import Floor
from engine.securities.listing import listing_of
from engine.securities.modes import TradingModes
from engine.securities.orders import Orders
from schemas.book import Cancel, Reduce
from schemas.commands import Command
from schemas.notices import PUBLIC
from schemas.packages import Slice, SliceOutcome, package_process
from schemas.process import Deadline, ProcessId
from schemas.records import Registers
from schemas.securities import LIVE, CallDiscreteAuction, EndDiscreteAuction, EnterOrder, OpenBook, RemoveOrders
from schemas.securities_registers import BookDay, SecurityOrder, order_id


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
        floor, result = self._floor(decision), None
        match command:
            case EnterOrder():
                result = receipt(entry.enter(floor, decision.by.name, command))
            case Cancel():
                result = receipt(floor.remove(self._own(command.order, decision), "cancelled"))
            case Reduce():
                order = self._own(command.order, decision)
                if command.by <= 0 or order.amount is not None:
                    refuse("reduction", "Take off one lot or more. An order by amount can only be cancelled.")
                result = receipt(floor.reduce(order, command.by))
            case Slice():
                self._enter_slice(command, floor)
            case RemoveOrders():
                for order in [order for order in self.orders.live.values() if order.member == command.member]:
                    floor.remove(order, "withdrawn", command.reason)
            case CallDiscreteAuction() | EndDiscreteAuction():
                self._switch(command, floor)
        self._keep(floor.close(), decision)
        return result

    def expire(self, deadline: Deadline, decision: Decision) -> BaseModel | None:
        floor, result = self._floor(decision), None
        if deadline.name == "period":
            result = periods.end_period(floor)
        elif deadline.name == "watch":
            periods.watch(floor)
        else:
            periods.activate(floor)
        self._keep(floor.close(sample=deadline.name == "watch"), decision)
        return result

    def _floor(self, decision: Decision) -> Floor:
        state = self.state
        day = state.day if state and state.status != "closed" else decision.today
        listing = listing_of(decision.rules, self.instrument, self.mode, day, None)
        if state and state.day == day:
            return Floor(decision, listing, state, self.orders)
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

    def _enter_slice(self, part: Slice, floor: Floor) -> None:
        """A refusal would send no message, and the package must learn of it."""
        decision, traded, refusal = floor.decision, 0, None
        try:
            traded = entry.enter(floor, part.member, entry.order_in(floor, part), part.until).traded
        except Refused as refused:
            refusal = " ".join(f"{breach.message} ({breach.clause})" for breach in refused.breaches)
        outcome = SliceOutcome(
            ref=decision.next_ref(), version=part.version, lots=part.order.lots, traded=traded, refusal=refusal
        )
        decision.send(package_process(decision.market, part.member, part.package), outcome)

    def _switch(self, command: CallDiscreteAuction | EndDiscreteAuction, floor: Floor) -> None:
        plan, period, calling = floor.listing.mode.book, floor.period, isinstance(command, CallDiscreteAuction)
        if plan is None or plan.discrete_auction is None:
            refuse("discrete-auction", f"The mode {self.mode} has no discrete auction.")
        if calling and not (period and period.is_open_trading):
            refuse("discrete-auction", "A discrete auction replaces continuous trading, which is not running.")
        if not calling and floor.state.period != plan.discrete_auction.period:
            refuse("discrete-auction", "No discrete auction is running.")
        floor.update(discrete=calling)
        periods.move_on(floor, floor.state.stop)
        text = (
            f"{self.instrument} trades {'in a discrete auction' if calling else 'continuously again'}: {command.reason}"
        )
        notify(floor.decision, PUBLIC, topic="discrete-auction", clause=plan.discrete_auction.clause, text=text)
