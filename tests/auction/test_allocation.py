"""The allocation of a joint auction, against a twin that follows clause 3.7.3 one lot at a time."""

import random
from collections import Counter, deque
from decimal import Decimal
from fractions import Fraction
from math import floor
from types import SimpleNamespace

import pytest

from engine.auction.allocation import allocated
from engine.auction.book import Award
from engine.auction.rules import Allocation

RULES = Allocation(
    clause="3.7.3", spare_lots="smallest share first", served="largest share first", average_rounded_to="0.01"
)


def allocation(orders, shares, side):
    """`orders` are (number, lots, price). Gives lots by client and order."""
    awards = [Award(SimpleNamespace(number=number), lots, Decimal(price)) for number, lots, price in orders]
    result = allocated(awards, shares, side, RULES)
    rows = [((client, award.order.number), award.lots) for client, share in result.items() for award in share]
    assert len(dict(rows)) == len(rows), "one agreement for each client and order"
    return dict(rows)


def lot_by_lot(orders, shares, side):
    total, offered = sum(lots for _, lots, _ in orders), sum(shares.values())
    volumes = {client: floor(Fraction(lots, offered) * total) for client, lots in shares.items()}
    for client in sorted(shares, key=lambda client: (shares[client], client)):
        if sum(volumes.values()) < total:
            volumes[client] += 1
    exact = sum(Fraction(price) * lots for _, lots, price in orders) / total
    average = Fraction(floor(exact * 100 + Fraction(1, 2)), 100)

    def beats(price, other):
        return price > other if side == "sell" else price < other

    ranked = sorted(orders, key=lambda order: (abs(Fraction(order[2]) - average), order[0]))
    lots = [(number, Fraction(price)) for number, count, price in ranked for _ in range(count)]
    good = deque(lot for lot in lots if not beats(average, lot[1]))
    bad = deque(lot for lot in lots if beats(average, lot[1]))
    given = Counter()
    for client in sorted(shares, key=lambda client: (-shares[client], client)):
        paid, queue = 0, good
        for taken in range(1, volumes[client] + 1):
            number, price = (queue or good or bad).popleft()
            given[client, number] += 1
            paid += price
            queue = bad if beats(paid / taken, average) else good
    return dict(given)


@pytest.mark.parametrize("seed", range(4))
def test_it_gives_what_the_rulebooks_own_procedure_gives(seed):
    chance = random.Random(seed)
    for _ in range(200):
        most, step = chance.choice([2, 6, 40]), Decimal(chance.choice(["0.001", "0.01", "0.25", "50"]))
        numbers = chance.sample(range(1, 30), chance.randint(1, 8))
        orders = [(number, chance.randint(1, most), 100 + step * chance.randint(0, 9)) for number in numbers]
        shares = {f"C{n}": chance.randint(1, most) for n in chance.sample(range(9), chance.randint(2, 5))}
        shares["C9"] = max(1, sum(lots for _, lots, _ in orders) - sum(shares.values()))
        side = chance.choice(["buy", "sell"])
        assert allocation(orders, shares, side) == lot_by_lot(orders, shares, side), (orders, shares, side)


def test_spare_lots_go_to_the_smallest_shares_and_then_by_code():
    assert allocation([(1, 2, "10")], {"BIG": 3, "C": 1, "B": 1}, "sell") == {("BIG", 1): 1, ("B", 1): 1}


def test_a_billion_lots_are_shared_without_counting_them():
    orders = [(1, 500_000_000, "110"), (2, 500_000_000, "90")]
    assert allocation(orders, {"A": 600_000_000, "B": 400_000_000}, "sell") == {
        ("A", 1): 300_000_000,
        ("A", 2): 300_000_000,
        ("B", 1): 200_000_000,
        ("B", 2): 200_000_000,
    }
