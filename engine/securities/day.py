"""One day of a securities market. It opens the main books, settles what is due, and convenes the next day."""

from datetime import date, datetime, time

from engine.decision import Decision
from engine.machine import Machine
from engine.securities.blotter import convene, settle
from engine.securities.modes import TradingModes
from engine.securities.rules import DayPlan, Securities
from schemas.commands import Command
from schemas.process import Deadline
from schemas.records import Between, Registers
from schemas.securities import ConveneDay, OpenBook, book_process
from schemas.securities_registers import Obligation, SecuritiesDay

_NEXT = {
    "scheduled": "The books open",
    "main session": "The trades that are due settle",
    "settled": "The additional session begins",
    "evening session": "The day ends",
}


class TradingDay(Machine):
    kind = "trading_day"
    commands = (ConveneDay,)
    needs = (DayPlan,)

    day: SecuritiesDay | None = None

    @property
    def on(self) -> date:
        return date.fromisoformat(self.process.name)

    def restore(self, registers: Registers) -> None:
        self.day = registers.find(SecuritiesDay, self.process.market, self.on)

    @property
    def status(self) -> str:
        return self.day.status if self.day else "idle"

    @property
    def deadline(self) -> Deadline | None:
        if self.day is None or self.day.next_at is None:
            return None
        return Deadline(name=self.day.status, at=self.day.next_at, summary=_NEXT[self.day.status])

    def decide(self, command: Command, decision: Decision) -> None:
        if self.day is None:
            opens_at = self._moment(decision.rules[DayPlan].opens, decision)
            self.day = decision.keep(
                SecuritiesDay(market=decision.market, day=self.on, status="scheduled", next_at=opens_at)
            )

    def expire(self, deadline: Deadline, decision: Decision) -> None:
        plan, calendar = decision.rules[DayPlan], decision.rules.calendar
        match deadline.name:
            case "scheduled" if calendar.is_business_day(self.on):
                self._open_books(decision)
                self._become("main session", plan.settles, decision)
            case "main session":
                due = Between(last=self.on)
                for obligation in decision.select(Obligation, market=decision.market, settled=False, settles_on=due):
                    settle(decision, obligation)
                self._become("settled", plan.evening, decision)
            case "settled":
                self._become("evening session", plan.closes, decision)
            case _:
                self._become("day off" if deadline.name == "scheduled" else "closed", None, decision)
                convene(decision, calendar.shifted(self.on, 1))

    def _open_books(self, decision: Decision) -> None:
        if decision.rules.calendar.day_of(decision.stamped_at) != self.on:
            return
        securities, modes = decision.rules[Securities], decision.rules[TradingModes].modes
        for code, security in securities.listed.items():
            if modes[mode := securities.main_mode(security)].book:
                decision.send(book_process(decision.market, code, mode), OpenBook(ref=decision.next_ref()))

    def _become(self, status: str, until: time | None, decision: Decision) -> None:
        assert self.day
        changes = {"status": status, "next_at": None if until is None else self._moment(until, decision)}
        self.day = decision.keep(self.day.model_copy(update=changes))

    def _moment(self, at: time, decision: Decision) -> datetime:
        return max(decision.rules.calendar.moment(self.on, at), decision.now)
