"""Rounding of money, VAT, foreign currencies, and the weighted average prices of each quarter."""

from datetime import date, timedelta
from decimal import Decimal

from pydantic import Field

from engine.decision import Decision, refuse
from engine.rounding import rounded
from engine.rules.sections import Cited, Section
from schemas.lot_auction.deal import Deal
from schemas.lot_auction.registers import AveragePrice
from schemas.money.banking import ForeignAmount, OfficialRate
from schemas.values import Figure, plain


class Vat(Cited):
    percent: Figure = Field(ge=0)
    """The rate."""


class Pricing(Section):
    """Sums of money."""

    key = "pricing"

    rounded_to: Figure = Field(gt=0)
    """Values, deposits, taxes and averages are rounded half up to this."""
    vat: Vat
    """Value added tax."""

    def money(self, amount: Decimal) -> Decimal:
        return rounded(amount, self.rounded_to)

    def need_payable(self, amount: Decimal) -> None:
        need_payable(amount, self.rounded_to)

    def vat_on(self, amount: Decimal, included: bool) -> Decimal:
        return self.money(amount * self.vat.percent / (100 + (self.vat.percent if included else 0)))

    def with_vat(self, amount: Decimal, included: bool) -> Decimal:
        return amount if included else amount + self.vat_on(amount, included)


def smallest_sum(decision: Decision) -> Decimal:
    return pricing.rounded_to if (pricing := decision.rules.get(Pricing)) else Decimal("0.01")


def need_payable(amount: Decimal, step: Decimal) -> None:
    if amount <= 0 or amount % step:
        refuse("payable-amount", f"The amount must be above zero, and a multiple of {plain(step)}.")


def in_foreign_currencies(amount: Decimal, day: date, decision: Decision) -> list[ForeignAmount]:
    """The sum at each official rate that staff have entered for that day."""
    return [
        ForeignAmount(currency=each.currency, rate=each.rate, amount=decision.rules[Pricing].money(amount / each.rate))
        for each in decision.select(OfficialRate, market=decision.market, date=day)
    ]


def quarter_of(day: date) -> str:
    return f"{day.year}-Q{(day.month + 2) // 3}"


def quarters_between(earlier: date, later: date) -> int:
    return (later.year - earlier.year) * 4 + (later.month + 2) // 3 - (earlier.month + 2) // 3


def month_start(day: date, months_later: int = 0) -> date:
    year, month = divmod(day.year * 12 + day.month - 1 + months_later, 12)
    return date(year, month + 1, 1)


def quarter_end(day: date) -> date:
    return month_start(day, 3 - (day.month - 1) % 3) - timedelta(days=1)


def average_price(category: str, goods: str, decision: Decision) -> Decimal | None:
    """This quarter's, or else the last one's."""
    for day in (decision.today, month_start(decision.today, -3)):
        average = decision.find(AveragePrice, decision.market, quarter_of(day), category, goods)
        if average and average.price is not None:
            return average.price
    return None


def count_in_averages(deal: Deal, decision: Decision, sign: int = 1) -> None:
    """With a sign of -1, take a cancelled deal out again."""
    for lot in deal.lots:
        key = {"quarter": quarter_of(deal.delivery_from), "category": deal.category, "goods": lot.goods}
        before = decision.find(AveragePrice, deal.market, *key.values())
        quantity = sign * lot.quantity + (before.quantity if before else 0)
        value = sign * lot.value_with_vat + (before.value if before else 0)
        price = decision.rules[Pricing].money(value / quantity) if quantity else None
        decision.keep(AveragePrice(market=deal.market, **key, quantity=quantity, value=value, price=price))
