"""`tradehall up --demo`: members, keys and an open auction, whatever the hour."""

import json
import secrets
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from datetime import UTC, datetime, time, timedelta
from decimal import Decimal
from pathlib import Path

from sqlmodel import Session

from activities.venue import Venue
from api.desk import Desk
from cli.options import Stop
from engine.auction.rules import Commodities, Proposals
from engine.rules.edition import Edition
from schemas.auction import Bid, Prolongation, Propose, auction_id, auction_process
from schemas.commands import Actor, Command
from schemas.keys import KeyRequest, KeyRole
from schemas.members import Admit, Member, member_process
from schemas.process import ProcessId
from store import clock, editions, keys
from store.registers import StoredRegisters

DATA = Path("tradehall-demo")
_MORNING, _LATEST_START = time(11), time(15)
_CLIENT, _RIVAL, _NEWCOMER = "AGRO", "MILL", "YOU"
_STAFF = Actor(name="demo", role="staff")


def set_clock(venue: Venue) -> None:
    """Move exchange time forward, if need be, to the trading hours of a business day."""
    with venue.database.writing() as session:
        if not clock.is_shifted(session) and StoredRegisters(session).last(Member):
            raise Stop(f"{venue.settings.data} holds a real venue, and the demo would move its clock. Use --data.")
        now = clock.now(session)
        calendar = _auction_rules(venue, session, now).calendar
        local = calendar.local(now)
        if not (calendar.is_business_day(local.date()) and _MORNING <= local.time() <= _LATEST_START):
            after = local.date() - timedelta(days=local.time() < _MORNING)
            now = calendar.moment(calendar.shifted(after, 1), _MORNING)
        clock.shift(session, now - datetime.now(UTC))


@asynccontextmanager
async def running(desk: Desk, address: str) -> AsyncIterator[str]:
    """Gives what to tell the newcomer."""
    now = desk.now()
    with desk.venue.database.reading() as session:
        rules = _auction_rules(desk.venue, session, now)
    for code in (_CLIENT, _RIVAL, _NEWCOMER):
        admission = Admit(ref="demo", code=code, name=f"Demo member {code}", client=code == _CLIENT)
        await _must(desk, member_process(rules.market, code), _STAFF, admission)
    short, long = [await _open_auction(desk, rules, now, minutes) for minutes in (5, 120)]

    holders: dict[str, KeyRole] = {_NEWCOMER: "trading", _RIVAL: "trading", _CLIENT: "trading"}
    holders |= {"staff": "staff", "auditor": "auditor"}
    with desk.venue.database.writing() as session:
        issued = {
            name: keys.issue(session, KeyRequest(holder=name, role=role), "demo").key for name, role in holders.items()
        }
    bid = json.dumps({"ref": "first", "lots": 4, "price": "15100"})
    yield "\n".join(
        [
            f"Clock        {rules.calendar.local(now):%Y-%m-%d %H:%M %Z}, the demo's own",
            "\nKeys",
            *(f"  {name:8} {key}" for name, key in issued.items()),
            f"\n{_CLIENT} is selling: {short} closes in five minutes, {long} in two hours. Outbid {_RIVAL}:\n",
            f"curl {address}/v1/markets/{rules.market}/auctions/{long}/bids"
            f" -H 'Authorization: Bearer {issued[_NEWCOMER]}' -H 'Content-Type: application/json' -d '{bid}'\n",
        ]
    )


def _auction_rules(venue: Venue, session: Session, now: datetime) -> Edition:
    for market in editions.markets(session):
        if Proposals in (rules := venue.rulebooks.in_force(session, market, now)):
            return rules
    raise Stop("The demo needs a market that holds auctions.")


async def _open_auction(desk: Desk, rules: Edition, now: datetime, minutes: int) -> str:
    start = rules.calendar.local(now).replace(microsecond=0)
    commodity = next(iter(rules[Commodities].listed))
    proposal = Propose(
        ref=f"{commodity}-{secrets.token_hex(2)}",
        commodity=commodity,
        side="sell",
        date=start.date(),
        start=start.time(),
        end=(start + timedelta(minutes=minutes)).time(),
        lots=10,
        lot_size=Decimal(100),
        opening_price=Decimal(15000),
        price_step=Decimal(50),
        delivery_basis="Novorossiysk, CPT",
        delivery_terms="Within 30 days",
        prolong=Prolongation(step_minutes=1, period_minutes=10),
    )
    process = auction_process(rules.market, auction_id(_CLIENT, proposal.ref))
    # The rules are not bent: the proposal is dated to its deadline.
    in_time = rules[Proposals].deadline.counted_from(proposal.date, rules.calendar)
    await _must(desk, process, Actor(name=_CLIENT, role="trading"), proposal, in_time)
    await _must(desk, process, Actor(name=_RIVAL, role="trading"), Bid(ref="demo", lots=8, price=Decimal(15050)))
    return process.name


async def _must(desk: Desk, process: ProcessId, by: Actor, command: Command, as_of: datetime | None = None) -> None:
    answer = await desk.gateway.ask(process, by, command, as_of)
    if answer.breaches:
        raise Stop(f"The rules refuse the demo's '{command.do}': {answer.breaches[0].message}")
