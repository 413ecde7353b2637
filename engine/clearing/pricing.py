"""What a contract is worth, and what it loses in each scenario.

All of it is decimal arithmetic, whose results are specified to the last digit. So the same margin comes out on
any machine, which the platform's floating-point `exp` and `erf` would not promise.
"""

from collections.abc import Iterable
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal, localcontext

from engine.rounding import rounded
from schemas.clearing.derivatives import Contract, OptionTerms

CENT = Decimal("0.01")
DAYS_IN_YEAR = 365

_WORKING = Context(prec=40)
_ROOT_OF_TWO_PI = Decimal("2.506628274631000502415765284811045253007")
_FAR_TAIL = 12
"""Beyond this many deviations the normal distribution has less than 1e-32."""


def worth(contract: Contract, price: Decimal) -> Decimal:
    """One contract at that price, in money. Variation margin is a difference of two of these."""
    return rounded(price * contract.point_value, CENT)


def carried(contract: Contract) -> Decimal:
    """The price at which a clearing leaves positions standing. A premium, once paid, leaves nothing."""
    return Decimal(0) if contract.upfront else contract.price


def cents(money: Decimal) -> int:
    return int(money.scaleb(2))


def money(amount_cents: int) -> Decimal:
    return Decimal(amount_cents).scaleb(-2)


def price_range(contract: Contract) -> tuple[Decimal, Decimal]:
    """The lowest and highest prices at which it may trade."""
    tick = contract.terms.tick
    lowest = max(tick, rounded(contract.price - contract.price_limit, tick, ROUND_CEILING))
    return lowest, max(lowest, rounded(contract.price + contract.price_limit, tick, ROUND_FLOOR))


def future_losses(future: Contract, scenarios: Iterable[tuple[Decimal, Decimal]]) -> tuple[int, ...]:
    """A scenario is a share of the risk range, and a factor on volatility."""
    return tuple(-cents(worth(future, move * future.risk_range)) for move, _ in scenarios)


def option_losses(
    option: Contract, future: Contract, scenarios: Iterable[tuple[Decimal, Decimal]], days: int
) -> tuple[int, ...]:
    assert option.terms.option and option.volatility
    standing = worth(option, carried(option))
    values = (
        black76(option.terms.option, future.price + move * future.risk_range, option.volatility * factor, days)
        for move, factor in scenarios
    )
    return tuple(cents(standing - worth(option, value)) for value in values)


def intrinsic(option: OptionTerms, price: Decimal) -> Decimal:
    """What exercise gains at that price of the future; negative if it loses."""
    return price - option.strike if option.type == "call" else option.strike - price


def black76(option: OptionTerms, price: Decimal, volatility: Decimal, days: int) -> Decimal:
    """The value of an option on a future at `price`, with no discounting."""
    if days <= 0 or price <= 0 or volatility <= 0:
        return max(intrinsic(option, price), Decimal(0))
    with localcontext(_WORKING):
        deviation = volatility * (Decimal(days) / DAYS_IN_YEAR).sqrt()
        upper = (price / option.strike).ln() / deviation + deviation / 2
        call = price * _normal(upper) - option.strike * _normal(upper - deviation)
        return max(call if option.type == "call" else call - price + option.strike, Decimal(0))


def _normal(x: Decimal) -> Decimal:
    """The standard normal distribution function, by the series x + x³/3 + x⁵/15 + … times the density."""
    if abs(x) > _FAR_TAIL:
        return Decimal(x > 0)
    total, term, square, divisor = Decimal(0), x, x * x, 1
    while total + term != total:
        total, divisor = total + term, divisor + 2
        term = term * square / divisor
    return Decimal("0.5") + total * (-square / 2).exp() / _ROOT_OF_TWO_PI
