"""Who wins a lot, and the sums that follow: deposits, averages and interest."""

from datetime import date
from decimal import Decimal
from types import SimpleNamespace

import pytest

from engine.lot_auction.bidding import next_price
from engine.money.pricing import Pricing, average_price, month_start, quarter_end, quarter_of, quarters_between
from schemas.interventions.corrections import Reversal
from schemas.lot_auction.commands import AnnounceLots, ApplyForLots, BidOnLot, lot_auction_process
from schemas.lot_auction.deal import Deal, DisposeOfDeposit, deal_process
from schemas.lot_auction.registers import AuctionLot, AveragePrice, LotAuction
from schemas.members.admission import Suspend, member_process
from schemas.members.sanctions import ImposePenalty, discipline_process
from schemas.messaging.notices import Duty, Notice
from schemas.money.banking import SetOfficialRate, treasury_process
from schemas.money.billing import ChargeInterest, MemberInvoice, RecordInvoicePayment, billing_process
from schemas.money.ledger import EXCHANGE, Balance
from schemas.money.receivables import CorrectDebt, RefundDebt, ReversePayment
from tests.support.lots import Market, edition, lot, terms

SALE, DEAL = lot_auction_process("urb", "FOREST.may"), deal_process("urb", "FOREST.may:1")
DEBTS = billing_process("urb", "MILL")


def must(market, who, process, kind, **fields):
    given = market.ask(who, process, kind, **fields)
    assert not given.breaches, given.breaches
    return given.result


def opened(*edits, bidders=("MILL",), **changes):
    """FOREST's lot of ten cubic metres starts at 20,000, in steps of 500."""
    market = Market(*edits)
    market.admit("FOREST")
    must(market, "FOREST", SALE, AnnounceLots, **terms(**changes))
    for code in bidders:
        market.admit(code, cash=25000)
        must(market, code, SALE, ApplyForLots, lots=["a"])
    market.at("2026-05-12 10:01")
    return market


def cash(market, account):
    return market.find(Balance, "urb", account, "UAH").total


def test_the_next_price_is_the_starting_value_and_then_one_step_above_the_last_bid():
    market = opened()

    def asked():
        return next_price(*market.select(LotAuction), *market.select(AuctionLot))

    assert asked() == 20000
    must(market, "MILL", SALE, BidOnLot, lot="a", price="21000")
    assert asked() == 21500
    market.at("2026-05-12 11:00")
    assert asked() is None


@pytest.mark.parametrize(("bid_at", "closes_at"), [("10:13:59", "10:15:00"), ("10:14:00", "10:17:00")])
def test_a_bid_extends_its_lot_from_the_first_moment_of_the_last_minute(bid_at, closes_at):
    market = opened()
    market.at(f"2026-05-12 {bid_at}")
    must(market, "MILL", SALE, BidOnLot, lot="a", price="20000")
    assert f"{market.rules.calendar.local(market.select(AuctionLot)[0].closes_at):%T}" == closes_at


def test_a_lot_passes_over_every_suspended_bidder_to_the_best_bid_of_another():
    market = opened(bidders=("MILL", "SAW", "PULP"))
    for code, price in (("MILL", 20000), ("SAW", 20500), ("MILL", 21000), ("SAW", 21500), ("PULP", 22000)):
        must(market, code, SALE, BidOnLot, lot="a", price=price)
    for code in ("PULP", "SAW"):
        must(market, "staff", member_process("urb", code), Suspend, reason="A test")
    market.at("2026-05-12 11:00")
    assert [(each.leader, each.price) for each in market.select(AuctionLot)] == [("MILL", 21000)]


def test_a_deal_counts_in_the_average_with_vat_until_it_is_cancelled():
    market = opened(vat_included=False)
    must(market, "MILL", SALE, BidOnLot, lot="a", price="21000")
    market.at("2026-05-12 11:00")
    # 21,000 and 20% for ten cubic metres.
    assert [(each.quarter, each.price) for each in market.select(AveragePrice)] == [("2026-Q2", 2520)]
    market.at("2026-05-14 10:00")
    assert [(each.quantity, each.value, each.price) for each in market.select(AveragePrice)] == [(0, 0, None)]


def test_the_board_may_withhold_all_that_the_commission_left_of_a_deposit():
    market = opened()
    must(market, "MILL", SALE, BidOnLot, lot="a", price="21000")
    market.at("2026-05-14 10:00")
    # 5% of 20,000, less 1% of 21,000, is 790.
    assert market.ask("staff", DEAL, DisposeOfDeposit, to_seller="0.001", resolution="No. 1").outcome == "refused"
    must(market, "staff", DEAL, DisposeOfDeposit, to_seller="700", to_exchange="90", resolution="No. 1")
    assert market.select(Deal)[0].withheld == 790
    assert [cash(market, each) for each in ("MILL", "FOREST", EXCHANGE)] == [24000, 700, 300]


def test_vat_is_a_sixth_of_a_price_that_includes_it_and_a_fifth_of_one_that_does_not():
    pricing = edition()[Pricing]
    assert (pricing.vat_on(Decimal(1200), included=True), pricing.vat_on(Decimal(1200), included=False)) == (200, 240)


@pytest.mark.parametrize("month", range(1, 13))
def test_each_month_has_its_quarter(month):
    quarter, end = [(1, (3, 31)), (2, (6, 30)), (3, (9, 30)), (4, (12, 31))][(month - 1) // 3]
    day = date(2026, month, 15)
    assert (quarter_of(day), quarter_end(day)) == (f"2026-Q{quarter}", date(2026, *end))
    assert quarters_between(date(2025, 12, 31), day) == quarter
    assert quarters_between(day, date(2027, 1, 1)) == 5 - quarter
    assert month_start(day) == date(2026, month, 1)


def fined():
    """Invoice 2 is a penalty of 7,300 that is due on 19 May. At a discount rate of 10%, a day of delay costs 4."""
    market = opened(("deposit_percent: 5", "deposit_percent: 0"))
    must(market, "MILL", SALE, BidOnLot, lot="a", price="146000")
    market.at("2026-05-14 10:00")
    must(market, "staff", DEBTS, RecordInvoicePayment, invoice=1, amount="1460")
    must(market, "staff", discipline_process("urb", "MILL"), ImposePenalty, violation=1, amount="7300", resolution="1")
    return market


def interest(market, day):
    market.at(f"2026-05-{day} 12:00")
    return Decimal(must(market, "staff", DEBTS, ChargeInterest, invoice=2, discount_rate="10")["amount"])


def owed(market):
    return [each.balance() for each in market.select(MemberInvoice)][1:]


def test_each_day_of_delay_bears_interest_once():
    market = fined()
    assert [interest(market, day) for day in (20, 21, 24)] == [4, 4, 12]


def test_payments_bear_interest_up_to_their_value_dates_and_one_before_the_due_date_bears_none():
    market = fined()
    assert interest(market, 21) == 8
    market.at("2026-05-29 10:00")
    for amount, day in (("1000", "2026-05-14"), ("825", "2026-05-15"), ("1825", "2026-05-24")):
        must(market, "staff", DEBTS, RecordInvoicePayment, invoice=2, amount=amount, value_date=day)
    # 15.8: five days at 3 and five at 2, of which the first two have been charged, and are lowered to 6.
    assert interest(market, 29) == 19
    assert owed(market) == [3650, 6, 19]


def test_a_reversed_payment_bears_interest_as_if_it_had_never_come():
    market = fined()
    must(market, "staff", DEBTS, RecordInvoicePayment, ref="wrong", invoice=2, amount="7300")
    market.at("2026-05-24 10:00")
    must(market, "staff", DEBTS, ReversePayment, debt="2", payment="wrong", reason="Another member's")
    assert cash(market, EXCHANGE) == 1460
    assert interest(market, 25) == 24


def test_a_penalty_that_is_lowered_takes_its_interest_down_and_what_was_paid_too_much_goes_back():
    market = fined()
    assert interest(market, 29) == 40
    must(market, "staff", DEBTS, RecordInvoicePayment, invoice=2, amount="3650")
    must(market, "staff", DEBTS, CorrectDebt, debt="2", amount="1825", reason="On appeal")
    assert owed(market) == [-1825, 10]
    must(market, "staff", DEBTS, RefundDebt, debt="2")
    assert (owed(market), cash(market, EXCHANGE)) == ([0, 10], 1460 + 1825)
    assert market.ask("staff", DEBTS, RefundDebt, debt="2").outcome == "refused"


def test_a_kopeck_that_is_owed_either_way_has_its_duty():
    market = fined()

    def after(kind, **fields):
        must(market, "staff", DEBTS, kind, **fields)
        return {each.name for each in market.select(Duty, status="open") if each.name.endswith("invoice-2")}

    assert after(RecordInvoicePayment, invoice=2, amount="7299.99") == {"pay-invoice-2"}
    assert after(RecordInvoicePayment, invoice=2, amount="0.01") == set()
    assert after(CorrectDebt, debt="2", amount="7299.99", reason="Mistyped") == {"refund-invoice-2"}
    assert after(RefundDebt, debt="2") == set()
    assert [each.amount for each in market.select(Reversal)] == [Decimal("0.01")]


def test_what_an_earlier_release_recorded_as_paid_is_refunded_out_of_the_exchanges_account():
    market = fined()
    must(market, "staff", DEBTS, RecordInvoicePayment, invoice=2, amount="7300")
    # 0.1.0 kept the sum of the payments and not each of them.
    invoices = market.machines[DEBTS].invoices
    invoices[2] = invoices[2].model_copy(update={"payments": []})
    must(market, "staff", DEBTS, CorrectDebt, debt="2", amount="7000", reason="On appeal")
    must(market, "staff", DEBTS, RefundDebt, debt="2")
    assert cash(market, EXCHANGE) == 1460 + 7000


@pytest.mark.parametrize("formula", ["value / (value - value)", "0 - value"])
def test_a_commission_that_has_no_value_or_a_negative_one_is_nothing(formula):
    market = opened(("round(value * 1%, 0.01)", formula))
    must(market, "MILL", SALE, BidOnLot, lot="a", price="21000")
    market.at("2026-05-12 11:00")
    assert (market.select(Deal)[0].commission, cash(market, "MILL")) == (0, 25000)
    assert len(market.select(Notice, topic="sum-not-computed")) == 1


def test_each_bidder_is_told_of_its_own_winnings():
    market = opened(bidders=("MILL", "SAW"))
    must(market, "MILL", SALE, BidOnLot, lot="a", price="21000")
    market.at("2026-05-12 11:00")
    told = {each.to: each.text.partition("1 of 1.")[2] for each in market.select(Notice, topic="auction-result")}
    assert told == {"FOREST": "", "MILL": " MILL won a.", "SAW": " SAW won none."}


@pytest.mark.parametrize(("last", "asked"), [(1500, 1000), (501, 1), (500, None)])
def test_the_next_price_of_a_reverse_auction_is_a_step_lower_but_never_zero(last, asked):
    assert next_price(SimpleNamespace(side="buy", step=500), SimpleNamespace(status="open", price=last)) == asked


@pytest.mark.parametrize(("month", "price"), [(3, None), (4, 2000), (7, 2000), (9, 2000), (10, None)])
def test_an_average_price_holds_for_its_own_quarter_and_the_next(month, price):
    def find(kind, market, quarter, category, goods):
        return SimpleNamespace(price=2000) if quarter == "2026-Q2" else None

    decision = SimpleNamespace(market="urb", today=date(2026, month, 15), find=find)
    assert average_price("untreated_timber", "oak", decision) == price


def test_an_agents_fee_is_paid_once_and_never_reaches_the_exchanges_account():
    market = opened(agent="sample_agent")
    must(market, "MILL", SALE, BidOnLot, lot="a", price="21000")
    market.at("2026-05-12 11:00")
    # 13.1: 0.2% of 21,000. The exchange has its commission alone.
    amounts = ("42.01", "0", "42", "0", "0.01")
    outcomes = [market.ask("staff", DEBTS, RecordInvoicePayment, invoice=1, amount=each).outcome for each in amounts]
    assert outcomes == ["refused", "refused", "accepted", "refused", "refused"]
    assert cash(market, EXCHANGE) == 210


def test_an_invoice_in_euros_follows_its_sum_and_the_rate_of_its_own_day_until_it_is_paid():
    market = Market()
    market.admit("FOREST")
    market.admit("MILL", cash=5000, resident=False)
    firewood = terms(category="firewood_industrial", lots=[lot("a", goods="hardwood")])
    must(market, "FOREST", SALE, AnnounceLots, **firewood)
    must(market, "MILL", SALE, ApplyForLots, lots=["a"])
    market.at("2026-06-02 10:00")

    def euros_after(process, kind, **fields):
        must(market, "staff", process, kind, **fields)
        return [each.amount for each in market.select(MemberInvoice)[0].foreign_amounts]

    def euros_at(rate, day):
        return euros_after(treasury_process("urb"), SetOfficialRate, date=day, currency="EUR", rate=rate, reason="New")

    # 9.5: the fee of 300 is invoiced on 1 June.
    assert euros_at(50, "2026-06-01") == euros_at(60, "2026-06-02") == [6]
    assert euros_after(DEBTS, CorrectDebt, debt="1", amount="200", reason="Mistyped") == [4]
    must(market, "staff", DEBTS, RecordInvoicePayment, invoice=1, amount="200")
    assert euros_at(40, "2026-06-01") == [4]


def test_of_two_invoices_the_one_that_is_due_first_is_overdue_first():
    market = fined()
    assert interest(market, 20) == 4
    assert interest(market, 22) == 8
    # Three business days after 20 and 22 May are the 25th and the 27th.
    market.at("2026-05-26 10:00")
    assert [each.status for each in market.select(MemberInvoice)][2:] == ["overdue", "open"]
