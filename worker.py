"""The worker runs every workflow and activity. `python worker.py` starts one, set up by the environment."""

import asyncio
import gc
import logging
import signal
import sys
from collections.abc import AsyncIterator, Sequence
from contextlib import AsyncExitStack, asynccontextmanager
from datetime import timedelta

import uvloop
from prometheus_client import start_http_server
from pydantic import ValidationError
from sqlalchemy.exc import OperationalError
from temporalio.client import Client
from temporalio.worker import Interceptor, Worker

from engine.rules.documents import Mistakes
from schemas.discovery import defined_as
from schemas.process import Mismatch
from schemas.releases import RELEASE
from schemas.settings import Settings
from venue import Venue, connect
from venue.search_attributes import register_search_attributes
from venue.telemetry import set_up_logs
from workflows.catalogue import check_every_machine_is_carried, workflow_runner, workflow_types

log = logging.getLogger("tradehall.worker")


@asynccontextmanager
async def working(venue: Venue, client: Client, interceptors: Sequence[Interceptor] = ()) -> AsyncIterator[None]:
    """Serve the task queues that the settings name, or all. Raises `Mismatch` if a process could never be answered."""
    check_every_machine_is_carried()
    await register_search_attributes(client)
    activities = [each for provide in defined_as("activities", "activities") for each in provide(venue, client)]
    async with AsyncExitStack() as workers:
        for queue in venue.settings.worker_queues or venue.settings.all_queues:
            worker = Worker(
                client,
                task_queue=queue,
                workflows=workflow_types(),
                activities=activities,
                workflow_runner=workflow_runner(),
                interceptors=interceptors,
                build_id=f"tradehall-{RELEASE}",
                # How long a dead worker's workflows wait before another worker takes them.
                sticky_queue_schedule_to_start_timeout=timedelta(seconds=2),
                graceful_shutdown_timeout=timedelta(seconds=5),
            )
            await workers.enter_async_context(worker)
        yield


def settle_memory() -> None:
    """Spare the garbage collector the libraries, and the large books that it would otherwise keep walking."""
    gc.freeze()
    gc.set_threshold(50_000, 20, 100)


async def resume(venue: Venue, client: Client) -> None:
    """Start what must always run. A module says what that is in its `on_start`."""
    for on_start in (*defined_as("activities", "on_start"), *defined_as("venue.startup", "on_start")):
        await on_start(venue, client)


async def serve(settings: Settings) -> None:
    venue = Venue.open_for_trading(settings)
    try:
        client = await connect(settings)
    except RuntimeError as error:
        sys.exit(f"Cannot reach Temporal at {settings.temporal_address} (TRADEHALL_TEMPORAL_ADDRESS): {error}")
    stop = asyncio.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        asyncio.get_running_loop().add_signal_handler(number, stop.set)
    async with working(venue, client):
        await resume(venue, client)
        if settings.worker_metrics_port:
            start_http_server(settings.worker_metrics_port, settings.host)
        settle_memory()
        queues = ", ".join(settings.worker_queues or settings.all_queues)
        log.info("Serving %s at %s.", queues, settings.temporal_address)
        await stop.wait()


def main() -> None:
    try:
        set_up_logs(configured := Settings())
        uvloop.run(serve(configured))
    except (Mismatch, Mistakes, ValidationError, OperationalError) as error:
        sys.exit(f"The worker cannot start:\n{error}")


if __name__ == "__main__":
    main()
