"""Staff record a member's clients, accounts and functions."""

from pydantic import BaseModel

from engine.decision import Decision, refuse
from engine.machine import Machine
from engine.money.ledger import Ledger
from engine.securities.modes import TradingModes
from schemas.commands import Command
from schemas.money.ledger import Balance
from schemas.securities.clients import (
    AssignFunctions,
    FundAccount,
    MemberClient,
    MemberFunctions,
    OpenAccount,
    RegisterClient,
    TradingAccount,
    ledger_account,
)
from schemas.values import plain


class Clients(Machine):
    kind = "clients"
    commands = (RegisterClient, AssignFunctions, OpenAccount, FundAccount)
    needs = (TradingModes,)

    @property
    def labels(self) -> dict[str, str]:
        return {"Member": self.process.name}

    def decide(self, command: Command, decision: Decision) -> BaseModel:
        member = self.process.name
        if decision.member(member) is None:
            refuse("known-member", f"{member} is not a member of this market.")
        fields = {"market": decision.market, "member": member, **command.model_dump(exclude={"ref"})}
        match command:
            case RegisterClient():
                return decision.keep(MemberClient(**fields))
            case AssignFunctions():
                return decision.keep(MemberFunctions(**fields))
            case OpenAccount():
                types = {each for mode in decision.rules[TradingModes].modes.values() for each in mode.account_types}
                if command.type not in types:
                    refuse("account-type", f"The types of account are {', '.join(sorted(types))}.")
                if decision.find(TradingAccount, decision.market, member, command.code):
                    refuse("new-account", f"{member} has an account {command.code} already.")
                return decision.keep(TradingAccount(**fields))
        assert isinstance(command, FundAccount)
        return self._fund(command, decision)

    def _fund(self, command: FundAccount, decision: Decision) -> Balance:
        main, ledger = self.process.name, Ledger(decision, command.asset)
        if decision.find(TradingAccount, decision.market, main, command.account) is None:
            refuse("known-account", f"{main} has no account {command.account}.")
        account = ledger_account(main, command.account)
        payer = ledger.balance(main if command.amount > 0 else account)
        if abs(command.amount) > payer.free:
            refuse("free-funds", f"Only {plain(payer.free)} {ledger.asset} is free in {payer.account}.")
        ledger.post(main, account, command.amount, "transfer between own accounts")
        return ledger.balance(account)
