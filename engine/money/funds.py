"""Staff record what a member paid in or was paid out."""

from engine.decision import Decision, Refused, refuse
from engine.interventions.corrections import reverse_transfer
from engine.machine import Machine, tell_followers
from engine.members.parties import with_broker
from engine.money.ledger import Ledger
from engine.notices import inform
from engine.rules.sections import Cited, Section
from schemas.commands import Breach, Command
from schemas.money.ledger import OUTSIDE, Balance, Deposit, PayOut, ReverseTransfer, Transfer
from schemas.values import plain


class PlainPayOuts(Section, Cited):
    """Pay-outs that staff record with no order from the member. They are allowed where this is left out."""

    key = "plain_pay_outs"

    allowed: bool
    """Whether staff may record one."""


class Funds(Machine):
    kind = "funds"
    commands = (Deposit, PayOut, ReverseTransfer)

    @property
    def labels(self) -> dict[str, str]:
        return {"Member": self.process.name}

    def decide(self, command: Command, decision: Decision) -> Balance:
        if isinstance(command, ReverseTransfer):
            asset, _ = reverse_transfer(command, self.process.name, decision)
            tell_followers(decision, self.process.name)
            return Ledger(decision, asset).balance(self.process.name)

        assert isinstance(command, Transfer)
        member, ledger = self.process.name, Ledger(decision, command.asset)
        if decision.member(member) is None:
            refuse("known-member", f"{member} is not a member of this market.")
        if command.amount <= 0:
            refuse("positive-amount", "The amount must be above zero.")
        if isinstance(command, Deposit):
            ledger.post(OUTSIDE, member, command.amount, "deposit")
        elif PlainPayOuts in decision.rules and not (rule := decision.rules[PlainPayOuts]).allowed:
            message = "In this market money leaves only on the member's own order."
            raise Refused([Breach(rule=PlainPayOuts.key, clause=rule.clause, message=message)])
        elif command.amount > (free := ledger.balance(member).free):
            refuse("free-funds", f"Only {plain(free)} {ledger.asset} is free to be paid out.")
        else:
            ledger.post(member, OUTSIDE, command.amount, "pay-out")
        way = "into" if isinstance(command, Deposit) else "out of"
        text = f"{plain(command.amount)} {ledger.asset} is paid {way} the account of {member}."
        inform(decision, with_broker(member, decision), "funds", text)
        tell_followers(decision, member)
        return ledger.balance(member)
