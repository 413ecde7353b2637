"""Which bids of an offering are filled, with how many lots and at what price."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import groupby
from typing import NamedTuple

from engine.apportionment import pro_rata
from engine.rounding import rounded
from engine.securities.listing import Listing
from engine.securities.modes import OfferingPlan
from schemas.securities.offerings import CutOff, Offering, OfferingBid


class Award(NamedTuple):
    bid: OfferingBid
    lots: int
    price: Decimal


def allot(
    offering: Offering, bids: Sequence[OfferingBid], cut_off: CutOff, lots: int, plan: OfferingPlan, listing: Listing
) -> tuple[list[Award], Decimal | None]:
    """The awards, and the average price of the competitive ones. `bids` are in the order of their time."""

    def rank(price: Decimal | None, rate: Decimal | None) -> Decimal:
        """The lower, the better for the offeror."""
        if offering.method == "auction":
            return (price or Decimal(0)) * (-1 if offering.side == "sell" else 1)
        return (rate or Decimal(0)) if offering.method == "bookbuilding" else Decimal(0)

    worst = rank(cut_off.price, cut_off.rate)
    competitive = [bid for bid in bids if bid.amount is None and rank(bid.price, bid.rate) <= worst]
    competitive.sort(key=lambda bid: rank(bid.price, bid.rate))
    one_price = cut_off.price if offering.method == "auction" and plan.pays == "cut-off price" else offering.price
    awards: list[Award] = []
    for _, equals in groupby(competitive, key=lambda bid: rank(bid.price, bid.rate)):
        asking = [Award(bid, bid.left, one_price or bid.price or Decimal(0)) for bid in equals]
        awards += (given := _shared(asking, lots, plan))
        lots -= sum(award.lots for award in given)
    if not awards:
        return [], None
    total = sum((award.lots * award.price for award in awards), Decimal(0))
    average = rounded(total / sum(award.lots for award in awards), plan.average_step) or plan.average_step
    by_amount = [Award(bid, listing.lots_for(bid.held, average), average) for bid in bids if bid.amount is not None]
    return awards + _shared(by_amount, lots, plan), average


def _shared(asking: list[Award], lots: int, plan: OfferingPlan) -> list[Award]:
    shares = [award.lots for award in asking]
    if sum(shares) > lots and plan.at_the_margin == "pro rata":
        shares = pro_rata(lots, shares)
    awards = []
    for award, share in zip(asking, shares, strict=True):
        if given := min(share, lots):
            awards.append(award._replace(lots=given))
            lots -= given
    return awards
