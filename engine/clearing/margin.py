"""Required margin: the worst loss over a grid of scenarios, at the three levels of registers.

An active order counts in a scenario only if filling it would add to the loss there. Every sum below grows with
each of its terms, so that gives exactly the worst of all combinations of orders, without trying any.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from decimal import Decimal
from itertools import zip_longest

from engine.clearing.pricing import cents, money, worth
from schemas.clearing.commands import Netting
from schemas.clearing.derivatives import Contract
from schemas.clearing.registers import SpreadCredits
from schemas.values import Side

Losses = tuple[int, ...]
"""By scenario, in hundredths of the currency. A gain is negative, and no losses at all may be empty."""
Spread = tuple[str, str, str]
Credit = tuple[int, int]
"""The share of a gain that offsets a loss elsewhere, as a fraction."""

NO_CREDIT: Credit = (0, 1)


def position_losses(contract: Contract, lots: int, booked: Decimal) -> Losses:
    unpaid_premium = cents(booked) if contract.upfront else 0
    return tuple([lots * loss + unpaid_premium for loss in contract.losses])


def order_losses(contract: Contract, side: Side, lots: int, price: Decimal) -> Losses:
    signed = lots if side == "buy" else -lots
    return tuple([max(0, loss) for loss in position_losses(contract, signed, signed * worth(contract, price))])


def plus(first: Losses, second: Losses) -> Losses:
    return tuple([a + b for a, b in zip_longest(first, second, fillvalue=0)]) if first else second


def negated(losses: Losses) -> Losses:
    return tuple([-loss for loss in losses])


def _offset(parts: Iterable[Losses], credit: Credit) -> Losses:
    share, whole = credit
    total: Losses = ()
    for part in parts:
        total = plus(total, tuple([loss if loss > 0 else -(-loss * share // whole) for loss in part]))
    return total


class Portfolio:
    """A future and its options always net. Other gains count by the credits, and not at all across groups."""

    __slots__ = ("_calendar", "_groups", "_inter_contract", "_losses", "margin")

    def __init__(self, calendar: Credit = NO_CREDIT, inter_contract: Credit = NO_CREDIT) -> None:
        self._calendar, self._inter_contract = calendar, inter_contract
        self._groups: dict[str, dict[str, dict[str, Losses]]] = {}
        self._losses: dict[str, Losses] = {}
        self.margin = 0

    def add(self, changes: Iterable[tuple[Spread, Losses]]) -> list[tuple[str, Losses, Losses]]:
        """Returns each group that changed, with its losses before and after."""
        changed: dict[str, None] = {}
        for (group, underlying, future), losses in changes:
            futures = self._groups.setdefault(group, {}).setdefault(underlying, {})
            futures[future] = plus(futures.get(future, ()), losses)
            changed[group] = None
        return [(group, self._losses.get(group, ()), self._recount(group)) for group in changed]

    def _recount(self, group: str) -> Losses:
        by_asset = [_offset(futures.values(), self._calendar) for futures in self._groups[group].values()]
        losses = by_asset[0] if len(by_asset) == 1 else _offset(by_asset, self._inter_contract)
        self.margin += max((0, *losses)) - max((0, *self._losses.get(group, ())))
        self._losses[group] = losses
        return losses


class AccountRisk:
    """The margin of one settlement account, its clusters and its sections, kept current change by change."""

    def __init__(self, credits: SpreadCredits, clusters: Mapping[str, Netting]) -> None:
        calendar, inter_contract = credits.calendar.as_integer_ratio(), credits.inter_contract.as_integer_ratio()
        self._netting = clusters
        self.whole = Portfolio(calendar, inter_contract)
        """The account's portfolio, in which all sections net."""
        self._clusters = {
            code: Portfolio(
                calendar if netting.calendar_spreads == "netting" else NO_CREDIT,
                inter_contract if netting.inter_contract_spreads == "netting" else NO_CREDIT,
            )
            for code, netting in clusters.items()
        }
        self._sections: defaultdict[str, Portfolio] = defaultdict(Portfolio)
        self.unsettled = Decimal(0)
        """What positions have lost against the settlement prices since they were last marked, and forfeits owed."""

    def add(self, cluster: str, section: str, changes: list[tuple[Spread, Losses]]) -> None:
        self.whole.add(changes)
        groups = self._sections[section].add(changes)
        if self._netting[cluster].sections == "half netting":
            # A section's own losses have no gains left in them, so adding them up is half netting.
            changes = [((group, "", ""), plus(negated(before), after)) for group, before, after in groups]
        self._clusters[cluster].add(changes)

    def of_account(self) -> Decimal:
        return money(self.whole.margin)

    def of_cluster(self, code: str) -> Decimal:
        return money(self._clusters[code].margin)

    def of_section(self, code: str) -> Decimal:
        return money(self._sections[code].margin)
