"""What the rules of a securities market can ask about."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Annotated, Literal

from pydantic import Field

from engine.allocation.rules import Contending
from engine.rules.facts import ABSENT, Later
from engine.rules.sections import Cited
from schemas.members.admission import Member
from schemas.securities.clients import Functions, MemberClient
from schemas.securities.commands import EnterOrder, OrderKind, RegisterTrade
from schemas.securities.negotiation import NegotiatedKind
from schemas.securities.offerings import CutOff, Offering, OfferingBid, Subscribe
from schemas.securities.packages import PackageTerms
from schemas.values import Code, Count, Day, Figure, Model, Side, Text


class Coupon(Model):
    rate: Figure = Field(ge=0)
    """Percent a year."""
    accrues_from: Day
    """The first day of the first coupon period."""
    period_days: Count = Field(ge=1)
    """The length of each coupon period."""


class Security(Model):
    name: Text | None = None
    """The security's name."""
    lot: Count = Field(ge=1)
    """Securities in one lot."""
    tick: Figure = Field(gt=0)
    """The least difference between two prices."""
    previous_close: Figure | None = Field(None, gt=0)
    """The closing price to start from. Each day's close then takes its place, until this value is changed."""
    face: Figure | None = Field(None, gt=0)
    """A bond's face value. Its prices are in percent of this."""
    coupon: Coupon | None = None
    """A bond's coupon."""
    sector: Code = "ordinary"
    """Decides which modes it trades in."""
    evening: bool = False
    """Whether it trades in the additional session."""
    block_trading: bool = False
    """Whether it is on the list for block auctions."""
    qualified_only: bool = False
    """Whether it is meant for qualified investors."""
    credit_institutions_only: bool = False
    """Whether it is traded only among credit institutions."""


class ModeTerms(Cited):
    name: Text
    """The mode's name."""
    sectors: list[Code]
    """The sectors whose securities trade in it."""
    shares: bool = True
    """Whether shares trade in it."""
    bonds: bool = True
    """Whether bonds trade in it."""
    account_types: list[Code]
    """The types of account that may be used in it."""
    settlement_codes: list[Code] = Field(min_length=1)
    """The codes that its trades may have. The first is the default, and the only one in a book."""
    odd_lots: bool = False
    """Whether a lot is one security here."""
    most_value: Figure | None = None
    """The greatest value of one order, if there is one."""
    names_counterparty: bool = False
    """Whether the parties to a trade learn each other's names."""
    publishes_trades: bool = True
    """Whether other members see its trades."""

    def admits(self, security: Security) -> bool:
        return security.sector in self.sectors and (self.bonds if security.face else self.shares)


Now = Annotated[datetime, "When the command arrived."]
Sender = Annotated[Member | None, "Who places the order, if a member of this market."]
TheSecurity = Annotated[Security, "The security."]
TheMode = Annotated[ModeTerms, "The trading mode."]
TheOffering = Annotated[Offering, "The offering as it stands."]
InHours = Annotated[bool, "Whether it is a trading day, from its opening to its close."]
FacesOwn = Annotated[bool, "Whether the same beneficiary has an order on the other side."]


@dataclass(slots=True)
class AccrualFacts:
    """One bond, on the day on which a trade settles."""

    face: Annotated[Decimal, "The bond's face value."]
    coupon: Annotated[Coupon, "Its coupon."]
    days: Annotated[int, "The days since the coupon period began."]


@dataclass(slots=True)
class LimitFacts:
    """A security at the start of a day."""

    security: TheSecurity
    previous_close: Annotated[Decimal | None, "The last closing price."]


@dataclass(slots=True)
class RegistrationFacts:
    """An order or quote in any mode."""

    member: Sender
    security: TheSecurity
    mode: TheMode
    halted: Annotated[bool, "Whether staff have halted trading in the security."]
    side: Annotated[Side, "Whether the order buys or sells."]
    lots: Annotated[int, "Its lots; 0 if it gives none."]
    price: Annotated[Decimal | None, "Its price."]
    amount: Annotated[Decimal | None, "The money that an order by amount may spend."]
    value: Annotated[Decimal | None, "Its value in money, if it has a price."]
    settlement_code: Annotated[str, "Its settlement code."]
    client_code: Annotated[str | None, "The client's code that it gives."]
    client: Annotated[MemberClient | None, "That client, if the member has registered it."]
    resident: Annotated[bool, "Whether the client, or else the member, is a resident."]
    account_type: Annotated[str | None, "The type of its account, if the member has that account."]
    lowest_price: Annotated[Decimal | None, "Today's lower price limit."]
    highest_price: Annotated[Decimal | None, "Today's upper price limit."]
    asset: Annotated[str, "What it would pay or deliver: the currency, or the security."]
    needed: Annotated[Decimal | None, "How much of that it needs at most. Absent if nothing bounds its price."]
    free: Annotated[Decimal, "How much of that is free in its account."]


@dataclass(slots=True)
class DayFacts:
    """A book's day so far."""

    security: TheSecurity
    previous_close: Annotated[Decimal | None, "The last closing price before today."]
    last_price: Annotated[Decimal | None, "The price of today's last trade, outside periods with one price."]
    auction_price: Annotated[Decimal | None, "The price that the latest call found, if it found one."]
    closing_price: Annotated[Decimal | None, "Today's closing price, once the main session has ended."]
    average_price: Annotated[Decimal | None, "The weighted average price of today's trades."]
    late_average_price: Annotated[Decimal | None, "The same for the trades since the mode's `late_from`."]


@dataclass(slots=True)
class BookFacts:
    """An order for a book."""

    now: Now
    member: Sender
    security: TheSecurity
    mode: TheMode
    order: Annotated[EnterOrder, "The order as it was sent."]
    kind: Annotated[OrderKind, "The order's kind."]
    functions: Annotated[Functions, "The member's functions, if the order claims any."]
    trading: Annotated[Literal["continuous", "call", "closed"], "How the book trades now."]
    evening: Annotated[bool, "Whether this is the additional session."]
    period_price: Annotated[Decimal | None, "The price, in a period where every trade is at one."]
    crosses_own: Annotated[bool, "Whether it crosses the price of an order of the same beneficiary."]
    faces_own: FacesOwn
    main_book_in_discrete_auction: Annotated[bool, "In a block auction: whether the main mode holds a discrete one."]
    package_until: Annotated[datetime | None, "For an order from a package, the end of the package's window."]
    day: Annotated[Later[DayFacts | None], "The book's day so far."] = ABSENT
    live_orders: Annotated[Later[int | None], "How many orders the member has in this book."] = ABSENT


@dataclass(slots=True)
class CallFacts:
    """A call auction that has ended."""

    day: Annotated[DayFacts, "The book's day so far."]
    price: Annotated[Decimal | None, "The calculated price. Absent if nothing would trade at any."]
    limit_orders_cross: Annotated[bool, "Whether the best limit order to buy reaches the best to sell."]
    market_lots_left: Annotated[int, "The lots of market orders that the price would not fill."]
    members: Annotated[int, "How many members have orders in it."]
    demand: Annotated[int, "The securities in limit orders to buy."]
    supply: Annotated[int, "The securities in limit orders to sell."]
    average_bid: Annotated[Decimal | None, "The weighted average price of the limit orders to buy."]
    average_offer: Annotated[Decimal | None, "The weighted average price of the limit orders to sell."]


@dataclass(slots=True)
class NegotiationFacts:
    """A negotiated order or quote."""

    member: Sender
    kind: Annotated[NegotiatedKind, "The order's kind."]
    kinds_taken: Annotated[list[str], "The kinds that the mode takes."]
    in_hours: Annotated[bool, "Whether the mode trades now."]
    rests: Annotated[bool, "Whether what does not trade at once would wait."]
    only_rests: Annotated[str | None, "The one member whose orders may wait in this mode, if it has such a rule."]
    addressees_admitted: Annotated[bool, "Whether every member that it names is admitted."]
    reference: Annotated[str | None, "Its reference."]
    settlement_code: Annotated[str, "Its settlement code."]
    client: Annotated[MemberClient | None, "The client that it is for."]
    meets_own: Annotated[bool, "Whether it would trade with an order of the same beneficiary."]
    meets_own_account: Annotated[bool, "Whether it would trade with an order from the same account."]


@dataclass(slots=True)
class AnnouncementFacts:
    """An offering that staff open."""

    now: Now
    offering: TheOffering
    offeror: Annotated[Member | None, "The offeror, if a member of this market."]
    security: TheSecurity
    mode: TheMode
    admitted_to_mode: Annotated[bool, "Whether the security trades in the mode."]
    on_business_days: Annotated[bool, "Whether bids begin and end on business days."]
    lasts: Annotated[timedelta, "How long bids are taken."]
    exchanged: Annotated[Offering | None, "The offering named by `exchange_for`."]


@dataclass(slots=True)
class SubscriptionFacts:
    """A bid in an offering."""

    offering: TheOffering
    bid: Annotated[Subscribe, "The bid as it was sent."]
    on_business_day: Annotated[bool, "Whether today is a business day."]
    for_offeror: Annotated[bool, "Whether the bid is for the offeror itself."]
    value_bid: Annotated[Decimal, "In an exchange: the value of the member's bids, with this one."]
    value_bought: Annotated[Decimal, "In an exchange: the value that the member bought in the placement."]
    in_hours: InHours = True


@dataclass(slots=True)
class RetractionFacts:
    """A member cancels its bid in an offering."""

    offering: TheOffering


@dataclass(slots=True)
class AllotmentFacts:
    """The offeror fills or rejects bids."""

    member: Sender
    offering: TheOffering
    cut_off: Annotated[CutOff | None, "The cut-off, unless one bid is accepted or rejected."]
    on_business_day: Annotated[bool, "Whether today is a business day."]
    lots: Annotated[int, "The most lots that it is to fill."]
    faces_own: FacesOwn
    in_hours: InHours = True


@dataclass(slots=True)
class PackageFacts:
    """A package of orders."""

    now: Now
    member: Sender
    security: TheSecurity
    package: Annotated[PackageTerms, "The package as it was sent."]
    opens_at: Annotated[datetime, "When its window opens."]
    closes_at: Annotated[datetime, "When its window closes."]
    in_hours: Annotated[bool, "Whether the window lies within today's trading in the security."]
    planned_orders: Annotated[int, "How many orders it comes to."]


@dataclass(slots=True)
class DirectFacts:
    """A trade without orders."""

    request: Annotated[RegisterTrade, "The request as it was sent."]
    mode: TheMode
    settlement_code: Annotated[str, "Its settlement code."]
    buyer_account_type: Annotated[str | None, "Absent if the buyer is no member, or has no such account."]
    seller_account_type: Annotated[str | None, "Absent if the seller is no member, or has no such account."]
    cost: Annotated[Decimal, "What the buyer must pay."]
    buyer_cash: Annotated[Decimal, "The buyer's free money."]
    seller_securities: Annotated[Decimal, "The seller's free securities."]
    halted: Annotated[bool, "Whether trading in the security is halted."] = False
    in_hours: InHours = True


@dataclass(kw_only=True)
class RankedOfferingBidFacts(Contending):
    """A bid in an offering, at the cut-off."""

    offering: Annotated[Offering, "The offering."]
    bid: Annotated[OfferingBid, "The bid."]
    last_winner: Annotated[OfferingBid | None, "For `pays`: the winning bid that ranks last."] = None


@dataclass(slots=True)
class TradeFeeFacts:
    """One party to a trade."""

    member: Annotated[Later[Member | None], "The party."]
    security: TheSecurity
    mode: TheMode
    side: Annotated[Side, "Whether it buys or sells."]
    maker: Annotated[bool, "Whether its order was waiting, and the other came to it. In a call auction neither was."]
    lots: Annotated[int, "The trade's lots."]
    value: Annotated[Decimal, "Its value in money."]
