"""Reads each mechanism's trades from its registers. This is all that surveillance knows of mechanisms."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from datetime import date, time
from decimal import Decimal
from itertools import groupby, pairwise
from typing import TypeVar

from engine.auction.rules import Proposals
from engine.clearing.rules import Derivatives
from engine.decision import Decision, asking_for
from engine.lot_auction.rules import LotBidding
from engine.rounding import rounded
from engine.rules.edition import Edition
from engine.rules.sections import Section
from engine.securities.rules import Securities
from schemas.auction.registers import Agreement, Auction, Order
from schemas.clearing.derivatives import DerivativeTrade
from schemas.lot_auction.registers import AuctionLot, LotAuction, LotBid
from schemas.oversight.surveillance import ReviewedTrade
from schemas.records import Between
from schemas.securities.registers import Execution
from schemas.values import opposite

Tape = Callable[[Decision, date], Iterator[ReviewedTrade]]
"""The market's trades from a day until today."""
S = TypeVar("S", Execution, DerivativeTrade)

_PRICE_STEP = Decimal("0.0001")


def _agreements(decision: Decision, first_day: date) -> Iterator[ReviewedTrade]:
    market = decision.market
    purchases = decision.select(Agreement, market=market, date=Between(first_day, decision.today), side="buy")
    for (name, session), agreements in groupby(purchases, lambda each: (each.auction, each.session)):
        auction = decision.find(Auction, market, name, session)
        assert auction, "an agreement is committed together with its auction"
        bids = decision.select(Order, market=market, auction=name, session=session, side=opposite(auction.side))
        bidders = sorted({bid.member for bid in bids})
        for bought in agreements:
            yield ReviewedTrade(
                market=market,
                trade=bought.id,
                day=bought.date,
                at=bought.registered_at,
                product=bought.commodity,
                buyer=bought.member,
                seller=bought.counterparty,
                quantity=bought.quantity,
                price=bought.price * bought.rate,
                contest=f"{name}:{session}",
                opening_price=auction.opening_price * bought.rate,
                winner=bought.member if auction.side == "sell" else bought.counterparty,
                bidders=bidders,
            )


def _lots(decision: Decision, first_day: date) -> Iterator[ReviewedTrade]:
    market, since = decision.market, _since(first_day, decision)
    for auction in decision.select(LotAuction, market=market, closed_at=since, status="accomplished"):
        assert auction.closed_at
        bidders: defaultdict[str, set[str]] = defaultdict(set)
        for bid in decision.select(LotBid, market=market, auction=auction.id):
            bidders[bid.lot].add(bid.member)
        for lot in decision.select(AuctionLot, market=market, auction=auction.id, status="accomplished"):
            assert lot.leader and lot.price is not None
            parties = (lot.leader, auction.initiator.code)
            buyer, seller = parties if auction.side == "sell" else reversed(parties)
            yield ReviewedTrade(
                market=market,
                trade=asking_for(AuctionLot, lot.key()),
                day=decision.rules.calendar.day_of(auction.closed_at),
                at=lot.closes_at,
                product=lot.goods,
                buyer=buyer,
                seller=seller,
                quantity=lot.quantity,
                price=rounded(lot.price / lot.quantity, _PRICE_STEP),
                contest=f"{auction.id}:{lot.number:06}",
                opening_price=lot.unit_price,
                winner=lot.leader,
                bidders=sorted(bidders[lot.ref]),
            )


def _executions(decision: Decision, first_day: date) -> Iterator[ReviewedTrade]:
    sides = decision.select(Execution, market=decision.market, at=_since(first_day, decision))
    for bought, sold in _paired(sides):
        yield _matched(bought, sold, bought.quantity, decision)


def _contracts(decision: Decision, first_day: date) -> Iterator[ReviewedTrade]:
    """What the clearing house forces on a member is no choice of that member's."""
    sides = decision.select(DerivativeTrade, market=decision.market, at=_since(first_day, decision))
    for bought, sold in _paired([side for side in sides if side.kind == "book"]):
        yield _matched(bought, sold, bought.lots, decision)


def _paired(sides: list[S]) -> Iterator[tuple[S, S]]:
    """The last field of their key is the side, so a buyer's row comes just before its seller's."""
    return ((one, other) for one, other in pairwise(sides) if one.key()[:-1] == other.key()[:-1])


def _matched(bought: S, sold: S, quantity: int, decision: Decision) -> ReviewedTrade:
    return ReviewedTrade(
        market=decision.market,
        trade=asking_for(type(bought), bought.key()),
        day=decision.rules.calendar.day_of(bought.at),
        at=bought.at,
        product=bought.instrument,
        buyer=bought.member,
        seller=sold.member,
        quantity=Decimal(quantity),
        price=bought.price,
    )


def _since(first_day: date, decision: Decision) -> Between:
    return Between(decision.rules.calendar.moment(first_day, time()))


_TAPES: dict[type[Section], Tape] = {
    Proposals: _agreements,
    LotBidding: _lots,
    Securities: _executions,
    Derivatives: _contracts,
}


def tapes_of(rules: Edition) -> list[Tape]:
    return [tape for section, tape in _TAPES.items() if section in rules]
