"""An auction of many unlike lots, each sold whole and on its own clock: its commands."""

from typing import Annotated, Any, Literal

from pydantic import AfterValidator, ConfigDict, Field

from schemas.commands import Command
from schemas.interventions.suspensions import WithCause
from schemas.members.signatures import Signable
from schemas.process import ProcessId
from schemas.values import Code, Day, Figure, Id, Model, Ref, Side, Text, TimeOfDay

MOST_LOTS = 1000


def lot_auction_process(market: str, auction: str) -> ProcessId:
    return ProcessId(market=market, kind="lot_auction", name=auction)


class LotTerms(Model):
    ref: Ref
    """The lot's name within its auction."""
    goods: Code
    """The code of its goods in the category's list."""
    quantity: Figure
    """How much it holds, in the category's unit."""
    unit_price: Figure
    """The starting price of one unit."""
    warehouse: Text
    """Where the goods lie, or are to be delivered."""


def _named_once(lots: list[LotTerms]) -> list[LotTerms]:
    seen: set[str] = set()
    for lot in lots:
        if lot.ref in seen:
            raise ValueError(f"two lots are named '{lot.ref}'")
        seen.add(lot.ref)
    return lots


class LotAuctionTerms(Model):
    category: Code
    """The code of the goods' category in the market's list."""
    side: Side
    """Whether the initiator sells (a forward auction) or buys (a reverse one)."""
    type: Literal["general", "additional"] = "general"
    """An additional auction is held at shorter notice."""
    repeats: Id | None = None
    """The auction whose unsold lots this one offers again, under the same refs."""
    date: Day
    """The trading day."""
    start: TimeOfDay = Field(alias="from")
    """When bidding opens, in the market's zone."""
    step: Figure
    """The bidding step, on the value of a whole lot."""
    region: Code
    """The region of the goods."""
    delivery_from: Day
    """The first day of delivery."""
    delivery_to: Day
    """The last day of delivery."""
    vat_included: bool = True
    """Whether prices include VAT."""
    performance_percent: Figure | None = None
    """The buyer's deposit for performing the agreement, in percent of the starting value, if one is asked."""
    inspection_required: bool = False
    """Whether buyers must first inspect the goods at the warehouse."""
    agreement_form: Text | None = None
    """The form of agreement that the initiator proposes, where there is no standard one."""
    agent: Code | None = None
    """The exchange's agent for this auction, if it has one."""


class ForClient(Command):
    client: Code | None = None
    """The client for whom you act. Leave it out to act for yourself."""


_ANNOUNCEMENT: dict[str, Any] = {
    "ref": "march",
    "category": "untreated_timber",
    "side": "sell",
    "date": "2027-03-10",
    "from": "10:00",
    "step": "1000",
    "region": "Zhytomyr",
    "delivery_from": "2027-03-15",
    "delivery_to": "2027-03-31",
    "lots": [{"ref": "1", "goods": "oak", "quantity": "20", "unit_price": "5000", "warehouse": "Lower yard"}],
}


class AnnounceLots(Signable, ForClient, LotAuctionTerms):
    """The auction's id will be your code, a dot and this `ref`."""

    model_config = ConfigDict(json_schema_extra={"examples": [_ANNOUNCEMENT]})
    do = "announce"

    lots: Annotated[list[LotTerms], Field(max_length=MOST_LOTS), AfterValidator(_named_once)]


class WithdrawLotAuction(Command):
    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "withdraw-1"}]})
    do = "withdraw"


class CancelLotAuction(Command):
    """Before the opening this declines the auction. After it, lots that have been won stay won."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "stop-1", "reason": "Air raid alert"}]})
    do = "cancel"
    roles = ("staff",)

    reason: Text


class PostponeLotAuction(WithCause):
    """Move an auction that has not opened. Applications and their deposits stand."""

    model_config = ConfigDict(
        json_schema_extra={
            "examples": [{"ref": "later-1", "date": "2027-03-11", "from": "10:00", "reason": "No power"}]
        }
    )
    do = "postpone"

    date: Day
    """The new trading day."""
    start: TimeOfDay = Field(alias="from")
    """When bidding opens on it."""
    reason: Text
    """What the participants are told."""


class ChangeOfSession(WithCause):
    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "board-9", "reason": "Minutes No. 9"}]})

    reason: Text
    """What the participants are told."""


class SuspendSession(ChangeOfSession):
    """Stop the bidding and the lots' clocks."""

    do = "suspend_session"


class ResumeSession(ChangeOfSession):
    """End one suspension. Bidding goes on once none stands."""

    do = "resume_session"


LotRefs = Annotated[list[Ref], Field(min_length=1, max_length=MOST_LOTS)]


class ApplyForLots(Signable, ForClient):
    """A later application adds its lots to the earlier ones."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "apply-1", "lots": ["1"]}]})
    do = "apply"

    lots: LotRefs


class WithdrawApplication(ForClient):
    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "leave-1", "lots": ["1"]}]})
    do = "withdraw_application"

    lots: LotRefs | None = None
    """Leave it out to withdraw from every lot."""


class ApproveSellers(Command):
    """The initiator's list for a reverse auction. A later list replaces it."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "list-1", "sellers": ["FOREST", "GROVE"]}]})
    do = "approve_sellers"

    sellers: list[Code] = Field(max_length=1000)


class ReportUnpaid(Command):
    """The agent's list of trading participants who have not paid it the data processing fee."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "agent-1", "members": ["MILL"]}]})
    do = "report_unpaid"
    roles = ("staff",)

    members: list[Code] = Field(min_length=1, max_length=1000)


class BidOnLot(ForClient):
    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "bid-1", "lot": "1", "price": "101000"}]})
    do = "bid"

    lot: Ref
    """The lot's ref."""
    price: Figure
    """The value offered for the whole lot."""
