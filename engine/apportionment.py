"""Shares out whole lots."""

from collections.abc import Sequence


def pro_rata(lots: int, claims: Sequence[int]) -> list[int]:
    """Shares round down. The spare lots go to the largest remainders, and among equal ones to the earlier claim."""
    total = sum(claims)
    shares = [lots * claim // total for claim in claims]
    by_remainder = sorted(range(len(claims)), key=lambda position: -(lots * claims[position] % total))
    for position in by_remainder[: lots - sum(shares)]:
        shares[position] += 1
    return shares
