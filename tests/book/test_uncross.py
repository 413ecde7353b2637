"""The price of a call auction, by each tie-break."""

from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.apportionment import pro_rata
from engine.book.uncross import call_price, candidates

CHAIN = ["most lots", "least imbalance", "market pressure", "nearest the reference", "highest"]
LEVELS = st.dictionaries(st.integers(95, 105), st.integers(1, 5), max_size=6)


def price(bids, asks, reference=None, chain=CHAIN, buying=0, selling=0):
    return call_price(candidates(bids, asks, lambda _: buying, selling), chain, reference)


@pytest.mark.parametrize(
    ("bids", "asks", "reference", "expected"),
    [
        pytest.param({102: 10, 100: 10}, {100: 15, 102: 5}, None, 100, id="the most lots"),
        pytest.param({102: 10, 100: 7}, {100: 10, 102: 2}, 100, 102, id="the least imbalance"),
        pytest.param({102: 10}, {100: 12}, 102, 100, id="excess supply takes the lowest"),
        pytest.param({102: 12}, {100: 10}, 100, 102, id="excess demand takes the highest"),
        pytest.param({103: 10, 100: 2}, {100: 10, 103: 2}, 101, 100, id="mixed pressure takes the nearest"),
        pytest.param({102: 10}, {100: 10}, 101, 102, id="equally near takes the higher"),
        pytest.param({102: 10}, {100: 10}, None, 102, id="no reference takes the higher"),
        pytest.param({99: 10}, {100: 10}, 100, None, id="no cross gives no price"),
    ],
)
def test_each_tie_break_decides_where_those_before_it_do_not(bids, asks, reference, expected):
    assert price(bids, asks, reference) == expected


def test_the_mean_of_tied_prices_may_lie_between_two_ticks():
    assert price({103: 10}, {100: 10}, chain=["most lots", "mean"]) == Decimal("101.5")


@given(LEVELS, LEVELS, st.integers(0, 4), st.integers(0, 4))
def test_no_limit_price_would_trade_more_than_the_one_chosen(bids, asks, buying, selling):
    def lots(at):
        demand = buying + sum(each for limit, each in bids.items() if limit >= at)
        return min(demand, selling + sum(each for limit, each in asks.items() if limit <= at))

    most = max(map(lots, bids | asks), default=0)
    for chain in (CHAIN, ["most lots", "mean"]):
        chosen = price(bids, asks, 100, chain, buying, selling)
        assert (0 if chosen is None else lots(chosen)) == most


def test_spare_lots_go_to_the_largest_remainders_and_then_to_the_earlier():
    assert pro_rata(600, [201, 503]) == [171, 429]
    assert pro_rata(5, [2, 2, 2, 2]) == [2, 1, 1, 1]
