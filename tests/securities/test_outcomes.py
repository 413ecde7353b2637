"""What lots cost, and who gets them in a call auction or an offering."""

from datetime import date
from decimal import Decimal
from random import Random
from types import SimpleNamespace

import pytest

from engine.book.matching import OrderBook, Ticket
from engine.book.uncross import Candidate, call_price
from engine.securities.listing import Listing
from schemas.money.ledger import EXCHANGE, Balance
from schemas.securities.commands import CallDiscreteAuction, book_process
from schemas.securities.offerings import CutOff, OpenPlacement, Subscribe, offering_process
from schemas.securities.registers import Execution, Obligation, SecurityOrder
from tests.support.securities import STAFF, Market, rules_with

FEE = ("edition.yaml", "percent: 0", 'percent: "0.1"')
CASH = 10**7


def bond(day, *edits):
    """Its face is 1,000, and 7% a year accrues from 11 February in periods of 182 days."""
    return Listing(rules_with(*edits), "OFZ26240", "main", date.fromisoformat(day), "T0")


def bought(market):
    return [(each.member, each.lots, each.price) for each in market.select(Execution, side="buy")]


@pytest.mark.parametrize(
    ("day", "interest"),
    [("2026-02-10", "0"), ("2026-02-12", "0.19"), ("2026-08-11", "34.71"), ("2026-08-12", "0"), ("2026-08-13", "0.19")],
)
def test_interest_accrues_by_the_day_and_begins_again_with_each_coupon(day, interest):
    # A day is 70 / 365 = 0.1918, and 181 days are 34.712.
    assert bond(day).accrued_interest == Decimal(interest)
    assert bond(day).most_accrued_interest() == Decimal("34.71")


def test_the_buyer_pays_the_fee_on_top_and_the_seller_out_of_its_proceeds():
    market = Market(rules_with(FEE), "11:00", Random(1))
    for member, side in (("S", "sell"), ("A", "buy")):
        market.order(member, side, 10, "99", instrument="OFZ26240", mode="main", settlement_code="T0")
    # 9,900 for the bonds, 10 × 3.84 for twenty days of interest, and a fee of 9.90 from each.
    balances = [market.find(Balance, "moex", account, "RUB") for account in ("A", "S", EXCHANGE)]
    assert [(each.total, each.blocked) for each in balances] == [
        (CASH - Decimal("9948.30"), 0),
        (CASH + Decimal("9928.50"), 0),
        (Decimal("19.80"), 0),
    ]


def test_an_order_blocks_each_lot_rounded_up():
    # 990.001 goes up to 990.01, its fee of 0.99001 to 1.00, and the interest is 3.84.
    assert bond("2026-03-03", FEE).cover("buy", 3, Decimal("99.0001")) == 3 * Decimal("994.85")


@pytest.mark.parametrize(
    ("amount", "price", "lots"),
    [
        # A lot is 1,000 + 1 + 3.84.
        ("10048.40", "100", 10),
        ("10048.39", "100", 9),
        ("1004.83", "100", 0),
        # A lot is 995 + 0.995 + 3.84, and the fee for an odd number of them is rounded up by half a kopeck.
        ("2999.51", "99.5", 3),
        ("2999.505", "99.5", 2),
        ("999.835", "99.5", 0),
    ],
)
def test_an_amount_buys_the_lots_that_it_pays_for_with_their_interest_and_fee(amount, price, lots):
    assert bond("2026-03-03", FEE).lots_for(Decimal(amount), Decimal(price)) == lots


@pytest.mark.parametrize(("day", "limits"), [("2026-03-03", (100, 80, 120)), ("2026-03-04", (110, 88, 132))])
def test_a_closing_price_sets_the_limits_from_the_next_day(day, limits):
    close = SimpleNamespace(day=date(2026, 3, 3), listed=99, previous=Decimal(100), price=Decimal(110))
    assert bond(day).limits(close) == limits


def test_settlement_moves_the_money_and_leaves_no_obligation_open():
    market = Market(rules_with(), "11:00", Random(1))
    market.order("S", "sell", 1, "300")
    market.order("A", "buy", 1, "300.01")
    market.at("2026-03-04 17:01")
    balance = market.find(Balance, "moex", "A", "RUB")
    assert (balance.total, balance.blocked) == (CASH - 3000, 0)
    assert [each.settled for each in market.select(Obligation)] == [True] * 4


def test_a_preview_counts_no_more_than_the_order_asks_for():
    book = OrderBook()
    for name, price in (("a", 100), ("b", 101), ("c", 102)):
        book.rest(Ticket(name, "sell", price, 5))
    assert book.preview(Ticket("in", "buy", None, 7)) == (7, 5 * 100 + 2 * 101)


@pytest.mark.parametrize(
    ("tie_breaks", "demands", "price"),
    [
        (["lowest"], (5, 5, 5), 100),
        (["highest", "lowest"], (5, 5, 5), 102),
        (["least imbalance"], (8, 6, 2), 101),
        ([], (5, 5, 5), 102),
        # 1.16.7.5: pressure decides only if it is the same at every tied price.
        (["market pressure", "nearest the reference"], (6, 5, 4), 101),
        (["market pressure", "nearest the reference"], (5, 5, 5), 101),
    ],
)
def test_a_tie_break_leaves_to_the_next_only_what_it_cannot_decide(tie_breaks, demands, price):
    tied = [Candidate(100 + n, demand, supply=5) for n, demand in enumerate(demands)]
    assert call_price(tied, tie_breaks, Decimal(101)) == price


def test_an_odd_lot_is_one_security():
    market = Market(rules_with(), "11:00", Random(1))
    market.order("S", "sell", 3, "300", mode="odd-lots")
    market.order("A", "buy", 3, "300", mode="odd-lots")
    assert [(each.quantity, each.value) for each in market.select(Execution, side="buy")] == [(3, 900)]


def test_an_order_that_names_no_settlement_code_has_the_first_of_its_mode():
    listing = Listing(rules_with(), "OFZ26240", "placement-auction", date(2026, 3, 3), None)
    assert (listing.settlement_code, listing.settles_on) == ("T0", date(2026, 3, 3))


def test_an_amount_goes_on_buying_while_it_pays_for_another_lot():
    market = Market(rules_with(), "11:00", Random(1))
    market.order("B", "buy", 1, "300")
    market.order("S", "sell", 1, "300")
    market.at("18:41")
    for _ in range(3):
        market.order("S", "sell", 1, "300")
    assert not market.order("A", "buy", 0, amount=Decimal(6000)).breaches
    market.at("18:46")
    assert bought(market) == [("B", 1, 300), ("A", 1, 300), ("A", 1, 300)]
    assert [(each.status, each.held) for each in market.select(SecurityOrder, member="A")] == [("filled", 0)]


def test_a_discrete_auction_without_a_cross_takes_the_middle_of_the_two_weighted_averages():
    market = Market(rules_with(), "11:00", Random(1), members="ABST")
    book = book_process("moex", "SBER", "main")
    assert not market.ask(book, STAFF, CallDiscreteAuction(ref="call", reason="A test")).breaches
    for order in (("A", "buy", 10, 299), ("B", "buy", 30, 295), ("S", "sell", 10, 300), ("T", "sell", 10, 304)):
        assert not market.order(*order, mode="main").breaches
    machine = market.machines[book]
    market.now = machine.deadline.at
    # 1.4.6.3: the average bid is 296 and the average offer 302.
    assert Decimal(market.decide(book, machine.deadline).result["price"]) == 299


@pytest.mark.parametrize(("side", "other"), [("buy", "sell"), ("sell", "buy")])
@pytest.mark.parametrize(("market_lots", "at_once"), [(5, True), (6, False)])
def test_the_closing_call_is_extended_if_one_lot_of_a_market_order_would_be_left(side, other, market_lots, at_once):
    market = Market(rules_with(), "11:00", Random(1))
    market.order("A", "buy", 1, "300")
    market.order("S", "sell", 1, "300")
    market.at("18:41")
    market.order("A", side, market_lots)
    market.order("B", side, 1, "301")
    market.order("S", other, 5, "301")
    # 1.16.7.6
    market.at("18:45:01")
    assert market.trades() == [(1, "300"), *[(5, "301")] * at_once]


def closing_call(*orders, edits=()):
    """After one trade at 300. Gives the answer to the call's end."""
    market, book = Market(rules_with(*edits), "11:00", Random(1)), book_process("moex", "SBER", "main-t-plus")
    market.order("B", "buy", 1, "300")
    market.order("S", "sell", 1, "300")
    market.at("18:41")
    for member, side, lots, price, more in orders:
        assert not market.order(member, side, lots, price, **more).breaches
    market.now = (end := market.machines[book].deadline).at
    result = market.decide(book, end).result
    return result["price"] and Decimal(result["price"]), result["lots"]


def test_an_amount_adds_to_demand_what_it_buys_at_each_price():
    # 9,030 buys three lots at 301, and at 300 only one is offered.
    offers = [("S", "sell", 1, "300", {}), ("S", "sell", 2, "301", {})]
    assert closing_call(*offers, ("A", "buy", 0, None, {"amount": Decimal(9030)})) == (301, 3)


def test_a_bid_at_the_calls_own_price_fills_a_market_order_to_sell():
    assert closing_call(("A", "buy", 4, "301", {}), ("S", "sell", 4, None, {})) == (301, 4)


def test_a_call_without_a_cross_has_no_price_and_no_lots():
    assert closing_call(("A", "buy", 4, "299", {}), ("S", "sell", 4, "301", {})) == (None, 0)


def test_a_fill_or_kill_order_takes_part_in_a_call_if_all_of_it_trades():
    taken = ("modes/main-t-plus.yaml", 'not order.one_price and order.balance = "enqueue"', "not order.one_price")
    bids = [("A", "buy", lots, "301", {"balance": "fill_or_kill"}) for lots in (3, 2)]
    assert closing_call(*bids, ("S", "sell", 4, "301", {}), edits=[taken]) == (301, 3)


def placement(lots, *bids, **cut_off):
    market, issue = Market(rules_with(), "11:00", Random(1), members="ABCS"), offering_process("moex", "i")
    terms = {"instrument": "OFZ26240", "lots": lots, "date": "2026-03-03", "from": "12:00", "to": "12:30"}
    market.ask(issue, STAFF, OpenPlacement(ref="i", seller="S", **terms))
    market.at("12:01")
    for member, bid in bids:
        assert not market.ask(issue, member, Subscribe(ref=next(market.refs), **bid)).breaches
    market.at("12:31")
    assert not market.ask(issue, "S", CutOff(ref="c", **cut_off)).breaches
    return bought(market)


def test_bids_by_amount_share_what_bids_within_the_cut_off_leave_at_their_weighted_average():
    competitive = [("A", {"lots": 1, "price": "100"}), ("A", {"lots": 2, "price": "99"})]
    competitive.append(("C", {"lots": 1, "price": "98.999"}))
    by_amount = [("B", {"amount": "6000"}), ("C", {"amount": "3000"})]
    # 1.8.7.2: the average is 298 / 3. The amounts pay for six lots and three, and share the six that are left.
    average = Decimal("99.3333")
    assert placement(9, *competitive, *by_amount, price="99") == [
        ("A", 1, 100),
        ("A", 2, 99),
        ("B", 4, average),
        ("C", 2, average),
    ]
