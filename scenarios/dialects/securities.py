"""Shares and bonds."""

from functools import partial
from typing import Any

from engine.rules.documents import suggest
from engine.rules.edition import Files
from engine.securities.facts import Security
from engine.securities.modes import TradingModes
from engine.securities.rules import Securities
from scenarios.dialect import Commands, Dialect, Verb
from scenarios.file import Scenario, Step
from scenarios.listing import relisted
from scenarios.stage import Stage
from schemas.book import Cancel, Reduce
from schemas.commands import Actor, Command
from schemas.process import ProcessId
from schemas.securities.clients import AssignFunctions, FundAccount, OpenAccount, RegisterClient, clients_process
from schemas.securities.commands import (
    CallDiscreteAuction,
    ConveneDay,
    EndDiscreteAuction,
    EnterOrder,
    HaltTrading,
    RegisterTrade,
    RemoveOrders,
    ResumeTrading,
    book_process,
    day_process,
    direct_process,
    halts_process,
)
from schemas.securities.negotiation import Invite, Negotiate, NegotiatedOrder, RejectOrder, negotiation_process
from schemas.securities.offerings import (
    AcceptBid,
    CallOffOffering,
    CutOff,
    Offering,
    OfferingBid,
    OpenPlacement,
    OpenRedemption,
    Subscribe,
    offering_process,
)
from schemas.securities.packages import OrderPackage, ReplacePackage, SubmitPackage, WithdrawPackage, package_process
from schemas.securities.registers import Execution, Funded, SecuritiesDay, SecurityClose, SecurityOrder

_REASON = {"reason": "The exchange so decided"}
_TRADE = {"lots", "quantity", "price", "value", "accrued_interest", "fee", "mode", "settlement_code", "settles_on"}
_ORDER = {"instrument", "mode", "side", "lots", "price", "traded", "left", "status", "reason"}
_OFFERING = {"status", "filled_lots", "cut_off_price", "cut_off_rate", "average_price"}
_PACKAGE = {"member", "ref", "version", "status", "sent_orders", "traded", "last_refusal"}


class SharesAndBonds(Dialect):
    needs = (Securities, TradingModes)

    def __init__(self, scenario: Scenario, stage: Stage) -> None:
        super().__init__(scenario, stage)
        self._placed: dict[str, dict[str, ProcessId]] = {}
        """Where each order went, by its ref and then its member."""

    @classmethod
    def adjusted(cls, scenario: Scenario, files: Files) -> Files:
        return relisted(scenario, files, Securities.key, Security)

    async def prepare(self) -> None:
        # The day's messages are stamped by Temporal's clock, which must not be behind the start.
        await self.stage.advance(self.stage.now)
        today = day_process(self.stage.market, self.stage.rules.calendar.day_of(self.stage.now))
        await self.stage.arrange([(today, ConveneDay(ref="start"))], Actor(name="scenario", role="process"))

    def verbs(self) -> dict[str, Verb]:
        groups: dict[Any, tuple[type[Command], ...]] = {
            self._in_mode: (EnterOrder, Negotiate, Invite, RemoveOrders, CallDiscreteAuction, EndDiscreteAuction),
            self._of_order: (Cancel, Reduce, RejectOrder, AcceptBid),
            self._open_offering: (OpenPlacement, OpenRedemption),
            self._in_offering: (Subscribe, CutOff, CallOffOffering),
            self._of_package: (SubmitPackage, ReplacePackage, WithdrawPackage),
            self._of_member: (RegisterClient, AssignFunctions, OpenAccount, FundAccount),
            self._halt: (HaltTrading, ResumeTrading),
            self._register_trade: (RegisterTrade,),
        }
        return {kind.do: partial(verb, kind) for verb, kinds in groups.items() for kind in kinds}

    async def _in_mode(self, kind: type[Command], step: Step) -> Commands:
        instrument, rules = self._instrument(step), self.stage.rules
        mode = rules[Securities].main_mode(rules[Securities].listed[instrument])
        if "mode" in step.values and (mode := step.text("mode")) not in rules[TradingModes].modes:
            step.reject(f"there is no trading mode '{mode}'", suggest(mode, rules[TradingModes].modes))
        process = negotiation_process if kind in (Negotiate, Invite) else book_process
        command = step.command(kind, without=("instrument", "mode"), **_REASON if "reason" in kind.model_fields else {})
        return self._noted(process(self.stage.market, instrument, mode), command, step)

    async def _of_order(self, kind: type[Command], step: Step) -> Commands:
        if (ref := step.text("order")) not in self._placed:
            step.reject(f"no earlier step places '{ref}'", suggest(ref, self._placed))
        owners = self._placed[ref]
        owner = step.values.get("member", step.actor)
        owner = owner if isinstance(owner, str) and owner in owners else next(reversed(owners))
        named = {"member": owner} if "member" in kind.model_fields else {}
        return [(owners[owner], step.command(kind, without=("instrument", "auction"), **named))]

    async def _open_offering(self, kind: type[Command], step: Step) -> Commands:
        command = step.command(kind)
        return [(offering_process(self.stage.market, command.ref), command)]

    async def _in_offering(self, kind: type[Command], step: Step) -> Commands:
        process = offering_process(self.stage.market, step.text("auction"))
        return self._noted(process, step.command(kind, without=("auction",)), step)

    async def _of_package(self, kind: type[Command], step: Step) -> Commands:
        command = step.command(kind, without=("package",))
        ref = command.ref if kind is SubmitPackage else step.text("package")
        return [(package_process(self.stage.market, step.actor, ref), command)]

    async def _of_member(self, kind: type[Command], step: Step) -> Commands:
        return [(clients_process(self.stage.market, step.text("member")), step.command(kind, without=("member",)))]

    async def _halt(self, kind: type[Command], step: Step) -> Commands:
        return [(halts_process(self.stage.market), step.command(kind, without=(), **_REASON))]

    async def _register_trade(self, kind: type[Command], step: Step) -> Commands:
        return [
            (direct_process(self.stage.market, self._instrument(step)), step.command(kind, without=("instrument",)))
        ]

    def _instrument(self, step: Step) -> str:
        listed = self.stage.rules[Securities].listed
        if (code := step.text("instrument")) not in listed:
            step.reject(f"there is no security '{code}'", suggest(code, listed))
        return code

    def _noted(self, process: ProcessId, command: Command, step: Step) -> Commands:
        self._placed.setdefault(command.ref, {})[step.actor] = process
        return [(process, command)]

    def result(self) -> dict[str, Any]:
        market, local = self.stage.market, self.stage.local
        kinds: tuple[type[Funded], ...] = (SecurityOrder, NegotiatedOrder, OfferingBid)
        with self.stage.registers() as registers:
            purchases = registers.select(Execution, market=market, side="buy")
            sales = registers.select(Execution, market=market, side="sell")
            orders = [order for kind in kinds for order in registers.select(kind, market=market)]
            offerings = registers.select(Offering, market=market)
            packages = registers.select(OrderPackage, market=market)
            closes = registers.select(SecurityClose, market=market)
            days = registers.select(SecuritiesDay, market=market)
        return {
            "trades": [
                {
                    "in": _venue_of(bought),
                    "at": local(bought.at),
                    "buyer": bought.member,
                    "seller": sold.member,
                    "buy_order": bought.order,
                    "sell_order": sold.order,
                    **bought.model_dump(mode="json", include=_TRADE),
                }
                for bought, sold in sorted(zip(purchases, sales, strict=True), key=lambda sides: sides[0].at)
            ],
            "security_orders": {each.id: each.model_dump(mode="json", include=_ORDER) for each in orders},
            "auctions": [
                {
                    **each.model_dump(mode="json", include=_OFFERING),
                    "ref": each.id,
                    "date": self.stage.rules.calendar.day_of(each.opens_at).isoformat(),
                    "status": "open" if each.status == "awaiting cut-off" else each.status,
                    "closed_at": local(each.closed_at),
                }
                for each in offerings
            ],
            "packages": [each.model_dump(mode="json", include=_PACKAGE) for each in packages],
            "trading_days": {str(each.day): each.status for each in days},
            "closing_prices": {each.instrument: each.model_dump(mode="json")["price"] for each in closes},
        }


def _venue_of(execution: Execution) -> str:
    process = ProcessId.parse(execution.process)
    return process.name if process.kind == "offering" else execution.instrument
