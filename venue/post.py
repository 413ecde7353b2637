"""Gives a process commands, and starts its workflow if none runs."""

from temporalio.client import Client

from schemas.commands import Envelope
from schemas.process import (
    POST,
    ProcessId,
    Start,
    Submission,
)
from venue import Venue


async def post(venue: Venue, client: Client, process: ProcessId, envelopes: list[Envelope]) -> None:
    """Give a process a turn, without waiting for it. Refs make a repeated post harmless."""
    await client.start_workflow(
        process.kind,
        Start(process=process),
        id=str(process),
        task_queue=venue.settings.queue_of(process.market),
        start_signal=POST,
        start_signal_args=[Submission(commands=envelopes)],
    )
