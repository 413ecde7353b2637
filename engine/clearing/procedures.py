"""Clearings and close-outs: processes that lead the house through their steps, and keep what each one did."""

from abc import abstractmethod
from datetime import timedelta
from typing import Any, ClassVar, Generic, TypeVar

from engine.clearing.rules import ClearingDay, Derivatives
from engine.decision import Decision, refuse
from engine.machine import Machine
from engine.notices import notify
from schemas.clearing import house_process
from schemas.clearing_procedures import (
    BeginClearing,
    BeginCloseOut,
    CallOff,
    ClearingSession,
    CloseOut,
    Finding,
    Hasten,
    ProcedureStep,
    Progress,
    StepTaken,
    TakeStep,
)
from schemas.commands import Command
from schemas.notices import STAFF
from schemas.process import Deadline
from schemas.records import Registers

P = TypeVar("P", bound=Progress)


class Procedure(Machine, Generic[P]):
    needs = (Derivatives,)

    register: type[P]
    purposes: ClassVar[dict[str, str]]
    """What each step is for, as an operator reads it."""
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
    def deadline(self) -> Deadline | None:
        progress = self.progress
        if progress is None or progress.wakes_at is None:
            return None
        purpose = self.purposes[progress.steps[0]]
        if progress.status == "waiting":
            return Deadline(name="resume", at=progress.wakes_at, summary=f"{progress.waits_for} Next: {purpose}")
        return Deadline(name="overdue", at=progress.wakes_at, summary=f"The house is to {purpose}; overdue")

    def decide(self, command: Command, decision: Decision) -> Finding | None:
        if self.progress is None:
            self.progress, step, finding = self.begun(command, decision) or refuse("begun", "It has not begun.")
            self._note(step, finding, decision)
            self._ask(decision)
            return finding
        if self.progress.ended_at:
            return None
        match command:
            case StepTaken() if command.step == self.progress.steps[0]:
                self._note(command.step, command.finding, decision)
                self._go_on(command, decision)
                return command.finding
            case Hasten() if self.progress.status == "waiting":
                self._ask(decision)
            case CallOff():
                self._note("called_off", command.finding, decision)
                self._end("called_off", decision)
                return command.finding
        return None

    def expire(self, deadline: Deadline, decision: Decision) -> None:
        if deadline.name == "overdue":
            text = f"{self.process} has not got past the step '{self.status}'. It is asked for again."
            notify(decision, STAFF, topic="step-overdue", clause=decision.rules[ClearingDay].clause, text=text)
        self._ask(decision)

    def _go_on(self, taken: StepTaken, decision: Decision) -> None:
        assert self.progress
        if taken.wait_until:
            reason = f"{taken.finding.text.rstrip('.')} ({taken.finding.clause})."
            self._keep(decision, status="waiting", wakes_at=taken.wait_until, waits_for=reason)
            return
        if taken.finished:
            self._keep(decision, steps=self.progress.steps[1:])
        if self.progress.steps:
            self._ask(decision)
        else:
            self._end("done", decision)

    def _ask(self, decision: Decision) -> None:
        assert self.progress
        step, patience = self.progress.steps[0], timedelta(minutes=decision.rules[ClearingDay].step_overdue_minutes)
        decision.send(house_process(decision.market), TakeStep(ref=decision.next_ref(), step=step))
        self._keep(decision, status=step, wakes_at=decision.stamped_at + patience, waits_for=None)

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
