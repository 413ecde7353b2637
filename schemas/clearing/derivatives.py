"""Futures and options: their terms, orders, trades, positions and deliveries."""

from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from schemas.book import Remainder
from schemas.clearing.commands import Deliverable
from schemas.commands import Breach
from schemas.records import Record
from schemas.values import Code, Day, Exact, Figure, Model, Moment, Ref, Side, Text

Positive = Annotated[Figure, Field(gt=0)]
NotNegative = Annotated[Figure, Field(ge=0)]
ContractOrderStatus = Literal["live", "filled", "cancelled", "killed"]
ClearingKind = Literal["day", "night"]


class OptionTerms(Model):
    future: Ref
    """The future that exercise concludes."""
    type: Literal["call", "put"]
    strike: Positive
    volatility: Annotated[Figure, Field(gt=0, le=10)]
    """The future's yearly volatility; 0.3 is 30%."""
    premium: Literal["upfront", "margined"] = "upfront"
    """Whether the buyer pays at the first clearing, or the option gets variation margin as a future does."""
    style: Literal["american", "european"] = "american"
    """A European option is exercised only when it expires."""


class DeliveryTerms(Model):
    deliverable: Deliverable
    asset: Code
    """What is delivered, by its code in the spot market."""
    units: int = Field(ge=1, le=10**6)
    """How much of it one contract delivers. The contract's price is for all of that."""
    least_lots: int = Field(1, ge=1, le=10**6)
    """The smallest batch, in contracts."""
    bases: dict[Code, Figure] = {}
    """The places of delivery, each with what it adds to the price of a unit."""
    qualities: dict[Code, Figure] = {}
    """The qualities that may be delivered, each with what it adds to the price of a unit."""


class ContractTerms(Model):
    name: Text | None = None
    tick: Positive
    """The step of prices."""
    tick_value: Positive
    """What one tick of one contract is worth in money."""
    settlement_price: NotNegative
    """The price on the day of listing."""
    risk_range: NotNegative = Decimal(0)
    """For a future: the move in price points, up or down, that margin must cover."""
    price_limit: Positive
    """How many price points an order may be from the last settlement price."""
    exchange_fee: NotNegative = Decimal(0)
    """Per contract."""
    clearing_fee: NotNegative = Decimal(0)
    """Per contract."""
    underlying: Code | None = None
    """Futures with the same underlying asset form calendar spreads."""
    last_day: Day | None = None
    """The last trading day. A contract without one never expires."""
    expires_at: ClearingKind = "night"
    """Which clearing of the last day executes it."""
    option: OptionTerms | None = None
    delivery: DeliveryTerms | None = None
    """A future without this is settled in cash."""

    @model_validator(mode="after")
    def _is_a_future_or_an_option(self) -> Self:
        if self.option and (self.delivery or self.underlying or self.risk_range):
            raise ValueError("an option takes its risk_range, underlying and delivery from its future")
        if not self.option and not (self.risk_range and self.settlement_price):
            raise ValueError("a future needs a risk_range and a settlement_price above zero")
        return self


class Contract(Record):
    """A listed contract, with all that its margin is computed from."""

    register_name = "derivative_contracts"
    key_fields = ("market", "instrument")

    instrument: str
    terms: ContractTerms
    status: Literal["trading", "expiring", "expired"] = "trading"
    """An expiring contract has had its last day, and waits for a final price."""
    point_value: Exact
    """What one price point of one contract is worth."""
    price: Exact
    """The last settlement price."""
    priced_by: str | None = None
    """The clearing that fixed it."""
    risk_range: Exact
    price_limit: Exact
    volatility: Exact | None = None
    spread: tuple[str, str, str]
    """Within what it can offset others: its group of related assets, its underlying asset and its future."""
    losses: tuple[int, ...] = ()
    """What one long contract loses in each scenario, in hundredths of the currency."""

    @property
    def upfront(self) -> bool:
        return self.terms.option is not None and self.terms.option.premium == "upfront"


class NextPrice(Record):
    """A settlement price that waits for its clearing. Nobody but staff sees it before."""

    register_name = "settlement_prices"
    key_fields = ("market", "clearing", "instrument")

    clearing: str
    instrument: str
    price: Exact


class DerivativeOrder(Record):
    register_name = "derivative_orders"
    key_fields = ("market", "member", "ref")
    indexes = (("market", "status", "instrument"), ("market", "member", "entry"))

    member: str
    ref: str
    entry: int
    """The number of the decision that registered it."""
    at: Moment
    section: str
    instrument: str
    side: Side
    lots: int
    price: Exact | None
    visible: int | None
    balance: Remainder
    status: ContractOrderStatus
    filled_lots: int
    live_lots: int
    shown_lots: int
    place: int
    """Its turn among the orders at its price."""
    reason: str | None = None
    """Why the clearing house cancelled it."""

    @property
    def id(self) -> str:
        return f"{self.member}/{self.ref}"


TradeKind = Literal["book", "closing", "balancing", "exercise", "termination"]


class DerivativeTrade(Record):
    """One member's contract with the clearing house. The other side of the same line is another's."""

    register_name = "derivative_trades"
    key_fields = ("market", "entry", "line", "side")
    indexes = (("market", "member", "entry"), ("market", "instrument", "entry"))

    entry: int
    line: int
    side: Side
    at: Moment
    member: str
    section: str
    instrument: str
    lots: int
    price: Exact
    kind: TradeKind
    order_ref: str | None
    aggressor: Side | None
    """The side of the incoming order, for a trade in the book."""
    exchange_fee: Exact
    clearing_fee: Exact


class Written(Model):
    """Options that were sold in one trade and are still open."""

    entry: int
    line: int
    lots: int


class DerivativePosition(Record):
    register_name = "derivative_positions"
    key_fields = ("market", "section", "instrument")
    indexes = (("market", "member", "open"),)

    section: str
    instrument: str
    member: str
    lots: int = 0
    """Negative for a seller."""
    booked: Exact = Decimal(0)
    """The money value at which the lots stand: the last settlement price, or that of a later trade."""
    written: tuple[Written, ...] = ()
    """A short option position by its trades, earliest first."""
    open: bool = False
    """Whether it has lots, or money still to settle."""


class DerivativeDelivery(Record):
    """A trade that the spot market is to conclude, in execution of futures."""

    register_name = "derivative_deliveries"
    key_fields = ("market", "id")

    id: str
    at: Moment
    instrument: str
    deliverable: Deliverable
    asset: str
    lots: int
    quantity: int
    price: Exact
    """Of one unit."""
    basis: str | None = None
    quality: str | None = None
    buyer: str
    buyer_section: str
    buyer_trade_account: str
    seller: str
    seller_section: str
    seller_trade_account: str
    forfeit: Exact
    """What a side pays for each contract that it fails. That much stays blocked until the outcome is known."""
    spot_ref: str | None = None
    """The ref under which the securities market was asked to register the trade."""
    status: Literal["instructed", "performed", "failed"] = "instructed"
    failed_by: list[Side] = []
    failed_lots: int = 0


class ContractOrderTaken(Model):
    status: ContractOrderStatus
    filled_lots: int
    live_lots: int


class MarginEffect(Model):
    code: str
    limit: Exact | None
    """None where the member has not asked for this level to be checked."""
    margin_before: Exact
    margin_after: Exact
    free_before: Exact | None
    free_after: Exact | None


class MarginQuote(Model):
    """What an order would do to the three levels of registers."""

    section: MarginEffect
    cluster: MarginEffect
    account: MarginEffect
    breaches: list[Breach] = []
    """Why it would be refused now."""
