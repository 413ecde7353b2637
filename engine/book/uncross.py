"""Finds the price of a call auction. Prices are in ticks and quantities in lots."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import accumulate
from typing import Literal

TieBreak = Literal[
    "most lots", "least imbalance", "market pressure", "nearest the reference", "highest", "lowest", "mean"
]


@dataclass(frozen=True, slots=True)
class Candidate:
    price: int
    demand: int
    supply: int

    @property
    def lots(self) -> int:
        return min(self.demand, self.supply)


def candidates(
    bids: Mapping[int, int], asks: Mapping[int, int], market_demand: Callable[[int], int], market_supply: int
) -> list[Candidate]:
    """The limit prices at which something would trade, rising. An amount of money buys more at a lower price."""
    prices = sorted(bids.keys() | asks.keys())
    supply = accumulate(asks.get(price, 0) for price in prices)
    demand = reversed(list(accumulate(bids.get(price, 0) for price in reversed(prices))))
    every = (
        Candidate(price, wanted + market_demand(price), offered + market_supply)
        for price, wanted, offered in zip(prices, demand, supply, strict=True)
    )
    return [candidate for candidate in every if candidate.lots]


def call_price(tied: list[Candidate], tie_breaks: Sequence[TieBreak], reference: Decimal | None) -> Decimal | None:
    """Only the mean can lie between two ticks. Of prices that no tie-break parts, the highest is taken."""
    if not tied:
        return None
    for tie_break in tie_breaks:
        match tie_break:
            case "most lots":
                tied = _least(tied, lambda each: -each.lots)
            case "least imbalance":
                tied = _least(tied, lambda each: abs(each.demand - each.supply))
            case "nearest the reference" if reference is not None:
                tied = _least(tied, lambda each: abs(each.price - reference))
            case "market pressure" if all(each.supply > each.demand for each in tied):
                tied = tied[:1]
            case "market pressure" if all(each.demand > each.supply for each in tied):
                tied = tied[-1:]
            case "lowest":
                tied = tied[:1]
            case "highest":
                tied = tied[-1:]
            case "mean":
                return Decimal(tied[0].price + tied[-1].price) / 2
    return Decimal(tied[-1].price)


def _least(tied: list[Candidate], measure: Callable[[Candidate], int | Decimal]) -> list[Candidate]:
    least = min(map(measure, tied))
    return [each for each in tied if measure(each) == least]
