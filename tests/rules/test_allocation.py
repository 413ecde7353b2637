"""The allocation language, apart from any mechanism."""

import random
import re
from dataclasses import dataclass
from datetime import UTC
from decimal import Decimal

import pytest

from engine.allocation.awards import Allocated
from engine.allocation.ranking import Claim
from engine.allocation.rules import Allocation, Contending
from engine.rules.documents import Mistakes
from engine.rules.facts import ABSENT
from tests.support.allowances import amended
from tests.support.programs import ROOT


@dataclass
class Offer:
    number: int
    lots: int
    price: Decimal
    rate: Decimal | None


@dataclass(kw_only=True)
class Facts(Contending):
    bid: Offer
    last_winner: Offer | None = None


def allocated(lots, *bids, side="buy", **keys):
    """A bid is `member lots price [rate]`."""
    claims = []
    for number, (member, asked, price, *rate) in enumerate(map(str.split, bids), start=1):
        offer = Offer(number, int(asked), Decimal(price), Decimal(rate[0]) if rate else None)
        merit = -offer.price if side == "buy" else offer.price
        claims.append(
            Claim(offer, member, number, side, offer.lots, offer.price, merit, Facts(bid=offer, member=ABSENT))
        )
    return Allocated(claims, lots, Allocation[Facts](clause="5", **keys))


def lots_won(lots, *bids, **keys):
    won = {bid.number: lots for bid, lots, _ in allocated(lots, *bids, **keys).awards()}
    return [won.get(number, 0) for number in range(1, len(bids) + 1)]


TREASURY = {"last_order": "pro rata", "share": "round_up(bid.lots * part, 100)", "may_exceed_the_offer": True}


@pytest.mark.parametrize(("asked", "left", "award"), [(18_000, 882_700, 15_900), (100, 46_500, 100)])
def test_the_prorated_awards_of_31_cfr_356_21(asked, left, award):
    assert lots_won(left, f"A {1_000_000 - asked} 100", f"B {asked} 100", **TREASURY)[1] == award


def test_a_treasury_auction_serves_a_class_first_caps_a_bidder_and_prices_by_the_last_rate():
    awards = allocated(
        1000,
        *("A 500 100 3.9", "B 300 100 4", "C 300 100 4", "D 300 100 4.1", "E 250 100"),
        rank=["first if bid.rate is not given", "lowest bid.rate"],
        most_per_member="1000 * 35%",
        pays="100 - last_winner.rate * 90 / 360",
        **TREASURY,
    ).awards()
    assert [(bid.number, lots, price) for bid, lots, price in awards] == [
        (5, 250, 99),
        (1, 350, 99),
        (2, 200, 99),
        (3, 200, 99),
    ]


@pytest.mark.parametrize(
    ("lots", "bids", "keys", "won"),
    [
        (3, ["A 3 9", "B 3 9", "C 3 9"], {"last_order": "pro rata", "share": "bid.lots * part"}, [1, 1, 1]),
        (10, ["A 9 9", "B 9 9"], {"last_order": "pro rata", "share": "round_up(bid.lots * part, 3)"}, [6, 4]),
        (
            10,
            ["A 9 9", "B 9 9", "C 9 8"],
            {"last_order": "pro rata", "share": "round_down(bid.lots * part, 3)"},
            [3, 3, 0],
        ),
        (10, ["A 45 9", "B 45 9", "C 10 9"], {"last_order": "pro rata", "least_award": "2"}, [5, 5, 0]),
        (10, ["A 8 9", "B 4 9", "C 2 8"], {"last_order": "pro rata", "least_award": "4"}, [8, 0, 2]),
        (10, ["A 9 9", "B 5 8", "C 1 7"], {"least_award": "2"}, [9, 0, 1]),
        (10, ["A 4 9", "A 4 8", "B 9 7"], {"most_per_member": "6"}, [4, 2, 4]),
        (6, ["A 6 9", "A 6 9", "B 6 9"], {"most_per_member": "6", "last_order": "pro rata"}, [3, 0, 3]),
        (10, ["A 4 9", "B 9 7"], {"takes_part": "bid.price > 7"}, [4, 0]),
        (5, ["A 5 9", "B 5 8 3"], {"rank": ["highest bid.rate"]}, [0, 5]),
        (5, ["A 5 9", "B 5 8 3"], {"rank": ["lowest bid.rate"]}, [0, 5]),
        (5, ["A 5 9", "B 5 9"], {"rank": ["best price", "latest"], "last_order": "pro rata"}, [2, 3]),
        (5, ["A 5 9", "B 5 8"], {"side": "sell"}, [0, 5]),
    ],
)
def test_who_gets_how_many(lots, bids, keys, won):
    assert lots_won(lots, *bids, **keys) == won


@pytest.mark.parametrize(
    ("keys", "prices"),
    [
        ({"pays": "average_price"}, ["8.6", "8"]),
        ({"pays": "average_price", "side": "sell"}, ["7.4", "8"]),
        ({"pays": "bid.price / 3"}, ["3", "2.666667"]),
        ({"pays": "bid.rate"}, ["9", "8"]),
        ({"price": "first losing price"}, ["8", "8"]),
        ({"price": "first losing price", "most_per_member": "5"}, ["7", "7"]),
    ],
)
def test_what_they_pay_is_never_beyond_their_bid(keys, prices):
    assert [str(each.price) for each in allocated(10, "A 6 9", "B 6 8", "C 6 7", **keys).awards()] == prices


@pytest.mark.parametrize(
    ("bids", "cap", "price"),
    [(["A 6 9", "B 10 8"], "6", 8), (["A 6 9", "B 6 8"], "6", 8), (["A 5 9", "B 5 8", "A 5 7"], "5", 5)],
)
def test_a_bid_loses_only_what_its_cap_would_have_let_it_win(bids, cap, price):
    awards = allocated(10, *bids, most_per_member=cap, price="first losing price").awards(Decimal(5))
    assert {each.price for each in awards} == {price}


@pytest.mark.parametrize(
    ("side", "limit", "keys"),
    [
        ("buy", 5, {"pays": "bid.price * 1%"}),
        ("sell", 15, {"pays": "bid.price * 101"}),
        ("buy", None, {"pays": "0.0000001"}),
        ("buy", 15, {"price": "first losing price"}),
    ],
)
def test_a_price_that_either_side_did_not_offer_gives_way_to_the_bid(side, limit, keys):
    assert allocated(10, "A 6 9", side=side, **keys).awards(limit and Decimal(limit))[0].price == 9


def test_each_loser_has_its_reason():
    result = allocated(
        8,
        *("A 9 9 1", "B 3 8 1", "C 3 8 2", "D 3 7 1", "E 3 1 1"),
        rank=["best price", "lowest bid.rate"],
        most_per_member="5",
        takes_part="bid.price > 1",
    )
    too_few = "Too few were left after bid 2 of B, and the rule is 'fill partly'."
    assert {why.message: why.values for _, why in result.losses(UTC)} == {
        "Bid 1 of A won 5 of 9 lots. A member wins at most 5.": {},
        f"Bid 3 of C won 0 of 3 lots. {too_few}": {"best price": "8 against 8", "lowest bid.rate": "2 against 1"},
        f"Bid 4 of D won 0 of 3 lots. {too_few}": {"best price": "7 against 8"},
        "Bid 5 of E won 0 of 3 lots. It takes part only if bid.price > 1.": {},
    }


def test_no_mix_of_keys_gives_more_than_is_offered_asked_or_allowed():
    chance = random.Random(1)
    options = {
        "rank": [["best price"], ["most lots", "latest"], ["first if bid.lots < 5", "best price"]],
        "most_per_member": [None, "7"],
        "least_award": [None, "3"],
        "last_order": ["fill partly", "pro rata", "pass over", "stop"],
    }
    for _ in range(500):
        keys = {key: chance.choice(values) for key, values in options.items()}
        if keys["last_order"] == "pro rata":
            keys["share"] = chance.choice([None, "round_up(bid.lots * part, 2)", "bid.lots * 9", "0 - 1"])
        bids = [(chance.choice("ABC"), chance.randint(1, 9), chance.randint(1, 3)) for _ in range(chance.randint(1, 7))]
        won = lots_won(lots := chance.randint(0, 20), *(" ".join(map(str, bid)) for bid in bids), **keys)
        assert sum(won) <= lots and all(0 <= given <= asked for given, (_, asked, _) in zip(won, bids, strict=True))
        of_a = sum(given for given, bid in zip(won, bids, strict=True) if bid[0] == "A")
        assert of_a <= 7 or not keys["most_per_member"]


@pytest.mark.parametrize(
    ("keys", "told"),
    [
        ("rank: [best prise]", "'best prise' is no criterion. Did you mean 'best price'?"),
        ("rank: [highest bid.member]", "'highest' cannot take text"),
        ("rank: [first if bid.lots]", "'first if' cannot take a number"),
        ("rank: [highest average_price]", "'rank' cannot know average_price"),
        ("pays: bid.price", "'pays' would overrule 'price'"),
        ("share: bid.lots * part", "shares are computed only under 'pro rata'"),
        ("cases: [{id: a, clause: 1, when: bid.lots > 1, price: as bid}]", "'when' cannot know bid.lots"),
    ],
)
def test_a_mistake_is_named(keys, told):
    with pytest.raises(Mistakes, match=re.escape(told)):
        amended(f"best_orders: {{{keys}}}")


def test_the_example_in_the_manual_loads():
    (example,) = re.findall(r"```yaml\n(.*?)```", (ROOT / "docs/allocation.md").read_text(), re.DOTALL)
    assert amended(example)[1].sections.best_orders.cases[0].clause == "5.2"
