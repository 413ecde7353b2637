"""Starts the daily review in each market whose rules have surveillance."""

from contextlib import suppress

from temporalio.client import Client

from engine.surveillance.rules import Surveillance
from schemas.commands import Actor, Envelope
from schemas.oversight.surveillance import ReviewTrades, Watch, surveillance_process
from store import clock, editions
from store.registers import StoredRegisters
from venue import Venue
from venue.post import post
from venue.rulebooks import NoRules

_WORKER = Actor(name="worker", role="process")


async def on_start(venue: Venue, client: Client) -> None:
    unwatched = []
    with venue.database.reading() as session:
        now = clock.now(session)
        for market in editions.markets(session):
            watch = StoredRegisters(session).find(Watch, market)
            with suppress(NoRules):
                if not (watch and watch.next_review_at) and Surveillance in venue.rulebooks.in_force(
                    session, market, now
                ):
                    unwatched.append(market)
    for market in unwatched:
        review = ReviewTrades(ref=f"start-{now:%Y%m%d-%H%M}")
        await post(venue, client, surveillance_process(market), [Envelope.of(review, _WORKER)])
