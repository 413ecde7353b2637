"""The rates of the currencies that auctions may be priced in."""

from datetime import timedelta
from decimal import Decimal

from engine.auction.rules import Currencies
from engine.decision import Decision
from engine.rules.sections import MarketHead
from schemas.money.banking import OfficialRate
from schemas.records import Between


def rate_of(currency: str, decision: Decision) -> Decimal | None:
    """The rate that applies today, if there is one."""
    if currency == decision.rules[MarketHead].currency:
        return Decimal(1)
    if Currencies not in decision.rules:
        return None
    days = Between(decision.today - timedelta(days=decision.rules[Currencies].rate_holds_for_days), decision.today)
    rates = decision.select(OfficialRate, market=decision.market, currency=currency, date=days)
    return rates[-1].rate if rates else None
