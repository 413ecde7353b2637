"""Hands commands from one process to another, starting the receiver's workflow if none runs."""

from collections.abc import Iterable, Iterator

from temporalio import activity
from temporalio.client import Client

from schemas.commands import Envelope
from schemas.process import (
    DELIVER,
    MOST_BYTES_PER_BATCH,
    MOST_COMMANDS_PER_BATCH,
    Delivery,
    Message,
    ProcessId,
)
from store import outbox
from store.journal import waiting_processes
from venue import Activities, Venue
from venue.post import post
from venue.threads import in_thread


def activities(venue: Venue, client: Client) -> Activities:
    def undecided(delivery: Delivery) -> list[Message]:
        with venue.database.reading() as session:
            return outbox.undecided(session, delivery)

    @activity.defn(name=DELIVER)
    async def deliver_messages(delivery: Delivery) -> list[str]:
        """Returns the receivers, for whoever reads the history."""
        batches = list(_batches(await in_thread(undecided, delivery)))
        for receiver, envelopes in batches:
            await post(venue, client, receiver, envelopes)
            activity.heartbeat()
        return [str(receiver) for receiver, _ in batches[:1000]]

    return [deliver_messages]


async def on_start(venue: Venue, client: Client) -> None:
    """Make sure that whatever the database waits for has a workflow waiting for it.

    That matters after Temporal's state was lost or a workflow was terminated, and when the demo's clock moves.
    """
    with venue.database.reading() as session:
        messages, waiting = outbox.undecided(session), waiting_processes(session)
    for receiver, envelopes in _batches(messages):
        await post(venue, client, receiver, envelopes)
    for process in waiting:
        await post(venue, client, process, [])


def _batches(messages: Iterable[Message]) -> Iterator[tuple[ProcessId, list[Envelope]]]:
    by_receiver: dict[ProcessId, list[Envelope]] = {}
    for message in messages:
        by_receiver.setdefault(message.to, []).append(message.envelope)
    for receiver, envelopes in by_receiver.items():
        batch: list[Envelope] = []
        room = MOST_BYTES_PER_BATCH
        for envelope in envelopes:
            size = envelope.size()
            if batch and (size > room or len(batch) == MOST_COMMANDS_PER_BATCH):
                yield receiver, batch
                batch, room = [], MOST_BYTES_PER_BATCH
            batch.append(envelope)
            room -= size
        yield receiver, batch
