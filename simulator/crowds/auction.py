"""Clients, bidders, staff and the registry of commodity auctions."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from engine.auction.rules import Proposals
from engine.surveillance.rules import Surveillance
from schemas.auction.agreements import (
    ApplyToVoid,
    ConfirmSellerHoldings,
    ConfirmTransfer,
    CorrectDelivery,
    DecideVoiding,
    Performance,
    ReportPerformance,
    ReportShipment,
    SetRequisites,
)
from schemas.auction.commands import (
    Amend,
    Bid,
    Confirm,
    ConfirmHoldings,
    Decline,
    Propose,
    Recall,
    SetLots,
    SetOpeningPrice,
    Withdraw,
    WithdrawSession,
)
from schemas.auction.extracts import RequestOrderReport
from schemas.auction.registers import Agreement, Auction, Order
from schemas.auction.suspensions import AuctionSuspension, EndAuctionDay, Probe, ResumeAuctions, SuspendAuctions
from schemas.commands import Command
from schemas.members.admission import Member
from schemas.members.sanctions import AnnulMeasure, ApplyMeasure, MemberMeasure
from schemas.money.banking import SetOfficialRate
from schemas.money.charges import Charge, ChargeSubscription, SettleCharge
from schemas.oversight.surveillance import Alert, CloseAlert, Explain, Inquiry, RequestExplanation, ReviewTrades
from simulator.crowd import REASON, Crowd, Line, NoOccasion, Scene, by, move, staff

_TO_COME = ("scheduled", "open")


class Auctions(Crowd):
    needs = (Proposals,)
    scene = Scene(
        datetime.fromisoformat("2026-02-05 09:00"),
        {
            **{code: {"client": True} for code in ("AGRO", "MILL", "WIND")},
            **{code: {} for code in ("B1", "B2", "B3")},
            "ABROAD": {"client": True, "resident": False},
        },
        steps_per_jump=10,
    )

    def appointments(self) -> list[datetime]:
        return [each.opens_at for each in self.rows(Auction, status="scheduled")]

    def is_busy(self) -> bool:
        return bool(self.rows(Auction, status="open"))

    @move(Propose, weight=8)
    def propose(self) -> Line:
        if len(self.rows(Auction, status=_TO_COME)) > 6:
            raise NoOccasion
        clients = [each.code for each in self.rows(Member, client=True, resident=True)]
        client, partner = self.mostly(self.pick(clients)), self.pick(clients)
        hour, lots = self.one_of(11, 11, 14, 16), self.chance.randint(2, 12)
        paper = {"kind": "extract", "number": "E-1", "issued_on": self.today, "quantity": lots * 10}
        improvement = {"from": f"{hour}:02", "to": f"{hour}:08", "step": 10}
        plain = by(client, commodity=self.one_of("wheat", "sugar"), side=self.one_of("sell", "buy"), lots=lots)
        plain |= {"date": self.business_day(1, 3), "from": f"{hour}:00", "to": f"{hour}:10", "lot_size": 10}
        plain |= {"opening_price": 1000, "price_step": 10, "min_bidders": self.one_of(None, 1, 1)}
        plain["series"] = self.sometimes(self.one_of("best_price", "average_price"))
        variants: list[Line] = [
            {},
            {"prolong": {"step_minutes": 2, "period_minutes": 6}},
            {"improve": improvement},
            {"joint": {client: 1, partner: lots - 1}},
            {"commodity": "carbon_units", "delivery_control": True, "unit_numbers": ["RU-1"]},
            {"commodity": "energy_certificates", "side": "sell", "papers": {client: paper}},
            {"as": self.one_of(client, "ABROAD"), "side": "sell", "export": True, "currency": self.sometimes("USD", 2)},
        ]
        return plain | self.pick(variants)

    @move(Bid, weight=90)
    def bid(self) -> Line:
        auction = self.row(Auction, status="open")
        step = auction.price_step if auction.side == "sell" else -auction.price_step
        price = auction.opening_price + step * self.chance.randint(-1, 12)
        bidder = self.member()
        self.seldom_if(bidder == auction.client or (bidder == "ABROAD" and not auction.export))
        return by(bidder, auction=auction.id, lots=self.chance.randint(1, auction.lots // 3 + 1), price=price)

    @move(Bid, weight=15)
    def improve_bid(self) -> Line:
        order = self.pick(each for each in self.rows(Order, status="live") if each.side != each.auction_side)
        price = order.price + (10 if order.side == "buy" else -10)
        return by(order.member, auction=order.auction, improves=order.ref, lots=order.lots, price=price)

    @move(Amend)
    def amend(self) -> Line:
        return self._of_client() | {"lots": self.chance.randint(2, 12), "date": self.business_day(1, 3)}

    @move(SetOpeningPrice, weight=2)
    def set_price(self) -> Line:
        return self._of_client() | {"price": self.one_of(900, 950, 1050, 1100)}

    @move(SetLots, weight=2)
    def set_lots(self) -> Line:
        return self._of_client() | {"lots": self.chance.randint(1, 20)}

    @move(Withdraw, WithdrawSession, weight=0.5)
    def withdraw(self) -> Line:
        return self._of_client()

    @move(Confirm, weight=10)
    def confirm(self) -> Line:
        auction = self.pick(each for each in self.rows(Auction, status="scheduled") if each.unconfirmed)
        return by(self.pick(auction.unconfirmed), auction=auction.id)

    @move(Recall, weight=0.4)
    def recall(self) -> Line:
        auction = self.row(Auction, status=_TO_COME)
        self.seldom_if(not auction.series)
        return by(self.pick(auction.clients or [auction.client]), auction=auction.id)

    @move(Decline, weight=0.15)
    def decline(self) -> Line:
        return staff(auction=self.row(Auction, status="scheduled").id)

    @move(ConfirmHoldings, weight=8)
    def confirm_holdings(self) -> Line:
        auction = self.row(Auction, status="scheduled", date=self.today, delivery_control=True)
        return by("registry", auction=auction.id, member=auction.client, marked=self.one_of(10, 500, 500))

    @move(SetOfficialRate)
    def set_rate(self) -> Line:
        return staff(currency="USD", rate=self.one_of(80, "91.5"), date=self.business_day(-2, 0))

    @move(SuspendAuctions, weight=0.8)
    def suspend_auctions(self) -> Line:
        auction = self.row(Auction, date=self.today, status=_TO_COME)
        return staff(reason=REASON, auctions=self.one_of(None, [auction.id], [auction.id]), cause=self.cause())

    @move(ResumeAuctions, weight=3)
    def resume_auctions(self) -> Line:
        stopped = [each for each in self.rows(Auction, date=self.today) if each.interrupted or each.postponed_until]
        times = {"auction": self.pick(stopped).id, "from": self.in_minutes(20), "to": self.in_minutes(30)}
        suspension = self.sometimes(self.row(AuctionSuspension, date=self.today).number, 3)
        return staff(
            resumes_at=self.in_minutes(17), schedule=self.one_of(None, [times], [times]), suspension=suspension
        )

    @move(EndAuctionDay, weight=0.2)
    def end_day(self) -> Line:
        return staff(reason=REASON)

    @move(Probe, weight=0.01)
    def probe(self) -> Line:
        """Rare, because every later mini-session then fails for want of probes."""
        return staff()

    @move(ReportPerformance, weight=3)
    def report_delivery(self) -> Line:
        agreement = self._recent_agreement()
        self.seldom_if(agreement.side != agreement.auction_side)
        return by(agreement.member, agreement=agreement.id, delivered=self.one_of(True, True, False), reason=REASON)

    @move(CorrectDelivery, weight=0.7)
    def correct_delivery(self) -> Line:
        reported = self.row(Performance, status=("delivered", "not_delivered"))
        return staff(agreement=reported.agreement, status=self.one_of("concluded", "delivered", "not_delivered"))

    @move(ApplyToVoid)
    def apply_to_void(self) -> Line:
        agreement = self._recent_agreement()
        return by(agreement.member, agreement=agreement.id, reason=REASON)

    @move(DecideVoiding, weight=2)
    def decide_voiding(self) -> Line:
        asked = [each for each in self.rows(Performance) if any(it.status != "rejected" for it in each.voidings)]
        agreement = self.pick(each.agreement for each in asked if each.status != "void")
        return staff(agreement=agreement, void=self.one_of(True, False), reason=REASON)

    @move(ConfirmSellerHoldings)
    def confirm_seller_holdings(self) -> Line:
        return self.confirm_transfer() | {"marked": self.one_of(1, 500)}

    @move(ConfirmTransfer)
    def confirm_transfer(self) -> Line:
        return by("registry", agreement=self._recent_agreement(commodity="carbon_units").id)

    @move(ReportShipment, weight=0.2)
    def report_shipment(self) -> Line:
        return by("registry", agreement=self.row(Agreement).id, document="D1", status="sent", quantity=1)

    @move(ApplyMeasure)
    def apply_measure(self) -> Line:
        measure = self.one_of("warning", "warning", "fine", "fine", "suspension", "suspension", "termination")
        return staff(member=self.member(), measure=measure, reason=REASON)

    @move(AnnulMeasure, weight=0.4)
    def annul_measure(self) -> Line:
        measure = self.row(MemberMeasure, annulled=None)
        return staff(member=measure.member, measure=measure.number)

    @move(ChargeSubscription, weight=0.3)
    def charge_subscription(self) -> Line:
        return staff(member=self.member(), year=self.today.year + self.one_of(0, 1))

    @move(SettleCharge)
    def settle_charge(self) -> Line:
        charge = self.row(Charge, status="due")
        return staff(member=charge.member, charge=charge.id, amount=self.sometimes(5), value_date=self.value_date())

    @move(SetRequisites, weight=0.3)
    def set_requisites(self) -> Line:
        return staff(member=self.member(), tax_number="7700000001")

    @move(RequestOrderReport, weight=0.3)
    def request_order_report(self) -> Line:
        return by(self.member(), since=self.today - timedelta(days=7), until=self.today)

    def _of_client(self) -> Line:
        auction = self.row(Auction, status=_TO_COME)
        return by(self.mostly(auction.client), auction=auction.id)

    def _recent_agreement(self, **where: str) -> Agreement:
        return self.row(Agreement, date=tuple(self.today - timedelta(days=back) for back in range(9)), **where)


class Overseers(Crowd):
    needs = (Surveillance,)

    def opening(self) -> Iterator[tuple[type[Command], Line]]:
        """A scenario is watched only if it has such a step."""
        yield ReviewTrades, staff()

    @move(ReviewTrades, weight=0.2)
    def review(self) -> Line:
        return staff()

    @move(RequestExplanation)
    def request_explanation(self) -> Line:
        alert = self.row(Alert, status="open")
        return staff(alert=alert.id, member=self.pick(alert.members), question="Why?")

    @move(Explain)
    def explain(self) -> Line:
        inquiry = self.row(Inquiry, status="open")
        return by(inquiry.member, inquiry=inquiry.id, text=REASON)

    @move(CloseAlert, weight=0.5)
    def close_alert(self) -> Line:
        return staff(
            alert=self.row(Alert, status="open").id, finding=self.one_of("unfounded", "violation"), reason=REASON
        )
