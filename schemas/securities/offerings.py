"""An offering: one member, the offeror, places securities with the others or buys them back."""

from datetime import date
from enum import StrEnum, auto
from typing import Any, Literal

from pydantic import ConfigDict, Field

from schemas.commands import Command
from schemas.process import ProcessId
from schemas.records import Record
from schemas.securities.commands import OnBehalf
from schemas.securities.registers import Funded
from schemas.values import Code, Count, Day, Exact, Figure, Model, Moment, Ref, Side, TimeOfDay

Method = Literal["auction", "bookbuilding", "fixed price"]
OfferingStatus = Literal["scheduled", "open", "awaiting cut-off", "accomplished", "failed", "cancelled"]


def offering_process(market: str, offering: str) -> ProcessId:
    return ProcessId(market=market, kind="offering", name=offering)


class OpenOffering(Command):
    roles = ("staff",)

    instrument: Code
    mode: Code | None = None
    """The trading mode; that of auctions if it is left out."""
    method: Method | None = None
    """The mode's first method if it is left out."""
    lots: Count
    date: Day
    start: TimeOfDay = Field(alias="from")
    end: TimeOfDay = Field(alias="to")
    last_date: Day | None = None
    """The day on which bids end, if that is a later one."""
    price: Figure | None = None
    """The price of bookbuilding, or the fixed price."""
    settlement_code: Code | None = None


_TERMS: dict[str, Any] = {"instrument": "OFZ26240", "lots": 1000, "date": "2027-03-10", "from": "12:00", "to": "12:30"}


class OpenPlacement(OpenOffering):
    """The `ref` becomes the offering's id."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "issue-1", "seller": "ISSUER", **_TERMS}]})
    do = "open_placement"

    seller: Code


class OpenRedemption(OpenOffering):
    """The `ref` becomes the offering's id."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "buyback-1", "buyer": "ISSUER", **_TERMS}]})
    do = "open_redemption"

    buyer: Code
    exchange_for: Ref | None = None
    """A placement. This is then an exchange: a member may sell back only as much as it bought there."""


class CallOffOffering(Command):
    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "off-1"}]})
    do = "call_off"
    roles = ("staff",)


class Subscribe(Command, OnBehalf):
    """A bid in an offering: to buy in a placement, to sell in a redemption."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "bid-1", "lots": 300, "price": "99.50"}]})
    do = "bid"

    lots: Count = 0
    """The number of lots. A non-competitive bid has none."""
    price: Figure | None = None
    """The price. Where the offering has its own, this can be left out."""
    amount: Figure | None = None
    """The money that a non-competitive bid may spend, with accrued interest and fees."""
    rate: Figure | None = None
    """In bookbuilding, the lowest coupon rate that the member will take."""


class CutOff(Command, OnBehalf):
    """The offeror's one order, which fills the bids and ends the offering."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "cut-1", "price": "98.70"}]})
    do = "cut_off"

    price: Figure | None = None
    """In an auction, the worst price that is filled."""
    rate: Figure | None = None
    """In bookbuilding, the coupon rate."""
    lots: Count | None = None
    """How many lots to fill at most; all that are on offer if this is left out."""


class AcceptBid(Command, OnBehalf):
    """The offeror fills one bid, in whole or in part."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "yes-1", "member": "BANK", "order": "bid-1"}]})
    do = "accept"

    member: Code
    order: Ref
    lots: Count | None = None


class Offering(Record):
    register_name = "offerings"
    key_fields = ("market", "id")

    id: str
    """The offering's id."""
    instrument: str
    """The security."""
    mode: str
    """The trading mode."""
    method: Method
    """How bids are chosen."""
    offeror: str
    """The member that sells in a placement, or buys in a redemption."""
    side: Side
    """The offeror's side."""
    lots: int
    """The lots on offer."""
    price: Exact | None
    """The price of bookbuilding, or the fixed price."""
    settlement_code: str
    """When its trades settle."""
    exchange_for: str | None
    """The placement that makes this redemption an exchange."""
    last_date: date
    """The day on which bids end."""
    opens_at: Moment
    """When bids begin."""
    closes_at: Moment
    """When bids end."""
    cut_off_by: Moment
    """When the offeror's time to fill them ends."""
    edition: str
    """The hash of the rules that it is held under."""
    status: OfferingStatus = "scheduled"
    """Its state."""
    filled_lots: int = 0
    """The lots that have traded."""
    cut_off_price: Exact | None = None
    """The offeror's price."""
    cut_off_rate: Exact | None = None
    """The coupon rate that bookbuilding fixed."""
    average_price: Exact | None = None
    """The average price of the competitive bids that were filled."""
    closed_at: Moment | None = None
    """When it ended."""


class OfferingBid(Funded):
    register_name = "offering_bids"
    indexes = (("market", "board", "number"),)

    rate: Exact | None
    """In bookbuilding, the lowest coupon rate that the member will take."""


class ShownBid(Model):
    """A line of the register of bids."""

    number: int
    at: Moment
    member: str
    ref: str
    lots: int
    price: Exact | None
    amount: Exact | None
    rate: Exact | None
    traded: int
    status: str


class OfferingMoment(StrEnum):
    START = "open"
    END_OF_BIDS = "close"
    CUT_OFF_DUE = "lapse"


class OfferingStep(StrEnum):
    OPEN_BIDDING = auto()
    CLOSE_BIDDING = auto()
    WITHDRAW_BIDS = auto()
