"""What every market understands: members and their funds."""

from collections.abc import Callable
from datetime import datetime
from decimal import Decimal
from functools import partial
from typing import Any

from engine.money.charges import Dues
from engine.money.receivables import AMENDMENTS
from engine.rules.sections import MarketHead
from scenarios.dialect import Commands, Dialect, Verb
from scenarios.file import Step
from scenarios.stage import Stage
from schemas.commands import Command
from schemas.interventions.corrections import Reversal
from schemas.interventions.suspensions import Suspension
from schemas.members.admission import Admit, Reinstate, Suspend, Terminate, member_process
from schemas.messaging.notices import Duty, Notice
from schemas.money.ledger import Balance, Deposit, PayOut, ReverseTransfer, funds_process
from schemas.money.receivables import OfDebt
from schemas.process import ProcessId
from schemas.records import Record
from schemas.values import Code, Figure, Model, plain

DECIDED = "The exchange so decided"
_PARTICULARS = ("name", "client", "resident", "email")


class _Means(Model):
    cash: Figure = Decimal(0)
    holdings: dict[Code, Figure] = {}


class Common(Dialect):
    member_attributes = (*_PARTICULARS, *_Means.model_fields)

    async def prepare(self) -> None:
        market, admissions, deposits = self.stage.market, Commands(), Commands()
        for code, member in self.scenario.members.items():
            admission = member.only(*_PARTICULARS).read(Admit, ref="scenario", code=code, name=code)
            admissions.append((member_process(market, code), admission))
            means = member.only(*_Means.model_fields).read(_Means)
            for number, (asset, amount) in enumerate([(None, means.cash), *means.holdings.items()]):
                if amount < 0:
                    member.reject(f"{code} cannot start with less than nothing", "Give zero or more.")
                if amount:
                    deposits.append(
                        (
                            funds_process(market, code),
                            Deposit(ref=f"scenario-{number}", amount=amount, asset=asset),
                        )
                    )
        await self.stage.arrange(admissions)
        await self.stage.arrange(deposits)

    def verbs(self) -> dict[str, Verb]:
        of_member = partial(about, self.stage, "member")
        return {
            "admit": self._admit,
            **{kind.do: partial(of_member, member_process, kind) for kind in (Suspend, Reinstate, Terminate)},
            **{kind.do: partial(of_member, funds_process, kind) for kind in (Deposit, PayOut, ReverseTransfer)},
            **{kind.do: partial(self._of_debt, kind) for kind in AMENDMENTS},
        }

    async def _admit(self, step: Step) -> Commands:
        code = step.text("member")
        admission = step.command(Admit, without=("member",), code=code, name=code)
        return [(member_process(self.stage.market, code), admission)]

    async def _of_debt(self, kind: type[OfDebt], step: Step) -> Commands:
        [(_, command)] = await about(self.stage, "member", member_process, kind, step)
        assert isinstance(command, OfDebt)
        return [(command.keeper(self.stage.market, step.text("member")), command)]

    def result(self) -> dict[str, Any]:
        currency = self.stage.rules[MarketHead].currency
        with self.stage.registers() as registers:
            balances = registers.select(Balance, market=self.stage.market)
            notices = registers.select(Notice, market=self.stage.market)
            duties = registers.select(Duty, market=self.stage.market)
        accounts: dict[str, Any] = {}
        for code in self.scenario.members:
            own = [balance for balance in balances if balance.member == code]
            positions: dict[str, Decimal] = {}
            for balance in own:
                positions[balance.asset] = positions.get(balance.asset, Decimal(0)) + balance.total
            accounts[code] = {
                "cash": plain(positions.pop(currency, Decimal(0))),
                "blocked": plain(sum((each.blocked for each in own if each.asset == currency), Decimal(0))),
                "positions": {
                    asset: int(total) if total == int(total) else plain(total) for asset, total in positions.items()
                },
            }
        local = self.stage.local
        told = [
            {"at": local(each.at), **each.model_dump(include={"to", "topic", "clause", "text"})} for each in notices
        ]

        def listed(duty: Duty) -> dict[str, Any]:
            return {"due": local(duty.due_at), **duty.model_dump(include={"member", "name", "clause", "status"})}

        # Scenarios of 0.1.0 list all duties, and charges had none then.
        of_charges = [each for each in duties if ProcessId.parse(each.process).kind == Dues.kind]
        topics = {notice.topic for notice in notices}
        return {
            "accounts": accounts,
            "suspensions": rows(self.stage, Suspension),
            "corrections": rows(self.stage, Reversal),
            "notices": told,
            "notices_on": {topic: [each for each in told if each["topic"] == topic] for topic in sorted(topics)},
            "duties": [listed(each) for each in duties if each not in of_charges],
            "charge_duties": [listed(each) for each in of_charges],
        }


async def about(
    stage: Stage, key: str, process: Callable[[str, str], ProcessId], kind: type[Command], step: Step, **defaults: Any
) -> Commands:
    """A command for the process that the step names under `key`. A reason need not be given."""
    if any(name in kind.model_fields and kind.model_fields[name].is_required() for name in ("reason", "resolution")):
        defaults = {"reason" if "reason" in kind.model_fields else "resolution": DECIDED, **defaults}
    return [(process(stage.market, step.text(key)), step.command(kind, without=(key,), **defaults))]


def rows(stage: Stage, kind: type[Record]) -> list[dict[str, Any]]:
    with stage.registers() as registers:
        records = registers.select(kind, market=stage.market)
    return [
        record.model_dump(mode="json", exclude={"market"})
        | {name: stage.local(value) for name, value in record if isinstance(value, datetime)}
        for record in records
    ]
