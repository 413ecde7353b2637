"""Sellers, buyers, brokers and the board of auctions of unlike lots."""

from datetime import datetime, timedelta
from decimal import Decimal

from engine.lot_auction.rules import Agents, Announcements
from schemas.interventions.suspensions import Suspension
from schemas.lot_auction.commands import (
    AnnounceLots,
    ApplyForLots,
    ApproveSellers,
    BidOnLot,
    CancelLotAuction,
    PostponeLotAuction,
    ReportUnpaid,
    ResumeSession,
    SuspendSession,
    WithdrawApplication,
    WithdrawLotAuction,
)
from schemas.lot_auction.deal import AllowPaper, Deal, DisposeOfDeposit, SignAgreement, SignCertificate
from schemas.lot_auction.registers import AuctionLot, LotApplication, LotAuction
from schemas.members.signatures import RegisterSigningCertificate, RevokeCertificate
from schemas.money.banking import DepositAccount
from simulator.crowd import Crowd, Line, NoOccasion, Scene, by, move, staff


class LotAuctions(Crowd):
    needs = (Announcements,)
    scene = Scene(
        datetime.fromisoformat("2026-03-09 09:00"),
        {
            **{code: {"cash": 100_000} for code in ("FOREST", "GROVE", "MILL")},
            "THIN": {"cash": 1500},
            "ABROAD": {"cash": 100_000, "resident": False},
            "SAW": {"cash": 100_000, "broker": "MILL"},
        },
        steps_per_jump=10,
    )

    def appointments(self) -> list[datetime]:
        auctions, deals = self.rows(LotAuction, status="scheduled"), self.rows(Deal, status="awaiting_certificate")
        return [each.opens_at for each in auctions] + [each.certificate_due - timedelta(hours=2) for each in deals]

    def is_busy(self) -> bool:
        return bool(self.rows(LotAuction, status="open"))

    @move(AnnounceLots, weight=6)
    def announce(self) -> Line:
        if len(self.rows(LotAuction, status="scheduled")) > 5:
            raise NoOccasion
        side, category = self.one_of("sell", "sell", "buy"), self.one_of("untreated_timber", "wood_fuel")
        prices = [
            Decimal(self.one_of("1000", "1200", "1499.99")) + (0 if side == "sell" else 500)
            for _ in range(self.chance.randint(1, 4))
        ]
        return self._for(self.member()) | {
            "category": category,
            "side": side,
            "date": self.business_day(5, 6) if side == "sell" else self.business_day(2, 4),
            "from": self.one_of("10:00", "10:00", "17:15"),
            "step": 100,
            "agent": self.sometimes(next(iter(self.rules[Agents].listed))),
            "vat_included": self.sometimes(False),
            "performance_percent": self.sometimes(10) if category == "untreated_timber" else None,
            "lots": [{"ref": f"L{number}", "quantity": 10, "unit_price": price} for number, price in enumerate(prices)],
        }

    @move(AnnounceLots, weight=3)
    def repeat(self) -> Line:
        ended = self.rows(LotAuction, side="sell", status=("accomplished", "failed"))
        first = self.pick(each for each in ended if (self.today - each.date).days < 3)
        unsold = self.row(AuctionLot, auction=first.id, status="failed")
        return self._for(first.initiator.code) | {
            **first.model_dump(include={"category", "side", "step", "vat_included"}),
            "type": "additional",
            "repeats": first.id,
            "date": self.today + timedelta(days=3),
            "from": "10:00",
            "lots": [{"ref": unsold.ref, "quantity": unsold.quantity, "unit_price": unsold.unit_price - 100}],
        }

    @move(ApplyForLots, weight=14)
    def apply(self) -> Line:
        auction = self.pick(
            each for each in self.rows(LotAuction, status="scheduled") if self._takes_applications(each)
        )
        applied = [auction.initiator.code, *(each.member for each in self.rows(LotApplication, auction=auction.id))]
        lots = [lot.ref for lot in self.rows(AuctionLot, auction=auction.id)]
        applicant = self.mostly(self.pick(each for each in self.members if each not in applied))
        self.seldom_if(applicant == "ABROAD" and auction.category == "untreated_timber")
        wanted = self.chance.sample(lots, self.chance.randint(1, len(lots)))
        return self._for(applicant) | {"auction": auction.id, "lots": wanted}

    @move(WithdrawApplication)
    def withdraw_application(self) -> Line:
        filed = self.row(LotApplication, status="filed")
        return self._for(filed.member) | {"auction": filed.auction, "lots": self.sometimes(filed.lots[:1], 2)}

    @move(ApproveSellers, weight=4)
    def approve_sellers(self) -> Line:
        auction = self.row(LotAuction, status="scheduled", awaits="approval")
        sellers = [each.member for each in self.rows(LotApplication, auction=auction.id, status="filed")]
        return by(auction.initiator.broker, auction=auction.id, sellers=sellers[: self.one_of(1, 3, 9)])

    @move(BidOnLot, weight=50)
    def bid(self) -> Line:
        auction = self.row(LotAuction, status="open")
        admitted = self.row(LotApplication, auction=auction.id, status="admitted")
        lot = self.row(AuctionLot, auction=auction.id, ref=tuple(admitted.lots), status="open")
        step = auction.step if auction.side == "sell" else -auction.step
        price = (lot.price or lot.starting_value) + step * self.one_of(0, 1, 1, 1, 2, 5)
        return self._for(admitted.member) | {"auction": auction.id, "lot": lot.ref, "price": price}

    @move(WithdrawLotAuction, weight=0.3)
    def withdraw(self) -> Line:
        auction = self.row(LotAuction, status="scheduled")
        return by(auction.initiator.broker, auction=auction.id)

    @move(PostponeLotAuction, weight=0.6)
    def postpone(self) -> Line:
        return self.cancel() | {"date": self.business_day(0, 6), "from": self.one_of("11:00", "16:00")}

    @move(SuspendSession, weight=0.5)
    def suspend_session(self) -> Line:
        return staff(auction=self.row(LotAuction, status="open").id, cause=self.cause())

    @move(ResumeSession, weight=6)
    def resume_session(self) -> Line:
        suspension = self.row(Suspension, scope="auction", resumes_at=None)
        return staff(auction=suspension.subject, cause=suspension.cause)

    @move(CancelLotAuction, weight=0.3)
    def cancel(self) -> Line:
        return staff(auction=self.row(LotAuction, status=("scheduled", "open")).id)

    @move(ReportUnpaid, weight=0.3)
    def report_unpaid(self) -> Line:
        filed = self.row(LotApplication, status="filed")
        self.seldom_if(not self.row(LotAuction, id=filed.auction).agent)
        return staff(auction=filed.auction, members=[filed.member])

    @move(SignCertificate, weight=12)
    def sign_certificate(self) -> Line:
        deal = self.row(Deal, status="awaiting_certificate")
        return self._in(deal, self.one_of(deal.buyer.broker, deal.buyer.broker, "staff"))

    @move(SignAgreement, weight=12)
    def sign_agreement(self) -> Line:
        deal = self.row(Deal, status="awaiting_agreement")
        party = self.one_of(deal.buyer, deal.seller)
        return self._in(deal, self.one_of(party.code, party.broker))

    @move(AllowPaper, weight=0.5)
    def allow_paper(self) -> Line:
        return self._in(self.row(Deal, status=("awaiting_certificate", "awaiting_agreement")), "staff")

    @move(DisposeOfDeposit)
    def dispose_of_deposit(self) -> Line:
        deal = self.pick(each for each in self.rows(Deal, status=("cancelled", "registered")) if each.blocked)
        shares = {"to_seller": self.sometimes(deal.blocked // 2, 2), "to_exchange": self.sometimes(100)}
        return self._in(deal, "staff") | shares

    @move(RegisterSigningCertificate, weight=0.4)
    def register_key(self) -> Line:
        return by(self.member(), ref=None)

    @move(RevokeCertificate, weight=0.05)
    def revoke_key(self) -> Line:
        return staff(of=self.member())

    def _for(self, member: str) -> Line:
        broker = self.row(DepositAccount, member=member).broker
        return by(broker, client=member if broker != member else None)

    def _in(self, deal: Deal, actor: str) -> Line:
        other = deal.seller if actor == deal.buyer.code else deal.buyer
        return by(actor, auction=deal.auction, with_=other.code)

    def _takes_applications(self, auction: LotAuction) -> bool:
        return self.stage.now < auction.applications_due + timedelta(minutes=5)
