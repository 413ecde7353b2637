"""Shares the winning lots of a joint auction among its clients, each close to the average price."""

from bisect import bisect_right
from collections import Counter, deque
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from engine.auction.book import Award
from engine.auction.rules import Allocation, ShareOrder
from engine.rounding import rounded
from schemas.values import Side


@dataclass
class _Queued:
    award: Award
    lots: int
    """Those that no client has taken yet."""
    gain: Fraction
    """How much better for the clients its price is than the average."""


def average_price(prices: Sequence[tuple[Decimal, int]]) -> Decimal:
    """Of prices, each with its lots."""
    return sum((price * lots for price, lots in prices), Decimal(0)) / sum(lots for _, lots in prices)


def allocated(
    awards: Sequence[Award], shares: Mapping[str, int], side: Side, rules: Allocation
) -> dict[str, list[Award]]:
    """What each client gets of each best order. `side` is the clients'."""
    if not awards:
        return {}
    average = rounded(average_price([(award.price, award.lots) for award in awards]), rules.average_rounded_to)
    sign = 1 if side == "sell" else -1
    queued = [_Queued(award, award.lots, sign * Fraction(award.price - average)) for award in awards]
    queued.sort(key=lambda each: (abs(each.gain), each.award.order.number))
    better, worse = deque(each for each in queued if each.gain >= 0), deque(each for each in queued if each.gain < 0)
    volumes = _volumes(shares, sum(award.lots for award in awards), rules.spare_lots)
    by_number = {award.order.number: award for award in awards}

    allocation = {}
    for client in _in_order(shares, rules.served):
        taken: Counter[int] = Counter()
        for award, lots in _take(volumes[client], better, worse):
            taken[award.order.number] += lots
        allocation[client] = [Award(by_number[n].order, lots, by_number[n].price) for n, lots in taken.items()]
    return allocation


def _in_order(shares: Mapping[str, int], order: ShareOrder) -> list[str]:
    sign = 1 if order == "smallest share first" else -1
    return sorted(shares, key=lambda client: (sign * shares[client], client))


def _volumes(shares: Mapping[str, int], total: int, spare_lots: ShareOrder) -> dict[str, int]:
    offered = sum(shares.values())
    volumes = {client: lots * total // offered for client, lots in shares.items()}
    for client in _in_order(shares, spare_lots)[: total - sum(volumes.values())]:
        volumes[client] += 1
    return volumes


def _take(wanted: int, better: deque[_Queued], worse: deque[_Queued]) -> Iterator[tuple[Award, int]]:
    """One client's lots: a worse one whenever it is ahead of the average, and otherwise a better one."""
    lead = Fraction(0)
    while wanted:
        if better and worse:
            runs = list(zip((better, worse), _alternate(wanted, lead, better[0], worse[0]), strict=True))
        else:
            runs = [(better or worse, min(wanted, (better or worse)[0].lots))]
        for queue, lots in runs:
            head = queue[0]
            head.lots, wanted, lead = head.lots - lots, wanted - lots, lead + lots * head.gain
            if lots:
                yield head.award, lots
            if not head.lots:
                queue.popleft()


def _alternate(wanted: int, lead: Fraction, better: _Queued, worse: _Queued) -> tuple[int, int]:
    """How many lots of each order are taken before one of them, or the client's volume, runs out.

    Once the lead is above `worse.gain` and at most `better.gain`, every further lot leaves it there. Only one
    mix of so many lots does that, so it can be computed, and a billion lots take no longer than ten.
    """

    def mix(lots: int) -> tuple[int, int]:
        good = (better.gain - lead - lots * worse.gain) // (better.gain - worse.gain)
        good = min(max(good, 0), lots)
        return good, lots - good

    def overdrawn(lots: int) -> bool:
        good, bad = mix(lots)
        return good > better.lots or bad > worse.lots

    most = min(wanted, better.lots + worse.lots)
    return mix(bisect_right(range(most + 1), False, key=overdrawn) - 1)
