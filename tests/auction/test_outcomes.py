"""Who wins a commodity auction, when it closes, what the next one opens at, and the fee."""

from decimal import Decimal
from types import SimpleNamespace

import pytest

from engine.auction.book import Book, best_orders
from engine.auction.rules import BestOrders
from tests.support.stories import played

TEN_LOTS = SimpleNamespace(lots=10, opening_price=Decimal(100))


def orders(*bids, side="buy"):
    """A bid is its lots and price. They are numbered from 1."""
    return [
        SimpleNamespace(number=n, ref=str(n), member="B", status="live", side=side, lots=lots, price=Decimal(price))
        for n, (lots, price) in enumerate(bids, start=1)
    ]


def ranking(last_order, price="as bid"):
    return BestOrders(clause="3.5.3", rank=["best price"], last_order=last_order, price=price)


@pytest.mark.parametrize(
    ("last_order", "price", "expected"),
    [
        ("fill partly", "as bid", [(1, 6, 150), (2, 4, 140)]),
        ("stop", "as bid", [(1, 6, 150)]),
        ("pass over", "as bid", [(1, 6, 150), (3, 3, 130), (4, 1, 120)]),
        ("pass over", "last winning price", [(1, 6, 120), (3, 3, 120), (4, 1, 120)]),
        # The order at 140 lost too, but two winners bid less than that.
        ("pass over", "first losing price", [(1, 6, 110), (3, 3, 110), (4, 1, 110)]),
        # One lot of the order at 140 loses.
        ("fill partly", "first losing price", [(1, 6, 140), (2, 4, 140)]),
    ],
)
def test_the_rules_say_what_an_order_for_too_many_lots_gets_and_what_winners_pay(last_order, price, expected):
    bids, rules = orders((6, 150), (5, 140), (3, 130), (1, 120), (1, 110), (1, 105)), ranking(last_order, price)
    assert [(each.order.number, each.lots, each.price) for each in best_orders(bids, TEN_LOTS, rules)] == expected
    assert Book(bids).best_lots(TEN_LOTS, rules) == sum(lots for _, lots, _ in expected)


def test_a_loser_at_the_winners_own_price_sets_the_first_losing_price():
    (award,) = best_orders(orders((10, 150), (1, 150), (1, 110)), TEN_LOTS, ranking("stop", "first losing price"))
    assert (award.order.number, award.price) == (1, 150)


@pytest.mark.parametrize(("side", "best"), [("buy", 130), ("sell", 110)])
def test_the_best_price_is_the_highest_to_buy_and_the_lowest_to_sell(side, best):
    assert Book(orders((1, 120), (1, 130), (1, 110), side=side)).best_price == best


def test_a_late_bid_prolongs_for_the_last_unsold_lot_but_not_for_second_place():
    played("""
market: namex
start: 2026-03-02 09:00
until: 2026-03-03 12:00
members: {AGRO: {client: yes}, B1: {}, B2: {}}
steps:
  - {as: AGRO, do: propose, ref: w, commodity: wheat, side: sell, date: 2026-03-03, from: 11:00, to: 11:10,
     lots: 4, lot_size: 10, opening_price: 1000, price_step: 50, prolong: {step_minutes: 2, period_minutes: 10}}
  - {at: 2026-03-03 11:01, as: B1, do: bid, auction: w, ref: a, lots: 3, price: 1000}
  - {as: B1, do: bid, auction: w, ref: b, lots: 3, price: 1200, improves: a}
  # The best orders grow from three lots to four, so the close moves to 11:12.
  - {at: 11:09, as: B2, do: bid, auction: w, ref: c, lots: 1, price: 1000}
  - {at: 11:11, as: B2, do: bid, auction: w, ref: d, lots: 1, price: 1100}
expect:
  auctions: [{closed_at: 2026-03-03 11:12:00}]
  trades: [{buyer: B1, lots: 3, price: 1200}, {buyer: B2, lots: 1, price: 1100}]
""")


SERIES = """
market: namex
start: 2026-03-02 09:00
members: {AGRO: {client: yes}, B1: {}, B2: {}}
steps:
  - {as: AGRO, do: propose, ref: daily, commodity: wheat, side: sell, date: 2026-03-03, from: 16:00, to: 16:10,
     lots: 2, lot_size: 10, opening_price: 1000, price_step: 50, series: best_price}
"""
SOLD_AT_1200_AND_1100 = f"""{SERIES}
  - {{at: 2026-03-03 16:01, as: B1, do: bid, auction: daily, ref: a, lots: 1, price: 1200}}
  - {{as: B2, do: bid, auction: daily, ref: a, lots: 1, price: 1100}}
"""
VOID_THE_BEST = """
  - {as: B1, do: apply_to_void, agreement: "AGRO.daily:1:A1", reason: A software failure}
  - {as: staff, do: decide_voiding, agreement: "AGRO.daily:1:A1", void: yes, reason: It is confirmed}
"""


def test_each_late_amendment_sets_the_price_of_the_first_auction_that_it_is_in_time_for_and_of_no_other():
    # 3.1.8: an amendment is due by 15:00 on the business day before.
    played(
        SERIES
        + """
  - {at: 2026-03-03 15:00, as: AGRO, do: amend, auction: daily, date: 2026-03-04, opening_price: 2000}
  - {at: 15:30, as: AGRO, do: amend, auction: daily, date: 2026-03-05, opening_price: 3000}
  - {at: 2026-03-05 16:01, as: B1, do: bid, auction: daily, ref: a, lots: 1, price: 3200}
  - {as: B2, do: bid, auction: daily, ref: a, lots: 1, price: 3100}
until: 2026-03-05 17:00
expect:
  auctions:
    - {date: 2026-03-03, opening_price: 1000}
    - {date: 2026-03-04, opening_price: 2000}
    - {date: 2026-03-05, opening_price: 3000}
    - {date: 2026-03-06, opening_price: 3200}
"""
    )


def test_a_late_amendment_may_put_a_series_off_to_a_later_day():
    played(
        SERIES
        + """
  - {at: 2026-03-03 14:00, as: AGRO, do: amend, auction: daily, date: 2026-03-06}
until: 2026-03-05 17:00
expect:
  auctions: [{date: 2026-03-03, status: failed}, {date: 2026-03-06, status: scheduled}]
"""
    )


@pytest.mark.parametrize(
    ("meanwhile", "prices"),
    [
        pytest.param("{at: 17:00, as: staff, do: admit, member: B3}", [1000, 1100], id="nothing"),
        pytest.param(
            "{at: 17:00, as: AGRO, do: set_price, auction: daily, price: 1500}",
            [1000, 1500],
            id="the client set another",
        ),
        pytest.param(
            "{at: 2026-03-04 16:01, as: B2, do: bid, auction: daily, ref: b, lots: 1, price: 1200}",
            [1000, 1200],
            id="the next auction opened",
        ),
        pytest.param(
            """{at: 2026-03-04 16:01, as: B1, do: bid, auction: daily, ref: b, lots: 1, price: 1200}
  - {as: B2, do: bid, auction: daily, ref: b, lots: 1, price: 1200}
  - {at: 17:00, as: staff, do: admit, member: B3}""",
            [1000, 1200, 1200],
            id="the next auction gave the price",
        ),
    ],
)
def test_a_void_agreement_changes_only_an_opening_price_that_still_rests_on_it(meanwhile, prices):
    until = "2026-03-04 17:01" if len(prices) == 3 else "2026-03-04 16:02"
    auctions = [{"session": session, "opening_price": price} for session, price in enumerate(prices, start=1)]
    played(f"{SOLD_AT_1200_AND_1100}  - {meanwhile}{VOID_THE_BEST}until: {until}\nexpect: {{auctions: {auctions}}}")


def test_a_void_agreement_does_not_lower_the_price_of_an_auction_that_has_opened():
    bid = "  - {at: 2026-03-04 16:01, as: B2, do: bid, auction: daily, ref: REF, lots: 1, price: 1150, refused: 3.5.3}"
    steps = bid.replace("REF", "b") + VOID_THE_BEST + bid.replace("REF", "c").replace("16:01", "16:02")
    played(f"{SOLD_AT_1200_AND_1100}{steps}\nuntil: 2026-03-04 16:03")


IN_DOLLARS = """
market: namex
start: 2026-03-02 09:00
until: 2026-03-03 15:00
members: {AGRO: {client: yes}, B1: {}}
steps:
  - {as: AGRO, do: propose, ref: w, commodity: sugar, side: sell, date: 2026-03-03, from: 11:00, to: 11:10,
     lots: 4, lot_size: 10, opening_price: 1000, price_step: 50, currency: USD, export: yes, min_bidders: 1}
  - {as: staff, do: official_rate, currency: USD, rate: 80, date: 2026-03-02}
  - {at: 2026-03-03 11:01, as: B1, do: bid, auction: w, ref: a, lots: 4, price: 1000}
"""
DELIVERY = '  - {at: 12:00, as: AGRO, do: report_delivery, agreement: "AGRO.w:1:A1", delivered: yes}\n'
NEW_RATE = "  - {as: staff, do: official_rate, currency: USD, rate: 90, date: 2026-03-03}\n"
NO_DELIVERY_YET = "  - {at: 11:30, as: staff, do: admit, member: B2}\n"


@pytest.mark.parametrize(
    "steps",
    [NEW_RATE + DELIVERY, NO_DELIVERY_YET + NEW_RATE + DELIVERY, DELIVERY + NEW_RATE],
    ids=["during the auction", "before the fee is charged", "after it is charged"],
)
def test_the_fee_follows_the_rate_of_the_agreements_day_whenever_that_is_entered(steps):
    # 40 t × 1,000 × 90 × 0.1%.
    charges = [{"type": "variable_fee", "amount": 3600, "status": "due"}, {"type": "subscription"}] * 2
    played(f"{IN_DOLLARS}{steps}expect: {{charges: {charges}}}")
