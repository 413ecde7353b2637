"""One margin call. It keeps the time; whether the account is covered is for the house alone to say."""

from collections.abc import Iterator
from datetime import timedelta
from typing import Any

from engine.clearing.facts import ExtensionFacts
from engine.clearing.rules import Derivatives, MarginCalls
from engine.decision import Decision, refuse
from engine.led import Due, LedMachine
from engine.notices import discharge, impose, notify
from schemas.clearing.commands import house_process
from schemas.clearing.procedures import CallMoment, CallOverdue, CallStep, EndCall, ExtendCall, IssueCall, MarginCall
from schemas.commands import Command
from schemas.records import Registers
from schemas.values import plain

_DUTY = "meet-margin-call"
_REMINDER = timedelta(days=1)


class MarginCallMachine(LedMachine[CallMoment, CallStep]):
    kind = "margin_call"
    commands = (IssueCall, ExtendCall, EndCall)
    needs = (Derivatives,)
    steps = CallStep

    call: MarginCall | None = None

    def restore(self, registers: Registers) -> None:
        self.call = registers.find(MarginCall, self.process.market, self.process.name)

    @property
    def status(self) -> str:
        return self.call.status if self.call else "unknown"

    @property
    def labels(self) -> dict[str, str]:
        return {"Member": self.call.member} if self.call else {}

    def moments(self) -> Iterator[Due[CallMoment]]:
        if call := self.call:
            yield Due(CallMoment.DUE, call.due_at, f"The call for {plain(call.amount)} is due")
            yield Due(CallMoment.REMINDER, call.reminder_at, "The house is reminded to close the account out")

    def decide(self, command: Command, decision: Decision) -> MarginCall:
        if isinstance(command, IssueCall) and self.call is None:
            naming = {"market": decision.market, "id": self.process.name, "issued_at": decision.now, "status": "open"}
            self.call = MarginCall(**naming, **command.model_dump(exclude={"ref"}))
            return self._demand(decision)
        if self.call is None:
            refuse("known-call", f"There is no margin call {self.process.name}.")
        if isinstance(command, ExtendCall):
            return self._extend(self.call, command, decision)
        if isinstance(command, EndCall):
            return self._end(self.call, command, decision)
        refuse("new-call", f"The margin call {self.call.id} has been issued already.")

    def take(self, step: CallStep, decision: Decision) -> MarginCall:
        """A reminder says the same as the declaration, which the house may have failed to decide."""
        assert self.call
        decision.send(house_process(decision.market), CallOverdue(ref=decision.next_ref(), account=self.call.account))
        return self._keep(decision, status="overdue", reminder_at=decision.stamped_at + _REMINDER)

    def _extend(self, call: MarginCall, command: ExtendCall, decision: Decision) -> MarginCall:
        calendar = decision.rules.calendar
        to = calendar.moment(calendar.day_of(call.due_at), command.to)
        facts = ExtensionFacts(call.status, call.due_at, to, call.latest_at)
        decision.enforce(decision.rules[MarginCalls].extension, facts)
        if call.status != "open":
            refuse("open-call", f"The call is {call.status}.")
        return self._demand(decision, due_at=to, reason=command.reason)

    def _demand(self, decision: Decision, **changes: Any) -> MarginCall:
        call, clause = self._keep(decision, **changes), decision.rules[MarginCalls].clause
        text = (
            f"The settlement account {call.account} was {plain(call.amount)} short in the clearing {call.clearing}. "
            f"Deposit or reduce positions by {decision.rules.calendar.local(call.due_at):%Y-%m-%d %H:%M}."
        )
        impose(decision, call.member, _DUTY, due_at=call.due_at, clause=clause, text=text)
        notify(decision, call.member, topic="margin-call", clause=clause, text=text)
        return call

    def _end(self, call: MarginCall, command: EndCall, decision: Decision) -> MarginCall:
        finding, met = command.finding, command.outcome == "met"
        discharge(decision, call.member, _DUTY, "done" if met else "lapsed")
        text = f"The margin call on {call.account} is {'met' if met else 'closed out'}. {finding.text}"
        notify(decision, call.member, topic="margin-call-ended", clause=finding.clause, text=text)
        reason = f"{finding.text} ({finding.clause})"
        return self._keep(decision, status=command.outcome, ended_at=decision.now, reminder_at=None, reason=reason)

    def _keep(self, decision: Decision, **changes: Any) -> MarginCall:
        assert self.call
        self.call = decision.keep(self.call.model_copy(update=changes))
        return self.call
