"""Trades whose terms two members agree on."""

from typing import Literal

from pydantic import ConfigDict, Field

from schemas.commands import Command
from schemas.process import ProcessId
from schemas.securities.commands import OnBehalf, OrderStatus, board
from schemas.securities.registers import Funded
from schemas.values import Code, Count, Exact, Figure, Model, Moment, Ref, Side, Text

NegotiatedKind = Literal["addressed", "anonymous", "open", "quote"]


def negotiation_process(market: str, instrument: str, mode: str) -> ProcessId:
    return ProcessId(market=market, kind="negotiation", name=board(instrument, mode))


class Overture(Command, OnBehalf):
    side: Side
    """Whether the member buys or sells."""
    lots: Count
    """The number of lots; in a quote, the fewest."""
    price: Figure
    """The price."""
    settlement_code: Code | None = None
    """When the trade settles; by the mode's first code if this is left out."""


class Negotiate(Overture):
    """It trades with an order on the same terms from the other side. Unless addressed or open, it is anonymous."""

    model_config = ConfigDict(
        json_schema_extra={"examples": [{"ref": "n-1", "side": "buy", "lots": 500, "price": "301", "to": "BANK"}]}
    )
    do = "negotiate"

    to: Code | None = None
    """The member that it is addressed to."""
    open: bool = False
    """Whether every member sees it and may trade with it, in whole or in part."""
    balance: Literal["enqueue", "kill_balance"] = "enqueue"
    """Whether what does not trade at once waits."""
    reference: Text | None = None
    """Text that the opposite order must repeat."""
    compensation: Figure | None = None
    """The rate of fixed compensation in percent, which the opposite order must repeat."""
    counters: Ref | None = None
    """The ref of an order from `to` that this one rejects and answers with new terms."""


class Invite(Overture):
    """A quote for negotiated trades. It invites orders, binds nobody and blocks nothing."""

    model_config = ConfigDict(
        json_schema_extra={"examples": [{"ref": "q-1", "side": "buy", "lots": 50, "price": "301"}]}
    )
    do = "invite"

    to: list[Code] = Field([], max_length=100)
    """The members that may see it; all if there are none."""


class RejectOrder(Command):
    """Turn down an order that is addressed to you."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "no-1", "member": "BANK", "order": "n-1"}]})
    do = "reject"

    member: Code
    """Who placed it."""
    order: Ref
    """That member's ref."""


class NegotiatedOrder(Funded):
    register_name = "negotiated_orders"
    indexes = (("market", "board", "status"), ("market", "to", "status"))

    kind: NegotiatedKind
    to: str | None
    """A member's code, or @public."""
    only_for: list[str] = []
    """The members that may see a quote, if not all."""
    reference: str | None = None
    compensation: Exact | None = None
    expires_at: Moment


class ReceivedOrder(Model):
    """Another member's order or quote, as far as it is shown."""

    member: str
    ref: str
    at: Moment
    instrument: str
    mode: str
    kind: NegotiatedKind
    side: Side
    left: int
    price: Exact
    settlement_code: str
    reference: str | None
    compensation: Exact | None
    status: OrderStatus
    expires_at: Moment
