"""What is kept of a lot auction: its announcement, lots, applications and bids, and the prices that result."""

from enum import StrEnum, auto
from typing import Literal

from schemas.auction.registers import AuctionStatus
from schemas.lot_auction.commands import LotAuctionTerms, LotTerms
from schemas.records import Record
from schemas.values import Exact, Model, Moment


class TradingParty(Model):
    """A buyer or a seller."""

    code: str
    """Its member's code, which also names its account."""
    name: str
    """Its legal name."""
    resident: bool
    """Whether it is a resident."""
    broker: str
    """The trading participant that acts for it: itself, unless it is a client."""


class LotAuction(Record, LotAuctionTerms):
    """The announcement, and how far the auction has come. It is public."""

    register_name = "lot_auctions"
    key_fields = ("market", "id")
    indexes = (("market", "date"), ("market", "status"), ("market", "closed_at"))

    id: str
    """The code of the participant who announced it, a dot and the announcement's ref."""
    initiator: TradingParty
    """On whose behalf it is held."""
    category_name: str
    """The category's name in the market's list."""
    unit: str
    """What quantities are measured in."""
    currency: str
    """The currency of prices."""
    lots: int
    """The number of lots."""
    status: AuctionStatus
    """How far the auction has come. It is accomplished if any lot was won."""
    awaits: Literal["applications", "approval"] | None = None
    """What a reverse auction still needs before its sellers are admitted."""
    announced_at: Moment
    """When it was registered."""
    applications_due: Moment
    """When applications close."""
    approval_due: Moment | None = None
    """When the initiator of a reverse auction must have approved its sellers."""
    approved_at: Moment | None = None
    """When it last sent its list."""
    opens_at: Moment
    """When bidding opens."""
    suspended_at: Moment | None = None
    """Since when its lots' clocks have stood still, while the session is suspended."""
    suspension_lapses_at: Moment | None = None
    """When its open lots are cancelled, unless it has resumed."""
    paused_seconds: int = 0
    """How long earlier suspensions have lasted."""
    closed_at: Moment | None = None
    """When its last lot closed."""
    reason: str | None = None
    """Why it failed or was not held."""
    edition: str
    """The hash of the rules that it runs under."""


class PublicLot(LotTerms):
    auction: str
    """The auction's id."""
    number: int
    """The lot's place in the announcement, from 1."""
    goods_name: str
    """The name of its goods in the category's list."""
    starting_value: Exact
    """Quantity times the starting price."""
    deposit: Exact
    """What is blocked on the buyer's account for this lot."""
    performance_deposit: Exact
    """What the buyer must have blocked besides, while it performs the agreement."""
    status: AuctionStatus
    """How far the lot has come. It fails if nobody bids."""
    closes_at: Moment
    """When it closes, or closed, with the extensions so far."""
    bids: int = 0
    """How many bids it has had."""
    price: Exact | None = None
    """The last bid, which is the best."""


class AuctionLot(Record, PublicLot):
    register_name = "lot_auction_lots"
    key_fields = ("market", "auction", "number")

    leader: str | None = None
    """On whose behalf the best bid was made; once the lot has closed, who won it."""
    deal: str | None = None
    """The deal that it became part of."""


class LotInRoom(PublicLot):
    """A lot as one participant sees it."""

    next_price: Exact | None
    """The nearest price that would beat the last bid, while the lot is open."""
    applied_for: list[str]
    """Who among you and your clients is admitted to it."""
    leader: str | None
    """Who made the last bid, if you may know."""


class LotApplication(Record):
    """One party's application for lots of one auction."""

    register_name = "lot_applications"
    key_fields = ("market", "auction", "member")
    indexes = (("market", "member"), ("market", "broker"))

    auction: str
    member: str
    """On whose behalf it was filed."""
    broker: str
    """The trading participant who filed it."""
    name: str
    resident: bool
    lots: list[str]
    status: Literal["filed", "approved", "admitted", "withdrawn", "rejected"]
    """A buyer is admitted at once. A seller's application is filed, approved by the initiator, and then admitted."""
    filed_at: Moment
    reason: str | None = None
    """Why it was rejected."""

    @property
    def stands(self) -> bool:
        return self.status not in ("withdrawn", "rejected")

    @property
    def party(self) -> TradingParty:
        return TradingParty(code=self.member, name=self.name, resident=self.resident, broker=self.broker)


class LotBid(Record):
    register_name = "lot_bids"
    key_fields = ("market", "auction", "lot", "number")

    auction: str
    """The auction's id."""
    lot: str
    """The lot's ref."""
    number: int
    """Its place among the lot's bids, from 1."""
    at: Moment
    """When it was registered."""
    price: Exact
    """For the whole lot."""
    member: str
    """On whose behalf it was made."""
    broker: str
    """Who sent it."""
    key_id: str | None
    """The key with which it was sent."""
    ref: str
    """The sender's name for it."""


class ShownLotBid(Model):
    lot: str
    number: int
    at: Moment
    price: Exact
    member: str | None
    """On whose behalf it was made, if you may know."""


class LotBidTaken(Model):
    lot: str
    number: int
    closes_at: Moment


class LotsClosed(Model):
    """What the workflow's history shows of a close."""

    won: int
    unsold: int
    still_open: int
    deals: list[str] = []


class AveragePrice(Record):
    """The weighted average price of one kind of goods, over deals for delivery in one quarter."""

    register_name = "average_prices"
    key_fields = ("market", "quarter", "category", "goods")
    shared = True

    quarter: str
    """Such as 2026-Q1."""
    category: str
    goods: str
    quantity: Exact
    value: Exact
    """With VAT."""
    price: Exact | None
    """Per unit, with VAT. Null if every deal was cancelled."""


LotAuctionStage = Literal["awaiting_applications", "awaiting_approval"] | AuctionStatus


class LotAuctionMoment(StrEnum):
    APPLICATIONS_DUE = "applications"
    APPROVAL_DUE = "approval"
    START = "open"
    LOT_CLOSE = "close"
    SUSPENSION_LAPSES = "lapse"


class LotAuctionStep(StrEnum):
    CLOSE_APPLICATIONS = auto()
    ADMIT_SELLERS = auto()
    OPEN_LOTS = auto()
    CLOSE_LOTS = auto()
    CANCEL_SUSPENDED_SESSION = auto()
