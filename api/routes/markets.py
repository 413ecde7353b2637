from datetime import date

from fastapi import APIRouter

from api.backend import TheBackend
from engine.machine import machines
from engine.rules.sections import EditionHead, MarketHead
from schemas.values import Code, Model, Moment
from store import editions
from venue.rulebooks import NoRules

router = APIRouter(prefix="/v1/markets", tags=["markets"])


class Market(Model):
    code: str
    name: str
    exchange: str
    time_zone: str
    currency: str
    now: Moment
    """The exchange's time."""
    edition: str
    """The hash of the rules in force."""
    edition_title: str
    applies_from: date
    processes: list[str]
    """The kinds of process that those rules provide for."""


@router.get("")
def list_markets(backend: TheBackend) -> list[Market]:
    with backend.venue.database.reading() as session:
        codes = editions.markets(session)
    markets = []
    for code in codes:
        try:
            markets.append(read_market(code, backend))
        except NoRules:
            continue
    return markets


@router.get("/{market}")
def read_market(market: Code, backend: TheBackend) -> Market:
    rules = backend.rules(market)
    return Market(
        code=market,
        **rules[MarketHead].model_dump(),
        now=backend.now(),
        edition=rules.hash,
        edition_title=rules[EditionHead].title,
        applies_from=rules[EditionHead].applies_from,
        processes=[kind for kind, machine in machines().items() if machine.runs_under(rules)],
    )
