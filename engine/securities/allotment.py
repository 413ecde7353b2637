"""Which bids of an offering are filled, with how many lots and at what price."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from engine.allocation.awards import Allocated
from engine.allocation.ranking import Claim
from engine.allocation.rules import Allocation
from engine.decision import Decision
from engine.rounding import rounded
from engine.rules.facts import Later
from engine.securities.facts import RankedOfferingBidFacts
from engine.securities.listing import Listing
from engine.securities.modes import OfferingPlan
from schemas.securities.offerings import CutOff, Offering, OfferingBid

_Terms = Allocation[RankedOfferingBidFacts]
_LEVEL = Decimal(0)
"""The merit of bids that nothing but time tells apart."""


class Award(NamedTuple):
    bid: OfferingBid
    lots: int
    price: Decimal


def allot(
    offering: Offering,
    bids: Sequence[OfferingBid],
    cut_off: CutOff,
    lots: int,
    plan: OfferingPlan,
    listing: Listing,
    decision: Decision | None = None,
) -> tuple[list[Award], Decimal | None]:
    """The awards, and the average price of the competitive ones. `bids` are in the order of their time."""

    def merit(price: Decimal | None, rate: Decimal | None) -> Decimal | None:
        """The lower, the better for the offeror."""
        if offering.method == "auction":
            return price and (-price if offering.side == "sell" else price)
        return rate if offering.method == "bookbuilding" else None

    def claim(bid: OfferingBid, lots: int, price: Decimal) -> Claim[OfferingBid]:
        member = Later(lambda: decision.member(bid.member) if decision else None)
        facts = RankedOfferingBidFacts(offering=offering, bid=bid, member=member)
        return Claim(bid, bid.member, bid.number, bid.side, lots, price, merit(bid.price, bid.rate) or _LEVEL, facts)

    def given(claims: list[Claim[OfferingBid]], terms: _Terms, earlier: Sequence[Award] = ()) -> list[Award]:
        if not claims:
            return []
        won = [(each.bid.member, each.lots) for each in earlier]
        allocated = Allocated(claims, lots - sum(each.lots for each in earlier), terms, decision, won)
        if decision:
            decision.explain(allocated.losses(decision.rules.zone))
        return [Award(*each) for each in allocated.awards(cut_off.price if offering.method == "auction" else None)]

    competitive = [claim(bid, bid.left, price) for bid in bids if bid.amount is None and (price := bid.price)]
    if (worst := merit(cut_off.price, cut_off.rate)) is not None or plan.allocation is None:
        competitive = [each for each in competitive if each.merit <= (worst or _LEVEL)]
    awards = given(competitive, plan.terms)
    if one_price := cut_off.price if offering.method == "auction" and plan.pays == "cut-off price" else offering.price:
        awards = [award._replace(price=one_price) for award in awards]
    if not awards:
        return [], None

    placed, total = sum(award.lots for award in awards), sum((each.lots * each.price for each in awards), Decimal(0))
    average = rounded(total / placed, plan.average_step) or plan.average_step
    by_amount = [claim(bid, listing.lots_for(bid.held, average), average) for bid in bids if bid.amount is not None]
    limits = plan.terms.terms_for(competitive[0].facts)
    kept = {key: getattr(limits, key) for key in ("takes_part", "most_per_member", "last_order", "least_award")}
    alike = _Terms(clause=limits.clause).model_copy(update=kept)
    return awards + given([replace(each, merit=_LEVEL) for each in by_amount], alike, awards), average
