"""A market in shares and bonds: its orders, trades, books and days."""

from datetime import date
from decimal import Decimal
from enum import StrEnum, auto
from typing import Literal

from schemas.book import Depth, PublicTrade, Remainder
from schemas.records import Record
from schemas.securities.commands import BookStatus, OrderKind, OrderStatus
from schemas.values import Exact, Model, Moment, Side


class Funded(Record):
    """What orders of every mode have in common: whose they are, and what is blocked for them."""

    key_fields = ("market", "member", "board", "ref")

    member: str
    """Who placed it."""
    board: str
    """The security and the mode, or the offering, that it is in."""
    ref: str
    """The member's name for it."""
    number: int
    """Its entry in the journal."""
    at: Moment
    """When it was registered."""
    instrument: str
    """The security."""
    mode: str
    """The trading mode."""
    side: Side
    """Whether it buys or sells."""
    lots: int
    """The lots that it was placed for; 0 for an order by amount."""
    price: Exact | None
    """Its limit."""
    amount: Exact | None
    """The money that an order by amount may spend."""
    left: int
    """The lots that have neither traded nor been taken off."""
    traded: int = 0
    """The lots that have traded."""
    held: Exact
    """The money or securities blocked for it now."""
    status: OrderStatus = "active"
    """Its state."""
    reason: str | None = None
    """Why it ended, if not by trading or by the member's own cancellation."""
    account: str
    """The account in the ledger."""
    client: str | None
    """The code of the member's client or trust fund."""
    beneficiary: str
    """The person for whom it trades."""
    capacity: Literal["beneficiary", "trust", "approved trust"]
    """Whether it trades that person's own funds, or funds in trust."""
    settlement_code: str
    """When its trades settle."""

    @property
    def id(self) -> str:
        return order_id(self.member, self.ref)


def order_id(member: str, ref: str) -> str:
    return f"{member}/{ref}"


class SecurityOrder(Funded):
    register_name = "security_orders"
    indexes = (("market", "board", "status", "side", "ticks"),)

    kind: OrderKind
    balance: Remainder
    visible: int
    """An iceberg's visible part, or 0."""
    internal_only: bool
    one_price: bool
    obligation: Literal["market maker", "price maintenance"] | None
    active_from: Moment | None
    ticks: int | None = None
    """Its price in the book, while it is there. That is 0 in a period where every trade is at one price."""
    shown: int = 0
    """The lots that others see."""
    queued: int
    """The entry from which its time priority runs."""
    place: int = 0
    """Its place among the orders at its price."""


class Execution(Record):
    """One party's side of a trade."""

    register_name = "security_executions"
    key_fields = ("market", "process", "sequence", "line", "side")
    indexes = (("market", "member", "at"), ("market", "instrument", "at"))

    process: str
    sequence: int
    """The entry in the process's journal."""
    line: int
    side: Side
    at: Moment
    instrument: str
    mode: str
    member: str
    account: str
    client: str | None
    order: str
    """The member's ref. For a trade without orders, the request's."""
    counterparty: str | None
    """Given only in modes where the parties know each other."""
    aggressor: Side | None
    lots: int
    quantity: int
    """Securities."""
    price: Exact
    """In money, or for a bond in percent of its face value."""
    value: Exact
    """In money, without accrued interest."""
    accrued_interest: Exact
    fee: Exact
    settlement_code: str
    settles_on: date

    def public(self) -> PublicTrade:
        return PublicTrade(**{name: getattr(self, name) for name in PublicTrade.model_fields})


class Obligation(Record):
    """What an account delivers and receives of one asset on one day."""

    register_name = "settlement_obligations"
    key_fields = ("market", "settles_on", "account", "asset")
    indexes = (("market", "member"), ("market", "settled"))
    shared = True

    settles_on: date
    member: str
    account: str
    asset: str
    delivers: Exact = Decimal(0)
    """This much is blocked until then."""
    receives: Exact = Decimal(0)
    settled: bool = False


class BookDay(Record):
    """Where a book is in its day. No route shows this record, because it has the random end of a call."""

    register_name = "security_books"
    key_fields = ("market", "board")

    board: str
    day: date
    edition: str
    status: Literal["waiting", "call", "trading", "closed"] = "waiting"
    stop: int = 0
    """The position in the timetable of the period that runs, or is waited for."""
    period: str | None = None
    ends_at: Moment | None = None
    ends_by: Moment | None = None
    """What members may know of `ends_at`."""
    ending: str = ""
    """What happens at `ends_at`, for operators."""
    period_price: Exact | None = None
    discrete: bool = False
    """Whether discrete auctions replace continuous trading. It carries over to the next day."""

    previous_close: Exact | None
    lowest_price: Exact | None
    highest_price: Exact | None
    last_price: Exact | None = None
    auction_price: Exact | None = None
    closing_price: Exact | None = None
    volume: int = 0
    turnover: Exact = Decimal(0)
    late_volume: int = 0
    late_turnover: Exact = Decimal(0)

    watch_at: Moment | None = None
    """When the next block auction starts to take its price from this book."""
    watch_until: Moment | None = None
    watch_lots: int = 0
    midpoint: Exact | None = None


class Midpoint(Record):
    """The middle of a book's bids and offers, from a moment until the next such record."""

    register_name = "security_midpoints"
    key_fields = ("market", "board", "at")

    board: str
    at: Moment
    price: Exact | None
    market_price: Exact | None


class SecurityClose(Record):
    register_name = "security_closes"
    key_fields = ("market", "instrument")

    instrument: str
    day: date
    price: Exact
    previous: Exact | None
    """The close before it."""
    listed: Exact | None
    """The `previous_close` of the rule files at the time. A different one there prevails over this record."""


class TradingHalt(Record):
    """A security's latest time without trading, however many suspensions made it up. Every order reads it."""

    register_name = "security_halts"
    key_fields = ("market", "instrument")

    instrument: str
    reason: str
    since: Moment
    lifted_at: Moment | None = None


TradingDayStatus = Literal["scheduled", "main session", "settled", "evening session", "closed", "day off"]


class SecuritiesDay(Record):
    register_name = "securities_days"
    key_fields = ("market", "day")

    day: date
    status: TradingDayStatus
    next_at: Moment | None
    """When the status changes."""


class BookUpdate(Model):
    """What happened in a book after one sequence number, up to another."""

    sequence: int
    """Pass this as `after` to go on."""
    status: BookStatus
    depth: Depth
    """The book as it is now."""
    trades: list[PublicTrade]
    fills: list[Execution]
    """Your own side of those trades."""


class TradingDayMoment(StrEnum):
    """Each ends the status that is its value."""

    MORNING = "scheduled"
    SETTLEMENT = "main session"
    EVENING = "settled"
    END = "evening session"


class TradingDayStep(StrEnum):
    OPEN_BOOKS = auto()
    SETTLE_TRADES = auto()
    BEGIN_EVENING_SESSION = auto()
    END_TRADING_DAY = auto()
