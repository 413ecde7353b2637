"""Chooses the contracts that a close-out closes."""

from bisect import bisect_left
from collections.abc import Mapping
from decimal import Decimal

from engine.clearing.margin import Losses, Portfolio, negated, position_losses
from engine.clearing.pricing import worth
from schemas.clearing.derivatives import Contract

_MOST_SWITCHES = 200
"""How often the choice may pass from one contract to another before the rest is closed in proportion."""
_PARTS = 10**12


class _Plan:
    """Margin is convex in the lots of any one contract, so each lot relieves no more than the one before."""

    def __init__(self, portfolio: Portfolio, held: Mapping[str, int], contracts: Mapping[str, Contract]) -> None:
        self.portfolio, self.contracts = portfolio, contracts
        self.left = {code: lots for code, lots in sorted(held.items()) if lots}
        self.closed: dict[str, int] = {}

    def _losses(self, code: str, lots: int) -> Losses:
        contract, signed = self.contracts[code], -lots if self.left[code] > 0 else lots
        return position_losses(contract, signed, signed * worth(contract, contract.price))

    def margin_after(self, lots: Mapping[str, int]) -> int:
        changes = [(self.contracts[code].spread, self._losses(code, count)) for code, count in lots.items()]
        self.portfolio.add(changes)
        margin = self.portfolio.margin
        self.portfolio.add((spread, negated(losses)) for spread, losses in changes)
        return margin

    def close(self, lots: Mapping[str, int]) -> None:
        for code, count in lots.items():
            self.portfolio.add([(self.contracts[code].spread, self._losses(code, count))])
            signed = count if self.left[code] > 0 else -count
            self.closed[code] = self.closed.get(code, 0) + signed
            self.left[code] -= signed
        self.left = {code: lots for code, lots in self.left.items() if lots}

    def close_largest_relief(self, target: int) -> bool:
        """Close the best contract for as long as it stays the best. False if no single one relieves."""
        reliefs = {code: self.portfolio.margin - self.margin_after({code: 1}) for code in self.left}
        best = max(reliefs, key=reliefs.__getitem__)
        if reliefs.pop(best) <= 0:
            return False
        rival = max((1, *reliefs.values()))

        def is_enough(lots: int) -> bool:
            margin = self.margin_after({best: lots})
            return margin <= target or margin - self.margin_after({best: lots + 1}) < rival

        self.close({best: bisect_left(range(abs(self.left[best])), True, lo=1, key=is_enough)})
        return True

    def close_spread(self, target: int) -> None:
        """Close the legs of one group together, as closing one alone would add to the margin."""
        groups: dict[str, dict[str, int]] = {}
        for code, lots in self.left.items():
            groups.setdefault(self.contracts[code].spread[0], {})[code] = abs(lots)
        legs = max(
            groups.values(),
            key=lambda legs: Decimal(self.portfolio.margin - self.margin_after(legs)) / sum(legs.values()),
        )

        def share(parts: int) -> dict[str, int]:
            return {code: -(-lots * parts // _PARTS) for code, lots in legs.items()}

        self.close(
            share(bisect_left(range(_PARTS), True, lo=1, key=lambda parts: self.margin_after(share(parts)) <= target))
        )


def fewest_to_close(
    portfolio: Portfolio, held: Mapping[str, int], contracts: Mapping[str, Contract], relief: int
) -> dict[str, int]:
    """The signed lots to close, by contract, for margin to fall by `relief`; all of them if it cannot.

    Largest relief comes first. `portfolio` is left as it would be after closing them.
    """
    plan, target, switches = _Plan(portfolio, held, contracts), portfolio.margin - relief, 0
    if target < 0:
        return plan.left
    while plan.left and portfolio.margin > target:
        switches += 1
        if switches > _MOST_SWITCHES + len(held) or not plan.close_largest_relief(target):
            plan.close_spread(target)
    return plan.closed
