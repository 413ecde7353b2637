"""Paths that the shipped scenarios cannot reach, or whose notices they do not look at."""

from decimal import Decimal

import pytest

from schemas.lot_auction.commands import (
    AnnounceLots,
    ApplyForLots,
    ApproveSellers,
    BidOnLot,
    CancelLotAuction,
    PostponeLotAuction,
    ReportUnpaid,
    WithdrawApplication,
    lot_auction_process,
)
from schemas.lot_auction.deal import AllowPaper, Deal, SignAgreement, SignCertificate, deal_process
from schemas.lot_auction.registers import AuctionLot, LotApplication, LotAuction
from schemas.members.accreditation import GrantAccreditation, SeekAccreditation, accreditation_process
from schemas.members.admission import Member
from schemas.members.sanctions import (
    ImposeBan,
    ImposePenalty,
    RecordViolation,
    TradingBan,
    Violation,
    discipline_process,
)
from schemas.messaging.notices import Duty, Notice
from schemas.money.banking import (
    BankPayment,
    OpenDepositAccount,
    RecordBankPayment,
    SetOfficialRate,
    bank_payment_process,
    treasury_process,
)
from schemas.money.billing import ChargeInterest, MemberInvoice, RecordInvoicePayment, billing_process
from schemas.money.ledger import Balance
from tests.support.lots import IBAN, Market, lot, terms

SALE, DEAL = lot_auction_process("urb", "FOREST.may"), deal_process("urb", "FOREST.may:1")
PURCHASE = lot_auction_process("urb", "MILL.may")
MILLS_DEBTS, MILLS_RECORD = billing_process("urb", "MILL"), discipline_process("urb", "MILL")
NO_DEPOSIT = ("deposit_percent: 5", "deposit_percent: 0")
FIREWOOD = {"category": "firewood_industrial", "lots": [lot("a", goods="hardwood")]}
HASH = {"document": "0" * 64}


def announced(*edits, resident=True, **changes):
    market = Market(*edits)
    market.admit("FOREST", resident=False)
    market.admit("MILL", cash=5000, resident=resident)
    assert not market.ask("FOREST", SALE, AnnounceLots, **terms(**changes)).breaches
    assert not market.ask("MILL", SALE, ApplyForLots, lots=[each["ref"] for each in terms(**changes)["lots"]]).breaches
    return market


def won(*edits, price="21000", **changes):
    market = announced(*edits, **changes)
    market.at("2026-05-12 10:01")
    assert not market.ask("MILL", SALE, BidOnLot, lot="a", price=price).breaches
    market.at("2026-05-12 11:00")
    return market


def sought(*edits):
    """MILL holds a reverse auction, and two sellers have applied."""
    market = Market(*edits)
    market.admit("MILL", cash=5000)
    market.ask("MILL", PURCHASE, AnnounceLots, **terms(side="buy"))
    for seller in ("FOREST", "GROVE"):
        market.admit(seller)
        assert not market.ask(seller, PURCHASE, ApplyForLots, lots=["a"]).breaches
    return market


def local(market, moment):
    return f"{market.rules.calendar.local(moment):%Y-%m-%d %H:%M}"


def funds(market, code):
    balance = market.find(Balance, "urb", code, "UAH")
    return balance.total, balance.blocked


def test_only_those_who_have_not_signed_are_reminded():
    market = won(resident=False, **FIREWOOD)
    market.at("2026-05-13 16:00")
    market.ask("MILL", DEAL, SignCertificate, **HASH)
    market.at("2026-05-21 10:00")
    assert [(each.to, local(market, each.at), each.clause) for each in market.select(Notice, topic="reminder")] == [
        ("MILL", "2026-05-13 15:00", "11.1"),
        ("MILL", "2026-05-18 09:00", "11.7"),
        ("MILL", "2026-05-19 15:00", "11.7"),
    ]
    assert market.select(Deal)[0].at_fault == ["buyer"]
    assert [each.status for each in market.select(Duty, member="MILL")] == ["lapsed", "done"]


def test_without_a_deposit_the_commission_is_invoiced_and_a_lapse_can_be_fined():
    market = won(NO_DEPOSIT)
    (invoice,) = market.select(MemberInvoice)
    assert (invoice.kind, invoice.amount, local(market, invoice.due_at)) == ("commission", 210, "2026-05-15 23:59")
    assert funds(market, "MILL") == (5000, 0)
    market.at("2026-05-14 10:00")
    assert not market.ask("staff", MILLS_RECORD, ImposePenalty, violation=1, amount="1050", resolution="No. 1").breaches


def test_a_commission_beyond_the_deposit_takes_all_of_it_and_invoices_the_rest():
    market = won(price="150000")
    assert funds(market, "MILL") == (4000, 0)
    assert [(each.kind, each.amount) for each in market.select(MemberInvoice)] == [("commission", 500)]


def test_interest_follows_what_was_unpaid_on_each_day_and_an_old_debt_goes_before_the_board():
    market = won(NO_DEPOSIT, price="146000")
    market.at("2026-05-14 10:00")
    market.ask("staff", MILLS_DEBTS, RecordInvoicePayment, invoice=1, amount="1460")
    market.ask("staff", MILLS_RECORD, ImposePenalty, violation=1, amount="7300", resolution="No. 1")
    market.at("2026-05-24 10:00")
    market.ask("staff", MILLS_DEBTS, RecordInvoicePayment, invoice=2, amount="3650")
    market.at("2026-05-29 10:00")
    # Due on the 19th: five days on 7300 and five on 3650, at 20% a year.
    assert market.ask("staff", MILLS_DEBTS, ChargeInterest, invoice=2, discount_rate="10").result["amount"] == "30"
    assert market.ask("staff", MILLS_DEBTS, ChargeInterest, invoice=2, discount_rate="10").outcome == "refused"
    market.at("2026-06-20 10:00")
    (referral,) = market.select(Notice, topic="board-referral")
    assert (referral.to, referral.clause, local(market, referral.at)) == ("@staff", "15.1.4", "2026-06-19 00:00")


def test_the_processing_fee_is_owed_after_a_withdrawal_and_a_non_resident_may_pay_it_in_euros():
    market = announced(resident=False, **FIREWOOD)
    assert market.select(Notice, topic="rates-needed")
    market.ask("MILL", SALE, WithdrawApplication)
    market.at("2026-06-01 10:00")
    market.ask("staff", treasury_process("urb"), SetOfficialRate, date="2026-06-01", currency="EUR", rate="48")
    (invoice,) = market.select(MemberInvoice)
    assert (invoice.amount, [each.amount for each in invoice.foreign_amounts]) == (300, [Decimal("6.25")])
    assert funds(market, "MILL") == (5000, 0)


def test_violations_of_last_year_do_not_count_towards_the_third():
    market = Market()
    for day in ("2026-12-30", "2026-12-31", "2027-01-01", "2027-01-02", "2027-01-03"):
        market.at(f"{day} 00:30")
        market.ask("staff", MILLS_RECORD, RecordViolation, clause="11.14", description="Late")
    assert [each.flagged for each in market.select(Violation)] == [False, False, False, False, True]


def test_a_month_from_the_31st_ends_with_the_shorter_month():
    market = Market()
    market.ask("staff", MILLS_RECORD, RecordViolation, clause="11.14", description="Late")
    ban = {"violation": 1, "scope": "all_sales", "months": 1, "resolution": "No. 2"}
    market.ask("staff", MILLS_RECORD, ImposeBan, starts="2027-01-31", **ban)
    assert local(market, market.select(TradingBan)[0].ends_at) == "2027-03-01 00:00"


def test_a_suspension_that_begins_after_the_application_keeps_the_buyer_out_and_frees_its_deposit():
    market = announced()
    market.ask("staff", MILLS_RECORD, RecordViolation, clause="11.14", description="Late")
    market.ask("staff", MILLS_RECORD, ImposeBan, violation=1, scope="all_sales", months=1, resolution="No. 2")
    market.at("2026-05-12 10:01")
    assert market.select(LotApplication)[0].status == "rejected"
    assert funds(market, "MILL") == (5000, 0)


def test_a_lot_that_was_won_stays_won_when_staff_stop_the_auction():
    market = announced(lots=[lot("a"), lot("b")])
    market.at("2026-05-12 10:01")
    market.ask("MILL", SALE, BidOnLot, lot="a", price="20000")
    market.at("2026-05-12 10:14:30")
    market.ask("MILL", SALE, BidOnLot, lot="b", price="20000")
    market.at("2026-05-12 10:16")
    market.ask("staff", SALE, CancelLotAuction, reason="Air raid alert")
    assert [each.status for each in market.select(AuctionLot)] == ["accomplished", "cancelled"]
    assert funds(market, "MILL") == (4800, 800)


@pytest.mark.parametrize(("runs_from", "closes"), [("the bid", "10:17"), ("the closing time", "10:18")])
def test_the_rules_say_from_when_an_extension_runs(runs_from, closes):
    market = announced(("extension_runs_from: the bid", f"extension_runs_from: {runs_from}"))
    market.at("2026-05-12 10:14")
    market.ask("MILL", SALE, BidOnLot, lot="a", price="20000")
    assert local(market, market.select(AuctionLot)[0].closes_at) == f"2026-05-12 {closes}"


def test_a_buyer_who_has_not_paid_the_agent_loses_its_reverse_auction():
    market, purchase = Market(), lot_auction_process("urb", "MILL.may")
    market.admit("MILL", cash=5000)
    market.ask("MILL", purchase, AnnounceLots, **terms(side="buy", agent="sample_agent"))
    assert funds(market, "MILL") == (5000, 1000)
    market.ask("staff", purchase, ReportUnpaid, members=["MILL"])
    assert (market.select(LotAuction)[0].status, funds(market, "MILL")) == ("declined", (5000, 0))


def test_the_board_may_allow_an_agreement_on_paper():
    market = won(("when: resident or has_signature", "when: has_signature"))
    market.ask("MILL", DEAL, SignCertificate, **HASH)
    assert market.ask("MILL", DEAL, SignAgreement, scan="1" * 64, **HASH).outcome == "refused"
    market.ask("staff", DEAL, AllowPaper, resolution="No. 3")
    assert market.ask("MILL", DEAL, SignAgreement, scan="1" * 64, **HASH).result["status"] == "registered"
    assert not market.select(Duty, member=("MILL", "FOREST"), status="open")


def test_a_payment_that_comes_after_hours_is_held_through_the_next_trading_day():
    market = Market()
    market.at("2026-05-08 19:00")
    market.ask("staff", bank_payment_process("urb", "1"), RecordBankPayment, amount="5", bank_account=IBAN)
    assert local(market, market.select(BankPayment)[0].returns_at) == "2026-05-11 18:00"


def test_a_purpose_that_names_two_accounts_matches_neither():
    market = announced()
    purpose = "#URB-000001-C-URB-000001-S001# #URB-000002-C-URB-000002-S001#"
    payment = {"amount": "5", "bank_account": IBAN, "purpose": purpose}
    assert market.ask("staff", bank_payment_process("urb", "1"), RecordBankPayment, **payment).result["member"] is None


def test_a_client_cannot_be_a_broker():
    market = announced()
    market.admit("SAW", broker="MILL")
    for member, broker in (("FOREST", "SAW"), ("MILL", "FOREST")):
        opening = {"member": member, "broker": broker, "bank_account": IBAN}
        assert market.ask("staff", treasury_process("urb"), OpenDepositAccount, **opening).outcome == "refused"


def test_a_firm_that_became_a_member_meanwhile_is_not_made_somebodys_client():
    market, process = announced(), accreditation_process("urb", "SAW")
    documents = dict.fromkeys(("accession", "public_agreement", "bank_certificate"), "0" * 64)
    filing = {"code": "SAW", "name": "Other", "broker": "MILL", "bank_account": IBAN, "documents": documents}
    assert market.ask("FOREST", process, SeekAccreditation, **filing).outcome == "refused"
    assert market.ask("MILL", process, SeekAccreditation, **filing).outcome == "accepted"
    market.admit("SAW")
    assert [each.clause for each in market.ask("staff", process, GrantAccreditation).breaches] == ["3.1"]
    assert market.find(Member, "urb", "SAW").name == "SAW"


@pytest.mark.parametrize(
    ("approved", "sellers", "status"),
    [("every applicant", None, "open"), ("every applicant", [], "failed"), ("nobody", None, "failed")],
)
def test_the_rules_say_who_is_approved_when_no_list_comes(approved, sellers, status):
    market = sought(("without_a_list: every applicant", f"without_a_list: {approved}"))
    market.at("2026-05-11 13:00")
    if sellers is not None:
        market.ask("MILL", PURCHASE, ApproveSellers, sellers=sellers)
    market.at("2026-05-12 10:01")
    assert market.select(LotAuction)[0].status == status


def test_a_postponed_sale_keeps_its_applications_and_lets_buyers_leave_again():
    market = announced(lots=[lot("a"), lot("b")])
    market.at("2026-05-12 09:30")
    market.ask("staff", SALE, PostponeLotAuction, date="2026-05-14", start="12:00", reason="No power")
    assert {each.to for each in market.select(Notice, topic="auction-postponed")} >= {"FOREST", "MILL"}
    market.at("2026-05-13 17:00")
    assert market.ask("MILL", SALE, BidOnLot, lot="a", price="20000").outcome == "refused"
    assert market.ask("MILL", SALE, WithdrawApplication, lots=["b"]).outcome == "accepted"
    market.at("2026-05-14 12:01")
    assert market.ask("MILL", SALE, BidOnLot, lot="a", price="20000").outcome == "accepted"
    market.at("2026-05-14 12:15")
    assert local(market, market.select(Deal)[0].certificate_due) == "2026-05-15 18:00"


def test_a_postponed_purchase_gives_more_time_for_the_list_but_takes_no_new_sellers():
    market = sought()
    market.at("2026-05-11 13:00")
    market.ask("staff", PURCHASE, PostponeLotAuction, date="2026-05-14", start="10:00", reason="No power")
    assert local(market, market.select(Duty, member="MILL")[0].due_at) == "2026-05-13 16:00"
    market.admit("COPSE")
    assert [each.clause for each in market.ask("COPSE", PURCHASE, ApplyForLots, lots=["a"]).breaches] == ["10.3"]
    market.at("2026-05-13 15:00")
    assert market.ask("MILL", PURCHASE, ApproveSellers, sellers=["FOREST", "GROVE"]).outcome == "accepted"


def test_a_rate_that_comes_while_a_signature_is_on_its_way_has_the_new_certificate_signed():
    market = won(resident=False, **FIREWOOD)
    assert [each.status for each in market.select(Duty, name="enter-rates")] == ["open"]
    market.ask("staff", treasury_process("urb"), SetOfficialRate, date="2026-05-12", currency="EUR", rate="50")
    assert [each.status for each in market.select(Duty, name="enter-rates")] == ["done"]
    assert [each.rule for each in market.ask("MILL", DEAL, SignCertificate, **HASH).breaches] == ["current-document"]
    assert market.ask("MILL", DEAL, SignCertificate, revision=1, **HASH).outcome == "accepted"


def test_a_member_changes_its_broker_only_between_auctions_and_deals():
    market, change = announced(), {"member": "MILL", "broker": "BROKER", "bank_account": IBAN}
    market.admit("BROKER")
    assert market.ask("staff", treasury_process("urb"), OpenDepositAccount, **change).outcome == "refused"
    market.at("2026-05-12 10:01")
    market.ask("MILL", SALE, BidOnLot, lot="a", price="20000")
    for moment, outcome in (("2026-05-12 11:00", "refused"), ("2026-05-14 10:00", "accepted")):
        market.at(moment)
        assert market.ask("staff", treasury_process("urb"), OpenDepositAccount, **change).outcome == outcome
