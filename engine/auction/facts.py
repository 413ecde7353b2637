"""What the rules of an auction can ask about, at each of its steps."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from typing import Annotated

from schemas.auction import Bid, Terms
from schemas.auction_registers import Auction, Order
from schemas.members import Member
from schemas.values import Model, Side, Text

Now = Annotated[datetime, "When the command arrived."]
Sender = Annotated[Member | None, "Who sent the command, if a member of this market."]
TheAuction = Annotated[Auction, "The auction as it stands."]


class Commodity(Model):
    name: Text
    """The commodity's name."""
    unit: Text
    """What lot sizes are measured in and prices are quoted for."""


@dataclass(slots=True)
class TermsFacts:
    """A proposal, new or amended."""

    now: Now
    member: Sender
    proposal: Annotated[Terms, "The terms proposed."]
    commodity: Annotated[Commodity | None, "The commodity, if it is in the market's list."]
    deadline: Annotated[datetime, "When proposals for that trading day are due."]
    on_business_day: Annotated[bool, "Whether the trading day is a business day."]


@dataclass(slots=True)
class ChangeFacts:
    """An amendment or a withdrawal."""

    now: Now
    member: Sender
    auction: TheAuction
    deadline: Annotated[datetime, "When such a change is due."]


@dataclass(slots=True)
class DeclineFacts:
    """Staff decline a proposal."""

    now: Now
    auction: TheAuction


@dataclass(slots=True)
class BidFacts:
    """A member's order."""

    now: Now
    member: Sender
    auction: TheAuction
    bid: Annotated[Bid, "The order as it was sent."]
    replaced: Annotated[Order | None, "The member's live order that this one improves."]
    replaced_lots: Annotated[int, "The lots of that order; 0 if there is none."]
    live_lots: Annotated[int, "The lots of all the member's live orders in this mini-session."]
    best_price: Annotated[Decimal | None, "The best price so far, once there is an order."]


@dataclass(slots=True)
class LateBidFacts:
    """An order that was registered within the last step before the close."""

    auction: TheAuction
    order: Annotated[Order, "The order."]
    beats_best_price: Annotated[bool, "Whether its price is better than that of every earlier order."]
    best_lots_before: Annotated[int, "The volume of the best orders before it."]
    best_lots_after: Annotated[int, "The volume of the best orders with it."]


@dataclass(slots=True)
class CloseFacts:
    """A mini-session that has ended."""

    auction: TheAuction
    bidders: Annotated[int, "How many members had an order registered."]
    best_orders: Annotated[int, "How many orders would win."]
    best_lots: Annotated[int, "How many lots they would win."]


@dataclass(slots=True)
class FeeFacts:
    """One party to an agreement."""

    auction: TheAuction
    side: Annotated[Side, "Whether this party buys or sells."]
    lots: Annotated[int, "The agreement's lots."]
    value: Annotated[Decimal, "The agreement's value in the market's currency."]
