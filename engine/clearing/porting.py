"""Porting one segregated cluster: its owner applies, the receiver consents twice, and the house moves it."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta
from typing import Any

from engine.clearing.facts import ConsentFacts, PortingChangeFacts, PortingFacts
from engine.clearing.rules import ClearingDay, Derivatives, PortingRules
from engine.decision import Decision, refuse
from engine.led import Due, LedMachine
from engine.notices import discharge, impose, notify
from schemas.clearing.commands import Bar, house_process
from schemas.clearing.procedures import (
    ApplyForPorting,
    BarForPorting,
    ConsentToPorting,
    DeclinePorting,
    PortCluster,
    Porting,
    PortingMoment,
    PortingReport,
    PortingStatus,
    PortingStep,
    RevokePorting,
)
from schemas.clearing.registers import AccountOwner, ClearingMember, Cluster
from schemas.commands import Command
from schemas.records import Registers

_DUTY = "consent-to-porting"
_ASKS_AGAIN = timedelta(minutes=1)
_SUMMARIES = {
    PortingMoment.DRAFT_CONSENT_DUE: "The receiver's draft consent is due",
    PortingMoment.END_OF_TRADING: "Trading ends, and the receiver is asked for its consent",
    PortingMoment.CONSENT_DUE: "The receiver's consent is due",
    PortingMoment.TRANSFER: "The house is to move positions and collateral",
}


def _from_close(day: date, minutes: int, decision: Decision) -> datetime:
    return decision.rules.calendar.moment(day, decision.rules[ClearingDay].night_clearing) + timedelta(minutes=minutes)


class Porter(LedMachine[PortingMoment, PortingStep]):
    kind = "porting"
    commands = (ApplyForPorting, ConsentToPorting, RevokePorting, DeclinePorting, PortingReport)
    needs = (Derivatives,)
    steps = PortingStep

    porting: Porting | None = None
    """The cluster's latest."""

    def restore(self, registers: Registers) -> None:
        portings = registers.select(Porting, market=self.process.market, cluster=self.process.name)
        self.porting = portings[-1] if portings else None

    @property
    def status(self) -> str:
        return self.porting.status if self.porting else "refused"

    @property
    def labels(self) -> dict[str, str]:
        return {"Member": self.porting.member} if self.porting else {}

    def moments(self) -> Iterator[Due[PortingMoment]]:
        if self.porting and self.porting.due_at:
            moment = PortingMoment(self.porting.status)
            yield Due(moment, self.porting.due_at, _SUMMARIES[moment])

    def decide(self, command: Command, decision: Decision) -> Porting:
        if isinstance(command, ApplyForPorting):
            return self._apply(command, decision)
        porting = self.porting
        entitled = porting and {ConsentToPorting: porting.receiver, RevokePorting: porting.owner}.get(type(command))
        if porting is None or porting.due_at is None or entitled not in (None, decision.by.name):
            refuse("known-porting", f"No porting of {self.process.name} waits for you.")
        match command:
            case ConsentToPorting():
                return self._consent(porting, command, decision)
            case PortingReport(outcome="later"):
                return porting
            case PortingReport(outcome="ported"):
                self._keep(decision, new_cluster=command.new_cluster)
                return self._end("ported", f"It is now the cluster {command.new_cluster}.", decision)
            case PortingReport():
                return self._end("declined", command.reason or "", decision)
        decision.enforce(decision.rules[PortingRules].change, PortingChangeFacts(porting.status))
        if isinstance(command, DeclinePorting):
            return self._end("declined", command.reason, decision)
        return self._end("revoked", "The owner has revoked its application.", decision)

    def take(self, step: PortingStep, decision: Decision) -> Porting:
        porting, rules = self.porting, decision.rules[PortingRules]
        assert porting
        match step:
            case PortingStep.ASK_AGAIN_OR_LAPSE if decision.today < porting.last_day:
                return self._ask_for_draft(decision.rules.calendar.shifted(decision.today, 1), decision)
            case PortingStep.ASK_AGAIN_OR_LAPSE | PortingStep.LAPSE_PORTING:
                return self._end("lapsed", "The receiver has not consented in time.", decision)
            case PortingStep.ASK_FOR_CONSENT:
                due_at = _from_close(decision.today, rules.consent_minutes_after_close, decision)
                return self._ask("awaiting_consent", due_at, "Trading has ended. Give your final consent", decision)
            case PortingStep.ORDER_TRANSFER:
                order = PortCluster(
                    ref=decision.next_ref(), **porting.model_dump(include={"cluster", "receiver", "new_cluster"})
                )
                decision.send(house_process(decision.market), order)
                return self._keep(decision, due_at=decision.stamped_at + _ASKS_AGAIN)

    def _apply(self, command: ApplyForPorting, decision: Decision) -> Porting:
        rules, calendar, market = decision.rules[PortingRules], decision.rules.calendar, decision.market
        cluster, earlier = decision.find(Cluster, market, self.process.name), self.porting
        if cluster is None or not cluster.open or cluster.owner != decision.by.name:
            refuse("own-cluster", f"You are not the owner of an open cluster {self.process.name}.")
        replaced = earlier if earlier and earlier.due_at else None
        if replaced:
            decision.enforce(rules.change, PortingChangeFacts(replaced.status))
        receiver, as_owner = decision.member(command.receiver), decision.find(AccountOwner, market, command.receiver)
        facts = PortingFacts(
            clock=calendar.local(decision.now).time(),
            business_day=calendar.is_business_day(decision.today),
            frozen=cluster.frozen,
            receiver_admitted=receiver is not None
            and receiver.status == "admitted"
            and receiver.code != cluster.member
            and (as_owner is None or as_owner.clearing_member),
        )
        decision.enforce(rules.application, facts)
        if replaced:
            self._end("revoked", "The owner has named another receiver.", decision)
        self.porting = Porting(
            market=market,
            cluster=cluster.code,
            number=earlier.number + 1 if earlier else 1,
            member=cluster.member,
            owner=decision.by.name,
            receiver=command.receiver,
            ground=command.ground,
            applied_at=decision.now,
            last_day=replaced.last_day if replaced else calendar.shifted(decision.today, rules.business_days - 1),
            status="awaiting_draft_consent",
            due_at=None,
        )
        too_late = decision.now >= _from_close(decision.today, -rules.draft_minutes_before_close, decision)
        return self._ask_for_draft(calendar.shifted(decision.today, int(too_late)), decision)

    def _consent(self, porting: Porting, command: ConsentToPorting, decision: Decision) -> Porting:
        rules, calendar = decision.rules[PortingRules], decision.rules.calendar
        assert porting.due_at
        day = calendar.day_of(porting.due_at)
        opens_at = calendar.moment(day, decision.rules[ClearingDay].trading_opens)
        decision.enforce(rules.consent, ConsentFacts(command.final, porting.status, decision.now, opens_at))
        if code := command.new_cluster:
            receiver = decision.find(ClearingMember, decision.market, porting.receiver)
            if (
                not receiver
                or not code.startswith(receiver.identifier)
                or decision.find(Cluster, decision.market, code)
            ):
                refuse("new-code", f"The code {code} is not free for you.")
        discharge(decision, porting.receiver, _DUTY)
        self._bar("orders" if command.final else "opening", decision)
        return self._keep(
            decision,
            status="awaiting_transfer" if command.final else "awaiting_close",
            due_at=_from_close(day, rules.transfer_minutes_after_close if command.final else 0, decision),
            new_cluster=code or porting.new_cluster,
        )

    def _ask_for_draft(self, day: date, decision: Decision) -> Porting:
        due_at = _from_close(day, -decision.rules[PortingRules].draft_minutes_before_close, decision)
        return self._ask("awaiting_draft_consent", due_at, "Read the statement and give your draft consent", decision)

    def _ask(self, status: PortingStatus, due_at: datetime, what: str, decision: Decision) -> Porting:
        porting, clause = self._keep(decision, status=status, due_at=due_at), decision.rules[PortingRules].clause
        text = f"{porting.owner} asks you to take over the cluster {porting.cluster} from {porting.member}. {what}."
        impose(decision, porting.receiver, _DUTY, due_at=due_at, clause=clause, text=text)
        notify(decision, porting.receiver, topic="porting", clause=clause, text=text)
        return porting

    def _end(self, status: PortingStatus, reason: str, decision: Decision) -> Porting:
        if status != "ported":
            self._bar(None, decision)
        porting = self._keep(decision, status=status, due_at=None, reason=reason)
        discharge(decision, porting.receiver, _DUTY, "lapsed")
        for party in sorted({porting.member, porting.owner, porting.receiver}):
            text = f"The porting of {porting.cluster} has ended: {status}. {reason}"
            notify(decision, party, topic="porting-ended", clause=decision.rules[PortingRules].clause, text=text)
        return porting

    def _bar(self, bars: Bar | None, decision: Decision) -> None:
        bar = BarForPorting(ref=decision.next_ref(), cluster=self.process.name, bars=bars)
        decision.send(house_process(decision.market), bar)

    def _keep(self, decision: Decision, **changes: Any) -> Porting:
        assert self.porting
        self.porting = decision.keep(self.porting.model_copy(update=changes))
        return self.porting
