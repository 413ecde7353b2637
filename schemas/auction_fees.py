"""Exchange rates, and what members owe the exchange."""

from datetime import date as Date

from pydantic import ConfigDict

from schemas.commands import Command
from schemas.process import ProcessId
from schemas.records import Record
from schemas.values import Code, Day, Exact, Figure


def rate_process(market: str, currency: str) -> ProcessId:
    return ProcessId(market=market, kind="exchange_rate", name=currency)


class SetRate(Command):
    """The central bank's rate. Agreements that were made already keep theirs."""

    model_config = ConfigDict(
        json_schema_extra={"examples": [{"ref": "usd-0310", "currency": "USD", "date": "2027-03-10", "rate": "81.25"}]}
    )
    do = "set_rate"
    roles = ("staff",)

    currency: Code
    date: Day
    """The day from which it applies."""
    rate: Figure
    """Units of the market's currency for one unit of `currency`."""


class ExchangeRate(Record):
    register_name = "exchange_rates"
    key_fields = ("market", "currency", "date")

    currency: str
    date: Date
    rate: Exact
