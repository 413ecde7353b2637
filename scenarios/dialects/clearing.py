"""Futures and options, and their clearing."""

from collections import Counter
from functools import partial
from typing import Any

from engine.clearing.machine import CentralCounterparty
from engine.clearing.rules import Derivatives
from engine.rules.edition import Files
from scenarios.dialect import Commands, Dialect, Verb
from scenarios.file import Scenario, Step
from scenarios.listing import relisted
from schemas.clearing.commands import OpenHouse, house_process
from schemas.clearing.derivatives import (
    ContractTerms,
    DerivativeDelivery,
    DerivativeOrder,
    DerivativePosition,
    DerivativeTrade,
)
from schemas.clearing.procedures import (
    ApplyForPorting,
    ClearingSession,
    CloseOut,
    ConsentToPorting,
    DeclinePorting,
    ExtendCall,
    MarginCall,
    Porting,
    RevokePorting,
    call_process,
    porting_process,
)
from schemas.clearing.registers import ClearingInstruction, ClearingMember, ClearingSection, Cluster, SettlementAccount
from schemas.commands import Command
from schemas.members.admission import Member
from schemas.records import Record
from schemas.values import plain

_REASONS: dict[str, Any] = {"reason": "The clearing house so decided", "ground": "The member is in default"}


class Clearing(Dialect):
    needs = (Derivatives,)

    @classmethod
    def adjusted(cls, scenario: Scenario, files: Files) -> Files:
        return relisted(scenario, files, Derivatives.key, ContractTerms)

    async def prepare(self) -> None:
        await self.stage.arrange([(house_process(self.stage.market), OpenHouse(ref="scenario"))])

    def verbs(self) -> dict[str, Verb]:
        portings = (ApplyForPorting, ConsentToPorting, RevokePorting, DeclinePorting)
        return {
            **{kind.do: partial(self._to_house, kind) for kind in CentralCounterparty.commands if _is_for_people(kind)},
            **{kind.do: partial(self._to_porting, kind) for kind in portings},
            ExtendCall.do: self._extend_call,
        }

    async def _to_house(self, kind: type[Command], step: Step) -> Commands:
        return [(house_process(self.stage.market), _command(kind, step))]

    async def _to_porting(self, kind: type[Command], step: Step) -> Commands:
        return [(porting_process(self.stage.market, step.text("cluster")), _command(kind, step, "cluster"))]

    async def _extend_call(self, step: Step) -> Commands:
        """A step names the member, whose latest call is meant."""
        await self.stage.settle()
        with self.stage.registers() as registers:
            calls = registers.select(MarginCall, market=self.stage.market, member=step.text("member"))
        if not calls:
            step.reject(f"{step.text('member')} has had no margin call", "Put this step after a clearing.")
        latest = max(calls, key=lambda call: call.issued_at)
        return [(call_process(self.stage.market, latest.id), _command(ExtendCall, step, "member"))]

    def result(self) -> dict[str, Any]:
        market, local = self.stage.market, self.stage.local
        with self.stage.registers() as registers:

            def rows(kind: type[Record]) -> list[dict[str, Any]]:
                return [self._shown(record) for record in registers.select(kind, market=market)]

            positions: dict[str, Counter[str]] = {}
            for position in registers.select(DerivativePosition, market=market):
                positions.setdefault(position.member, Counter())[position.instrument] += position.lots
            admissions = {member.code: member.status for member in registers.select(Member, market=market)}
            purchases, sales = (registers.select(DerivativeTrade, market=market, side=side) for side in ("buy", "sell"))
            return {
                "trades": [
                    {
                        "in": bought.instrument,
                        "at": local(bought.at),
                        "buyer": bought.member,
                        "seller": sold.member,
                        "lots": bought.lots,
                        "price": plain(bought.price),
                        "buy_order": bought.order_ref,
                        "sell_order": sold.order_ref,
                        "kind": "closing" if sold.kind == "closing" else bought.kind,
                        "in_book": bought.aggressor is not None,
                    }
                    for bought, sold in zip(purchases, sales, strict=True)
                ],
                "accounts": {member: {"positions": dict(held)} for member, held in positions.items()},
                "margin_calls": [{**call, "due": call["due_at"]} for call in rows(MarginCall)],
                "orders": rows(DerivativeOrder),
                "clearings": rows(ClearingSession),
                "close_outs": rows(CloseOut),
                "instructions": rows(ClearingInstruction),
                "deliveries": rows(DerivativeDelivery),
                "portings": rows(Porting),
                "clearing_members": {
                    row["member"]: {**row, "admission": admissions[row["member"]]} for row in rows(ClearingMember)
                },
                "registers": {
                    row["code"]: row for kind in (SettlementAccount, Cluster, ClearingSection) for row in rows(kind)
                },
            }

    def _shown(self, record: Record) -> dict[str, Any]:
        moments = {name: self.stage.local(value) for name, value in record if name == "at" or name.endswith("_at")}
        return record.model_dump(mode="json", exclude={"market"}) | moments


def _is_for_people(kind: type[Command]) -> bool:
    return "process" not in kind.roles


def _command(kind: type[Command], step: Step, *without: str) -> Command:
    return step.command(
        kind, without=without, **{name: text for name, text in _REASONS.items() if name in kind.model_fields}
    )
