"""One day of a securities market. It opens the main books, settles what is due, and convenes the next day."""

from collections.abc import Iterator
from datetime import date, datetime, time
from typing import assert_never

from engine.decision import Decision
from engine.led import Due, LedMachine
from engine.securities.blotter import convene, settle
from engine.securities.modes import TradingModes
from engine.securities.rules import DayPlan, Securities
from schemas.commands import Command
from schemas.records import Between, Registers
from schemas.securities.commands import ConveneDay, OpenBook, book_process
from schemas.securities.registers import Obligation, SecuritiesDay, TradingDayMoment, TradingDayStatus, TradingDayStep

_SUMMARIES = {
    TradingDayMoment.MORNING: "The books open",
    TradingDayMoment.SETTLEMENT: "The trades that are due settle",
    TradingDayMoment.EVENING: "The additional session begins",
    TradingDayMoment.END: "The day ends",
}


class TradingDay(LedMachine[TradingDayMoment, TradingDayStep]):
    kind = "trading_day"
    commands = (ConveneDay,)
    needs = (DayPlan,)
    steps = TradingDayStep

    day: SecuritiesDay | None = None

    @property
    def on(self) -> date:
        return date.fromisoformat(self.process.name)

    def restore(self, registers: Registers) -> None:
        self.day = registers.find(SecuritiesDay, self.process.market, self.on)

    @property
    def status(self) -> str:
        return self.day.status if self.day else "idle"

    def moments(self) -> Iterator[Due[TradingDayMoment]]:
        if self.day and self.day.next_at:
            moment = TradingDayMoment(self.day.status)
            yield Due(moment, self.day.next_at, _SUMMARIES[moment])

    def decide(self, command: Command, decision: Decision) -> None:
        if self.day is None:
            opens_at = self._moment(decision.rules[DayPlan].opens, decision)
            self.day = decision.keep(
                SecuritiesDay(market=decision.market, day=self.on, status="scheduled", next_at=opens_at)
            )

    def take(self, step: TradingDayStep, decision: Decision) -> None:
        plan, calendar = decision.rules[DayPlan], decision.rules.calendar
        match step:
            case TradingDayStep.OPEN_BOOKS if calendar.is_business_day(self.on):
                self._open_books(decision)
                self._become("main session", plan.settles, decision)
            case TradingDayStep.SETTLE_TRADES:
                due = Between(last=self.on)
                for obligation in decision.select(Obligation, market=decision.market, settled=False, settles_on=due):
                    settle(decision, obligation)
                self._become("settled", plan.evening, decision)
            case TradingDayStep.BEGIN_EVENING_SESSION:
                self._become("evening session", plan.closes, decision)
            case TradingDayStep.OPEN_BOOKS | TradingDayStep.END_TRADING_DAY:
                self._become("day off" if step is TradingDayStep.OPEN_BOOKS else "closed", None, decision)
                convene(decision, calendar.shifted(self.on, 1))
            case _:
                assert_never(step)

    def _open_books(self, decision: Decision) -> None:
        if decision.rules.calendar.day_of(decision.stamped_at) != self.on:
            return
        securities, modes = decision.rules[Securities], decision.rules[TradingModes].modes
        for code, security in securities.listed.items():
            if modes[mode := securities.main_mode(security)].book:
                decision.send(book_process(decision.market, code, mode), OpenBook(ref=decision.next_ref()))

    def _become(self, status: TradingDayStatus, until: time | None, decision: Decision) -> None:
        assert self.day
        changes = {"status": status, "next_at": None if until is None else self._moment(until, decision)}
        self.day = decision.keep(self.day.model_copy(update=changes))

    def _moment(self, at: time, decision: Decision) -> datetime:
        return max(decision.rules.calendar.moment(self.on, at), decision.now)
