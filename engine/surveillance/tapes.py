"""Reads each mechanism's trades from its registers. This is all that surveillance knows of mechanisms."""

from collections.abc import Callable, Iterator
from datetime import date
from itertools import groupby

from engine.auction.rules import Proposals
from engine.decision import Decision
from engine.rules.edition import Edition
from engine.rules.sections import Section
from schemas.auction_registers import Agreement, Auction, Order
from schemas.records import Between
from schemas.surveillance import ReviewedTrade
from schemas.values import opposite

Tape = Callable[[Decision, date], Iterator[ReviewedTrade]]
"""The market's trades from a day until today."""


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


_TAPES: dict[type[Section], Tape] = {Proposals: _agreements}


def tapes_of(rules: Edition) -> list[Tape]:
    return [tape for section, tape in _TAPES.items() if section in rules]
