"""Reads each mechanism's trades from its registers. This is all that surveillance knows of mechanisms."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from datetime import date, time
from decimal import Decimal
from itertools import groupby

from engine.auction.rules import Proposals
from engine.decision import Decision, asking_for
from engine.lot_auction.rules import LotBidding
from engine.rounding import rounded
from engine.rules.edition import Edition
from engine.rules.sections import Section
from schemas.auction_registers import Agreement, Auction, Order
from schemas.lot_registers import AuctionLot, LotAuction, LotBid
from schemas.records import Between
from schemas.surveillance import ReviewedTrade
from schemas.values import opposite

Tape = Callable[[Decision, date], Iterator[ReviewedTrade]]
"""The market's trades from a day until today."""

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
    market, since = decision.market, decision.rules.calendar.moment(first_day, time())
    for auction in decision.select(LotAuction, market=market, closed_at=Between(since), status="accomplished"):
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


_TAPES: dict[type[Section], Tape] = {Proposals: _agreements, LotBidding: _lots}


def tapes_of(rules: Edition) -> list[Tape]:
    return [tape for section, tape in _TAPES.items() if section in rules]
