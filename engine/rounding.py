"""Exact arithmetic."""

from decimal import ROUND_HALF_UP, Context, Decimal

EXACT = Context(prec=120)
"""Decisions run in this context. No product of bounded inputs has as many digits."""


def rounded(value: Decimal | int, step: Decimal | int, way: str = ROUND_HALF_UP) -> Decimal:
    """`value` as a whole number of steps."""
    return EXACT.multiply(EXACT.divide(value, step).to_integral_value(way), step)
