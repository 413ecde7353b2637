"""An auction of identical lots that one client proposes and many members bid in: its commands."""

from typing import Annotated, Any, Literal

from pydantic import ConfigDict, Field

from schemas.commands import Actor, Command
from schemas.process import ProcessId
from schemas.values import Code, Count, Day, Figure, Model, Ref, Side, Text, TimeOfDay


def auction_id(client: str, ref: str) -> str:
    return f"{client}.{ref}"


def auction_process(market: str, auction: str) -> ProcessId:
    return ProcessId(market=market, kind="auction", name=auction)


def upload_process(market: str, client: str) -> ProcessId:
    return ProcessId(market=market, kind="proposal_upload", name=client)


class Prolongation(Model):
    step_minutes: Count = Field(ge=1, le=1440)
    """How much each prolongation adds, and how close to the end a bid must come to cause one."""
    period_minutes: Count = Field(ge=1, le=1440)
    """The most that all prolongations together may add."""


class Improvement(Model):
    start: TimeOfDay = Field(alias="from")
    """When the opening price is first improved."""
    end: TimeOfDay = Field(alias="to")
    """When the improvements end."""
    step: Figure
    """How much each one lowers the price of a sale, or raises that of a purchase."""


class RegistryPaper(Model):
    """What the registry that records a commodity has issued to a client."""

    kind: Literal["extract", "account"]
    """An extract shows what the client owns; a certificate of account, that it has an account."""
    number: Text
    """The paper's own number."""
    issued_on: Day
    """The day of its issue."""
    quantity: Figure | None = None
    """What an extract shows, in the commodity's unit."""


class Terms(Model):
    commodity: Code
    """The commodity's code in the market's list."""
    side: Side
    """Whether the client sells or buys."""
    date: Day
    """The trading day."""
    start: TimeOfDay = Field(alias="from")
    """When the mini-session opens, in the market's zone."""
    end: TimeOfDay = Field(alias="to")
    """When the mini-session closes, unless it is prolonged."""
    lots: Count
    """The number of lots on offer."""
    lot_size: Figure
    """Units of the commodity in one lot."""
    opening_price: Figure
    """The worst price per unit that the client will take."""
    price_step: Figure
    """The least difference between two prices."""
    delivery_basis: Text
    """The place of delivery."""
    delivery_terms: Text
    """The period and other terms of delivery."""
    min_bidders: Count | None = None
    """How many members must bid for the auction to count, if the client names a number."""
    export: bool = False
    """Whether the goods are to leave the country."""
    prolong: Prolongation | None = None
    """Automatic prolongation, if the client asks for it."""
    improve: Improvement | None = None
    """Automatic improvement of the opening price, if the client asks for it."""
    series: Literal["best_price", "average_price"] | None = None
    """Holds the auction on every business day from `date`, each opening at this price of the one before."""
    joint: Annotated[dict[Code, Count], Field(max_length=100)] | None = None
    """The lots of each client of a joint auction, the sender included."""
    currency: Code | None = None
    """The currency of prices, if it is not the market's."""
    delivery_basis_code: Code | None = None
    """The code of the place of delivery, if it has one."""
    delivery_control: bool = False
    """Whether a registry transfers the goods on the exchange's word."""
    unit_numbers: list[Text] = Field([], max_length=20)
    """The registry's numbers of the units on offer."""


class Proposal(Terms):
    """The public terms, with what only the exchange sees."""

    papers: dict[Code, RegistryPaper] = Field({}, max_length=100)
    """Each client's paper from the registry, for commodities that need one."""


_TERMS: dict[str, Any] = {
    "commodity": "wheat",
    "side": "sell",
    "date": "2027-03-10",
    "from": "11:00",
    "to": "11:10",
    "lots": 10,
    "lot_size": "100",
    "opening_price": "15000",
    "price_step": "50",
    "delivery_basis": "Novorossiysk, CPT",
    "delivery_terms": "Within 30 days",
    "prolong": {"step_minutes": 2, "period_minutes": 10},
}


class Propose(Command, Proposal):
    """The auction's id will be your code, a dot and this `ref`."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "wheat", **_TERMS}]})
    do = "propose"


class Amend(Command, Proposal):
    """The whole proposal, as amended. In a series, `date` and `opening_price` are those of its next auction."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "amend-1", **_TERMS, "lots": 12}]})
    do = "amend"


class Withdraw(Command):
    """The notice that withdraws the proposal, and so ends a series."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "withdraw-1"}]})
    do = "withdraw"


class Decline(Command):
    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "no-1", "reason": "The session is full"}]})
    do = "decline"
    roles = ("staff",)

    reason: Text


class Confirm(Command):
    """A client of a joint auction chooses the sender of the proposal as the authorised client."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "confirm-1"}]})
    do = "confirm"


class Recall(Command):
    """A client of a joint series recalls the authorised client, which ends the series."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "recall-1"}]})
    do = "recall"


class ClientTransaction(Command):
    """Changes one mini-session, and no other of its series."""

    session: Count | None = None
    """The mini-session that you mean. If another is current, the transaction is refused."""


class SetOpeningPrice(ClientTransaction):
    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "price-1", "price": "14900"}]})
    do = "set_price"

    price: Figure


class SetLots(ClientTransaction):
    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "lots-1", "lots": 8}]})
    do = "set_lots"

    lots: Count


class WithdrawSession(ClientTransaction):
    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "not-today-1"}]})
    do = "withdraw_session"


class Holdings(Model):
    has_account: bool = True
    """Whether the member has an open account in the registry."""
    marked: Figure
    """The units that it has marked for trading."""


class ConfirmHoldings(Command, Holdings):
    """The registry says what a seller holds."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "doc-17", "member": "AGRO", "marked": "1000"}]})
    do = "confirm_holdings"
    roles = ("registry",)

    member: Code


class Bid(Command):
    """An order. Without lots or a price it is refused, and kept as refused."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "bid-1", "lots": 4, "price": "15100"}]})
    do = "bid"

    lots: Count | None = None
    """The number of lots."""
    price: Figure | None = None
    """The price per unit of the commodity."""
    improves: Ref | None = None
    """The ref of the member's earlier order that this one replaces."""


class WithdrawBid(Command):
    """Takes back a live order, where the rules allow that."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "back-1", "order": "bid-1"}]})
    do = "withdraw_bid"

    order: Ref
    """The ref of the member's order."""


class UploadedRow(Model):
    row: int
    proposal: Propose


class UploadProposals(Command):
    """The proposals of one file. All are taken, or none."""

    do = "upload_proposals"

    rows: list[UploadedRow]


class Uploaded(Model):
    auctions: list[str]


class EnterProposal(Command):
    """A proposal that has passed its checks as part of a file."""

    do = "enter_proposal"
    roles = ("process",)

    proposal: Propose
    client: Actor
