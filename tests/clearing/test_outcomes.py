"""The sums of a clearing: price ranges, credits, exercise, limits and fines."""

from decimal import Decimal

import pytest

from engine.clearing.cover import Cover, shortfall_facts
from engine.clearing.house import House
from engine.clearing.margin import Portfolio, order_losses
from engine.clearing.pricing import black76, future_losses, option_losses, price_range
from schemas.clearing.derivatives import Contract, DerivativeTrade, OptionTerms
from schemas.clearing.registers import Cluster, PositionReport
from tests.support.clearing import FUTURE, Pit, rules_with

OPTION = {"tick": "1", "tick_value": "1", "settlement_price": "20", "price_limit": "50", "last_day": "2026-03-03"}
PUT = {"future": "FUT", "type": "put", "strike": "1000", "volatility": "0.3"}
RULES = rules_with({"FUT": FUTURE, "PUT": {**OPTION, "clearing_fee": "1", "option": PUT}})


def future(**changes):
    return Pit(RULES, A=1).find(Contract, "ncc", "FUT").model_copy(update=changes)


@pytest.mark.parametrize(("price", "expected"), [(1003, (960, 1050)), (1007, (960, 1050)), (30, (10, 80))])
def test_the_price_range_is_the_whole_ticks_within_the_limit_and_above_zero(price, expected):
    terms = future().terms.model_copy(update={"tick": Decimal(10)})
    assert price_range(future(terms=terms, price=Decimal(price))) == expected


@pytest.mark.parametrize(
    ("credit", "other"), [("calendar", ("index", "index", "FAR")), ("inter_contract", ("index", "share", "SHARE"))]
)
def test_a_spread_is_credited_no_fraction_of_a_kopeck(credit, other):
    portfolio = Portfolio(**{"calendar": (1, 1), credit: (9, 10)})
    portfolio.add([(("index", "index", "NEAR"), (1000,)), (other, (-11,))])
    # 90% of the gain is 9.9, and margin must cover the 990.1 that is left.
    assert portfolio.margin == 991


def test_a_portfolio_that_gains_in_every_scenario_needs_no_margin():
    portfolio, spread = Portfolio(), ("index", "index", "NEAR")
    portfolio.add([(spread, (-5, -7))])
    assert portfolio.margin == 0
    portfolio.add([(spread, (6, 0))])
    portfolio.add([(spread, ())])
    assert portfolio.margin == 1


@pytest.mark.parametrize(("side", "losses"), [("buy", (20000, 0)), ("sell", (0, 20000))])
def test_an_active_order_counts_only_where_it_would_lose(side, losses):
    assert order_losses(future(losses=(10000, -10000)), side, 2, Decimal(1000)) == losses


def test_an_option_has_time_value_on_its_last_day_and_on_a_future_below_one():
    # At the money it is worth price × (2 N(σ√t / 2) - 1), and N(0.1) is 0.539828.
    call = OptionTerms(future="F", type="call", strike="0.5", volatility="0.2")
    assert round(black76(call, Decimal("0.5"), Decimal("0.2") * Decimal(365).sqrt(), 1), 5) == Decimal("0.03983")
    assert black76(call, Decimal(0), Decimal("0.2"), 1) == black76(call, Decimal("0.5"), Decimal(0), 1) == 0


def test_tax_is_not_free_and_only_a_deeper_shortfall_counts_as_worse():
    def cover(margin):
        return Cover(limit=Decimal(100), margin=Decimal(margin), tax=Decimal(10))

    assert cover(30).free == 60
    assert [cover(30).is_worsened_to(cover(margin)) for margin in (90, 91)] == [False, True]
    assert [cover(95).is_worsened_to(cover(margin)) for margin in (94, 95, 96)] == [False, False, True]


def written():
    """HOLD buys two puts from EARLY and then three from LATE, at 20."""
    pit = Pit(RULES, HOLD=10000, EARLY=10000, LATE=10000)
    pit.trade("HOLD", "EARLY", "PUT", 2, 20)
    pit.trade("HOLD", "LATE", "PUT", 3, 20)
    return pit


def test_an_expiring_put_sells_the_future_for_all_that_its_holder_has_not_refused():
    pit = written()
    pit.at("15:00")
    for _ in range(2):
        pit.must("HOLD", "refuse_exercise", instrument="PUT", lots=1)
    pit.must("staff", "settlement_price", instrument="FUT", price=990)
    pit.at("19:30")
    # 27.5: the earliest writer is assigned first.
    assert [pit.positions(each) for each in ("HOLD", "EARLY", "LATE")] == [{"FUT": -3}, {"FUT": 2}, {"FUT": 1}]
    # Each put costs 20, and each that is exercised gains 10. Both sides pay 1 for a trade and 1 for an exercise.
    assert [pit.cash(each) - 10000 for each in ("HOLD", "EARLY", "LATE")] == [-78, 16, 46]
    pit.assert_sound()


def test_claims_add_up_and_exercise_no_more_than_is_still_held():
    pit = written()
    for _ in range(2):
        pit.must("HOLD", "exercise", instrument="PUT", lots=2)
    pit.trade("LATE", "HOLD", "PUT", 2, 20)
    pit.at("15:00")
    bought = pit.select(DerivativeTrade, kind="exercise", side="buy")
    assert [(each.member, each.lots, each.price) for each in bought] == [("EARLY", 2, 1000), ("LATE", 1, 1000)]
    assert pit.positions("HOLD") == {"FUT": -3}


@pytest.mark.parametrize(("day", "next_day", "fine"), [("03-03", "03-04", "0.30"), ("03-13", "03-16", "0.90")])
def test_a_debt_is_fined_for_each_calendar_day_from_one_night_clearing_to_the_next(day, next_day, fine):
    rules = rules_with({"FUT": {**FUTURE, "risk_range": "10", "last_day": f"2026-{day}"}})
    pit = Pit(rules, f"2026-{day} 15:00", LONG=135, SHORT=10000)
    pit.trade("LONG", "SHORT", "FUT", 10, 1000)
    pit.must("staff", "settlement_price", instrument="FUT", price=950)
    pit.at(f"2026-{next_day} 15:00")
    assert pit.cash("LONG") == -365
    # 22.5: 30% a year.
    pit.at("19:30")
    assert pit.cash("LONG") == -365 - Decimal(fine)
    pit.assert_sound()


def test_a_single_claim_takes_one_option_of_the_earliest_writer_and_leaves_it_the_rest():
    pit = written()
    pit.trade("LATE", "EARLY", "PUT", 4, 20)
    pit.must("HOLD", "exercise", instrument="PUT", lots=1)
    pit.at("15:00")
    assert pit.positions("EARLY") == {"FUT": 1, "PUT": -5}


def test_holders_use_up_one_writer_before_they_come_to_the_next():
    pit = Pit(RULES, HOLD=10000, MORE=10000, EARLY=10000, LATE=10000)
    pit.trade("HOLD", "EARLY", "PUT", 2, 20)
    pit.trade("MORE", "LATE", "PUT", 3, 20)
    pit.must("HOLD", "exercise", instrument="PUT", lots=1)
    pit.must("MORE", "exercise", instrument="PUT", lots=3)
    pit.at("15:00")
    assert [pit.positions(each) for each in ("EARLY", "LATE")] == [{"FUT": 2}, {"FUT": 2, "PUT": -1}]


def test_a_margin_call_can_count_both_fees_that_the_next_clearing_will_take():
    pit = Pit(rules_with(), ALFA=100000, BETA=100000)
    pit.trade("ALFA", "BETA", "INDEX", 2, 110000)
    # 33.4: each contract costs 2 for the exchange and 1 for clearing.
    assert shortfall_facts(House.restored("ncc", pit), "AL-1").unsettled_fees == 6


def test_a_new_rate_for_collateral_waits_for_the_night_clearing():
    pit = Pit(RULES, ALFA=1)
    pit.must("staff", "set_rate", currency="USD", rate=100)

    def ten_dollars_at(time):
        pit.at(time)
        return House.restored("ncc", pit).value_of({"USD": Decimal(10)})

    # At 80 and then at 100, each less 10%.
    assert [ten_dollars_at("15:00"), ten_dollars_at("19:30")] == [720, 900]


def test_a_report_gives_the_price_of_its_own_clearing_and_keeps_premiums_apart_from_variation_margin():
    pit = written()
    pit.trade("HOLD", "LATE", "FUT", 2, 1000)
    pit.must("staff", "settlement_price", instrument="FUT", price=1010)
    pit.at("15:00")
    future, put = pit.select(PositionReport, member="HOLD")
    assert (future.price, future.variation_margin, future.premium) == (1010, 20, 0)
    assert (put.variation_margin, put.premium) == (0, -100)


def test_a_put_gains_in_the_scenario_in_which_its_future_loses():
    put = Pit(RULES, A=1).find(Contract, "ncc", "PUT")
    # The price falls or rises by the risk range of 100. With no volatility the put is worth what exercise gives.
    scenarios = [(Decimal(-1), Decimal(0)), (Decimal(1), Decimal(0))]
    assert future_losses(future(), scenarios) == (10000, -10000)
    assert option_losses(put, future(), scenarios, days=30) == (-10000, 0)


def test_only_an_option_that_is_held_can_be_exercised():
    pit = written()
    pit.trade("HOLD", "LATE", "FUT", 1, 1000)
    for member, instrument in (("EARLY", "PUT"), ("HOLD", "FUT")):
        assert pit.do(member, "exercise", instrument=instrument, lots=1).outcome == "refused"


def test_a_limit_that_was_set_for_a_cluster_moves_with_what_the_cluster_gains():
    pit = Pit(RULES, ALFA=10000, BETA=10000)
    (cluster,) = pit.select(Cluster, member="ALFA")
    pit.must("ALFA", "set_cluster_limit", cluster=cluster.code, limit=500)
    pit.trade("ALFA", "BETA", "FUT", 2, 1000)
    pit.must("staff", "settlement_price", instrument="FUT", price=1010)
    pit.at("15:00")
    # 10.5
    assert pit.select(Cluster, member="ALFA")[0].limit == 520
