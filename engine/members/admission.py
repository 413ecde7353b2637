"""A member's admission to one market."""

from typing import Literal

from engine.decision import Decision, refuse
from engine.machine import Machine, tell_followers
from schemas.commands import Command
from schemas.members.admission import Admit, ChangeOfAdmission, Member, Reinstate, Suspend, Terminate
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
                member = self._moved("suspended", ("admitted",), command, decision)
            case Reinstate():
                member = self._moved("admitted", ("suspended",), command, decision)
            case Terminate():
                member = self._moved("terminated", ("admitted", "suspended"), command, decision)
        self.member = decision.keep(member)
        tell_followers(decision, member.code)
        return member

    def _admitted(self, command: Admit, decision: Decision) -> Member:
        if command.code != self.process.name:
            refuse("member-code", f"This is the admission of {self.process.name}, not of {command.code}.")
        particulars = command.model_dump(exclude={"ref"})
        if self.member and self.member.status != "terminated":
            return self.member.model_copy(update=particulars)
        return Member(market=decision.market, status="admitted", since=decision.now, **particulars)

    def _moved(
        self,
        status: Literal["admitted", "suspended", "terminated"],
        only_from: tuple[str, ...],
        command: ChangeOfAdmission,
        decision: Decision,
    ) -> Member:
        if self.member is None or self.member.status not in only_from:
            refuse("admission", f"{self.process.name} is {self.status}, not {' or '.join(only_from)}.")
        reason = None if status == "admitted" else command.reason
        return self.member.model_copy(update={"status": status, "since": decision.now, "reason": reason})
