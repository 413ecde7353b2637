"""A market in shares and bonds: the commands of its books, of its trading day, and of trades without orders."""

from datetime import date
from decimal import Decimal
from typing import ClassVar, Literal

from pydantic import ConfigDict

from schemas.book import BookOrder
from schemas.commands import Breach, Command, Role
from schemas.interventions.suspensions import WithCause
from schemas.process import ProcessId
from schemas.values import Code, Count, Exact, Figure, Model, Moment, Text, TimeOfDay

OrderKind = Literal[
    "limit", "market", "limit on close", "market on close", "quote", "at the closing price", "post-trading", "block"
]
EVERY_SECURITY = "all"


def board(instrument: str, mode: str) -> str:
    """Names one security in one trading mode."""
    return f"{instrument}.{mode}"


def book_process(market: str, instrument: str, mode: str) -> ProcessId:
    return ProcessId(market=market, kind="book", name=board(instrument, mode))


def direct_process(market: str, instrument: str) -> ProcessId:
    return ProcessId(market=market, kind="direct", name=instrument)


def day_process(market: str, day: date) -> ProcessId:
    return ProcessId(market=market, kind="trading_day", name=day.isoformat())


def halts_process(market: str) -> ProcessId:
    return ProcessId(market=market, kind="halts", name=EVERY_SECURITY)


class OnBehalf(Model):
    client: Code | None = None
    """The code of the member's client or trust fund. Without it the member trades for itself."""
    account: Code | None = None
    """One of the member's trading accounts; its main account if this is left out."""


class EnterOrder(BookOrder, OnBehalf):
    """An order for a security. Which of these attributes it may have depends on the mode and the period."""

    lots: Count = 0
    """The number of lots. An order by amount has none."""
    amount: Figure | None = None
    """The money that a market order may spend, with accrued interest and fees."""
    on_close: bool = False
    """Whether the order waits for the closing auction."""
    quote: bool = False
    """Whether it is a liquidity provider's quote."""
    internal_only: bool = False
    """Whether it may trade with orders only, and not with quotes."""
    one_price: bool = False
    """Whether it may trade only at the first price that it meets, which then becomes its limit."""
    active_from: TimeOfDay | None = None
    """The time today before which it does not trade."""
    market_maker: bool = False
    """Whether it is placed under a market maker's obligations."""
    price_maintenance: bool = False
    """Whether it is placed under an agreement with the issuer."""
    settlement_code: Code | None = None
    """When its trades settle. A book has one code, so this only confirms it."""


class RemoveOrders(Command):
    """Take all of one member's orders out of a book, a negotiated mode or an offering."""

    model_config = ConfigDict(
        json_schema_extra={"examples": [{"ref": "remove-1", "member": "BROKER", "reason": "The connection was lost"}]}
    )
    do = "remove_orders"
    roles = ("staff", "process")

    member: Code
    reason: Text


class Intervention(Command):
    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "decision-4", "reason": "High volatility"}]})
    roles: ClassVar[tuple[Role, ...]] = ("staff",)

    reason: Text


class CallDiscreteAuction(Intervention):
    """Replace continuous trading with discrete auctions, until one of them finds a price."""

    do = "call_discrete_auction"


class EndDiscreteAuction(Intervention):
    """Go back to continuous trading, although no discrete auction has found a price."""

    do = "end_discrete_auction"


class ChangeOfHalt(Intervention, WithCause):
    instrument: Code | None = None
    """The security, in every mode. Without it, the whole market."""


class HaltTrading(ChangeOfHalt):
    do = "halt"


class ResumeTrading(ChangeOfHalt):
    """End one halt. A security trades again once none concerns it."""

    do = "resume"


class ConveneDay(Command):
    do = "convene"
    roles = ("process",)


class OpenBook(Command):
    do = "open_book"
    roles = ("process",)


class RegisterTrade(Command):
    """A trade without orders, at the clearing house's request."""

    model_config = ConfigDict(
        json_schema_extra={
            "examples": [
                {"ref": "r-1", "mode": "derivatives", "buyer": "A", "seller": "B", "quantity": 100, "price": "301"}
            ]
        }
    )
    do = "register_trade"
    roles = ("staff", "process")

    mode: Code
    """The trading mode."""
    buyer: Code
    """The buyer's code."""
    seller: Code
    """The seller's code."""
    quantity: Count
    """The number of securities, which need not make whole lots."""
    price: Figure
    """The price of one security."""
    buyer_account: Code | None = None
    """One of the buyer's trading accounts; its main account if this is left out."""
    seller_account: Code | None = None
    """One of the seller's trading accounts; its main account if this is left out."""
    settlement_code: Code | None = None
    """When it settles; by the mode's first code if this is left out."""


OrderStatus = Literal["active", "waiting", "scheduled", "filled", "cancelled", "killed", "withdrawn", "rejected"]
"""`waiting` is for a later period and `scheduled` for a time. Members cancel, the exchange withdraws."""
LIVE: tuple[OrderStatus, ...] = ("active", "waiting", "scheduled")


class OrderReceipt(Model):
    order: str
    status: OrderStatus
    traded: int
    left: int
    reason: str | None = None


class Uncrossed(Model):
    """What came of a call auction."""

    period: str
    price: Exact | None
    lots: int = 0
    breaches: list[Breach] = []
    """Why the calculated price was not taken."""


class BookStatus(Model):
    """A book as everyone may see it."""

    instrument: str
    mode: str
    period: str | None
    """Null while the book is closed."""
    title: str
    trading: Literal["continuous", "call", "closed"]
    ends_by: Moment | None = None
    """The latest end of the period. A call may end at a random moment before it."""
    halted: bool
    period_price: Exact | None = None
    """In a period where every trade is at one price."""
    last_price: Exact | None = None
    previous_close: Exact | None
    lowest_price: Exact | None
    highest_price: Exact | None
    volume: int = 0
    """Securities traded today."""
    turnover: Exact = Decimal(0)
    """The sum of today's prices times their quantities."""
    bid_lots: int | None = None
    """All active orders to buy, in a period that shows totals."""
    ask_lots: int | None = None
