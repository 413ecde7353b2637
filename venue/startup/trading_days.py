"""Starts the chain of trading days in each securities market."""

from temporalio.client import Client

from engine.securities.rules import DayPlan
from schemas.commands import Actor, Envelope
from schemas.securities.commands import ConveneDay, day_process
from store import clock, editions
from venue import Venue
from venue.post import post
from venue.rulebooks import NoRules

_WORKER = Actor(name="worker", role="process")


async def on_start(venue: Venue, client: Client) -> None:
    """A market that is published later needs no restart: its first order convenes its day."""
    days = []
    with venue.database.reading() as session:
        now = clock.now(session)
        for market in editions.markets(session):
            try:
                rules = venue.rulebooks.in_force(session, market, now)
            except NoRules:
                continue
            if DayPlan in rules:
                days.append(day_process(market, rules.calendar.day_of(now)))
    for day in days:
        await post(venue, client, day, [Envelope.of(ConveneDay(ref="start"), _WORKER)])
