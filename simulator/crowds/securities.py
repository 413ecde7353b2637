"""Brokers, an issuer and staff of a market in shares and bonds."""

from collections.abc import Iterator
from datetime import datetime, time
from decimal import Decimal

from engine.securities.rules import Securities
from schemas.book import Cancel, Reduce
from schemas.commands import Command
from schemas.interventions.suspensions import Suspension
from schemas.securities.clients import (
    AssignFunctions,
    FundAccount,
    MemberClient,
    OpenAccount,
    RegisterClient,
    TradingAccount,
)
from schemas.securities.commands import (
    LIVE,
    CallDiscreteAuction,
    EndDiscreteAuction,
    EnterOrder,
    HaltTrading,
    RegisterTrade,
    RemoveOrders,
    ResumeTrading,
)
from schemas.securities.negotiation import Invite, Negotiate, NegotiatedOrder, RejectOrder
from schemas.securities.offerings import (
    AcceptBid,
    CallOffOffering,
    CutOff,
    Offering,
    OfferingBid,
    OpenPlacement,
    OpenRedemption,
    Subscribe,
)
from schemas.securities.packages import OrderPackage, ReplacePackage, SubmitPackage, WithdrawPackage
from schemas.securities.registers import BookDay, Funded, SecurityOrder, TradingHalt
from simulator.crowd import REASON, Crowd, Line, Scene, by, move, staff

_INSTRUMENTS = ("SHARE", "SHARE", "BOND")
_MEANS = {"cash": 5_000_000, "holdings": {"SHARE": 20_000, "BOND": 2000}}
_COUPON = {"rate": "7.3", "accrues_from": "2026-02-21", "period_days": 182}
_BLOCK_CALLS = (time(12), time(16))


class Brokers(Crowd):
    needs = (Securities,)
    scene = Scene(
        datetime.fromisoformat("2026-03-03 09:45"),
        {
            **dict.fromkeys(("A", "B", "C", "ISSUER", "CCP"), _MEANS),
            "THIN": {"cash": 20_000, "holdings": {"SHARE": 100}},
        },
        {
            "SHARE": {"lot": 10, "tick": "0.1", "previous_close": 100, "evening": True, "block_trading": True},
            "BOND": {"lot": 1, "tick": "0.01", "previous_close": 100, "face": 1000, "coupon": _COUPON},
        },
        hours=(9, 23),
        steps_per_jump=25,
    )

    def opening(self) -> Iterator[tuple[type[Command], Line]]:
        yield AssignFunctions, staff(member="A", market_maker=True, liquidity_provider=True)

    def appointments(self) -> list[datetime]:
        offerings = self.rows(Offering, status=("scheduled", "open"))
        times = [moment for each in offerings for moment in (each.opens_at, each.closes_at)]
        return times + [self.rules.calendar.moment(self.today, each) for each in _BLOCK_CALLS]

    @move(EnterOrder, weight=50)
    def order(self) -> Line:
        variants: list[Line] = [
            *[{}] * 8,
            {"lots": 60, "visible": self.one_of(1, 5)},
            {"balance": self.one_of("kill_balance", "fill_or_kill", "enqueue_or_kill")},
            {"price": None, "lots": self.one_of(2, 10)},
            {"price": None, "lots": 100, "as": "THIN", "client": None, "account": None},
            {"mode": self.one_of("main", "main", "odd-lots")},
            {"active_from": self.in_minutes(self.one_of(2, 20)), "balance": self.sometimes("fill_or_kill", 2)},
            self.one_of({"on_close": True}, {"one_price": True}, {"internal_only": True}, {"as": "A", "quote": True}),
        ]
        self.seldom_if(not self.rows(BookDay, status=("call", "trading")))
        return self._terms() | self.pick(variants)

    @move(EnterOrder, weight=150)
    def hit_barred_member(self) -> Line:
        """While the exchange has yet to withdraw its order."""
        order = self.row(SecurityOrder, member=self.barred(), status="active")
        terms = order.model_dump(include={"instrument", "mode", "lots", "price"})
        return by(self.member(), side="buy" if order.side == "sell" else "sell", **terms)

    @move(EnterOrder, weight=25)
    def block_order(self) -> Line:
        now = self.in_minutes(0)
        self.pick(each for each in _BLOCK_CALLS if now.hour == each.hour and now.minute < 15)
        return self._terms() | {"instrument": "SHARE", "mode": "block-shares", "lots": 100, "price": None}

    @move(Cancel, weight=6)
    def cancel(self) -> Line:
        kinds: list[type[Funded]] = [SecurityOrder, SecurityOrder, SecurityOrder, NegotiatedOrder, OfferingBid]
        order = self._own_order(self.pick(kinds))
        return by(order.member, order=order.ref)

    @move(Reduce, weight=2)
    def reduce(self) -> Line:
        order = self._own_order(SecurityOrder)
        return by(order.member, order=order.ref) | {"by": self.chance.randint(1, 4)}

    @move(Negotiate, weight=3)
    def negotiate(self) -> Line:
        mode, code = self.one_of(("negotiated", "Z0"), ("negotiated", "B1"), ("negotiated-ccp", "Y2"))
        return self._terms() | {"mode": mode, "settlement_code": code, "to": self.member()}

    @move(Negotiate, weight=4)
    def agree(self) -> Line:
        offer = self.row(NegotiatedOrder, status="active", kind="addressed")
        terms = offer.model_dump(include={"instrument", "mode", "lots", "price", "settlement_code"})
        return by(str(offer.to), side="buy" if offer.side == "sell" else "sell", to=offer.member, **terms)

    @move(Invite, weight=0.5)
    def invite(self) -> Line:
        return self._terms() | {"mode": "negotiated-ccp"}

    @move(RejectOrder, weight=0.6)
    def reject(self) -> Line:
        offer = self.row(NegotiatedOrder, status="active", kind="addressed")
        return by(str(offer.to), member=offer.member, order=offer.ref)

    @move(OpenPlacement, weight=0.5)
    def open_placement(self) -> Line:
        return self._offering("placement") | {"seller": "ISSUER"}

    @move(OpenRedemption, weight=0.3)
    def open_redemption(self) -> Line:
        return self._offering("redemption") | {"buyer": "ISSUER"}

    @move(Subscribe, weight=12)
    def subscribe(self) -> Line:
        offering, bidder = self.row(Offering, status="open"), self.member()
        self.seldom_if(
            self.rows(TradingHalt, instrument=offering.instrument, lifted_at=None) or bidder == offering.offeror
        )
        price = self._price("BOND") if offering.method == "auction" else None
        rate = self.one_of(8, "8.5", 9) if offering.method == "bookbuilding" else None
        return by(bidder, auction=offering.id, lots=self.chance.randint(1, 40), price=price, rate=rate)

    @move(CutOff, weight=6)
    def cut_off(self) -> Line:
        offering = self.row(Offering, status="awaiting cut-off")
        price = self._price("BOND") if offering.method == "auction" else None
        rate = "8.5" if offering.method == "bookbuilding" else None
        return by(offering.offeror, auction=offering.id, price=price, rate=rate, lots=self.sometimes(15))

    @move(AcceptBid, weight=4)
    def accept(self) -> Line:
        offering = self.row(Offering, method="fixed price", status=("open", "awaiting cut-off"))
        bid = self.row(OfferingBid, board=offering.id, status=LIVE)
        return by(offering.offeror, member=bid.member, order=bid.ref, lots=self.sometimes(1))

    @move(CallOffOffering, weight=0.2)
    def call_off(self) -> Line:
        return staff(auction=self.row(Offering, status=("scheduled", "open", "awaiting cut-off")).id)

    @move(SubmitPackage)
    def package(self) -> Line:
        window = {"from": self.in_minutes(2), "to": self.in_minutes(self.one_of(10, 90))}
        return self._terms() | window | {"lots": 12, "orders": 4, "variation_percent": self.sometimes(30)}

    @move(ReplacePackage, weight=0.4)
    def replace_package(self) -> Line:
        old = self.row(OrderPackage, status=("scheduled", "running"))
        return self.package() | by(old.member, package=old.ref, instrument=old.instrument, side=old.side)

    @move(WithdrawPackage, weight=0.3)
    def withdraw_package(self) -> Line:
        package = self.row(OrderPackage, status=("scheduled", "running"))
        return by(package.member, package=package.ref)

    @move(HaltTrading, weight=0.4)
    def halt(self) -> Line:
        return staff(instrument=self.one_of(None, "SHARE", "BOND"), cause=self.cause())

    @move(ResumeTrading, weight=2.5)
    def resume(self) -> Line:
        halt = self.row(Suspension, scope=("market", "instrument"), resumes_at=None)
        instrument = halt.subject if halt.scope == "instrument" else self.sometimes("SHARE")
        return staff(instrument=instrument, cause=self.sometimes(halt.cause, 2))

    @move(CallDiscreteAuction, weight=0.3)
    def call_discrete_auction(self) -> Line:
        return staff(instrument=self.pick(_INSTRUMENTS), mode=self.sometimes("main"))

    @move(EndDiscreteAuction)
    def end_discrete_auction(self) -> Line:
        instrument, _, mode = self.row(BookDay, discrete=True).board.partition(".")
        return staff(instrument=instrument, mode=mode)

    @move(RemoveOrders, weight=0.4)
    def remove_orders(self) -> Line:
        order = self.row(SecurityOrder, status=LIVE)
        return staff(instrument=order.instrument, mode=order.mode, member=order.member, reason=REASON)

    @move(RegisterTrade, weight=0.8)
    def register_trade(self) -> Line:
        buyer, seller = self.chance.sample(["CCP", self.member()], 2)
        mode = self.one_of("derivatives", "t-plus-settlement", "tech")
        return staff(instrument="SHARE", mode=mode, buyer=buyer, seller=seller, quantity=20, price=100)

    @move(RegisterClient, weight=0.5)
    def register_client(self) -> Line:
        person, approved = self.one_of("111", "222", self.member()), self.sometimes(True, 2)
        code, trust = self.one_of("K1", "K2"), self.sometimes(True)
        return staff(member=self.member(), code=code, person=person, trust=trust, cross_trades_approved=approved)

    @move(AssignFunctions, weight=0.2)
    def assign_functions(self) -> Line:
        return staff(member=self.member(), market_maker=True, liquidity_provider=self.one_of(True, False))

    @move(OpenAccount, weight=0.2)
    def open_account(self) -> Line:
        return staff(member=self.member(), code="SECOND", type="ordinary")

    @move(FundAccount, weight=0.6)
    def fund_account(self) -> Line:
        account, (asset, amount) = self.row(TradingAccount), self.one_of((None, 50_000), ("SHARE", 500), (None, -5000))
        return staff(member=account.member, account=account.code, asset=asset, amount=amount)

    def _terms(self) -> Line:
        member, instrument, side = self.member(), self.pick(_INSTRUMENTS), self.one_of("buy", "sell")
        self.seldom_if(self.rows(TradingHalt, instrument=instrument, lifted_at=None))
        clients = [each.code for each in self.rows(MemberClient, member=member)]
        accounts = [each.code for each in self.rows(TradingAccount, member=member)]
        terms = by(member, instrument=instrument, side=side, lots=self.chance.randint(1, 9))
        terms |= {
            "client": self.one_of(None, None, *clients),
            "account": self.sometimes(self.one_of(None, *accounts), 6),
        }
        return terms | {"price": self._price(instrument)}

    def _price(self, instrument: str) -> Decimal:
        return 100 + self.rules[Securities].listed[instrument].tick * self.chance.randint(-4, 4)

    def _own_order(self, kind: type[Funded]) -> Funded:
        """Not one that a package sent."""
        return self.pick(each for each in self.rows(kind, status=LIVE) if "#" not in each.ref)

    def _offering(self, kind: str) -> Line:
        terms = staff(instrument="BOND", lots=60, date=self.today, from_=self.in_minutes(3), to=self.in_minutes(40))
        if self.sometimes(True, 2):
            return terms
        method = self.one_of("fixed price", "fixed price", "bookbuilding") if kind == "placement" else "fixed price"
        last_date = self.sometimes(self.business_day(1, 2), 2)
        return terms | {"mode": f"{kind}-off-book", "method": method, "price": 100, "last_date": last_date}
