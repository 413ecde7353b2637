"""Warnings, fines, and the suspension or termination of a member's admission."""

from dataclasses import dataclass
from typing import Annotated

from engine.decision import Decision, refuse
from engine.interventions.corrections import Corrected, correct
from engine.machine import Machine
from engine.money.charges import charge, keep_charge
from engine.money.sums import sum_or_alarm
from engine.notices import notify
from engine.rules.calendar import DueTime
from engine.rules.checks import Checks
from engine.rules.expressions import Sum
from engine.rules.sections import Cited, MarketHead, Section
from schemas.commands import Command
from schemas.interventions.suspensions import OWN_DECISION, Suspension
from schemas.members.admission import (
    TERMINATION,
    Member,
    Reinstate,
    Suspend,
    Terminate,
    member_process,
)
from schemas.members.sanctions import AnnulMeasure, ApplyMeasure, MemberMeasure
from schemas.money.charges import Charge
from schemas.values import plain


@dataclass(slots=True)
class MeasureFacts:
    """Staff apply a measure to a member."""

    member: Annotated[Member, "The member."]
    decided: Annotated[ApplyMeasure, "What staff have decided."]
    earlier_measures: Annotated[int, "How many measures the member has had before."]


class Fine(Cited):
    amount: Sum[MeasureFacts]
    due: DueTime
    """Counted from the day of the decision."""


class Measures(Section, Cited):
    """What the exchange may do about a member who breaks the rules."""

    key = "member_measures"
    needs = ("exchange_fee",)

    checks: Checks[MeasureFacts]
    fine: Fine


class Enforcement(Machine):
    kind = "member_measures"
    commands = (ApplyMeasure, AnnulMeasure)
    needs = (Measures,)

    @property
    def labels(self) -> dict[str, str]:
        return {"Member": self.process.name}

    def decide(self, command: Command, decision: Decision) -> MemberMeasure:
        if (member := decision.member(self.process.name)) is None:
            refuse("known-member", f"{self.process.name} is not a member of this market.")

        earlier = decision.select(MemberMeasure, market=decision.market, member=member.code)
        if isinstance(command, ApplyMeasure):
            return decision.keep(_applied(command, member, earlier, decision))

        assert isinstance(command, AnnulMeasure)
        measure = next((each for each in earlier if each.number == command.measure and not each.annulled), None)
        if measure is None:
            refuse("standing-measure", f"{member.code} has no measure {command.measure} that stands.")
        return decision.keep(_annulled(measure, member, command.reason, decision))


def _applied(command: ApplyMeasure, member: Member, earlier: list[MemberMeasure], decision: Decision) -> MemberMeasure:
    code, rules, number = member.code, decision.rules[Measures], len(earlier) + 1
    facts = MeasureFacts(member, command, sum(not each.annulled for each in earlier))
    decision.enforce(rules.checks, facts)

    fine, what, admission = None, f"a {command.measure}", member_process(decision.market, code)
    if command.measure == "fine":
        fine = sum_or_alarm(rules.fine.amount, facts, f"The fine {number} of {code}", decision)
        charge(decision, code, "fine", f"fine:{number}", fine, rules.fine.clause, rules.fine.due, decision.today)
        what += f" of {plain(fine)} {decision.rules[MarketHead].currency}"
    elif command.measure == "suspension":
        decision.send(admission, Suspend(ref=decision.next_ref(), reason=command.reason, cause=f"measure-{number}"))
        what += " of your admission"
    elif command.measure == "termination":
        decision.send(admission, Terminate(ref=decision.next_ref(), reason=command.reason))
        what += " of your admission"

    text = f"The exchange has decided on {what}: {command.reason}"
    notify(decision, code, topic=command.measure, clause=rules.clause, text=text)
    naming = {"market": decision.market, "member": code, "number": number}
    return MemberMeasure(**command.model_dump(exclude={"ref"}), **naming, at=decision.now, fine=fine)


def _annulled(measure: MemberMeasure, member: Member, reason: str, decision: Decision) -> MemberMeasure:
    entry = Corrected("measure", f"{measure.number} of {member.code}", measure.at, member.code)
    correct(entry, f"The {measure.measure} of {member.code} is taken back.", reason, decision, measure.fine)

    admission = member_process(decision.market, member.code)
    if fine := decision.find(Charge, decision.market, member.code, f"fine:{measure.number}"):
        keep_charge(fine.changed(cancelled=True), decision)
    elif cause := _cause_left_by(measure, member, decision):
        decision.send(admission, Reinstate(ref=decision.next_ref(), reason=reason, cause=cause))
    return measure.model_copy(update={"annulled": reason})


def _cause_left_by(measure: MemberMeasure, member: Member, decision: Decision) -> str | None:
    """What keeps the member out because of it, or will once its message arrives."""
    if measure.measure == "termination":
        on_its_way = member.status != "terminated" and member.since <= measure.at
        return TERMINATION if on_its_way or (member.status, member.reason) == ("terminated", measure.reason) else None
    if measure.measure != "suspension":
        return None

    cause = f"measure-{measure.number}"
    if own := decision.select(Suspension, market=member.market, scope="member", subject=member.code, cause=cause):
        return None if own[0].resumes_at else cause
    # One of 0.1.0 is known only by its reason.
    return OWN_DECISION if (member.status, member.reason) == ("suspended", measure.reason) else cause
