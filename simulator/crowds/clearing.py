"""Clearing members, their clients' owners and the staff of a clearing house."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from engine.clearing.rules import ClearingDay, Derivatives
from schemas.book import Cancel, Reduce
from schemas.clearing.commands import (
    CallForFund,
    ChooseNetting,
    CloseSection,
    ContractOrder,
    ContributeToFund,
    Exercise,
    FreezeOwner,
    GiveDeliveryNotice,
    InstructRestriction,
    LiftRestriction,
    MoveCluster,
    MoveCollateral,
    OpenCluster,
    OpenSection,
    PostCollateral,
    RefuseExercise,
    RegisterDeliveryAccount,
    RegisterOwner,
    ReportDelivery,
    ReturnCollateral,
    ReverseCollateral,
    Segregate,
    SetClientLimit,
    SetClosingOnly,
    SetClusterLimit,
    SetCollateralRate,
    SetRiskParameters,
    SetSettlementPrice,
    SetTax,
    SignForCluster,
    TransferPosition,
    UseFund,
    house_process,
)
from schemas.clearing.derivatives import Contract, DerivativeDelivery, DerivativeOrder, DerivativePosition
from schemas.clearing.procedures import (
    ApplyForPorting,
    ConsentToPorting,
    DeclinePorting,
    ExtendCall,
    MarginCall,
    Porting,
    RevokePorting,
)
from schemas.clearing.registers import ClearingMember, ClearingSection, Cluster, SettlementAccount
from schemas.commands import Command
from schemas.money.ledger import Posting
from simulator.crowd import Crowd, Line, Scene, by, move, staff

_TERMS = {"tick": 1, "tick_value": 1, "price_limit": 50, "exchange_fee": "0.2", "clearing_fee": "0.1"}
_FUTURE: dict[str, Any] = _TERMS | {"settlement_price": 1000, "risk_range": 100}
_OPTION = {"future": "FUT", "strike": 1000, "volatility": "0.3"}
_GRAIN = {"deliverable": "grain", "asset": "wheat", "units": 25, "bases": {"rostov": 2}, "qualities": {"third": 0}}
_TRADERS = ("BROKER", "MAKER", "MAKER", "RESCUE", "THIN", "SLIM")
_PORTING = ("awaiting_draft_consent", "awaiting_close", "awaiting_consent", "awaiting_transfer")


class ClearingMembers(Crowd):
    needs = (Derivatives,)
    scene = Scene(
        datetime.fromisoformat("2026-02-16 10:00"),
        {
            "BROKER": {"cash": 3000},
            "MAKER": {"cash": 200_000},
            "RESCUE": {"cash": 20_000},
            "THIN": {"cash": 700},
            "SLIM": {"cash": 300, "holdings": {"USD": 10}},
            "PENSION": {},
        },
        {
            "FUT": _FUTURE | {"underlying": "index"},
            "NEAR": _FUTURE | {"underlying": "index", "last_day": "2026-02-23"},
            "GRAIN": _FUTURE | {"last_day": "2026-02-20", "delivery": _GRAIN},
            "CALL": _TERMS | {"settlement_price": 30, "last_day": "2026-02-25", "option": _OPTION | {"type": "call"}},
            "PUT": _TERMS | {"settlement_price": 30, "option": _OPTION | {"type": "put", "premium": "margined"}},
        },
        hours=(10, 19),
        steps_per_jump=30,
    )

    def opening(self) -> Iterator[tuple[type[Command], Line]]:
        yield RegisterOwner, staff(owner="PENSION")
        yield OpenCluster, by("BROKER", cluster="BR01", type="segregated", owner="PENSION")
        yield SignForCluster, by("PENSION", cluster="BR01")
        yield PostCollateral, staff(section="BR01000", amount=1000)

    @move(ContractOrder, weight=50)
    def order(self) -> Line:
        contract, member, day = self.row(Contract, status="trading"), self.pick(_TRADERS), self.rules[ClearingDay]
        self.seldom_if(
            self.in_minutes(0) >= day.night_clearing or day.day_clearing <= self.in_minutes(0) < day.trading_resumes
        )
        self.seldom_if(member in self.barred())
        price = max(1, contract.price + self.one_of(*range(-4, 5), -45, 45))
        variants: list[Line] = [
            *[{}] * 6,
            {"lots": 20, "visible": 2},
            {"balance": self.one_of("kill_balance", "fill_or_kill", "enqueue_or_kill")},
            {"price": None, "balance": "kill_balance"},
        ]
        section = self.row(ClearingSection, member=member, open=True, liquidation=False)
        self.seldom_if(not section.cash)
        terms = by(member, instrument=contract.instrument, side=self.one_of("buy", "sell"), section=section.code)
        return terms | {"lots": self.chance.randint(1, 4), "price": price} | self.pick(variants)

    @move(ContractOrder, weight=150)
    def hit_barred_member(self) -> Line:
        order = self.row(DerivativeOrder, member=self.barred(), status="live")
        terms = order.model_dump(include={"instrument", "lots", "price"})
        return by("MAKER", side="buy" if order.side == "sell" else "sell", **terms)

    @move(Cancel, weight=8)
    def cancel(self) -> Line:
        order = self.row(DerivativeOrder, status="live")
        return by(order.member, order=order.ref)

    @move(Reduce, weight=2)
    def reduce(self) -> Line:
        return self.cancel() | {"by": 1}

    @move(SetSettlementPrice, weight=10)
    def settlement_price(self) -> Line:
        contract = self.row(Contract, status=("trading", "expiring"))
        gap = self.one_of(-140, -60, -20, -5, 0, 5, 20, 60, 140) // (4 if contract.terms.option else 1)
        return staff(instrument=contract.instrument, price=max(1, contract.price + gap))

    @move(SetSettlementPrice, weight=0.04)
    def mistype_price(self) -> Line:
        return (line := self.settlement_price()) | {"price": line["price"] * 100}

    @move(SetRiskParameters)
    def set_risk_parameters(self) -> Line:
        contract = self.row(Contract, status="trading")
        if contract.terms.option:
            return staff(instrument=contract.instrument, volatility=self.one_of("0.2", "0.6"))
        return staff(
            instrument=contract.instrument, risk_range=self.one_of(60, 100, 250), price_limit=self.sometimes(80)
        )

    @move(PostCollateral, weight=3)
    def post_collateral(self) -> Line:
        amount, currency = self.one_of((100, None), (1000, None), (5, "USD"))
        return staff(section=self.row(ClearingSection, open=True).code, amount=amount, currency=currency)

    @move(ReverseCollateral, weight=0.2)
    def reverse_collateral(self) -> Line:
        posting = self.row(
            Posting, process=str(house_process(self.stage.market)), purpose="deposit", member=self.member()
        )
        return staff(section=self.row(ClearingSection, member=posting.member).code, entry=posting.entry)

    @move(ReturnCollateral, weight=3)
    def return_collateral(self) -> Line:
        section = self.pick(each for each in self.rows(ClearingSection, open=True) if any(each.cash.values()))
        currency, cash = self.pick(each for each in sorted(section.cash.items()) if each[1])
        owner = self.row(Cluster, code=section.cluster).owner
        return by(owner or section.member, section=section.code, currency=currency, amount=cash // self.one_of(1, 3, 9))

    @move(MoveCollateral)
    def move_collateral(self) -> Line:
        source = self.row(Cluster, open=True)
        target = self.pick(each for each in self.rows(Cluster, account=source.account) if each.code != source.code)
        return by(source.member, source=source.code, target=target.code, amount=100)

    @move(SetCollateralRate, weight=0.5)
    def set_rate(self) -> Line:
        return staff(currency="USD", rate=self.one_of(40, 80, 110))

    @move(SetTax, weight=0.3)
    def set_tax(self) -> Line:
        return staff(account=self.row(SettlementAccount).code, amount=self.one_of(0, 50))

    @move(OpenCluster, weight=0.6)
    def open_cluster(self) -> Line:
        member = self.row(ClearingMember, member=self.pick(_TRADERS))
        cluster, account = f"{member.identifier}0{self.chance.randint(2, 4)}", f"{member.identifier}-1"
        kind = self.one_of("own", "client", "trust")
        return by(member.member, cluster=cluster, type=kind, account=account if kind == "own" else None)

    @move(OpenSection, weight=0.6)
    def open_section(self) -> Line:
        cluster = self.row(Cluster, open=True)
        client = None if cluster.type == "own" else "ANN"
        return by(cluster.member, section=f"{cluster.code}00{self.chance.randint(1, 2)}", client=client)

    @move(CloseSection, weight=0.3)
    def close_section(self) -> Line:
        section = self.row(ClearingSection, open=True)
        self.seldom_if(section.code.endswith("000"))
        return by(section.member, section=section.code)

    @move(SetClientLimit, weight=0.5)
    def set_client_limit(self) -> Line:
        return self.close_section() | {"limit": self.one_of(None, 400, 5000)}

    @move(SetClusterLimit, weight=0.4)
    def set_cluster_limit(self) -> Line:
        return self._of_cluster() | {"limit": self.one_of(None, 500), "checked": self.one_of(True, False)}

    @move(ChooseNetting, weight=0.4)
    def choose_netting(self) -> Line:
        return self._of_cluster() | {
            self.one_of("sections", "calendar_spreads"): self.one_of("netting", "half netting")
        }

    @move(InstructRestriction, weight=0.4)
    def instruct_restriction(self) -> Line:
        terms = {"level": self.one_of("cluster", "sections"), "bars": self.one_of(None, "opening", "orders")}
        return self._of_cluster() | terms | {"cancel_orders": self.sometimes(True)}

    @move(MoveCluster, weight=0.4)
    def move_cluster(self) -> Line:
        line = self._of_cluster()
        return line | {"account": self.row(SettlementAccount, member=line["as"]).code}

    @move(TransferPosition)
    def transfer_position(self) -> Line:
        held = self.row(DerivativePosition, open=True)
        sections = self.rows(ClearingSection, member=held.member, liquidation=False)
        target = self.pick(each for each in sections if each.code != held.section)
        return by(held.member, instrument=held.instrument, source=held.section, target=target.code, lots=1)

    @move(LiftRestriction)
    def lift_restriction(self) -> Line:
        account = self.row(SettlementAccount, restricted=True)
        self.seldom_if(account.debt)
        return staff(account=account.code)

    @move(ExtendCall)
    def extend_call(self) -> Line:
        call = self.row(MarginCall, status="open")
        return staff(member=call.member, to=self.rules.calendar.local(call.latest_at).time())

    @move(Exercise, RefuseExercise)
    def exercise(self) -> Line:
        held = self.pick(each for each in self.rows(DerivativePosition, instrument=("CALL", "PUT")) if each.lots > 0)
        return by(held.member, instrument=held.instrument, section=held.section, lots=self.one_of(1, held.lots))

    @move(RegisterDeliveryAccount)
    def register_delivery_account(self) -> Line:
        return by(self.row(DerivativePosition, instrument="GRAIN", open=True).member, deliverable="grain")

    @move(GiveDeliveryNotice)
    def give_delivery_notice(self) -> Line:
        held = self.pick(each for each in self.rows(DerivativePosition, instrument="GRAIN") if each.lots < 0)
        return by(
            held.member, instrument="GRAIN", section=held.section, lots=-held.lots, basis="rostov", quality="third"
        )

    @move(ReportDelivery)
    def report_delivery(self) -> Line:
        failed_by = self.one_of(None, ["buy"], ["sell"], ["buy", "sell"])
        return staff(delivery=self.row(DerivativeDelivery, status="instructed").id, failed_by=failed_by)

    @move(CallForFund, weight=0.1)
    def call_for_fund(self) -> Line:
        return self.contribute_to_fund()

    @move(ContributeToFund, weight=0.6)
    def contribute_to_fund(self) -> Line:
        return staff(member=self.pick(_TRADERS), amount=10_000_000)

    @move(UseFund)
    def use_fund(self) -> Line:
        return staff(account=self.pick(each.code for each in self.rows(SettlementAccount) if each.debt))

    @move(SetClosingOnly, weight=0.4)
    def set_closing_only(self) -> Line:
        member = self.row(ClearingMember)
        return staff(member=member.member, closing_only=not member.closing_only and self.one_of(True, False, False))

    @move(RegisterOwner, weight=0.1)
    def register_owner(self) -> Line:
        return staff(owner=self.member(), clearing_member=self.one_of(True, False))

    @move(FreezeOwner, weight=0.05)
    def freeze_owner(self) -> Line:
        return staff(owner="PENSION")

    @move(Segregate, weight=0.3)
    def segregate(self) -> Line:
        cluster = self.row(Cluster, type=("client", "trust"))
        return by(cluster.member, cluster=cluster.code, owner="PENSION")

    @move(SignForCluster)
    def sign_for_cluster(self) -> Line:
        return by("PENSION", cluster=self.row(Cluster, named_owner="PENSION").code)

    @move(ApplyForPorting)
    def apply_for_porting(self) -> Line:
        return by("PENSION", cluster=self.row(Cluster, owner="PENSION", open=True).code, receiver=self.pick(_TRADERS))

    @move(ConsentToPorting, weight=10)
    def consent_to_porting(self) -> Line:
        porting = self.row(Porting, status=("awaiting_draft_consent", "awaiting_consent"))
        new = f"{self.row(ClearingMember, member=porting.receiver).identifier}0{self.chance.randint(5, 9)}"
        return by(
            porting.receiver, cluster=porting.cluster, new_cluster=new, final=porting.status == "awaiting_consent"
        )

    @move(RevokePorting, weight=0.2)
    def revoke_porting(self) -> Line:
        return by("PENSION", cluster=self.row(Porting, status=_PORTING).cluster)

    @move(DeclinePorting, weight=0.2)
    def decline_porting(self) -> Line:
        return staff(cluster=self.row(Porting, status=_PORTING).cluster)

    def appointments(self) -> list[datetime]:
        return [each.due_at for each in self.rows(Porting, status="awaiting_close") if each.due_at]

    def _of_cluster(self) -> Line:
        cluster = self.row(Cluster, open=True)
        return by(cluster.member, cluster=cluster.code)
