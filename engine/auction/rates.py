"""The rates of the currencies that auctions may be priced in."""

from datetime import timedelta
from decimal import Decimal

from engine.auction.rules import Currencies
from engine.decision import Decision, refuse
from engine.machine import Machine
from engine.rules.sections import MarketHead
from schemas.auction_fees import ExchangeRate, SetRate
from schemas.commands import Command
from schemas.records import Between


class Rates(Machine):
    kind = "exchange_rate"
    commands = (SetRate,)
    needs = (Currencies,)

    def decide(self, command: Command, decision: Decision) -> ExchangeRate:
        assert isinstance(command, SetRate)
        if command.currency not in (listed := decision.rules[Currencies].listed):
            refuse("known-currency", f"Rates are kept for {', '.join(listed)}, and not for {command.currency}.")
        if command.rate <= 0:
            refuse("positive-rate", "The rate must be above zero.")
        return decision.keep(ExchangeRate(market=decision.market, **command.model_dump(exclude={"ref"})))


def rate_of(currency: str, decision: Decision) -> Decimal | None:
    """The rate that applies today, if there is one."""
    if currency == decision.rules[MarketHead].currency:
        return Decimal(1)
    if Currencies not in decision.rules:
        return None
    days = Between(decision.today - timedelta(days=decision.rules[Currencies].rate_holds_for_days), decision.today)
    rates = decision.select(ExchangeRate, market=decision.market, currency=currency, date=days)
    return rates[-1].rate if rates else None
