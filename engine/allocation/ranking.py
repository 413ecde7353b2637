"""Puts bids in order."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import tzinfo
from decimal import Decimal, localcontext
from itertools import takewhile
from typing import Any, Generic, TypeVar

from engine.allocation.rules import TIE_BREAKERS, Criterion
from engine.decision import Decision
from engine.rounding import EXACT
from engine.rules.expressions import shown
from schemas.values import Side

B = TypeVar("B")


@dataclass(frozen=True, eq=False)
class Claim(Generic[B]):
    """A bid, as an allocation sees it."""

    bid: B
    member: str
    number: int
    """Earlier bids have lower ones."""
    side: Side
    lots: int
    price: Decimal
    merit: Decimal
    """What `best price` ranks by. Lower is better."""
    facts: Any


class Ranking:
    """Without a `decision` there is no draw, so the order is one that may be shown before the close."""

    def __init__(self, criteria: Sequence[Criterion[Any]], claims: Sequence[Claim[Any]], decision: Decision | None):
        self.criteria = criteria
        self._seed = decision.draw("ranking", 2**53) if decision and "at random" in criteria else None
        self._classes = len(list(takewhile(lambda criterion: criterion not in TIE_BREAKERS, criteria)))
        with localcontext(EXACT):
            self.values = {claim: [self._value(each, claim) for each in criteria] for claim in claims}
        self.claims = sorted(claims, key=lambda claim: claim.number)
        for position, criterion in reversed(list(enumerate(criteria))):
            self._sort(position, criterion)

    def tie(self, claim: Claim[Any]) -> list[Any]:
        """Bids that have this in common differ only by time or by the draw."""
        return self.values[claim][: self._classes]

    def compared(self, behind: Claim[Any], ahead: Claim[Any], zone: tzinfo) -> dict[str, str | None]:
        """The criteria, as far as the one that tells the two apart."""
        values: dict[str, str | None] = {}
        named = zip(map(str, self.criteria), self.values[behind], self.values[ahead], strict=True)
        for name, own, other in (*named, ("earliest", behind.number, ahead.number)):
            pair = (abs(own), abs(other)) if name == "best price" else (own, other)
            values[name] = " against ".join(shown(each, zone) or "none" for each in pair)
            if own != other:
                break
        return values

    def _sort(self, position: int, criterion: Criterion[Any]) -> None:
        """A bid that lacks the value goes last."""
        values = {claim: self.values[claim][position] for claim in self.claims}
        known = [claim for claim, value in values.items() if value is not None]
        descending = criterion.word in ("highest", "first if", "most lots", "latest")
        known.sort(key=values.__getitem__, reverse=descending)
        self.claims = known + [claim for claim, value in values.items() if value is None]

    def _value(self, criterion: Criterion[Any], claim: Claim[Any]) -> Any:
        if criterion.expression:
            value = criterion.expression.term.read(claim.facts)
            return bool(value) if criterion.word == "first if" else value
        match criterion.word:
            case "best price":
                return claim.merit
            case "most lots" | "fewest lots":
                return claim.lots
            case "at random" if self._seed is not None:
                return hashlib.sha256(f"{self._seed}:{claim.number}".encode()).hexdigest()[:16]
        return claim.number
