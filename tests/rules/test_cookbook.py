"""Every recipe of docs/cookbook.md passes `rules check`, and does what its heading says."""

import re

import pytest

from tests.support.amendments import Amended
from tests.support.programs import ROOT
from tests.support.stories import played

RECIPES = dict(re.findall(r"### (.*?)\n.*?```yaml\n(.*?)```", (ROOT / "docs/cookbook.md").read_text(), re.DOTALL))
LATEST = {"namex": "2026-02-11", "urb": "2024-02-26", "moex": "2026-01-23", "ncc": "2021-01-01"}


def under(heading, market, story):
    (recipe,) = (text for title, text in RECIPES.items() if title.startswith(heading))
    return Amended(market, LATEST[market], recipe, story).played()


def bought(result):
    return [(each["buyer"], each["lots"], each["price"]) for each in result["trades"]]


def sale(*bids, commodity="wheat", seed=""):
    """Of 10 lots of 100 t from 15000, for export so that ABROAD may bid. A bid is `member lots price [clause]`."""
    steps = "".join(
        f"\n- {{at: 2026-03-04 11:01, as: {who}, do: bid, auction: w, lots: {lots}, price: {price}, refused: {no}}}"
        for who, lots, price, *no in map(str.split, bids)
    )
    return f"""{seed}
start: 2026-03-02 09:00
until: 2026-03-04 12:00
members: {{AGRO: {{client: yes}}, A: {{cash: 300000}}, B: {{}}, C: {{}}, ABROAD: {{resident: no}}}}
steps:
- {{as: AGRO, do: propose, ref: w, commodity: {commodity}, side: sell, date: 2026-03-04, from: 11:00, to: 11:10,
   lots: 10, lot_size: 100, opening_price: 15000, price_step: 50, export: yes}}{steps}"""


def test_each_recipe_is_tried_here():
    tried = re.findall(r'(?:under\(|^        \()\s*"([^"]+)"', (ROOT / __file__).read_text(), re.MULTILINE)
    assert [title for title in RECIPES if not title.startswith(tuple(tried))] == []


@pytest.mark.parametrize(
    ("heading", "story", "trades"),
    [
        (
            "Bids tied",
            sale("A 4 15200", "B 8 15100", "C 4 15100"),
            [("A", 4, "15200"), ("B", 4, "15100"), ("C", 2, "15100")],
        ),
        ("Sugar clears", sale("A 6 15200", "B 6 15100", commodity="sugar"), [("A", 6, "15100"), ("B", 4, "15100")]),
        ("Sugar clears", sale("A 6 15200", "B 6 15100"), [("A", 6, "15200"), ("B", 4, "15100")]),
        ("Residents are", sale("ABROAD 10 15500", "A 10 15000"), [("A", 6, "15000"), ("ABROAD", 4, "15500")]),
        ("Winners pay halfway", sale("A 6 15250", "B 6 15100"), [("A", 6, "15175"), ("B", 4, "15100")]),
        ("The auction fails", sale("A 6 15200", "B 6 15100"), []),
        ("The auction fails", sale("A 6 15200", "B 6 15150"), [("A", 6, "15200"), ("B", 4, "15150")]),
    ],
)
def test_a_commodity_auction(heading, story, trades):
    assert bought(under(heading, "namex", story)) == trades


def test_either_of_two_equal_bids_can_be_drawn():
    stories = (sale("A 10 15100", "B 10 15100", "C 10 15000", seed=f"seed: {seed}") for seed in range(6))
    assert {bought(under("Ties are drawn", "namex", story))[0][0] for story in stories} == {"A", "B"}


def test_a_fee_by_residence():
    result = under("Non-residents pay", "namex", sale("A 5 15000", "ABROAD 5 15000"))
    assert [(each["buyer"], each["buyer_fee"]) for each in result["trades"]] == [("A", "7500"), ("ABROAD", "22500")]


def test_a_fee_from_tables():
    result = under("The fee goes by", "namex", sale("A 7 15000", "B 3 15000"))
    assert [each["buyer_fee"] for each in result["trades"]] == ["15750", "9000"]
    result = under("The fee goes by", "namex", sale("A 7 15000", "B 3 15000", commodity="sugar"))
    assert [each["buyer_fee"] for each in result["trades"]] == ["7875", "4500"]


def test_a_withdrawn_bid_wins_nothing_and_only_its_member_withdraws_it():
    withdrawals = """
- &own {as: A, do: bid, auction: w, ref: a, lots: 5, price: 16000}
- {<<: *own, ref: late}
- &back {at: 11:05, as: B, do: withdraw_bid, auction: w, order: a, refused: system}
- {<<: *back, as: A, refused: []}
- {<<: *back, as: A}
- {<<: *back, at: 11:05:01, as: A, order: late, refused: 3.4.11}"""
    result = under("A bid may be withdrawn", "namex", sale("B 9 15000") + withdrawals)
    assert bought(result) == [("A", 5, "16000"), ("B", 5, "15000")]


def test_a_withdrawal_is_an_event_for_surveillance():
    withdrawals = """
- &own {as: A, do: bid, auction: w, ref: a, lots: 5, price: 16000}
- {<<: *own, as: B, lots: 4}
- &back {at: 11:02, as: A, do: withdraw_bid, auction: w, order: a}
- {<<: *back, at: 11:03, as: B}
- {at: 11:30, as: staff, do: review}"""
    (alert,) = under("Surveillance hears", "namex", sale("C 9 15000") + withdrawals)["alerts"]
    assert "A took back a bid for 5 lots." in alert.values()


def test_under_the_shipped_rules_no_bid_is_withdrawn():
    story = sale("B 9 15000") + "\n- {as: B, do: withdraw_bid, auction: w, order: any, refused: system}"
    (breach,) = played(f"market: namex{story}")["steps"][-1]["breaches"]
    assert breach["message"] == "In this market an order cannot be withdrawn."


def test_a_least_fee_is_charged_on_a_small_trade():
    least = Amended(
        "namex",
        LATEST["namex"],
        "closing: {fee: {amount: 'max(value * 0.1%, 2000000)'}}",
        sale("A 1 15000", "B 1 15000"),
    )
    assert {each["buyer_fee"] for each in least.played()["trades"]} == {"2000000"}


def test_cash_for_a_bid():
    result = under("A bidder must have", "namex", sale("A 5 15000 3.4.12", "A 4 15000"))
    assert result["steps"][1]["breaches"][0]["message"] == "You have only 300000 free."


TIMBER = """
start: 2026-05-04 09:00
until: 2026-05-12 19:00
members: {F: {}, A: {cash: 90000}, B: {cash: 90000}}
steps:
- {as: F, do: announce, ref: m, category: untreated_timber, side: sell, date: 2026-05-12, from: 11:00, step: 500,
   lots: [{ref: a, quantity: 100, unit_price: 2000}, {ref: b, quantity: 100, unit_price: 2000}]}
- {at: 2026-05-11 12:00, as: A, do: apply, auction: m, lots: [a, b]}
- {as: B, do: apply, auction: m, lots: [a, b]}
- &bid {at: 2026-05-12 11:04, as: B, do: bid, auction: m, lot: a, price: 210000}
- {<<: *bid, as: A, price: 220000}
"""


def test_a_second_price_is_a_rival_s_or_else_the_starting_value():
    result = under("The winner pays", "urb", TIMBER + "- {<<: *bid, as: A, price: 250000}\n- {<<: *bid, lot: b}")
    assert bought(result) == [("A", 1, "210000"), ("B", 1, "200000")]
    assert [each["value"] for each in result["deals"]] == ["210000", "200000"]


def test_one_lot_at_a_time():
    result = under("Nobody leads", "urb", TIMBER + "- {<<: *bid, as: A, lot: b, refused: 10.2.4}\n- {<<: *bid, lot: b}")
    assert bought(result) == [("A", 1, "220000"), ("B", 1, "210000")]


SHARES = """
start: 2026-03-03 11:00
until: 2026-03-05 12:00
instruments: {X: {lot: 10, tick: 0.01, previous_close: 100}, BOND: {lot: 1, tick: 0.01, face: 1000}}
members: {A: {cash: 1000000}, B: {cash: 1000000}, C: {cash: 1000000}, S: {holdings: {X: 10000, BOND: 100}}}
steps:
- &buy {as: A, do: order, instrument: X, side: buy, lots: 30, price: 100}
"""
SELL = "- {<<: *buy, as: S, side: sell, lots: %d}\n"


@pytest.mark.parametrize(
    ("second", "sold", "fills"),
    [("lots: 10", 20, [15, 5]), ("lots: 900, visible: 10", 20, [15, 5]), ("lots: 900, visible: 10", 50, [30, 20])],
    ids=["plain", "an iceberg shares by what it shows", "and then trades what it hides"],
)
def test_a_price_level_pro_rata(second, sold, fills):
    result = under("Orders at one price", "moex", f"{SHARES}- {{<<: *buy, as: B, {second}}}\n{SELL % sold}")
    assert bought(result) == [("A", fills[0], "100"), ("B", fills[1], "100")]


def test_a_taker_s_fee():
    result = under("The maker pays", "moex", SHARES + SELL % 30)
    assert [result["accounts"][code]["cash"] for code in "AS"] == ["970000", "29991"]


def test_a_band_around_the_last_trade():
    far = "- {<<: *buy, price: 96.99, refused: 1.2.10}\n- {<<: *buy, price: 97}"
    result = under("An order more than", "moex", SHARES + SELL % 30 + far)
    assert result["steps"][2]["breaches"][0]["message"] == "The last trade was at 100."


def test_a_computed_cut_off():
    placement = """
- {as: staff, do: open_placement, ref: p, instrument: BOND, seller: S, lots: 100, date: 2026-03-03, from: 12:00,
   to: 12:30}
- &bid {at: 12:01, as: A, do: bid, auction: p, lots: 40, price: 99.5}
- {<<: *bid, as: B, lots: 90, price: 99}
- {<<: *bid, as: C, lots: 30, price: 99}
- {<<: *bid, as: C, lots: 30, price: 98}
- {at: 12:31, as: S, do: cut_off, auction: p}"""
    result = under("A placement finds", "moex", SHARES + placement)
    assert bought(result) == [("A", 40, "99"), ("B", 45, "99"), ("C", 15, "99")]


def test_a_cap_holds_for_a_member_s_non_competitive_bid_too():
    cap = "trading_modes: {modes: {placement-auction: {offering: {allocation: {clause: 9, most_per_member: 30}}}}}"
    placement = """
- {as: staff, do: open_placement, ref: p, instrument: BOND, seller: S, lots: 100, date: 2026-03-03, from: 12:00,
   to: 12:30}
- {at: 12:01, as: A, do: bid, auction: p, lots: 20, price: 100}
- {as: A, do: bid, auction: p, amount: 60000}
- {at: 12:31, as: S, do: cut_off, auction: p, price: 100}"""
    assert bought(Amended("moex", LATEST["moex"], cap, SHARES + placement).played()) == [
        ("A", 20, "100"),
        ("A", 10, "100"),
    ]


FUTURES = """
start: 2026-03-03 10:30
until: 2026-03-03 10:40
instruments: {OIL: {tick: 5, tick_value: 5, settlement_price: 1000, risk_range: 100, price_limit: 50}}
members: {A: {cash: 1000000}, B: {cash: 1000000}, S: {cash: 1000000}}
steps:
- &buy {as: A, do: order, instrument: OIL, side: buy, lots: 60, price: 1000}
"""


def test_a_position_limit_counts_what_is_held_and_what_is_ordered():
    more = "- {<<: *buy, lots: 41, refused: '11.2'}\n- {<<: *buy, lots: 40}\n- {<<: *buy, side: sell, price: 1050}"
    result = under("No member holds", "ncc", FUTURES + SELL % 20 + more)
    assert result["steps"][2]["breaches"][0]["message"] == "You hold 20, and have orders for 40 more."


def test_the_largest_order_first():
    result = under("The largest order", "ncc", FUTURES + "- {<<: *buy, as: B, lots: 70}\n" + SELL % 80)
    assert bought(result) == [("A", 10, "1000"), ("B", 70, "1000")]
