"""A member's admission to one market."""

from engine.decision import Decision, refuse
from engine.interventions.suspensions import cause_of, meant, resume, suspend, unended
from engine.machine import Machine, tell_followers
from engine.members.parties import with_broker
from engine.notices import inform
from schemas.commands import Command
from schemas.interventions.suspensions import Suspension
from schemas.members.admission import TERMINATION, Admit, Member, Reinstate, Suspend, Terminate
from schemas.records import Registers


class Membership(Machine):
    kind = "member"
    commands = (Admit, Suspend, Reinstate, Terminate)

    member: Member | None = None

    def restore(self, registers: Registers) -> None:
        self.member = registers.find(Member, self.process.market, self.process.name)

    @property
    def status(self) -> str:
        return self.member.status if self.member else "unknown"

    @property
    def labels(self) -> dict[str, str]:
        return {"Member": self.process.name}

    def decide(self, command: Command, decision: Decision) -> Member:
        match command:
            case Admit():
                member = self._admitted(command, decision)
            case Suspend():
                member = self._suspended(command, decision)
            case Reinstate():
                member = self._reinstated(command, decision)
            case Terminate():
                member = self._being("admitted", "suspended")
                for each in suspensions_of(member, decision):
                    decision.keep(each)
                member = _moved(member, "terminated", command.reason, decision)

        if self.member and member != self.member:
            what = "Its particulars have changed." if isinstance(command, Admit) else getattr(command, "reason", "")
            inform(
                decision, with_broker(member.code, decision), "admission", f"{member.code} is {member.status}. {what}"
            )
        self.member = decision.keep(member)
        tell_followers(decision, member.code)
        return member

    def _admitted(self, command: Admit, decision: Decision) -> Member:
        if command.code != self.process.name:
            refuse("member-code", f"This is the admission of {self.process.name}, not of {command.code}.")
        particulars = command.model_dump(exclude={"ref"})
        if self.member and self.member.status != "terminated":
            return self.member.model_copy(update=particulars)
        if self.member:
            resume(unended(decision, "member", command.code), decision)
        return Member(market=decision.market, status="admitted", since=decision.now, **particulars)

    def _suspended(self, command: Suspend, decision: Decision) -> Member:
        cause = cause_of(command, decision)
        standing = suspensions_of(self.member, decision) if self.member else []
        member = self.member if standing and all(each.cause != cause for each in standing) else None
        member = member or self._being("admitted")
        for each in standing:
            decision.keep(each)
        standing.append(suspend(decision, "member", member.code, cause, command.reason))
        return _under(standing, member, decision)

    def _reinstated(self, command: Reinstate, decision: Decision) -> Member:
        if (command.cause, decision.by.role) == (TERMINATION, "process"):
            member = self._being("terminated")
            return _under(unended(decision, "member", member.code), member, decision)

        standing = suspensions_of(member := self._being("suspended"), decision)
        resume(ending := meant(standing, command.cause), decision)
        return _under([each for each in standing if each not in ending], member, decision)

    def _being(self, *statuses: str) -> Member:
        if self.member is None or self.member.status not in statuses:
            refuse("admission", f"{self.process.name} is {self.status}, not {' or '.join(statuses)}.")
        return self.member


def suspensions_of(member: Member, decision: Decision) -> list[Suspension]:
    """Those in force. One from 0.1.0, which kept only the member's status, counts as the exchange's own decision."""
    if member.status != "suspended":
        return []
    naming = {"market": member.market, "scope": "member", "subject": member.code, "number": 1}
    return unended(decision, "member", member.code) or [
        Suspension.model_validate({**naming, "since": member.since, "reason": member.reason})
    ]


def _under(standing: list[Suspension], member: Member, decision: Decision) -> Member:
    reasons = "; ".join(each.reason for each in standing)
    return _moved(member, "suspended" if standing else "admitted", reasons or None, decision)


def _moved(member: Member, status: str, reason: str | None, decision: Decision) -> Member:
    since = member.since if status == member.status else decision.now
    return member.model_copy(update={"status": status, "since": since, "reason": reason})
