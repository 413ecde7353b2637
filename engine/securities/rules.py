"""The sections of the rule files that every trading mode of a securities market shares."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime
from typing import TYPE_CHECKING, Literal, Self

from pydantic import Field, model_validator

from engine.rules.calendar import Calendar
from engine.rules.checks import Checks
from engine.rules.documents import suggest
from engine.rules.expressions import Formula, Sum
from engine.rules.sections import Cited, Clause, MarketHead, Section
from engine.rules.validation import Advice, Path
from engine.securities.facts import (
    AccrualFacts,
    AllotmentFacts,
    AnnouncementFacts,
    BookFacts,
    DirectFacts,
    LimitFacts,
    NegotiationFacts,
    PackageFacts,
    RegistrationFacts,
    RetractionFacts,
    Security,
    SubscriptionFacts,
    TradeFeeFacts,
)
from schemas.values import Code, Figure, TimeOfDay

if TYPE_CHECKING:
    from engine.rules.edition import Edition

Disagreements = Iterator[tuple[Path, Advice]]


def unknown(path: Path, what: str, name: str | None, known: Iterable[str]) -> Disagreements:
    if name is not None and name not in (names := list(known)):
        yield path, Advice(f"there is no {what} '{name}'", suggest(name, names))


class Securities(Section, Cited):
    """What is traded."""

    key = "securities"
    needs = ("trading_modes", "order_registration", "trade_settlement", "securities_day")

    main_modes: dict[Code, Code]
    """For each sector, the mode that an order goes to if it names none, and whose close is the security's."""
    listed: dict[Code, Security]
    """The securities, by code."""

    def main_mode(self, security: Security) -> str:
        return self.main_modes[security.sector]

    def disagreements(self, edition: "Edition") -> Disagreements:
        for code, security in self.listed.items():
            yield from unknown(["listed", code, "sector"], "sector", security.sector, self.main_modes)
            if code == edition[MarketHead].currency:
                yield ["listed", code], Advice(f"{code} is the market's currency", "Give the security another code.")
            if security.coupon and not security.face:
                yield ["listed", code], Advice("only a bond has a coupon", "Add its face value, as 'face'.")

    def words(self) -> Mapping[str, Iterable[str]]:
        names = [security.name for security in self.listed.values() if security.name]
        sectors = dict.fromkeys(("sector", "sectors"), self.main_modes)
        return {"instrument": self.listed, "asset": self.listed, "security.name": names, **sectors}


class PriceLimits(Cited):
    lowest: Formula[LimitFacts]
    """Today's lowest price."""
    highest: Formula[LimitFacts]
    """Today's highest price. A market order to buy in a call auction is funded at it."""


class AccountTypes(Cited):
    resident: Code
    """The type of a resident member's main account."""
    non_resident: Code
    """The type of a non-resident member's main account."""


class Registration(Section):
    """What an order or quote must satisfy in every mode."""

    key = "order_registration"
    needs = ("securities",)

    price_limits: PriceLimits
    """The prices that orders may have today."""
    main_accounts: AccountTypes
    """The types of members' main accounts."""
    checks: Checks[RegistrationFacts]


class BookOrders(Section):
    """What an order must satisfy in every book. Each period adds checks of its own."""

    key = "book_orders"
    needs = ("securities",)

    checks: Checks[BookFacts]
    market_purchase_needs: Literal["what it will cost", "what the shown lots would cost"] = "what it will cost"
    """The money that a market order to buy must have free. By the first, a refusal can betray an iceberg."""


class TradeFee(Cited):
    percent: Figure = Field(ge=0, le=100)
    """What each party pays the exchange, of the trade's value. A buyer's money is held for this."""
    amount: Sum[TradeFeeFacts] | None = None
    """A party's fee, where that depends on who it is. `percent` is then the most that it pays."""

    @model_validator(mode="after")
    def _may_charge_something(self) -> Self:
        if self.amount and not self.percent:
            raise Advice("with 'percent: 0' nothing would be charged", "Give the most that a party pays as 'percent'.")
        return self


class Accrual(Cited):
    per_bond: Sum[AccrualFacts]
    """The interest that the buyer pays on top of the price."""


class Settling(Section, Cited):
    """What a trade costs, and when it is paid for."""

    key = "trade_settlement"

    business_days: dict[Code, int]
    """For each settlement code, the business days from a trade to its settlement. With 0 it settles at once."""
    money_step: Figure = Field(gt=0)
    """What values and fees are rounded to."""
    fee: TradeFee
    """The exchange's fee."""
    accrued_interest: Accrual
    """For bonds with a coupon."""

    def disagreements(self, edition: "Edition") -> Disagreements:
        for code, days in self.business_days.items():
            if not 0 <= days <= 1000:
                yield ["business_days", code], Advice(f"{days} days is out of range", "Give 0 to 1000.")

    def words(self) -> Mapping[str, Iterable[str]]:
        return dict.fromkeys(("settlement_code", "settlement_codes"), self.business_days)


class DayPlan(Section, Cited):
    """The market's day. Each mode has its own schedule within it."""

    key = "securities_day"
    needs = ("securities",)

    opens: TimeOfDay
    """When each security's main book starts on its schedule."""
    settles: TimeOfDay
    """When the trades that are due are settled."""
    evening: TimeOfDay
    """When the additional session begins."""
    closes: TimeOfDay
    """When the day ends."""
    halts_clause: Clause
    """The clause under which staff halt trading."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if not self.opens < self.settles < self.evening < self.closes:
            raise Advice("the times are out of order", "Give opens, settles, evening and closes in that order.")
        return self

    def is_open(self, now: datetime, calendar: Calendar) -> bool:
        return (
            calendar.is_business_day(calendar.day_of(now)) and self.opens <= calendar.local(now).time() <= self.closes
        )


class NegotiatedOrders(Section, Cited):
    """What a negotiated order or quote must satisfy."""

    key = "negotiated_orders"
    needs = ("securities",)

    checks: Checks[NegotiationFacts]


class Offerings(Section, Cited):
    """Placements, redemptions and exchanges."""

    key = "offerings"
    needs = ("securities",)

    placement_mode: Code
    """The mode of a placement that names none."""
    redemption_mode: Code
    """The mode of a redemption that names none."""
    announcement: Checks[AnnouncementFacts]
    """What an offering must satisfy when staff open it."""
    bids: Checks[SubscriptionFacts]
    """What a bid must satisfy, besides the checks of every order."""
    cancellation: Checks[RetractionFacts]
    """When a member may cancel its bid."""
    allotment: Checks[AllotmentFacts]
    """When, and how, the offeror may fill or reject bids."""


class Packages(Section, Cited):
    """Algorithmic order packages."""

    key = "order_packages"
    needs = ("securities",)

    mode: Code
    """The mode that their orders go to."""
    checks: Checks[PackageFacts]


class DirectTrades(Section, Cited):
    """What a trade without orders must satisfy."""

    key = "trades_without_orders"
    needs = ("securities",)

    checks: Checks[DirectFacts]
