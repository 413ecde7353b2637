"""Warnings, fines, and the suspension or termination of a member's admission."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Annotated

from engine.auction.dues import charge
from engine.decision import Decision, refuse
from engine.machine import Machine
from engine.messaging.notices import notify
from engine.rules.calendar import DueTime
from engine.rules.checks import Checks
from engine.rules.expressions import Formula
from engine.rules.sections import Cited, MarketHead, Section
from schemas.auction.dues import ApplyMeasure, MemberMeasure
from schemas.commands import Command
from schemas.members.admission import Member, Suspend, Terminate, member_process
from schemas.values import plain


@dataclass(slots=True)
class MeasureFacts:
    """Staff apply a measure to a member."""

    member: Annotated[Member, "The member."]
    decided: Annotated[ApplyMeasure, "What staff have decided."]
    earlier_measures: Annotated[int, "How many measures the member has had before."]


class Fine(Cited):
    amount: Formula[MeasureFacts]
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
    commands = (ApplyMeasure,)
    needs = (Measures,)

    @property
    def labels(self) -> dict[str, str]:
        return {"Member": self.process.name}

    def decide(self, command: Command, decision: Decision) -> MemberMeasure:
        assert isinstance(command, ApplyMeasure)
        code, rules = self.process.name, decision.rules[Measures]
        if (member := decision.member(code)) is None:
            refuse("known-member", f"{code} is not a member of this market.")
        earlier = len(decision.select(MemberMeasure, market=decision.market, member=code))
        facts = MeasureFacts(member, command, earlier)
        decision.enforce(rules.checks, facts)

        fine, what = None, f"a {command.measure}"
        if command.measure == "fine":
            fine = rules.fine.amount.value(facts) or Decimal(0)
            charge(
                decision, code, "fine", f"fine:{earlier + 1}", fine, rules.fine.clause, rules.fine.due, decision.today
            )
            what += f" of {plain(fine)} {decision.rules[MarketHead].currency}"
        elif command.measure != "warning":
            change = Suspend if command.measure == "suspension" else Terminate
            decision.send(member_process(decision.market, code), change(ref=decision.next_ref(), reason=command.reason))
            what += " of your admission"
        text = f"The exchange has decided on {what}: {command.reason}"
        notify(decision, code, topic=command.measure, clause=rules.clause, text=text)
        return decision.keep(
            MemberMeasure(
                **command.model_dump(exclude={"ref"}),
                market=decision.market,
                member=code,
                number=earlier + 1,
                at=decision.now,
                fine=fine,
            )
        )
