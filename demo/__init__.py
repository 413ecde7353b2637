"""`tradehall up --demo`: every market open, with simulated members trading, whatever the hour."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from datetime import UTC, datetime, time, timedelta
from pathlib import Path

from sqlmodel import Session

from api.backend import Backend
from demo.traders import NEWCOMER, PLAYING_TIME, RIVALS, SELLER, Act, Traders
from engine.machine import machines
from engine.rules.calendar import Calendar
from engine.rules.edition import Edition
from schemas.discovery import modules_of
from schemas.members.admission import Member
from schemas.members.keys import KeyRequest, KeyRole
from store import clock, editions, keys
from store.registers import StoredRegisters
from venue import Venue
from venue.stop import Stop

DATA = Path("tradehall-demo")
_EARLIEST_START, _LATEST_START = time(11), time(15)
_HOLDERS: dict[str, KeyRole] = {
    NEWCOMER: "trading",
    RIVALS[0]: "trading",
    SELLER: "trading",
    "staff": "staff",
    "auditor": "auditor",
}


def set_clock(venue: Venue) -> None:
    """Move exchange time forward, if need be, to hours at which every market trades."""
    with venue.database.writing() as session:
        if not clock.is_shifted(session) and StoredRegisters(session).last(Member):
            raise Stop(f"{venue.settings.data} holds a real venue, and the demo would move its clock. Use --data.")
        now = clock.now(session)
        start = first_start(now, [rules.calendar for rules, _ in _repertoire(venue, session, now)])
        clock.shift(session, start - datetime.now(UTC))


def first_start(now: datetime, calendars: list[Calendar]) -> datetime:
    """`now` if it suits every market, or else the first full hour that does."""

    def suits(moment: datetime) -> bool:
        return all(
            each.is_business_day(each.day_of(moment)) and _EARLIEST_START <= each.local(moment).time() <= _LATEST_START
            for each in calendars
        )

    hour = now.replace(minute=0, second=0, microsecond=0)
    for ahead in range(60 * 24):
        if suits(moment := max(now, hour + timedelta(hours=ahead))):
            return moment
    raise Stop("The demo needs an hour at which all of its markets are open, and these markets have none.")


@asynccontextmanager
async def running(backend: Backend, address: str) -> AsyncIterator[str]:
    """Gives what to tell the newcomer."""
    with backend.venue.database.reading() as session:
        repertoire = _repertoire(backend.venue, session, backend.now())
    acts = [kind(Traders(backend, rules)) for rules, kind in repertoire]
    await asyncio.gather(*(act.open() for act in acts))
    with backend.venue.database.writing() as session:
        issued = {
            name: keys.issue(session, KeyRequest(holder=name, role=role), "demo").key for name, role in _HOLDERS.items()
        }
    playing = [asyncio.create_task(act.play()) for act in acts]
    try:
        yield "\n".join(
            [
                f"Clock        {acts[0].traders.local():%Y-%m-%d %H:%M %Z}, the demo's own",
                "\nKeys",
                *(f"  {name:8} {key}" for name, key in issued.items()),
                f"\nOpen {address}/console and sign in with the key of {NEWCOMER}.",
                f"Simulated members trade for the next {PLAYING_TIME // timedelta(minutes=1)} minutes.",
                *filter(None, (act.invitation(address, issued[NEWCOMER]) for act in acts)),
            ]
        )
    finally:
        for task in playing:
            task.cancel()
        await asyncio.gather(*playing, return_exceptions=True)


def _repertoire(venue: Venue, session: Session, now: datetime) -> list[tuple[Edition, type[Act]]]:
    """Each act, with the rules of the first market that runs its kind of process."""
    markets = [venue.rulebooks.in_force(session, market, now) for market in editions.markets(session)]
    repertoire = []
    for act in (module.ACT for module in modules_of("demo.acts")):
        if rules := next((each for each in markets if machines()[act.process].runs_under(each)), None):
            repertoire.append((rules, act))
    if not repertoire:
        raise Stop("The demo needs a market that holds auctions or has an order book.")
    return repertoire
