"""Opens the clearing house of each market that has one, so that clearings run before anyone has traded."""

from contextlib import suppress

from temporalio.client import Client

from engine.clearing.rules import Derivatives
from schemas.clearing.commands import OpenHouse, house_process
from schemas.commands import Actor, Envelope
from store import clock, editions
from venue import Venue
from venue.post import post
from venue.rulebooks import NoRules

_WORKER = Actor(name="worker", role="process")


async def on_start(venue: Venue, client: Client) -> None:
    in_force = []
    with venue.database.reading() as session:
        for market in editions.markets(session):
            with suppress(NoRules):
                in_force.append(venue.rulebooks.in_force(session, market, clock.now(session)))
    for rules in in_force:
        if Derivatives in rules:
            await post(venue, client, house_process(rules.market), [Envelope.of(OpenHouse(ref=rules.hash), _WORKER)])
