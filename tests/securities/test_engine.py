"""The securities machines without workflows: random days, and what other rule files would do."""

import random
from collections import Counter
from decimal import Decimal

import pytest

from engine.rules.documents import Mistakes
from schemas.book import Cancel, Reduce
from schemas.money.ledger import Balance, Hold
from schemas.securities.commands import (
    LIVE,
    CallDiscreteAuction,
    HaltTrading,
    ResumeTrading,
    book_process,
    halts_process,
)
from schemas.securities.offerings import CutOff, OpenPlacement, Subscribe, offering_process
from schemas.securities.packages import OrderPackage, SubmitPackage, package_process
from schemas.securities.registers import BookDay, Execution, SecurityOrder
from tests.support.programs import ROOT
from tests.support.securities import STAFF, Market, rules_with

BOOK = book_process("moex", "SBER", "main-t-plus")
WITH_FEE = ("edition.yaml", "percent: 0", 'percent: "0.013"')
TIMES = ["09:51", "10:01", "12:05", "14:05", "16:05", "18:25", "18:35", "18:41", "18:46", "18:49", "19:01", "19:10"]


def market_at(start, *edits, seed=0, **more):
    return Market(rules_with(*edits), start, random.Random(seed), **more)


def random_day(seed, *, forgetful):
    """Members with little money send whatever they like, all day."""
    chance, market = random.Random(seed), market_at("09:00", WITH_FEE, seed=seed, members="ABCD", cash=700_000)
    instrument, base, tick = [("SBER", 300, Decimal("0.37")), ("OFZ26240", 99, Decimal("0.013"))][seed % 2]
    modes = ["main-t-plus", "main-t-plus", "main", "block-shares"]
    for time in TIMES:
        market.at(time)
        for number in range(60):
            mode, member, side = chance.choice(modes), chance.choice("ABCD"), chance.choice(["buy", "sell"])
            live, book = market.select(SecurityOrder, status=LIVE), book_process("moex", instrument, mode)
            if live and chance.random() < 0.15:
                own, ref = chance.choice(live), next(market.refs)
                change = chance.choice([Cancel(ref=ref, order=own.ref), Reduce(ref=ref, order=own.ref, by=2)])
                market.ask(book_process("moex", instrument, own.mode), own.member, change)
            elif chance.random() < 0.01:
                market.ask(book, STAFF, CallDiscreteAuction(ref=next(market.refs), reason="Test"))
            else:
                attributes = [
                    *[{}] * 6,
                    {"visible": 2},
                    {"balance": chance.choice(["kill_balance", "fill_or_kill", "enqueue_or_kill"])},
                    {"on_close": True},
                    {"one_price": True},
                    {"active_from": chance.choice(["12:00", "18:42", "18:49"])},
                    {"price": None},
                    {"price": None, "on_close": True},
                    {"price": None, "lots": 0, "amount": Decimal(chance.randint(500, 20_000))},
                ]
                terms = {"lots": chance.randint(1, 12), "price": base + tick * chance.randint(-3, 3)}
                market.order(member, side, instrument=instrument, mode=mode, **terms | chance.choice(attributes))
            if number % 20 == 0:
                assert_in_order(market)
                if forgetful:
                    market.forget()
    market.at("2026-03-04 17:01")
    return market


def assert_in_order(market):
    held = Counter()
    for order in market.select(SecurityOrder):
        held[order.account, "RUB" if order.side == "buy" else order.instrument] += order.held
        assert order.held >= 0 and (order.status in LIVE or not (order.held or order.shown))
    holds = Counter()
    for hold in market.select(Hold):
        holds[hold.account, hold.asset] += hold.amount * hold.reason.startswith("orders")
    assert held == holds
    assert all(balance.free >= 0 for balance in market.select(Balance) if not balance.account.startswith("@"))
    for process, machine in market.machines.items():
        if process.kind == "book" and machine.status == "trading":
            assert not machine.orders.crossed


@pytest.mark.parametrize("seed", range(2))
def test_a_random_day_overdraws_nobody_blocks_nothing_at_its_end_and_goes_the_same_way_after_restarts(seed):
    market = random_day(seed, forgetful=False)
    assert_in_order(market)
    purchases, sales = market.select(Execution, side="buy"), market.select(Execution, side="sell")
    assert len(purchases) > 50
    limits = {(order.member, order.ref): order.price for order in market.select(SecurityOrder)}
    for bought, sold in zip(purchases, sales, strict=True):
        assert bought.member != sold.member
        assert (limits[sold.member, sold.order] or 0) <= bought.price <= (limits[bought.member, bought.order] or 999)
    assert not any(balance.blocked for balance in market.select(Balance))
    assert not any(balance.total for balance in market.select(Balance, account="@settlement"))
    assert market.find(Balance, "moex", "@exchange", "RUB").total == sum(each.fee for each in purchases + sales) > 0
    assert random_day(seed, forgetful=True).records == market.records


def test_an_iceberg_trades_in_full_in_an_auction_and_rests_with_a_full_visible_part():
    market = market_at("09:51")
    market.order("S", "sell", 100, "300", visible=10, mode="main")
    market.order("A", "buy", 37, "300", mode="main")
    market.at("10:01")
    assert market.trades() == [(37, "300")]
    book = market.machines[book_process("moex", "SBER", "main")].orders.book
    assert (book.depth("buy", 10), book.depth("sell", 10)) == ([], [(30000, 10)])


def test_a_call_ends_at_a_different_moment_of_its_last_thirty_seconds_each_time():
    ends = set()
    for seed in range(20):
        market = market_at("09:51", seed=seed, members="A")
        market.order("A", "buy", 1, "300")
        ends.add(market.find(BookDay, "moex", BOOK.name).ends_at)
    assert len(ends) == 20
    assert all(Market.moment("09:59:30") < end <= Market.moment("10:00") for end in ends)


def test_a_halt_over_the_opening_leaves_no_price_and_no_crossed_book():
    market = market_at("09:51")
    for member, side, price in (("A", "buy", "301"), ("S", "sell", "300"), ("B", "buy", "299")):
        market.order(member, side, 1, price)
    market.ask(halts_process("moex"), STAFF, HaltTrading(ref="1", reason="News"))
    market.at("10:01")
    market.ask(halts_process("moex"), STAFF, ResumeTrading(ref="2", reason="Read"))
    assert market.trades() == []
    assert [order.member for order in market.select(SecurityOrder, status="active")] == ["B"]


def test_a_block_auction_has_no_price_if_trading_was_halted_within_its_window():
    market = market_at("12:01")
    for mode, bid, ask in (("main-t-plus", "299", "301"), ("block-shares", None, None)):
        market.order("A", "buy", 5, bid, mode=mode)
        market.order("S", "sell", 5, ask, mode=mode)
    market.at("12:11")
    market.ask(halts_process("moex"), STAFF, HaltTrading(ref="1", reason="News"))
    market.at("12:12")
    market.ask(halts_process("moex"), STAFF, ResumeTrading(ref="2", reason="Read"))
    market.at("16:14")
    assert market.trades() == []
    market.at("16:15")
    assert market.trades() == [(5, "300")]


def test_a_block_auction_takes_the_average_over_time_when_every_drawn_midpoint_is_out_of_range():
    market = market_at("12:01")
    market.order("A", "buy", 5, "310")
    market.order("S", "sell", 5, "320")
    market.order("A", "buy", 5, mode="block-shares")
    market.order("S", "sell", 5, mode="block-shares")
    market.at("12:14")
    market.order("S", "sell", 5, "315")
    market.at("12:15")
    # Four minutes at 315 and one at 312.50, both more than 2% from 300.
    assert market.trades() == [(5, "314.5")]


def test_a_block_auction_waits_for_a_main_book_that_is_behind():
    market, block = market_at("12:01"), book_process("moex", "SBER", "block-shares")
    for mode, bid, ask in (("main-t-plus", "299", "301"), ("block-shares", None, None)):
        market.order("A", "buy", 5, bid, mode=mode)
        market.order("S", "sell", 5, ask, mode=mode)
    market.now = Market.moment("12:15")
    market.decide(block, market.machines[block].deadline)
    assert market.trades() == []
    market.at("12:16")
    assert market.trades() == [(5, "300")]


def test_a_package_varies_its_orders_within_the_coefficient_and_buys_exactly_its_lots():
    market = market_at("10:59")
    market.order("S", "sell", 900, "300")
    terms = {"instrument": "SBER", "side": "buy", "lots": 500, "from": "11:00", "to": "11:10", "orders": 10}
    package = SubmitPackage(ref="p", variation_percent=Decimal(20), **terms)
    market.ask(package_process("moex", "A", "p"), "A", package)
    market.at("11:10")
    bought = market.select(Execution, side="buy")
    assert [each.at.minute for each in bought] == list(range(10))
    assert all(each.at.second < 12 for each in bought) and len({each.at.second for each in bought}) > 3
    assert 40 <= bought[0].lots <= 60 and len({each.lots for each in bought}) > 3
    assert [(each.status, each.traded) for each in market.select(OrderPackage)] == [("filled", 500)]


def test_a_placement_can_have_one_price_and_fill_equal_bids_by_time():
    one_price = ("modes/offerings.yaml", "pays: as bid", "pays: cut-off price")
    market = market_at("11:00", one_price, ("modes/offerings.yaml", "margin: pro rata", "margin: earliest first"))
    terms = {"instrument": "OFZ26240", "lots": 50, "date": "2026-03-03", "from": "12:00", "to": "12:30"}
    market.ask(issue := offering_process("moex", "i"), STAFF, OpenPlacement(ref="i", seller="S", **terms))
    market.at("12:01")
    for member, price in (("A", "99"), ("B", "99"), ("A", "100")):
        market.ask(issue, member, Subscribe(ref=price, lots=20, price=price))
    market.at("12:31")
    market.ask(issue, "S", CutOff(ref="c", price="99"))
    assert market.trades() == [(20, "99"), (20, "99"), (10, "99")]
    assert [each.member for each in market.select(Execution, side="buy")] == ["A", "A", "B"]


def test_the_manuals_new_trading_mode_takes_only_a_rule_file():
    mode = (ROOT / "docs/markets/moex.md").read_text().split("```")[1].removeprefix("yaml")
    market = market_at("13:01", ("modes/mii2.yaml", "trading_modes:\n  modes:\n", mode))
    market.order("A", "buy", 5, "302", mode="lunch")
    market.order("S", "sell", 5, "300", mode="lunch")
    market.at("13:10")
    assert market.trades() == [(5, "301")]


@pytest.mark.parametrize(
    ("edit", "told"),
    [
        (("modes/odd-lots.yaml", "period: odd-lot-trading", "period: odd-lots"), "no period 'odd-lots'"),
        (("modes/odd-lots.yaml", "[Y1]", "[Y9]"), "no settlement code 'Y9'"),
        (("modes/odd-lots.yaml", 'from: "19:05"', 'from: "18:05"'), "out of order"),
        (("modes/odd-lots.yaml", "trading: continuous", "trading: call"), "needs one way to its price"),
        (("modes/odd-lots.yaml", "trading: continuous", "trading: continuous\n      priority: [earliest]"), "by price"),
        (("securities.yaml", "evening: yes", "sector: risky"), "no sector 'risky'"),
    ],
)
def test_a_mode_that_could_not_run_is_a_mistake_in_its_file(edit, told):
    with pytest.raises(Mistakes, match=told) as mistakes:
        rules_with(edit)
    assert edit[0] in str(mistakes.value)


def test_a_refused_market_order_tells_nothing_of_what_an_iceberg_hides():
    def refusals(iceberg_lots):
        market = Market(rules_with(), "10:01", random.Random(0), cash=100_000)
        market.order("S", "sell", iceberg_lots, Decimal(301), visible=1)
        return market.order("A", "buy", 500).breaches, market.order("A", "buy", 500, client="NOBODY").breaches

    unfunded, _ = refusals(77)
    assert refusals(77) == refusals(400)
    assert [(each.clause, Decimal(each.values["needed"])) for each in unfunded] == [("1.3.1", 500 * 10 * 360)]
