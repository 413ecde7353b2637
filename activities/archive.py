"""Copies each closed run's history to the database, before Temporal's retention removes it."""

import asyncio
import contextlib
import logging
from collections import Counter
from collections.abc import AsyncIterator, Sequence
from datetime import UTC, datetime, timedelta

from temporalio import activity
from temporalio.client import Client
from temporalio.exceptions import WorkflowAlreadyStartedError

from schemas.oversight.archive import ARCHIVER, SWEEP, ArchivedRun, ArchiveSettings, Run, Sweep, Swept
from store import archive
from venue import Activities, Venue
from venue.histories import described, fetched, listed

log = logging.getLogger(__name__)

_RUNS_AT_A_TIME = 500
_LONGEST_YEAR = timedelta(days=366)


def activities(venue: Venue, client: Client) -> Activities:
    settings = ArchiveSettings()

    @activity.defn(name=SWEEP)
    async def archive_closed_runs(sweep: Sweep) -> Swept:
        tally: Counter[str] = Counter()
        async for runs in _candidates(venue, client, sweep):
            for run in await asyncio.to_thread(_not_archived, venue, runs):
                try:
                    tally["archived"] += await _archive(venue, client, run)
                except Exception:
                    # One history that cannot be read must not keep the others out of the archive.
                    log.exception("Could not archive run %s of %s", run.run_id, run.workflow_id)
                    tally["failed"] += 1
                activity.heartbeat()
            activity.heartbeat()
        if sweep.closed_since is None:
            await asyncio.to_thread(_remove_expired, venue, settings.archive_years)
        return Swept(archived=tally["archived"], failed=tally["failed"], next_in_seconds=settings.archive_every_seconds)

    return [archive_closed_runs]


async def on_start(venue: Venue, client: Client) -> None:
    with contextlib.suppress(WorkflowAlreadyStartedError):
        await client.start_workflow(
            ARCHIVER, id=ARCHIVER, task_queue=venue.settings.task_queue, static_summary="Archives closed runs"
        )


async def archive_before_server_ends(venue: Venue, client: Client) -> None:
    """Archive every run that took a turn, open ones too, as the time-skipping server keeps nothing."""
    for run in await asyncio.to_thread(_awaited, venue):
        await _archive(venue, client, run, even_open=True)


async def _candidates(venue: Venue, client: Client, sweep: Sweep) -> AsyncIterator[list[Run]]:
    query = "ExecutionStatus != 'Running'"
    if sweep.closed_since:
        query += f" AND CloseTime >= '{sweep.closed_since:%Y-%m-%dT%H:%M:%SZ}'"
    runs: list[Run] = []
    async for run in listed(client, query):
        runs.append(run)
        if len(runs) == _RUNS_AT_A_TIME:
            yield runs
            runs = []
    yield runs
    if sweep.closed_since is None:
        # Temporal's list is only an index, and may have lost a run that the journal knows.
        for run in await asyncio.to_thread(_awaited, venue):
            yield [run]


async def _archive(venue: Venue, client: Client, run: Run, *, even_open: bool = False) -> bool:
    if (history := await fetched(client, run)) is None:
        return False
    archived = described(run, history)
    if wanted := even_open or archived.closed_at is not None:
        await asyncio.to_thread(_add, venue, archived, history.SerializeToString())
    return wanted


def _not_archived(venue: Venue, runs: Sequence[Run]) -> list[Run]:
    with venue.database.reading() as session:
        archived = archive.closed_among(session, runs)
    return [run for run in runs if run.run_id not in archived]


def _awaited(venue: Venue) -> list[Run]:
    with venue.database.reading() as session:
        return archive.awaited(session)


def _add(venue: Venue, run: ArchivedRun, history: bytes) -> None:
    with venue.database.writing() as session:
        archive.add(session, run, history)


def _remove_expired(venue: Venue, years: int) -> None:
    now = datetime.now(UTC)
    with venue.database.writing() as session:
        archive.remove_closed_before(session, now - years * _LONGEST_YEAR, now)
