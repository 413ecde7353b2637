"""An auction of identical lots that one client proposes and many members bid in: its commands."""

from typing import Any

from pydantic import ConfigDict, Field

from schemas.commands import Command
from schemas.process import ProcessId
from schemas.values import Code, Count, Day, Figure, Model, Ref, Side, Text, TimeOfDay


def auction_id(client: str, ref: str) -> str:
    return f"{client}.{ref}"


def auction_process(market: str, auction: str) -> ProcessId:
    return ProcessId(market=market, kind="auction", name=auction)


class Prolongation(Model):
    step_minutes: Count = Field(ge=1, le=1440)
    """How much each prolongation adds, and how close to the end a bid must come to cause one."""
    period_minutes: Count = Field(ge=1, le=1440)
    """The most that all prolongations together may add."""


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


class Propose(Command, Terms):
    """The auction's id will be your code, a dot and this `ref`."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "wheat", **_TERMS}]})
    do = "propose"


class Amend(Command, Terms):
    """The whole proposal, as amended."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "amend-1", **_TERMS, "lots": 12}]})
    do = "amend"


class Withdraw(Command):
    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "withdraw-1"}]})
    do = "withdraw"


class Decline(Command):
    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "no-1", "reason": "The session is full"}]})
    do = "decline"
    roles = ("staff",)

    reason: Text


class Bid(Command):
    """An order. It cannot be withdrawn. Without lots or a price it is refused, and kept as refused."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "bid-1", "lots": 4, "price": "15100"}]})
    do = "bid"

    lots: Count | None = None
    """The number of lots."""
    price: Figure | None = None
    """The price per unit of the commodity."""
    improves: Ref | None = None
    """The ref of the member's earlier order that this one replaces."""
