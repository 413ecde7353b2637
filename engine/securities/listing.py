"""One security in one trading mode on one day, and what its lots cost."""

from datetime import date, datetime, time
from decimal import ROUND_CEILING, Decimal, localcontext
from functools import lru_cache
from typing import NamedTuple

from engine.decision import refuse
from engine.rounding import EXACT, rounded
from engine.rules.edition import Edition
from engine.rules.sections import MarketHead
from engine.securities.facts import AccrualFacts, LimitFacts
from engine.securities.modes import TradingModes
from engine.securities.rules import Registration, Securities, Settling
from schemas.securities.registers import SecurityClose
from schemas.values import Side


class Bill(NamedTuple):
    value: Decimal
    accrued_interest: Decimal
    fee: Decimal
    """Of each party."""

    @property
    def cost(self) -> Decimal:
        return self.value + self.accrued_interest + self.fee

    @property
    def proceeds(self) -> Decimal:
        return self.value + self.accrued_interest - self.fee


class Limits(NamedTuple):
    previous_close: Decimal | None
    lowest: Decimal | None
    highest: Decimal | None


class Listing:
    def __init__(self, rules: Edition, instrument: str, mode: str, day: date, settlement_code: str | None) -> None:
        if instrument not in rules[Securities].listed:
            refuse("known-security", f"There is no security {instrument}.")
        if mode not in rules[TradingModes].modes:
            refuse("known-mode", f"There is no trading mode {mode}.")
        self.rules, self.instrument, self.mode_code, self.day = rules, instrument, mode, day
        self.security = rules[Securities].listed[instrument]
        self.mode = rules[TradingModes].modes[mode]
        self.periods = rules[TradingModes].periods
        self.main_mode = rules[Securities].main_mode(self.security)
        self.currency = rules[MarketHead].currency
        self.lot = 1 if self.mode.odd_lots else self.security.lot
        self._settling = rules[Settling]
        self.settlement_code = settlement_code or self.mode.settlement_codes[0]
        # An order with an unknown code is valued all the same, so that the checks can name all that is wrong with it.
        self.settles_on = rules.calendar.shifted(day, self._settling.business_days.get(self.settlement_code, 0))
        with localcontext(EXACT):
            self._point = self.security.face / 100 if self.security.face else Decimal(1)
            self._fee_rate = self._settling.fee.percent / 100
            self.accrued_interest = self._accrued()
            """Of one bond."""

    def moment(self, at: time) -> datetime:
        return self.rules.calendar.moment(self.day, at)

    def value(self, quantity: int, price: Decimal) -> Decimal:
        return quantity * price * self._point

    def bill(self, quantity: int, price: Decimal) -> Bill:
        value = rounded(self.value(quantity, price), self._settling.money_step)
        fee = rounded(value * self._fee_rate, self._settling.money_step)
        return Bill(value, quantity * self.accrued_interest, fee)

    def lot_cost(self, price: Decimal) -> Decimal:
        """Rounded up, so that it covers a lot however an order is split into trades."""
        step = self._settling.money_step
        cost = rounded(self.value(self.lot, price), step, ROUND_CEILING)
        if self._fee_rate:
            cost += rounded(cost * self._fee_rate, step, ROUND_CEILING)
        return cost + self.lot * self.accrued_interest

    def lots_for(self, amount: Decimal, price: Decimal) -> int:
        """The lots that an amount pays for in a single trade."""
        exact_cost = self.value(self.lot, price) * (1 + self._fee_rate) + self.lot * self.accrued_interest
        lots = int(amount // exact_cost)
        if self.bill(lots * self.lot, price).cost <= amount:
            return lots
        # The bill was rounded up past the amount. Its value and its fee each gain less than a step by that.
        return max(int((amount - 2 * self._settling.money_step) // exact_cost), 0)

    def cover(self, side: Side, lots: int, price: Decimal | None) -> Decimal | None:
        """The securities or the money that these lots need. None for a purchase at any price."""
        if side == "sell":
            return Decimal(lots * self.lot)
        return None if price is None else lots * self.lot_cost(price)

    def asset(self, side: Side) -> str:
        """What that side gives."""
        return self.currency if side == "buy" else self.instrument

    def limits(self, close: SecurityClose | None) -> Limits:
        previous = self.security.previous_close
        if close and close.listed == previous:
            previous = close.price if close.day < self.day else close.previous
        limits, facts = self.rules[Registration].price_limits, LimitFacts(self.security, previous)
        return Limits(previous, limits.lowest.value(facts), limits.highest.value(facts))

    def most_accrued_interest(self) -> Decimal:
        """Of one bond, on the last day of a coupon period."""
        return self._accrued_in(self.security.coupon.period_days - 1) if self.security.coupon else Decimal(0)

    def _accrued(self) -> Decimal:
        coupon = self.security.coupon
        if not coupon or self.settles_on < coupon.accrues_from:
            return Decimal(0)
        return self._accrued_in((self.settles_on - coupon.accrues_from).days % coupon.period_days)

    def _accrued_in(self, days: int) -> Decimal:
        assert self.security.face and self.security.coupon
        facts = AccrualFacts(self.security.face, self.security.coupon, days)
        return self._settling.accrued_interest.per_bond.value(facts) or Decimal(0)


listing_of = lru_cache(maxsize=4096)(Listing)
