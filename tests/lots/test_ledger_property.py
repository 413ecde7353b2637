"""Whatever members and staff do, money is neither made nor lost, and every block has a reason that still holds."""

import random
from collections import Counter
from datetime import datetime, timedelta
from decimal import Decimal

from schemas.lot_auction.commands import (
    AnnounceLots,
    ApplyForLots,
    ApproveSellers,
    BidOnLot,
    CancelLotAuction,
    PostponeLotAuction,
    ReportUnpaid,
    WithdrawApplication,
    WithdrawLotAuction,
    lot_auction_process,
)
from schemas.lot_auction.deal import Deal, DisposeOfDeposit, SignAgreement, SignCertificate, deal_process
from schemas.lot_auction.registers import AuctionLot, LotApplication, LotAuction
from schemas.members.admission import Reinstate, Suspend, member_process
from schemas.money.banking import (
    AssignBankPayment,
    BankPayment,
    ConfirmRemittance,
    DepositAccount,
    RecordBankPayment,
    RejectRemittance,
    Remittance,
    WithdrawFunds,
    bank_payment_process,
    remittance_process,
)
from schemas.money.ledger import OUTSIDE, Balance, Hold, Posting
from schemas.records import Between
from tests.support.lots import IBAN, START, Market, lot, terms

BROKER_OF = {"A": "A", "B": "B", "C": "C", "D": "D", "CLIENT": "A"}
UNSIGNED = (("when: resident or has_signature", "when: has_signature"), ("(resident and not deal.on_paper) or ", ""))
"""Signatures have tests of their own, and move no money."""


class Crowd:
    def __init__(self, seed):
        self.dice, self.market = random.Random(seed), Market(*UNSIGNED)
        for code, broker in BROKER_OF.items():
            self.market.admit(code, cash=self.dice.choice([8000, 60000]), broker=broker)

    def pick(self, kind, **where):
        return self.dice.choice(self.market.select(kind, **where) or [None])

    def act(self, party, process, kind, **fields):
        return self.market.ask(BROKER_OF[party], process, kind, client=party, **fields)

    def announce(self, party):
        dice, ref = self.dice, f"s{next(self.market.refs)}"
        day = str(self.market.rules.calendar.day_of(self.market.now) + timedelta(days=dice.randint(4, 8)))
        lots = [
            lot(name, quantity=f"{dice.randint(5, 20)}.37", unit_price=str(dice.randint(2000, 3500))) for name in "abc"
        ]
        offer = terms(ref=ref, date=day, lots=lots, side=dice.choice(["sell", "buy"]), step="5000")
        offer |= dice.choice([{}, {"performance_percent": "7.5"}, {"agent": "sample_agent"}])
        self.act(party, lot_auction_process("urb", f"{BROKER_OF[party]}.{ref}"), AnnounceLots, **offer)

    def prepare(self, party):
        soon = Between(self.market.now, self.market.now + timedelta(days=2))
        if auction := self.pick(LotAuction, status="scheduled", applications_due=soon):
            process, lots = lot_auction_process("urb", auction.id), self.dice.sample("abc", self.dice.randint(1, 3))
            if (chance := self.dice.random()) < 0.75:
                self.act(party, process, ApplyForLots, lots=lots)
            elif chance < 0.93:
                self.act(party, process, WithdrawApplication, lots=self.dice.choice([lots[:1], None]))
            elif chance < 0.94:
                later = {"date": str(auction.date + timedelta(days=1)), "start": "10:00", "reason": "No power"}
                self.market.ask("staff", process, PostponeLotAuction, **later)
            elif chance < 0.96:
                self.market.ask(auction.initiator.broker, process, WithdrawLotAuction)
            else:
                self.market.ask("staff", process, ReportUnpaid, members=[BROKER_OF[party]])

    def approve(self, _):
        if auction := self.pick(LotAuction, awaits="approval"):
            sellers = [each.member for each in self.market.select(LotApplication, auction=auction.id) if each.stands]
            process = lot_auction_process("urb", auction.id)
            self.market.ask(auction.initiator.broker, process, ApproveSellers, sellers=sellers[:3])

    def bid(self, party):
        if offered := self.pick(AuctionLot, status="open"):
            application = self.pick(LotApplication, auction=offered.auction, status="admitted")
            party = application.member if application else party
            process = lot_auction_process("urb", offered.auction)
            # A leap takes the commission beyond the deposit.
            price = (offered.price or offered.starting_value) + 5000 * self.dice.choice([0, 1, 1, -1, -1, 60])
            self.act(party, process, BidOnLot, lot=offered.ref, price=str(price))
            if self.dice.random() < 0.01:
                self.market.ask("staff", process, CancelLotAuction, reason="Air raid alert")

    def sign(self, _):
        if (deal := self.pick(Deal, ended_at=None)) and self.dice.random() < 0.2:
            kind = SignCertificate if deal.status == "awaiting_certificate" else SignAgreement
            signer = self.dice.choice([deal.buyer, deal.seller]).broker
            self.market.ask(signer, deal_process("urb", deal.id), kind, document="0" * 64)

    def dispose(self, _):
        if deal := self.pick(Deal):
            shares = {payee: str(self.dice.randint(0, 900)) for payee in ("to_seller", "to_exchange")}
            self.market.ask("staff", deal_process("urb", deal.id), DisposeOfDeposit, resolution="Board", **shares)

    def bank(self, party):
        dice, ask, ref = self.dice, self.market.ask, f"p{next(self.market.refs)}"
        amount = str(dice.randint(1, 9000))
        purpose = dice.choice([f"#{self.market.find(DepositAccount, 'urb', party).number}#", "For timber"])
        if dice.random() < 0.6:
            payment = {"amount": amount, "purpose": purpose, "bank_account": dice.choice([IBAN, IBAN, "OTHER1"])}
            ask("staff", bank_payment_process("urb", ref), RecordBankPayment, **payment)
        else:
            self.act(
                party, remittance_process("urb", f"{BROKER_OF[party]}.{ref}"), WithdrawFunds, ref=ref, amount=amount
            )
        if (unmatched := self.pick(BankPayment, status="unmatched")) and dice.random() < 0.3:
            ask("staff", bank_payment_process("urb", unmatched.id), AssignBankPayment, member=party)
        if ordered := self.pick(Remittance, status="ordered"):
            kind, fields = dice.choice([(ConfirmRemittance, {}), (RejectRemittance, {"reason": "Closed"})])
            ask("staff", remittance_process("urb", ordered.id), kind, **fields)

    def suspend(self, party):
        kind = Suspend if self.dice.random() < 0.1 else Reinstate
        self.market.ask("staff", member_process("urb", party), kind, reason="Board")


def owed_blocks(market):
    """What the rulebook says must be blocked now, worked out from the registers and not from the ledger."""

    def deposit(auction, refs):
        lots = market.select(AuctionLot, auction=auction)
        return sum(kopiyky(each.starting_value / 20) for each in lots if refs is None or each.ref in refs)

    blocks = Counter()
    for auction in market.select(LotAuction, status=("scheduled", "open")):
        if auction.side == "buy":
            blocks[auction.initiator.code, f"auction {auction.id}"] = deposit(auction.id, None)
        for application in market.select(LotApplication, auction=auction.id, status="admitted"):
            if auction.side == "sell":
                blocks[application.member, f"auction {auction.id}"] = deposit(auction.id, application.lots)
    for deal in market.select(Deal):
        undecided = deal.blocked > 0
        if deal.ended_at is None or ("buyer" in deal.at_fault and undecided):
            rest = deposit(deal.auction, [each.ref for each in deal.lots]) - kopiyky(deal.value / 100)
            blocks[deal.buyer.code, f"deal {deal.id}"] = max(rest, 0)
        if deal.signed("agreement", "buyer") and deal.status != "cancelled" and (deal.ended_at is None or undecided):
            blocks[deal.buyer.code, f"performance of deal {deal.id}"] = deal.performance_deposit
    for remittance in market.select(Remittance, status="ordered"):
        blocks[remittance.member, f"remittance {remittance.id}"] = remittance.amount
    return +blocks


def kopiyky(amount):
    return amount.quantize(Decimal("0.01"), "ROUND_HALF_UP")


def assert_sound(market):
    balances, holds, posted = market.select(Balance), market.select(Hold, active=True), Counter()
    for posting in market.registers[Posting].values():
        posted[posting.account] += posting.amount
    assert sum(balance.total for balance in balances) == 0
    assert {(hold.account, hold.reason): hold.amount for hold in holds} == owed_blocks(market)
    for balance in balances:
        assert balance.total == posted[balance.account]
        assert balance.blocked == sum(hold.amount for hold in holds if hold.account == balance.account)
        assert balance.free >= 0 or balance.account == OUTSIDE


def six_weeks(seed):
    """Returns how the deals ended."""
    crowd = Crowd(seed)
    market, dice = crowd.market, crowd.dice
    weights = {
        "announce": 0.7,
        "prepare": 8,
        "approve": 4,
        "bid": 10,
        "sign": 5,
        "dispose": 0.3,
        "bank": 1,
        "suspend": 0.5,
    }
    for day in range(42):
        for minutes in (5, 14, 16, 100, 200):
            market.at(datetime.fromisoformat(START) + timedelta(days=day, minutes=minutes))
            for deed in dice.choices(list(weights), list(weights.values()), k=12):
                getattr(crowd, deed)(dice.choice(list(BROKER_OF)))
            assert_sound(market)

    market.at("2026-08-03 10:00")
    assert_sound(market)
    deals = market.select(Deal)
    for deal in deals:
        market.ask("staff", deal_process("urb", deal.id), DisposeOfDeposit, resolution="Released")
    for remittance in market.select(Remittance, status="ordered"):
        market.ask("staff", remittance_process("urb", remittance.id), ConfirmRemittance)
    assert_sound(market)
    assert market.select(Hold, active=True) == []
    assert market.find(Balance, "urb", "@unmatched", "UAH").total == 0
    return {(market.find(LotAuction, "urb", deal.auction).side, deal.status, *deal.at_fault) for deal in deals}


def test_the_ledger_sums_to_zero_and_nothing_is_blocked_without_a_reason():
    endings = set()
    for seed in range(8):
        print("seed", seed)
        endings |= six_weeks(seed)
    every_way = [("registered",), ("cancelled", "buyer"), ("cancelled", "seller")]
    assert endings >= {(side, *ending) for side in ("buy", "sell") for ending in every_way}
