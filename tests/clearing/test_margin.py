import math
from decimal import Decimal
from itertools import combinations, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.clearing.margin import AccountRisk, Portfolio, order_losses, position_losses
from engine.clearing.pricing import black76, worth
from engine.clearing.relief import fewest_to_close
from engine.rules.documents import Mistakes
from schemas.clearing.commands import Netting
from schemas.clearing.derivatives import Contract, OptionTerms
from schemas.clearing.registers import Cluster, SpreadCredits
from tests.support.clearing import FUTURE, Pit, rules_with

CONTRACTS = {each.instrument: each for each in Pit(rules_with(), A=1).select(Contract)}
CREDITS = SpreadCredits(calendar=Decimal("0.9"), inter_contract=Decimal("0.5"))
WAYS = ("netting", "half netting")


def option(kind, strike):
    return OptionTerms(future="F", type=kind, strike=strike, volatility="0.2")


def test_a_year_at_the_money_with_twenty_percent_volatility_is_worth_the_tabulated_value():
    # 100 × (2 N(0.1) - 1), with N(0.1) = 0.539827837277 from tables.
    assert round(black76(option("call", 100), Decimal(100), Decimal("0.2"), 365), 8) == Decimal("7.96556746")


@given(st.integers(1, 400), st.integers(1, 400), st.integers(1, 300), st.integers(1, 2000), st.sampled_from([1, -1]))
def test_black_76_in_decimals_agrees_with_the_formula_in_floats(price, strike, percent, days, sign):
    deviation = percent / 100 * math.sqrt(days / 365)
    upper = math.log(price / strike) / deviation + deviation / 2
    first, second = (math.erfc(-sign * x / math.sqrt(2)) / 2 for x in (upper, upper - deviation))
    value = black76(option("call" if sign > 0 else "put", strike), Decimal(price), Decimal(percent) / 100, days)
    assert float(value) == pytest.approx(sign * (price * first - strike * second), abs=1e-9)


def test_an_option_at_expiry_or_on_a_worthless_future_has_its_intrinsic_value():
    assert black76(option("put", 100), Decimal(93), Decimal("0.2"), 0) == 7
    assert black76(option("put", 100), Decimal(-5), Decimal("0.2"), 30) == 105
    assert black76(option("call", 100), Decimal(93), Decimal("0.2"), 0) == 0


def margins(positions, netting):
    """Of the first section, the cluster and the account. A position is its section, contract, lots and booked value."""
    risk = AccountRisk(CREDITS, {"C": netting})
    for section, code, lots, booked in positions:
        risk.add("C", section, [(CONTRACTS[code].spread, position_losses(CONTRACTS[code], lots, Decimal(booked)))])
    return risk.of_section("a"), risk.of_cluster("C"), risk.of_account()


@pytest.mark.parametrize(
    ("held", "netting", "expected"),
    [
        # A lone future costs its risk range.
        ([("a", "INDEX", -3)], {}, (36000, 36000, 36000)),
        # Unrelated assets add up.
        ([("a", "INDEX", 1), ("a", "USDRUB", -1)], {"sections": "netting"}, (20000, 20000, 20000)),
        # Half netting counts the worse of two opposite sections, and netting their sum.
        ([("a", "INDEX", 3), ("b", "INDEX", -2)], {}, (36000, 36000, 12000)),
        ([("a", "INDEX", 3), ("b", "INDEX", -2)], {"sections": "netting"}, (36000, 12000, 12000)),
        # A calendar spread: 12,500 lost on one leg, less 90% of the 12,000 gained on the other.
        ([("a", "INDEX", 1), ("a", "INDEX-FAR", -1)], {"sections": "netting"}, (12500, 12500, 1700)),
        (
            [("a", "INDEX", 1), ("a", "INDEX-FAR", -1)],
            {"sections": WAYS[0], "calendar_spreads": WAYS[0]},
            (12500, 1700, 1700),
        ),
        # The rule for spreads is not taken into account where sections are half netted (23.2.3).
        ([("a", "INDEX", 1), ("a", "INDEX-FAR", -1)], {"calendar_spreads": "netting"}, (12500, 12500, 1700)),
        # Between related assets: 8,000 lost on dollars, less half of 90% of the 7,700 gained on yuan.
        ([("a", "USDRUB", 1), ("a", "CNYRUB", -7)], dict.fromkeys(Netting.model_fields, "netting"), (8000, 4535, 4535)),
        # An option that is paid for can lose nothing more.
        ([("a", "INDEX-C110", 5)], {}, (0, 0, 0)),
    ],
)
def test_the_three_levels_offset_gains_each_by_its_own_rules(held, netting, expected):
    assert margins([(*each, 0) for each in held], Netting(**netting)) == expected


def test_a_writer_must_cover_buying_the_option_back_in_the_worst_scenario_and_a_future_hedges_it():
    worst = black76(CONTRACTS["INDEX-C110"].terms.option, Decimal(122000), Decimal("0.3125"), 30)
    assert margins([("a", "INDEX-C110", -1, 0)], Netting())[0] == round(worst, 2) > 12000
    assert margins([("a", "INDEX-C110", -2, 0), ("a", "INDEX", 1, 0)], Netting())[0] == 2 * round(worst, 2) - 12000


lines = st.tuples(st.sampled_from("ab"), st.sampled_from(sorted(CONTRACTS)), st.integers(-9, 9).filter(bool))


@settings(max_examples=60)
@given(st.lists(lines, max_size=4), st.lists(lines, max_size=5), st.tuples(*[st.sampled_from(WAYS)] * 3))
def test_margin_with_active_orders_is_the_worst_of_all_their_combinations(held, orders, ways):
    netting = Netting(**dict(zip(Netting.model_fields, ways, strict=True)))
    positions = [(*each, 0) for each in held]
    filled = [(at, code, lots, lots * worth(CONTRACTS[code], CONTRACTS[code].price)) for at, code, lots in orders]
    tried = [margins([*positions, *some], netting) for n in range(len(orders) + 1) for some in combinations(filled, n)]
    risk = AccountRisk(CREDITS, {"C": netting})
    for section, code, lots in held:
        risk.add("C", section, [(CONTRACTS[code].spread, position_losses(CONTRACTS[code], lots, Decimal(0)))])
    for section, code, lots in orders:
        losses = order_losses(CONTRACTS[code], "buy" if lots > 0 else "sell", abs(lots), CONTRACTS[code].price)
        risk.add("C", section, [(CONTRACTS[code].spread, losses)])
    assert (risk.of_section("a"), risk.of_cluster("C"), risk.of_account()) == tuple(map(max, zip(*tried, strict=True)))


def portfolio(held):
    whole = Portfolio((9, 10), (1, 2))
    whole.add(
        (CONTRACTS[code].spread, position_losses(CONTRACTS[code], lots, Decimal(0))) for code, lots in held.items()
    )
    return whole


@settings(max_examples=40)
@given(st.tuples(*[st.integers(0, 4)] * 3), st.sampled_from([1, -1]), st.integers(1, 100))
def test_a_close_out_closes_no_more_futures_than_any_other_choice_would(sizes, sign, percent):
    held = {code: sign * lots for code, lots in zip(("INDEX", "INDEX-FAR", "USDRUB"), sizes, strict=True)}
    margin = portfolio(held).margin
    target = margin - margin * percent // 100
    closed = fewest_to_close(portfolio(held), held, CONTRACTS, margin - target)
    assert portfolio({code: lots - closed.get(code, 0) for code, lots in held.items()}).margin <= target
    enough = [
        sum(sizes) - sum(left)
        for left in product(*(range(lots + 1) for lots in sizes))
        if portfolio({code: sign * lots for code, lots in zip(held, left, strict=True)}).margin <= target
    ]
    assert sum(map(abs, closed.values())) == min(enough)


def test_a_spread_is_closed_by_both_legs_however_large_it_is():
    held = {"INDEX": 10**9, "INDEX-FAR": -(10**9)}
    margin = portfolio(held).margin
    closed = fewest_to_close(portfolio(held), held, CONTRACTS, margin * 3 // 4)
    left = {code: lots - closed[code] for code, lots in held.items()}
    assert margin // 4 - 2_500_000 < portfolio(left).margin <= margin // 4
    assert left["INDEX"] > 0 > left["INDEX-FAR"]


def test_a_new_cluster_takes_its_netting_rules_from_the_rule_files():
    pit = Pit(rules_with(None, ("sections: half netting", "sections: netting")), ALFA=1)
    assert pit.find(Cluster, "ncc", "AL00").netting == Netting(sections="netting")


@pytest.mark.parametrize(
    ("terms", "problem"),
    [
        ({"option": {"future": "FOT", "type": "put", "strike": "1", "volatility": "1"}}, "there is no future 'FOT'"),
        ({"option": {"future": "FUT", "type": "put", "strike": "1", "volatility": "1"}}, "outlives its future"),
        ({}, "future needs a risk_range"),
        ({"risk_range": "1", "tick": "1000000"}, "a price point is worth nothing"),
    ],
)
def test_a_contract_that_could_not_be_margined_is_a_mistake_in_the_rules(terms, problem):
    with pytest.raises(Mistakes, match=problem):
        rules_with({"FUT": {**FUTURE, "last_day": "2026-06-18"}, "BAD": {**FUTURE, "risk_range": "0", **terms}})


def test_a_spread_s_credit_is_rounded_down_so_that_margin_is_never_too_low():
    """A gain of 1.01 offsets 0.909, of which only whole kopecks count."""
    portfolio = Portfolio(calendar=(9, 10), inter_contract=(1, 2))
    portfolio.add([(("energy", "oil", "NEAR"), (1000,)), (("energy", "oil", "FAR"), (-101,))])
    assert portfolio.margin == 1000 - 90
