"""What the rules of a lot auction can ask about, at each of its steps."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Annotated

from engine.allocation.rules import Contending
from engine.members.parties import Now
from engine.rules.facts import ABSENT, Later
from schemas.lot_auction.commands import BidOnLot, LotAuctionTerms, LotTerms, PostponeLotAuction
from schemas.lot_auction.registers import AuctionLot, LotAuction, LotBid, PublicLot
from schemas.members.admission import Member
from schemas.members.sanctions import BanScope

TheAuction = Annotated[LotAuction, "The auction as it stands."]
TheTerms = Annotated[LotAuctionTerms, "The terms announced."]
Party = Annotated[Member, "On whose behalf the command was sent."]
Broker = Annotated[Member, "The trading participant who acts: the party itself, unless that is a client."]
Bans = Annotated[list[BanScope], "The suspensions in force on the party or its broker that could concern this auction."]
Free = Annotated[Decimal, "The party's money that is not blocked."]
ByInitiator = Annotated[bool, "Whether the sender is the participant who announced the auction."]


@dataclass(slots=True)
class AnnouncementFacts:
    """An application to hold an auction."""

    now: Now
    today: Annotated[date, "The day on which it arrived."]
    party: Party
    broker: Broker
    bans: Bans
    terms: TheTerms
    lots: Annotated[int, "The number of lots."]
    category_listed: Annotated[bool, "Whether the category is in the market's list."]
    agent_listed: Annotated[bool, "Whether the agent named is in the market's list."]
    on_business_day: Annotated[bool, "Whether the trading day is a business day."]
    business_days_ahead: Annotated[int, "The business days after today, up to and with the trading day; 30 at most."]
    quarter_ends: Annotated[date, "The last day of the trading day's quarter."]
    applications_due: Annotated[datetime, "When applications would close."]
    delivery_in_one_quarter: Annotated[bool, "Whether delivery begins and ends in the same quarter."]
    quarters_to_delivery: Annotated[int, "From the trading day's quarter to that of delivery: 0 is the same one."]
    quarters_from_today: Annotated[int, "From today's quarter to that of delivery."]
    repeated: Annotated[LotAuction | None, "The party's own auction that this one repeats."]
    deposit: Annotated[Decimal, "The deposits of all the lots together."]
    free: Free


@dataclass(slots=True)
class AnnouncedLotFacts:
    """One lot of an application to hold an auction."""

    terms: TheTerms
    lot: Annotated[LotTerms, "The lot."]
    goods_listed: Annotated[bool, "Whether its goods are in the category's list."]
    price_with_vat: Annotated[Decimal, "Its starting price per unit, with VAT."]
    average_price: Annotated[Decimal | None, "In a reverse auction: the goods' average this quarter, or else last."]
    earlier: Annotated[PublicLot | None, "The lot with the same ref in the auction that this one repeats."]
    offered_again: Annotated[bool, "Whether that lot is on offer, or has been won, in another repeat."] = False


@dataclass(slots=True)
class LotWithdrawalFacts:
    """The initiator withdraws its auction."""

    now: Now
    auction: TheAuction
    by_initiator: ByInitiator
    deadline: Annotated[datetime, "When a withdrawal is due."]


@dataclass(slots=True)
class PostponementFacts:
    """Staff move an auction."""

    auction: TheAuction
    to: Annotated[PostponeLotAuction, "The new day and time."]
    opens_at: Annotated[datetime, "When bidding would open."]
    on_business_day: Annotated[bool, "Whether the new day is a business day."]


@dataclass(slots=True)
class StandingFacts:
    """A party that wants to bid."""

    auction: TheAuction
    party: Party
    broker: Broker
    bans: Bans


@dataclass(slots=True)
class ApplicationFacts:
    """An application for lots."""

    now: Now
    auction: TheAuction
    party: Party
    unknown_lots: Annotated[list[str], "The lots named that the auction does not have."]
    rejected_before: Annotated[bool, "Whether the exchange has rejected the party's application for this auction."]
    deposit: Annotated[Decimal, "What it would block: a buyer's deposits for lots that it has not applied for yet."]
    free: Free


@dataclass(slots=True)
class LeavingFacts:
    """An application is withdrawn, in whole or in part."""

    now: Now
    auction: TheAuction
    applied: Annotated[bool, "Whether the party has a standing application for every lot named."]


@dataclass(slots=True)
class ApprovalFacts:
    """The initiator of a reverse auction lists the sellers that it accepts."""

    auction: TheAuction
    by_initiator: ByInitiator
    strangers: Annotated[list[str], "Those on the list who have not applied, once the initiator may know that."]


@dataclass(slots=True)
class QuorumFacts:
    """A deadline of a reverse auction has come."""

    auction: TheAuction
    sellers: Annotated[int, "How many sellers are still in."]


@dataclass(slots=True)
class UnpaidFacts:
    """The agent reports who has not paid its fee."""

    now: Now
    auction: TheAuction
    deadline: Annotated[datetime, "When the report is due."]


@dataclass(slots=True)
class LotOpeningFacts:
    """Bidding is to open."""

    auction: TheAuction
    on_business_day: Annotated[bool, "Whether the trading day is still a business day."]


@dataclass(slots=True)
class LotBidFacts:
    """A bid."""

    auction: TheAuction
    bid: Annotated[BidOnLot, "The bid as it was sent."]
    lot: Annotated[PublicLot, "The lot before the bid."]
    admitted: Annotated[bool, "Whether the sender has an admitted application for this lot and this party."]
    suspended: Annotated[bool, "Whether the membership of that party or of the sender is suspended or ended."]
    gain_on_start: Annotated[Decimal, "How far the bid is above the starting value; in a reverse auction, below."]
    gain_on_last: Annotated[Decimal | None, "The same against the last bid, once there is one."]
    member: Annotated[Later[Member | None], "The party for whom the bid is made."] = ABSENT
    cash: Annotated[Later[Decimal | None], "That party's free money."] = ABSENT
    lots_led: Annotated[Later[int | None], "The auction's other open lots that the party leads."] = ABSENT
    lots_won: Annotated[Later[int | None], "The auction's lots that the party has won."] = ABSENT


@dataclass(kw_only=True)
class RankedLotBidFacts(Contending):
    """A participant's best bid on a lot that closes."""

    auction: Annotated[LotAuction, "The auction."]
    lot: Annotated[AuctionLot, "The lot."]
    bid: Annotated[LotBid, "The bid."]
    last_winner: Annotated[LotBid | None, "For `pays`: the winning bid."] = None
