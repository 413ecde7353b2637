"""The rates of the currencies that auctions may be priced in."""

from datetime import date, timedelta
from decimal import Decimal

from engine.auction.dues import fee_for, restate_fee
from engine.auction.facts import FeeFacts
from engine.auction.rules import Currencies
from engine.decision import Decision
from engine.rules.sections import MarketHead
from schemas.auction.registers import Agreement, Auction
from schemas.money.banking import OfficialRate
from schemas.records import Between
from schemas.values import plain


def rate_of(currency: str, decision: Decision, day: date | None = None) -> Decimal | None:
    """The rate that applies on a day, or else today, if there is one."""
    if currency == decision.rules[MarketHead].currency:
        return Decimal(1)
    if Currencies not in decision.rules:
        return None
    day = day or decision.today
    days = Between(day - timedelta(days=decision.rules[Currencies].rate_holds_for_days), day)
    rates = decision.select(OfficialRate, market=decision.market, currency=currency, date=days)
    return rates[-1].rate if rates else None


def revalue_agreements(since: date, decision: Decision) -> None:
    """A fee follows the rate of its agreement's own day, also if that is entered late or corrected."""
    market = decision.market
    for row in decision.select(Agreement, market=market, auction=decision.process.name, date=Between(since)):
        if (rate := rate_of(row.currency, decision, row.date)) and rate != row.rate:
            auction = decision.find(Auction, market, row.auction, row.session)
            assert auction
            facts = FeeFacts(auction.model_copy(update={"rate": rate}), row.side, row.lots, row.value * rate)
            row = decision.keep(row.model_copy(update={"rate": rate, "fee": fee_for(row.id, facts, decision)}))
            restate_fee(row, f"The rate of {row.currency} for {row.date} is {plain(rate)}.", decision)
