"""Shares an incoming order among those that rest at one price, where the rules do not go by time."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from typing import Annotated, Self

from pydantic import model_validator

from engine.allocation.awards import Allocated
from engine.allocation.ranking import Claim
from engine.allocation.rules import Allocation, Contending
from engine.book.matching import Sharing, Ticket
from engine.decision import Decision
from engine.rules.facts import Later
from schemas.values import Side

_THE_PRICE = Decimal(1)
"""All orders of a level have the same, so any will do."""


@dataclass
class Resting:
    side: Annotated[Side, "Whether it buys or sells."]
    lots: Annotated[int, "The lots that it shows. Hidden lots are shared out once all shown ones have traded."]
    place: Annotated[int, "Its place in the queue, from 1."]


@dataclass(kw_only=True)
class RestingFacts(Contending):
    """An order that rests at the price which an incoming one has reached."""

    instrument: Annotated[str, "The instrument's code."]
    bid: Annotated[Resting, "The resting order."]


class AtOnePrice(Allocation[RestingFacts]):
    @model_validator(mode="after")
    def _leaves_the_price_alone(self) -> Self:
        self.forbid("in an order book", "price", "pays", "may_exceed_the_offer")
        return self

    def sharing(self, instrument: str, member_of: Callable[[Ticket], str], decision: Decision) -> Sharing:
        def share(orders: list[tuple[Ticket, int]], lots: int) -> list[int]:
            claims = []
            for place, (order, shown) in enumerate(orders, start=1):
                code, bid = member_of(order), Resting(order.side, shown, place)
                facts = RestingFacts(instrument=instrument, bid=bid, member=Later(partial(decision.member, code)))
                claims.append(Claim(order, code, place, order.side, shown, _THE_PRICE, _THE_PRICE, facts))
            given = Allocated(claims, lots, self, decision).lots
            return [given.get(claim, 0) for claim in claims]

        return share
