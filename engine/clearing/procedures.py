"""Clearings and close-outs: processes that ask the house for their work, and keep what it reports."""

from abc import abstractmethod
from collections.abc import Iterator
from datetime import timedelta
from typing import Any, Generic, TypeVar

from engine.clearing.rules import ClearingDay, Derivatives
from engine.decision import Decision, refuse
from engine.led import Due, LedMachine
from engine.notices import notify
from schemas.clearing.commands import house_process
from schemas.clearing.procedures import (
    BeginClearing,
    BeginCloseOut,
    CallOff,
    ClearingSession,
    CloseOut,
    Finding,
    Hasten,
    HouseStep,
    ProcedureMoment,
    ProcedureStep,
    Progress,
    StepTaken,
    TakeStep,
)
from schemas.clearing.registers import Cluster
from schemas.commands import Command
from schemas.messaging.notices import STAFF
from schemas.records import Registers

P = TypeVar("P", bound=Progress)

_ASKS_FOR = {
    HouseStep.EXECUTE_EXPIRIES: "expiry",
    HouseStep.SETTLE_ACCOUNTS: "settlement",
    HouseStep.CARRY_OUT_TRANSFERS: "transfers",
    HouseStep.ISSUE_MARGIN_CALLS: "calls",
    HouseStep.CANCEL_ACTIVE_ORDERS: "cancellation",
    HouseStep.CLOSE_IN_BOOK: "book",
    HouseStep.CLOSE_BY_BALANCING: "balancing",
    HouseStep.SELL_CURRENCY: "currency",
}


class Procedure(LedMachine[ProcedureMoment, HouseStep], Generic[P]):
    """It knows which work is unfinished, and whether the house can be asked for some. It is done when none is left."""

    needs = (Derivatives,)
    steps = HouseStep

    register: type[P]
    purposes: dict[str, str]
    """What each piece of work is for, as an operator reads it."""
    progress: P | None = None

    @abstractmethod
    def begun(self, command: Command, decision: Decision) -> tuple[P, str, Finding] | None:
        """If the command begins the procedure: its record, and the step that led to it with its finding."""

    def restore(self, registers: Registers) -> None:
        self.progress = registers.find(self.register, self.process.market, self.process.name)

    @property
    def status(self) -> str:
        return self.progress.status if self.progress else "unknown"

    @property
    def step_follows_at_once(self) -> bool:
        return self.status == "ready"

    def moments(self) -> Iterator[Due[ProcedureMoment]]:
        if (progress := self.progress) is None:
            return
        if asked := self.purposes.get(progress.status):
            yield Due(ProcedureMoment.REPORT_DUE, progress.wakes_at, f"The house is to {asked}. Its report is due")
            return
        for work in progress.steps:
            summary = f"{progress.waits_for or ''} The house is asked to {self.purposes[work]}".lstrip()
            yield Due(ProcedureMoment(work), progress.wakes_at, summary, "resume" if progress.waits_for else None)

    def decide(self, command: Command, decision: Decision) -> Finding | None:
        if self.progress is None:
            self.progress, step, finding = self.begun(command, decision) or refuse("begun", "It has not begun.")
            self._note(step, finding, decision)
            self._make_ready(decision)
            return finding
        if self.progress.ended_at:
            return None
        match command:
            case StepTaken() if command.step in self.progress.steps:
                self._note(command.step, command.finding, decision)
                self._hear(command, self.progress.steps, decision)
                return command.finding
            case Hasten() if self.progress.status == "waiting":
                self._make_ready(decision)
            case CallOff():
                self._note("called_off", command.finding, decision)
                self._end("called_off", decision)
                return command.finding
        return None

    def take(self, step: HouseStep, decision: Decision) -> None:
        rules = decision.rules[ClearingDay]
        if step is HouseStep.REPORT_OVERDUE_STEP:
            text = f"{self.process} has not got past the step '{self.status}'. It is asked for again."
            notify(decision, STAFF, topic="step-overdue", clause=rules.clause, text=text)
            self._make_ready(decision)
            return
        work, report_due = _ASKS_FOR[step], decision.stamped_at + timedelta(minutes=rules.step_overdue_minutes)
        decision.send(house_process(decision.market), TakeStep(ref=decision.next_ref(), step=work))
        self._keep(decision, status=work, wakes_at=report_due, waits_for=None)

    def _hear(self, report: StepTaken, unfinished: list[str], decision: Decision) -> None:
        if report.wait_until:
            reason = f"{report.finding.text.rstrip('.')} ({report.finding.clause})."
            self._keep(decision, status="waiting", wakes_at=report.wait_until, waits_for=reason)
            return
        left = [work for work in unfinished if work != report.step or not report.finished]
        self._keep(decision, steps=left)
        if left:
            self._make_ready(decision)
        else:
            self._end("done", decision)

    def _make_ready(self, decision: Decision) -> None:
        self._keep(decision, status="ready", wakes_at=decision.now, waits_for=None)

    def _end(self, status: str, decision: Decision) -> None:
        self._keep(decision, status=status, ended_at=decision.now, wakes_at=None, waits_for=None)

    def _note(self, step: str, finding: Finding, decision: Decision) -> None:
        naming = {"market": decision.market, "process": str(self.process), "entry": decision.entry}
        decision.keep(ProcedureStep(**naming, at=decision.now, step=step, **vars(finding)))

    def _keep(self, decision: Decision, **changes: Any) -> None:
        assert self.progress
        self.progress = decision.keep(self.progress.model_copy(update=changes))


class Clearing(Procedure[ClearingSession]):
    kind = "clearing"
    commands = (BeginClearing, StepTaken)
    register = ClearingSession
    purposes = {
        "expiry": "exercise options and execute expiring futures",
        "settlement": "settle variation margin, premiums and fees",
        "transfers": "carry out members' instructions",
        "calls": "compute margin, issue calls and report",
    }

    def begun(self, command: Command, decision: Decision) -> tuple[ClearingSession, str, Finding] | None:
        if not isinstance(command, BeginClearing):
            return None
        session = ClearingSession(
            market=decision.market,
            id=self.process.name,
            day=command.time.day,
            kind=command.time.kind,
            began_at=command.time.at,
            status="prices",
            steps=list(command.steps),
        )
        return session, "prices", command.finding


class ClosingOut(Procedure[CloseOut]):
    kind = "close_out"
    commands = (BeginCloseOut, StepTaken, Hasten, CallOff)
    register = CloseOut
    purposes = {
        "cancellation": "cancel the account's orders",
        "book": "close positions in the book",
        "balancing": "close the rest by balancing trades",
        "currency": "sell currency for any debt",
    }

    @property
    def labels(self) -> dict[str, str]:
        return {"Member": self.progress.member} if self.progress else {}

    def other_parties(self, registers: Registers) -> list[str]:
        if self.progress is None:
            return []
        clusters = registers.select(Cluster, market=self.process.market, member=self.progress.member)
        return [each.owner for each in clusters if each.owner and each.account == self.progress.account]

    def begun(self, command: Command, decision: Decision) -> tuple[CloseOut, str, Finding] | None:
        if not isinstance(command, BeginCloseOut):
            return None
        close_out = CloseOut(
            **command.model_dump(include={"member", "account", "ground"}),
            market=decision.market,
            id=self.process.name,
            began_at=decision.now,
            status="default",
            steps=list(self.purposes),
        )
        return close_out, "default", command.finding
