"""The clearing house: one process a market, with all of its books, positions and collateral.

That is why two orders cannot spend the same collateral, and why a deposit that races a deadline has one outcome.
"""

from collections.abc import Callable
from typing import Any

from pydantic import BaseModel

from engine.clearing import (
    closing_out,
    collateral,
    contracts,
    delivery,
    fund,
    instructions,
    options,
    oversight,
    owners,
    registers,
    sessions,
    trading,
)
from engine.clearing.house import House
from engine.clearing.rules import ClearingDay, Derivatives
from engine.decision import Decision, Refused
from engine.machine import Machine
from engine.rules.sections import MarketHead
from schemas.book import Cancel, Reduce
from schemas.clearing import commands as asked
from schemas.clearing.procedures import BarForPorting, CallOverdue, PortCluster, TakeStep
from schemas.clearing.registers import ZERO, ClearingHouse, SpreadCredits
from schemas.commands import Command
from schemas.members.admission import MemberChanged
from schemas.process import Deadline, ProcessId
from schemas.records import Record, Registers


def _take_up_rules(house: House, _: asked.OpenHouse | None, decision: Decision) -> None:
    """A new edition's contracts are listed when trading opens, or else by the next clearing."""
    if house.state.edition != decision.rules.hash and house.state.clearing is None:
        contracts.adopt_rules(house, decision)
        for code in sorted(house.contracts):
            trading.cancel_beyond_range(house, house.contracts[code], decision.rules[Derivatives].clause, decision)
        for code in house.accounts:
            oversight.touch_whole(house, code)


def _take_step(house: House, command: TakeStep, decision: Decision) -> BaseModel | None:
    procedure = ProcessId.parse(decision.by.name)
    take = sessions.take_step if procedure.kind == "clearing" else closing_out.take_step
    if taken := take(house, procedure.name, command.step, decision):
        decision.send(procedure, taken)
    return taken and taken.finding


def _port(house: House, command: PortCluster, decision: Decision) -> BaseModel:
    decision.send(ProcessId.parse(decision.by.name), report := owners.port(house, command, decision))
    return report


_DECIDED_BY: dict[type[Command], Callable[[House, Any, Decision], BaseModel | None]] = {
    asked.OpenHouse: _take_up_rules,
    asked.ContractOrder: trading.place,
    Cancel: trading.withdraw,
    Reduce: trading.withdraw,
    asked.OpenCluster: registers.open_cluster,
    asked.Segregate: registers.segregate,
    asked.SignForCluster: registers.sign_for_cluster,
    asked.OpenSection: registers.open_section,
    asked.CloseSection: registers.close_section,
    asked.SetClientLimit: registers.set_client_limit,
    asked.SetClusterLimit: registers.set_cluster_limit,
    asked.RegisterOwner: registers.register_owner,
    asked.PostCollateral: collateral.post,
    asked.ReverseCollateral: collateral.reverse,
    asked.ReturnCollateral: collateral.give_back,
    asked.MoveCollateral: collateral.move,
    asked.SetCollateralRate: collateral.set_rate,
    asked.SetTax: collateral.set_tax,
    asked.TransferPosition: instructions.ask_to_transfer,
    asked.MoveCluster: instructions.ask_to_move,
    asked.ChooseNetting: instructions.ask_for_netting,
    asked.InstructRestriction: instructions.ask_for_restriction,
    asked.SetSettlementPrice: contracts.set_price,
    asked.SetRiskParameters: oversight.set_risk_parameters,
    asked.LiftRestriction: oversight.lift_restriction,
    asked.Exercise: options.apply,
    asked.RefuseExercise: options.apply,
    asked.RegisterDeliveryAccount: delivery.register_account,
    asked.GiveDeliveryNotice: delivery.give_notice,
    asked.ReportDelivery: delivery.report,
    asked.ContributeToFund: fund.contribute,
    asked.CallForFund: fund.call_for,
    asked.UseFund: fund.use,
    asked.SetClosingOnly: fund.set_closing_only,
    asked.FreezeOwner: owners.freeze,
    MemberChanged: oversight.member_changed,
    CallOverdue: oversight.call_overdue,
    TakeStep: _take_step,
    BarForPorting: owners.bar_for_porting,
    PortCluster: _port,
}


class CentralCounterparty(Machine):
    kind = "clearing_house"
    commands = tuple(_DECIDED_BY)
    needs = (Derivatives,)
    follows_members_as = asked.HOUSE
    deadline_steps = {"open": "open_trading", "clearing": "fix_settlement_prices"}

    def __init__(self, process: ProcessId) -> None:
        super().__init__(process)
        self.house = House(process.market)

    def restore(self, registers: Registers) -> None:
        self.house = House.restored(self.process.market, registers)

    @property
    def status(self) -> str:
        if not self.house.is_open or self.house.state.clearing:
            return "clearing" if self.house.is_open else "unopened"
        return "closed" if self.house.state.opens_at else "trading"

    @property
    def timetable(self) -> list[Deadline]:
        if not self.house.is_open:
            return []
        opens_at, clearing = self.house.state.opens_at, self.house.state.next_clearing
        opening = [Deadline(name="open", at=opens_at, summary="Trading opens")] if opens_at else []
        return [*opening, Deadline(name="clearing", at=clearing.at, summary=f"The {clearing.kind} clearing begins")]

    @property
    def deadline(self) -> Deadline | None:
        return next(iter(self.timetable), None)

    def decide(self, command: Command, decision: Decision) -> BaseModel | None:
        house = self.house
        self._catch_up(command, decision)
        caught_up = list(decision.records.values())
        try:
            result = _DECIDED_BY[type(command)](house, command, decision)
        except Refused as refusal:
            # What the house learnt before it looked at the command is true whatever the verdict. The message that
            # the command overtook will have the figures reviewed.
            house.touched.clear()
            raise Refused(refusal.breaches, caught_up) from None
        oversight.review(house, decision)
        return decision.records.get((type(result), result.key()), result) if isinstance(result, Record) else result

    def expire(self, deadline: Deadline, decision: Decision) -> BaseModel | None:
        finding = None
        if deadline.name == "open":
            self.house.change(self.house.state, decision, opens_at=None)
            _take_up_rules(self.house, None, decision)
            delivery.follow_up(self.house, decision)
        else:
            finding = sessions.begin(self.house, decision)
        oversight.review(self.house, decision)
        return finding

    def _catch_up(self, command: Command, decision: Decision) -> None:
        """Admissions and transfers are told to the house by messages, which a member's command can overtake."""
        house = self.house
        if not house.is_open:
            self._open(decision)
        code = decision.by.name if decision.by.role == "trading" else getattr(command, "member", None)
        if isinstance(command, asked.UseFund | asked.LiftRestriction) and command.account in house.accounts:
            code = house.accounts[command.account].member
        if code and code not in house.members and decision.member(code):
            registers.enrol(house, code, decision)
        if code in house.members:
            collateral.catch_up(house, code, decision)

    def _open(self, decision: Decision) -> None:
        first = next(decision.rules[ClearingDay].clearings_after(decision.now, decision.rules.calendar))
        state = ClearingHouse(
            market=decision.market,
            edition="",
            currency=decision.rules[MarketHead].currency,
            rates={},
            credits=SpreadCredits(calendar=ZERO, inter_contract=ZERO),
            opens_at=None,
            next_clearing=first,
        )
        self.house.keep(state, decision)
        sessions.schedule(self.house, decision)
        contracts.adopt_rules(self.house, decision)
