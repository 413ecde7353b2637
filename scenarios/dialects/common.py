"""What every market understands: members and their funds."""

from decimal import Decimal
from functools import partial
from typing import Any

from engine.rules.sections import MarketHead
from scenarios.dialect import Commands, Dialect, Verb
from scenarios.file import Step
from schemas.members.admission import Admit, ChangeOfAdmission, Reinstate, Suspend, Terminate, member_process
from schemas.messaging.notices import Duty, Notice
from schemas.money.ledger import Balance, Deposit, PayOut, Transfer, funds_process
from schemas.values import Code, Figure, Model, plain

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
        return {
            "admit": self._admit,
            **{kind.do: partial(self._change, kind) for kind in (Suspend, Reinstate, Terminate)},
            **{kind.do: partial(self._transfer, kind) for kind in (Deposit, PayOut)},
        }

    async def _admit(self, step: Step) -> Commands:
        code = step.text("member")
        admission = step.command(Admit, without=("member",), code=code, name=code)
        return [(member_process(self.stage.market, code), admission)]

    async def _change(self, kind: type[ChangeOfAdmission], step: Step) -> Commands:
        command = step.command(kind, without=("member",), reason="The exchange so decided")
        return [(member_process(self.stage.market, step.text("member")), command)]

    async def _transfer(self, kind: type[Transfer], step: Step) -> Commands:
        return [(funds_process(self.stage.market, step.text("member")), step.command(kind, without=("member",)))]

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
        topics = {notice.topic for notice in notices}
        return {
            "accounts": accounts,
            "notices": told,
            "notices_on": {topic: [each for each in told if each["topic"] == topic] for topic in sorted(topics)},
            "duties": [
                {"due": local(each.due_at), **each.model_dump(include={"member", "name", "clause", "status"})}
                for each in duties
            ],
        }
