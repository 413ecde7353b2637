"""What the rules of an auction can ask about, at each of its steps."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Annotated

from engine.allocation.rules import Contending
from engine.rules.facts import ABSENT, Later
from schemas.auction.commands import Bid, Holdings, RegistryPaper, Terms
from schemas.auction.registers import Auction, Order
from schemas.members.admission import Member
from schemas.values import Code, Model, Side, Text

Now = Annotated[datetime, "When the command arrived."]
Sender = Annotated[Member | None, "Who sent the command, if a member of this market."]
TheAuction = Annotated[Auction, "The auction as it stands."]


class Commodity(Model):
    name: Text
    """The commodity's name."""
    unit: Text
    """What lot sizes are measured in and prices are quoted for."""
    group: Code = "goods"
    """A word by which rules tell kinds of commodity apart, such as grain."""
    classifier: Text | None = None
    """The commodity's code in the state classifier."""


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
class JointFacts:
    """A joint proposal, new or amended."""

    member: Sender
    proposal: Annotated[Terms, "The terms proposed."]
    clients: Annotated[list[str], "The codes of the clients that it names."]
    clients_lots: Annotated[int, "Their lots together."]
    newcomers: Annotated[list[str], "The clients whom an amendment would add."]


@dataclass(slots=True)
class ClientFacts:
    """One client of a proposal."""

    today: Annotated[date, "The day on which the proposal arrived."]
    proposal: Annotated[Terms, "The terms proposed."]
    commodity: Annotated[Commodity | None, "The commodity, if it is in the market's list."]
    code: Annotated[str, "The client's code."]
    client: Annotated[Member | None, "The client, if a member of this market."]
    lots: Annotated[int, "The client's own lots."]
    quantity: Annotated[Decimal, "Those lots in units of the commodity."]
    paper: Annotated[RegistryPaper | None, "The client's paper from the registry, if the proposal has one."]


@dataclass(slots=True)
class NoticeFacts:
    """A client of a joint auction confirms or recalls the authorised client."""

    now: Now
    sender: Annotated[str, "The sender's code."]
    auction: TheAuction


@dataclass(slots=True)
class TransactionFacts:
    """A client's transaction."""

    now: Now
    member: Sender
    auction: TheAuction
    orders: Annotated[int, "How many orders the mini-session has registered."]
    price: Annotated[Decimal | None, "The new opening price, if the transaction sets one."]
    lots: Annotated[int | None, "The new number of lots, if the transaction sets one."]
    paper: Annotated[RegistryPaper | None, "The client's paper from a registry, if the transaction sets the lots."] = (
        None
    )


@dataclass(slots=True)
class HoldingsFacts:
    """A registry says what a client holds."""

    today: Annotated[date, "The day on which it says so."]
    sender: Annotated[str, "The holder of the registry's key."]
    auction: TheAuction
    code: Annotated[str, "The member whom it speaks of."]


@dataclass(slots=True)
class OpeningFacts:
    """One client of a mini-session that is about to open."""

    auction: TheAuction
    commodity: Annotated[Commodity | None, "The commodity, if it is in the market's list on that day."]
    on_business_day: Annotated[bool, "Whether the day is a business day by the rules now in force."]
    rate: Annotated[Decimal | None, "The day's rate of the auction's currency, if there is one; 1 for the market's."]
    client: Annotated[Member | None, "The client."]
    quantity: Annotated[Decimal, "The client's own lots, in units of the commodity."]
    holdings: Annotated[Holdings | None, "What the registry has said of the client on that day."]


@dataclass(slots=True)
class ImprovementFacts:
    """A moment at which the opening price may be improved."""

    auction: TheAuction
    ordered_lots: Annotated[int, "The lots of all live orders."]


@dataclass(slots=True)
class ChangeFacts:
    """An amendment or a withdrawal. In a series, `auction` is the first that the change can reach."""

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
    cash: Annotated[Later[Decimal | None], "The member's free money."] = ABSENT
    lots_today: Annotated[Later[int | None], "The lots of the member's agreements today, in any auction."] = ABSENT


@dataclass(slots=True)
class LateBidFacts:
    """An order that was registered within the last step before the close."""

    auction: TheAuction
    order: Annotated[Order, "The order."]
    beats_best_price: Annotated[bool, "Whether its price is better than that of every earlier order."]
    best_lots_before: Annotated[int, "The volume of the best orders before it."]
    best_lots_after: Annotated[int, "The volume of the best orders with it."]
    wins: Annotated[Later[bool | None], "Whether it is now among the best orders, whatever they are ranked by."] = (
        ABSENT
    )


@dataclass(slots=True)
class CloseFacts:
    """A mini-session that has ended."""

    auction: TheAuction
    bidders: Annotated[int, "How many members had an order registered."]
    best_orders: Annotated[int, "How many orders would win."]
    best_lots: Annotated[int, "How many lots they would win."]
    price: Annotated[Decimal | None, "The worst price, for the client, that a winner would pay."] = None
    bid_lots: Annotated[int, "The lots of all live orders."] = 0


@dataclass(slots=True)
class FeeFacts:
    """One party to an agreement."""

    auction: TheAuction
    side: Annotated[Side, "Whether this party buys or sells."]
    lots: Annotated[int, "The agreement's lots."]
    value: Annotated[Decimal, "The agreement's value in the market's currency."]
    member: Annotated[Later[Member | None], "The party."] = ABSENT

    always_given = ("auction.rate",)


@dataclass(slots=True)
class AgreementFacts:
    """An agreement that was made."""

    auction: Annotated[Auction, "The auction at which it was made."]
    client: Annotated[Member | None, "The party who is the auction's client."]


@dataclass(kw_only=True)
class RankedOrderFacts(Contending):
    """A live order, when the best ones are chosen."""

    auction: TheAuction
    bid: Annotated[Order, "The order."]
    last_winner: Annotated[Order | None, "For `pays`: the winning order that ranks last."] = None


@dataclass(slots=True)
class BidWithdrawalFacts:
    """A member takes back a live order."""

    now: Now
    member: Sender
    auction: TheAuction
    order: Annotated[Order, "The order."]
