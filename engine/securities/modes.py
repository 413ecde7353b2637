"""Trading modes as rule files describe them: mechanisms, with a schedule, allowed orders and visibility."""

from collections.abc import Iterable, Mapping
from datetime import time
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Literal, Self

from pydantic import Field, model_validator

from engine.allocation.rules import Allocation
from engine.book.sharing import AtOnePrice
from engine.book.uncross import TieBreak
from engine.rules.checks import Checks
from engine.rules.expressions import Condition, Formula
from engine.rules.sections import Cited, Section
from engine.rules.validation import Advice
from engine.securities.facts import BookFacts, CallFacts, DayFacts, ModeTerms, RankedOfferingBidFacts
from engine.securities.rules import Disagreements, Offerings, Packages, Securities, Settling, unknown
from schemas.securities.commands import OrderKind
from schemas.securities.negotiation import NegotiatedKind
from schemas.securities.offerings import Method
from schemas.values import Code, Figure, Model, Side, Text, TimeOfDay

if TYPE_CHECKING:
    from engine.rules.edition import Edition

Priority = Literal[OrderKind, "best price", "earliest"]
Leftover = Literal[OrderKind, "not to be enqueued"]


class Pricing(Cited):
    """How a price is found from the orders. The candidates are their limit prices."""

    tie_breaks: list[TieBreak] = Field(min_length=1)
    """Each narrows the candidates that those before it left."""
    reference: Formula[DayFacts] | None = None
    """The price that 'nearest the reference' looks at."""
    without_cross: Formula[CallFacts] | None = None
    """The calculated price if nothing would trade at any candidate."""
    checks: Checks[CallFacts] | None = None
    """A price that breaks one of these is not taken."""
    otherwise: Formula[CallFacts] | None = None
    """The price if the calculated one is not taken."""
    withdraws_all_if: Condition[CallFacts] | None = None
    """When every order is withdrawn."""


class MidpointPricing(Cited):
    """A price taken from the middle of the bids and offers in the security's main mode."""

    taken: Literal["before the call", "at the end of the call"]
    """Where the window lies."""
    minutes: int = Field(ge=1, le=600)
    """The window's length."""
    depth_lots: int = Field(0, ge=0, le=10**9)
    """Each side is averaged over this many lots. With 0, or too few lots, its best price is taken."""
    draws: int = Field(0, ge=0, le=100)
    """How many random moments are tried before the average over time is taken."""
    range_percent: Figure | None = None
    """How far a drawn price may be from the market price at the window's start."""
    step: Figure = Field(gt=0)
    """What the price is rounded to."""


class Showing(Cited):
    levels: int = Field(0, ge=0, le=1000)
    """How many of the best prices members see on each side."""
    totals: bool = False
    """Whether members see the lots of each side together."""


class Period(Cited):
    """One way for a book to trade, which schedules name."""

    title: Text
    """The period's name."""
    trading: Literal["continuous", "call"]
    """Whether orders trade as they come, or all at the end."""
    held_if: Condition[DayFacts] | None = None
    """When it is held; always if this is left out."""
    orders_are: OrderKind | None = None
    """The kind of every order placed in it, if it has its own."""
    takes_part: list[OrderKind]
    """The kinds of order that trade in it. Others wait."""
    checks: Checks[BookFacts]
    """What an order must satisfy in this period."""
    price: Formula[DayFacts] | None = None
    """The price of every trade, if it is known when the period begins."""
    midpoint: MidpointPricing | None = None
    """For a call that takes its price from the security's main book."""
    pricing: Pricing | None = None
    """For a call. Continuous trading uses it at its start, if the book is crossed."""
    priority: list[Priority] = ["best price", "earliest"]
    """Who is filled first at one price. A kind of order goes before all that are not of that kind."""
    withdraws: list[Leftover] = []
    """What is withdrawn at its end."""
    withdraws_if_priced: list[Leftover] = []
    """What is also withdrawn if it found a price."""
    shows: Showing
    """What members see of others' orders."""

    @property
    def has_one_price(self) -> bool:
        return self.price is not None or (self.midpoint is not None and self.midpoint.taken == "before the call")

    @property
    def is_open_trading(self) -> bool:
        return self.trading == "continuous" and not self.has_one_price

    @model_validator(mode="after")
    def _has_one_way_to_a_price(self) -> Self:
        ways = sum(way is not None for way in (self.price, self.midpoint, self.pricing))
        if ways > 1 or (self.trading == "call" and not ways):
            raise Advice("the period needs one way to its price", "Give one of price, midpoint and pricing.")
        if self.midpoint and self.trading != "call":
            raise Advice("only a call takes a midpoint", "Write 'trading: call'.")
        if self.is_open_trading and self.priority != ["best price", "earliest"]:
            raise Advice("continuous trading goes by price and then time", "Remove 'priority'.")
        return self


class Slot(Model):
    period: Code
    """One of the periods."""
    start: TimeOfDay | None = Field(None, alias="from")
    """When it begins; as soon as the one before it ends if this is left out."""
    end: TimeOfDay = Field(alias="to")
    """When it ends at the latest."""
    random_seconds: int = Field(0, ge=0, le=3600)
    """It ends at a random moment within this many seconds before that."""


class Discrete(Cited):
    period: Code
    """The call that replaces continuous trading."""
    minutes: int = Field(ge=1, le=600)
    """The length of each."""
    ends_session: bool = False
    """Whether one that runs to the end of continuous trading also ends the session."""


class BookPlan(Cited):
    schedule: list[Slot] = Field(min_length=1)
    """The main session. At its end all orders are withdrawn."""
    evening: list[Slot] = []
    """The additional session, for the securities that have one."""
    late_from: TimeOfDay | None = None
    """Trades from this time make `late_average_price`."""
    discrete_auction: Discrete | None = None
    """What staff may call in place of continuous trading."""
    at_one_price: AtOnePrice | None = None
    """How the orders at one price share an incoming one in continuous trading, if not by time."""

    @model_validator(mode="after")
    def _runs_forward(self) -> Self:
        if any(session and session[0].start is None for session in (self.schedule, self.evening)):
            raise Advice("a session's first period has no start", "Give it 'from'.")
        before = time()
        for slot in (*self.schedule, *self.evening):
            if not before <= (slot.start or before) < slot.end:
                raise Advice(f"'{slot.period}' is out of order", "Each period must begin after the one before it.")
            before = slot.end
        return self


class Hours(Model):
    start: TimeOfDay = Field(alias="from")
    """When orders are first taken."""
    end: TimeOfDay = Field(alias="to")
    """When those that are left are withdrawn."""


class NegotiationPlan(Cited):
    takes: list[NegotiatedKind]
    """The kinds of order that may be placed."""
    lots_must_match: bool = True
    """Whether addressed and anonymous orders trade only if their lots are equal."""
    only_rests: Code | None = None
    """The one member whose orders may wait, if others' may not."""
    hours: Hours
    """The main session."""
    evening: Hours | None = None
    """The additional session, for the securities that have one."""

    @model_validator(mode="after")
    def _runs_forward(self) -> Self:
        times = [at for hours in (self.hours, self.evening) if hours for at in (hours.start, hours.end)]
        if any(earlier > later for earlier, later in pairwise(times)):
            raise Advice("the hours are out of order", "Each 'from' comes before its 'to', and the evening last.")
        return self


class OfferingPlan(Cited):
    offeror: Side
    """The offeror sells in a placement and buys in a redemption."""
    methods: list[Method] = Field(min_length=1)
    """How bids may be chosen. The first is the default."""
    cut_off_by: TimeOfDay
    """Until when the offeror may fill the bids, on the day on which they end."""
    pays: Literal["as bid", "cut-off price"] = "as bid"
    """The price of a competitive bid in an auction."""
    at_the_margin: Literal["pro rata", "earliest first"]
    """How bids that rank equally share too few lots."""
    average_step: Figure = Field(gt=0)
    """What the price of non-competitive bids is rounded to."""
    offeror_sees_bids: Literal["at once", "when bids end"]
    """When the offeror gets the register of bids."""
    allocation: Allocation[RankedOfferingBidFacts] | None = None
    """Who wins among the bids within the cut-off. With this, a cut-off that names no price or rate admits them all."""

    @model_validator(mode="after")
    def _places_no_more_than_is_offered(self) -> Self:
        if self.allocation:
            self.allocation.forbid("in an offering", "may_exceed_the_offer")
        return self

    @cached_property
    def terms(self) -> Allocation[RankedOfferingBidFacts]:
        """`at_the_margin` holds unless the allocation has its own `last_order`."""
        terms = self.allocation or Allocation[RankedOfferingBidFacts](clause=self.clause)
        if self.at_the_margin == "pro rata" and "last_order" not in terms.model_fields_set:
            return terms.model_copy(update={"last_order": "pro rata"})
        return terms


class Mode(ModeTerms):
    book: BookPlan | None = None
    """Its order book, if it has one."""
    negotiation: NegotiationPlan | None = None
    """Its negotiated orders, if it takes any."""
    offering: OfferingPlan | None = None
    """Its placements or redemptions, if it has any."""
    without_orders: bool = False
    """Whether the clearing house may have trades registered in it without orders."""


class TradingModes(Section):
    """The trading modes, and the periods that their books go through."""

    key = "trading_modes"
    needs = ("securities", "book_orders")

    modes: dict[Code, Mode]
    """The modes, by code."""
    periods: dict[Code, Period]
    """The periods, by code. Several modes may share one."""

    def disagreements(self, edition: "Edition") -> Disagreements:
        for code, mode in self.modes.items():
            for path, advice in self._mistakes_in(mode, edition):
                yield ["modes", code, *path], advice
        for sector, code in edition[Securities].main_modes.items():
            yield from unknown(["modes"], f"mode, as the main one of the sector '{sector}',", code, self.modes)
        if Packages in edition:
            books = [code for code, mode in self.modes.items() if mode.book]
            yield from unknown(["modes"], "mode with a book, for packages,", edition[Packages].mode, books)
        if Offerings in edition:
            for code in (edition[Offerings].placement_mode, edition[Offerings].redemption_mode):
                yield from unknown(["modes"], "mode, as a default of offerings,", code, self.modes)

    def _mistakes_in(self, mode: Mode, edition: "Edition") -> Disagreements:
        for code in mode.settlement_codes:
            yield from unknown(["settlement_codes"], "settlement code", code, edition[Settling].business_days)
        for sector in mode.sectors:
            yield from unknown(["sectors"], "sector", sector, edition[Securities].main_modes)
        if not (mode.book or mode.negotiation or mode.offering or mode.without_orders):
            yield [], Advice("nothing trades in this mode", "Add book, negotiation, offering or without_orders.")
        if book := mode.book:
            for session, slots in (("schedule", book.schedule), ("evening", book.evening)):
                for index, slot in enumerate(slots):
                    yield from unknown(["book", session, index], "period", slot.period, self.periods)
            if book.discrete_auction:
                calls = [code for code, period in self.periods.items() if period.trading == "call" and period.pricing]
                yield from unknown(["book", "discrete_auction"], "call", book.discrete_auction.period, calls)

    def words(self) -> Mapping[str, Iterable[str]]:
        types = [each for mode in self.modes.values() for each in mode.account_types]
        typed = dict.fromkeys(("account_type", "account_types", "buyer_account_type", "seller_account_type"), types)
        return {"mode": self.modes, "mode.name": [mode.name for mode in self.modes.values()], **typed}
