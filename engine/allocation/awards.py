"""Gives lots to ranked bids, and prices them."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import tzinfo
from decimal import Decimal
from fractions import Fraction
from itertools import groupby
from typing import Any, Generic, NamedTuple

from engine.allocation.ranking import B, Claim, Ranking
from engine.allocation.rules import Allocation
from engine.apportionment import pro_rata
from engine.decision import Decision
from engine.notices import inform
from engine.rounding import EXACT, rounded
from engine.rules.expressions import Formula
from schemas.commands import Breach
from schemas.messaging.notices import STAFF
from schemas.values import plain

_FINEST = Decimal("1E-6")
"""What a price from a formula is rounded to, if the formula leaves more digits."""


class Won(NamedTuple, Generic[B]):
    bid: B
    lots: int
    price: Decimal


class Allocated(Generic[B]):
    """Of at least one claim. With a `decision` the result is final: ties are drawn, and staff hear of a bad formula."""

    def __init__(
        self,
        claims: Sequence[Claim[B]],
        lots: int,
        rules: Allocation[Any],
        decision: Decision | None = None,
        won: Iterable[tuple[str, int]] = (),
    ) -> None:
        """`won` are members' lots from an earlier round, which count towards their caps."""
        self._terms = terms = rules.terms_for(claims[0].facts)
        self._decision = decision
        self._left = lots
        self._faults: set[str] = set()
        self._of_member: Counter[str] = Counter()
        for member, earlier in won:
            self._of_member[member] += earlier
        self._within_cap: dict[Claim[B], int] = {}
        barred = self._barred = dict.fromkeys(
            each for each in claims if terms.takes_part and not terms.takes_part.holds(each.facts)
        )
        self._ranking = Ranking(terms.rank, [each for each in claims if each not in barred], decision)
        self.lots: dict[Claim[B], int] = {}
        """Of every bid that took part, best first."""
        alike = self._ranking.tie if terms.last_order == "pro rata" else id
        self._ties = [list(tied) for _, tied in groupby(self._ranking.claims, key=alike)]
        for tied in self._ties:
            self._serve(tied)

    def awards(self, opening_price: Decimal | None = None) -> list[Won[B]]:
        """Best first. `opening_price` is the worst that the other side takes, and the first losing one if none lost."""
        winners = [claim for claim, lots in self.lots.items() if lots]
        if not winners:
            return []
        worst = max(winners, key=lambda claim: claim.merit)
        # A bid that was passed over may be better than a winner, who must not pay beyond its own.
        losers = (each for each, lots in self.lots.items() if lots < self._within_cap[each])
        runner_up = min((each for each in losers if each.merit >= worst.merit), key=lambda it: it.merit, default=None)
        losing = runner_up.price if runner_up else opening_price or worst.price
        value = sum((self.lots[claim] * claim.price for claim in winners), Decimal(0))
        prices = {
            "last_winner": winners[-1].bid,
            "last_winning_price": worst.price,
            "first_losing_price": losing,
            "average_price": EXACT.divide(value, sum(self.lots.values())),
        }
        one_price = {"as bid": None, "last winning price": worst.price, "first losing price": losing}[self._terms.price]
        awards = []
        for claim in winners:
            price = self._paid(claim, prices, opening_price) if self._terms.pays else one_price or claim.price
            awards.append(Won(claim.bid, self.lots[claim], (min if claim.side == "buy" else max)(price, claim.price)))
        return awards

    def losses(self, zone: tzinfo) -> Iterator[tuple[B, Breach]]:
        """Why each bid that won less than it asked did so."""
        terms = self._terms

        def loss(claim: Claim[B], why: str, values: dict[str, str | None]) -> tuple[B, Breach]:
            text = f"Bid {claim.number} of {claim.member} won {self.lots.get(claim, 0)} of {claim.lots} lots. {why}"
            return claim.bid, Breach(rule="ranking", clause=terms.clause, message=text, values=values)

        yield from (loss(claim, f"It takes part only if {terms.takes_part}.", {}) for claim in self._barred)
        ahead: Claim[B] | None = None
        for tied in self._ties:
            for claim in (each for each in tied if self.lots[each] < each.lots):
                if self.lots[claim] == self._within_cap[claim]:
                    yield loss(claim, f"A member wins at most {terms.most_per_member}.", {})
                    continue
                after = f" after bid {ahead.number} of {ahead.member}" if ahead else ""
                values = self._ranking.compared(claim, ahead, zone) if ahead else {}
                yield loss(claim, f"Too few were left{after}, and the rule is '{terms.last_order}'.", values)
            ahead = next((each for each in reversed(tied) if self.lots[each]), ahead)

    def _serve(self, tied: list[Claim[B]]) -> None:
        self.lots |= dict.fromkeys(tied, 0)
        asked = self._asked(tied)
        if self._left <= 0:
            return
        if sum(asked.values()) <= self._left:
            given = {claim: lots for claim, lots in asked.items() if not self._is_too_small(claim, lots)}
        elif self._terms.last_order == "pro rata":
            given = self._shared(dict(asked))
            if any(lots < asked[claim] for claim, lots in given.items()):
                self._left = 0
        elif self._terms.last_order == "fill partly":
            given = {claim: self._left for claim in asked if not self._is_too_small(claim, self._left)}
        else:
            given, self._left = {}, self._left if self._terms.last_order == "pass over" else 0
        for claim, lots in given.items():
            self.lots[claim] = lots
            self._of_member[claim.member] += lots
            self._left -= lots

    def _asked(self, tied: list[Claim[B]]) -> dict[Claim[B], int]:
        """What each bid asks, within its member's cap."""
        asked, of_tied = dict[Claim[B], int](), Counter[str]()
        for claim in tied:
            cap = self._whole(self._terms.most_per_member, claim.facts)
            room = claim.lots if cap is None else max(cap - self._of_member[claim.member] - of_tied[claim.member], 0)
            lots = self._within_cap[claim] = min(claim.lots, room)
            if lots:
                asked[claim] = lots
                of_tied[claim.member] += lots
        return asked

    def _shared(self, asked: dict[Claim[B], int]) -> dict[Claim[B], int]:
        """While some share is less than the least award, the smallest such bid drops out, and the rest share again."""
        while asked:
            shares = dict(zip(asked, self._shares(asked), strict=True))
            small = [claim for claim, lots in shares.items() if self._is_too_small(claim, lots)]
            if not small:
                return shares
            del asked[min(reversed(small), key=asked.__getitem__)]
        return {}

    def _shares(self, asked: dict[Claim[B], int]) -> list[int]:
        left, total = self._left, sum(asked.values())
        if total <= left or self._terms.share is None:
            return pro_rata(min(left, total), list(asked.values()))
        shares = []
        for claim, lots in asked.items():
            part = Fraction(self._left * lots, total * claim.lots)
            share = self._whole(self._terms.share, replace(claim.facts, part=part))
            shares.append(min(self._left * lots // total if share is None else share, lots))
            if not self._terms.may_exceed_the_offer:
                shares[-1] = min(shares[-1], left)
                left -= shares[-1]
        return shares

    def _is_too_small(self, claim: Claim[B], lots: int) -> bool:
        return lots < claim.lots and lots < (self._whole(self._terms.least_award, claim.facts) or 0)

    def _whole(self, formula: Formula[Any] | None, facts: Any) -> int | None:
        if formula and (value := formula.value(facts)) is not None:
            return max(int(value), 0)
        if formula:
            self._alarm(f"'{formula}' divides by zero or lacks a fact, and was left out")
        return None

    def _paid(self, claim: Claim[B], prices: dict[str, Any], limit: Decimal | None) -> Decimal:
        assert self._terms.pays
        price = rounded(self._terms.pays.value(replace(claim.facts, **prices)) or Decimal(0), _FINEST)
        if price <= 0 or (limit and (price < limit if claim.side == "buy" else price > limit)):
            self._alarm(f"'{self._terms.pays}' gives no price that the other side takes, so a winner pays as bid")
            return claim.price
        return Decimal(plain(price))

    def _alarm(self, fault: str) -> None:
        if self._decision and fault not in self._faults:
            self._faults.add(fault)
            text = f"In the allocation of {self._decision.process.name}, {fault}. Mend the rule."
            inform(self._decision, [STAFF], "sum-not-computed", text)
