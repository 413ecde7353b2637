"""The worker runs every workflow and activity. `python worker.py` starts one, set up by the environment."""

import asyncio
import logging
import signal
import sys
from collections.abc import Sequence
from datetime import timedelta
from importlib.metadata import version

from temporalio.api.enums.v1 import IndexedValueType
from temporalio.api.operatorservice.v1 import AddSearchAttributesRequest
from temporalio.client import Client
from temporalio.service import RPCError, RPCStatusCode
from temporalio.worker import Interceptor, Worker
from temporalio.worker.workflow_sandbox import SandboxedWorkflowRunner, SandboxRestrictions

from activities.venue import Venue, connect
from engine.documents import Mistakes
from schemas.discovery import modules_of
from schemas.process import SEARCH_ATTRIBUTES
from schemas.settings import Settings

log = logging.getLogger("tradehall.worker")


def workflow_types() -> list[type]:
    return [
        kind
        for module in modules_of("workflows")
        for kind in vars(module).values()
        if isinstance(kind, type)
        and kind.__module__ == module.__name__
        and "__temporal_workflow_definition" in vars(kind)
    ]


def workflow_runner() -> SandboxedWorkflowRunner:
    """Our modules keep no global state, so the sandbox need not import them again for every run."""
    return SandboxedWorkflowRunner(SandboxRestrictions.default.with_passthrough_modules("schemas", "workflows"))


async def prepared_worker(venue: Venue, client: Client, interceptors: Sequence[Interceptor] = ()) -> Worker:
    await _register_search_attributes(client)
    providers = [module for module in modules_of("activities") if hasattr(module, "activities")]
    return Worker(
        client,
        task_queue=venue.settings.task_queue,
        workflows=workflow_types(),
        activities=[each for module in providers for each in module.activities(venue, client)],
        workflow_runner=workflow_runner(),
        interceptors=interceptors,
        build_id=f"tradehall-{version('tradehall')}",
        # How long a dead worker's workflows wait before another worker takes them.
        sticky_queue_schedule_to_start_timeout=timedelta(seconds=2),
        graceful_shutdown_timeout=timedelta(seconds=5),
    )


async def resume(venue: Venue, client: Client) -> None:
    """Start what must always run. A module of activities says what that is in its `on_start`."""
    for module in modules_of("activities"):
        if hasattr(module, "on_start"):
            await module.on_start(venue, client)


async def _register_search_attributes(client: Client) -> None:
    for name in SEARCH_ATTRIBUTES:
        request = AddSearchAttributesRequest(
            namespace=client.namespace, search_attributes={name: IndexedValueType.INDEXED_VALUE_TYPE_KEYWORD}
        )
        try:
            await client.operator_service.add_search_attributes(request)
        except RPCError as error:
            if error.status == RPCStatusCode.PERMISSION_DENIED:
                log.warning("May not register the search attribute %s; it must exist as a Keyword.", name)
            elif error.status != RPCStatusCode.ALREADY_EXISTS:
                raise


async def serve(settings: Settings) -> None:
    venue = Venue.open_for_trading(settings)
    try:
        client = await connect(settings)
    except RuntimeError as error:
        sys.exit(f"Cannot reach Temporal at {settings.temporal_address} (TRADEHALL_TEMPORAL_ADDRESS): {error}")
    stop = asyncio.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        asyncio.get_running_loop().add_signal_handler(number, stop.set)
    async with await prepared_worker(venue, client):
        await resume(venue, client)
        log.info("Serving the task queue '%s' at %s.", settings.task_queue, settings.temporal_address)
        await stop.wait()


if __name__ == "__main__":
    logging.basicConfig(level=logging.WARNING, format="%(asctime)s %(levelname)s %(name)s: %(message)s")
    log.setLevel(logging.INFO)
    try:
        asyncio.run(serve(Settings()))
    except Mistakes as mistakes:
        sys.exit(f"The rules have mistakes:\n{mistakes}")
