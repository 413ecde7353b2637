"""What is kept of an auction: its mini-sessions, orders, refused orders and agreements."""

from datetime import date as Date
from enum import StrEnum, auto
from typing import Literal

from schemas.auction.commands import Holdings, RegistryPaper, Terms
from schemas.commands import Breach
from schemas.records import Record
from schemas.values import Exact, Model, Moment, Side

AuctionStatus = Literal["scheduled", "open", "accomplished", "failed", "withdrawn", "declined", "cancelled"]
UNFINISHED: tuple[AuctionStatus, ...] = ("scheduled", "open")
OrderStatus = Literal["live", "executed", "partially_executed", "annulled"]


class Auction(Record, Terms):
    """One mini-session."""

    register_name = "auctions"
    key_fields = ("market", "id", "session")
    indexes = (("market", "date"), ("market", "status"))

    id: str
    """The client's code, a dot and the proposal's ref."""
    session: int
    """The mini-session's number under its proposal, from 1."""
    client: str
    """The code of the member who proposed it."""
    client_name: str
    """That member's name."""
    clients: list[str] = []
    """The codes of all its clients: several in a joint auction."""
    client_names: list[str] = []
    """Their names."""
    unconfirmed: list[str] = []
    """The clients of a joint auction who have yet to confirm it."""
    confirm_by: Moment | None = None
    """When their confirmations are due."""
    commodity_name: str
    """The commodity's name in the market's list."""
    commodity_group: str = "goods"
    """The commodity's group in that list."""
    commodity_classifier: str | None = None
    """The commodity's code in the state classifier."""
    unit: str
    """What the commodity is measured in."""
    currency: str
    """The currency of prices."""
    rate: Exact | None = None
    """What one unit of that currency was worth in the market's, when the mini-session opened."""
    price_at_start: Exact | None = None
    """The opening price when the mini-session opened. `opening_price` is the one that holds now."""
    improves_at: Moment | None = None
    """When the opening price is next improved."""
    status: AuctionStatus
    """How far the auction has come."""
    opens_at: Moment
    """When the mini-session opens."""
    closes_at: Moment
    """When it closes, with the prolongations so far."""
    closed_at: Moment | None = None
    """When it closed."""
    postponed_until: Moment | None = None
    """If trading was suspended at its start: when it is cancelled, unless it is given a new time."""
    interrupted: bool = False
    """Whether a suspension or an outage ended it."""
    reason: str | None = None
    """Why it failed or was not held."""
    edition: str
    """The hash of the rules that it runs under."""

    def shares(self) -> dict[str, int]:
        """Each client's lots."""
        return dict(sorted(self.joint.items())) if self.joint else {self.client: self.lots}


class LaterChange(Model):
    """A change to a series that came too late for its current auction."""

    since: Date
    auction: Auction
    """The first auction that it applies to. One that is not scheduled ends the series."""
    lasting: bool = True
    """Whether the auctions after that one are like it."""


class StandingProposal(Record):
    """What a proposal's mini-sessions are made from."""

    register_name = "auction_proposals"
    key_fields = ("market", "auction")

    auction: str
    session: int
    """The current mini-session."""
    pattern: Auction
    """The auction as it was proposed or last amended, before any transaction of the client."""
    changes: list[LaterChange] = []


class Mandate(Record):
    """What the exchange needs in order to file a client's orders for it. It is not public."""

    register_name = "auction_mandates"
    key_fields = ("market", "auction", "client")

    auction: str
    client: str
    name: str
    key_id: str | None
    paper: RegistryPaper | None = None
    holdings: Holdings | None = None
    """What the registry last said of the client."""
    holdings_on: Date | None = None


class Filing(Record):
    """What registered and refused orders have in common."""

    id: str
    """The code that the exchange gave the order on receipt."""
    auction: str
    """The auction's id."""
    session: int
    """The mini-session's number."""
    number: int
    """A registered order's place in its mini-session; a refused one's entry in the journal."""
    date: Date
    """The day of filing."""
    filed_at: Moment
    """When it was filed."""
    member: str
    """The code of the member who filed it."""
    key_id: str | None
    """The identifier of the key that signed it."""
    ref: str | None
    """The member's own name for it. A client's order has none."""


class Order(Filing):
    """A row of the register of orders. The exchange files the client's own when the auction closes."""

    register_name = "auction_orders"
    party_fields = ("member",)
    key_fields = ("market", "auction", "session", "number")
    indexes = (("market", "member", "date"),)

    exchange: str
    """The organiser of trading."""
    auction_side: Side
    """Whether the auction is a sale or a purchase."""
    client: str
    """The client's code; in a joint auction all the clients', with commas."""
    client_name: str
    """The client's name, or the clients' names."""
    member_name: str
    """The name of the member who filed it."""
    type: Literal["direct"] = "direct"
    """Every order is addressed to a counterparty."""
    side: Side
    """The order's direction."""
    commodity_name: str
    """The commodity."""
    lots: int
    """The number of lots."""
    quantity: Exact
    """Those lots in units of the commodity."""
    balance_lots: int
    """The lots that were not executed."""
    price: Exact
    """The price per unit."""
    value: Exact
    """Quantity times price."""
    currency: str
    """The currency of the price."""
    status: OrderStatus
    """What became of the order."""
    ended_at: Moment | None = None
    """When it was executed or annulled."""
    annulment_reason: str | None = None
    """Why it, or its balance, was annulled."""
    counterparty: str
    """The code of the member to whom it is addressed."""
    counterparty_name: str
    """That member's name."""


class RefusedOrder(Filing):
    """Kept with its reasons, outside the register of orders."""

    register_name = "auction_refusals"
    key_fields = ("market", "auction", "session", "number")
    indexes = (("market", "member", "date"),)

    lots: int | None
    price: Exact | None
    improves: str | None
    breaches: list[Breach]


class Agreement(Record):
    """A row of the register of agreements. Each agreement has two: the buyer's and the seller's."""

    register_name = "auction_agreements"
    key_fields = ("market", "auction", "session", "number", "side")
    indexes = (("market", "member", "date"), ("market", "date"), ("market", "id"))

    id: str
    """The agreement's number in the market."""
    auction: str
    session: int
    number: int
    exchange: str
    auction_side: Side
    date: Date
    registered_at: Moment
    side: Side
    member: str
    member_name: str
    key_id: str | None
    order: str
    """The id of this party's order."""
    order_ref: str | None
    counterparty: str
    counterparty_name: str
    commodity: str
    commodity_name: str
    delivery_basis: str
    delivery_terms: str
    lots: int
    quantity: Exact
    unit: str
    price: Exact
    value: Exact
    currency: str
    rate: Exact
    """Units of the market's currency for one unit of `currency`."""
    fee: Exact
    """This party's exchange fee, in the market's currency."""


class BidTaken(Model):
    order: str
    closes_at: Moment


class Concluded(Model):
    """An agreement, as the workflow's history shows it."""

    id: str
    buyer: str
    seller: str
    lots: int
    price: Exact


class Closed(Model):
    status: AuctionStatus
    breaches: list[Breach] = []
    """Why the auction failed."""
    agreements: list[Concluded] = []


class ShownOrder(Model):
    """An order in the auction room. Who filed it is there only for those who may know."""

    number: int
    filed_at: Moment
    lots: int
    price: Exact
    status: OrderStatus
    winning_lots: int | None
    """What it would win if the auction closed now, or did win. Null while bids are sealed."""
    full: Order | None = None


class AuctionMoment(StrEnum):
    CONFIRMATIONS_DUE = "confirm"
    START = "open"
    POSTPONEMENT_ENDS = "lapse"
    IMPROVEMENT = "improve"
    CLOSE = "close"


class AuctionStep(StrEnum):
    DECLINE_UNCONFIRMED = auto()
    OPEN_MINI_SESSION = auto()
    CALL_OFF_MINI_SESSION = auto()
    IMPROVE_OPENING_PRICE = auto()
    CLOSE_MINI_SESSION = auto()
