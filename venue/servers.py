"""Starts the servers that the `tradehall` command runs on its own machine."""

import asyncio
import contextlib
import shutil
import socket
import subprocess
import sys
import sysconfig
from collections.abc import AsyncIterator, Awaitable, Callable, Iterator, Sequence
from datetime import timedelta
from functools import cache
from pathlib import Path

import uvicorn
from fastapi import FastAPI
from google.protobuf.duration_pb2 import Duration
from temporalio.api.namespace.v1 import NamespaceConfig
from temporalio.api.workflowservice.v1 import UpdateNamespaceRequest
from temporalio.client import Client
from temporalio.runtime import LoggingConfig, Runtime, TelemetryConfig, TelemetryFilter
from temporalio.service import RPCError

from schemas.settings import Settings
from venue import connect
from venue.search_attributes import TYPES
from venue.stop import Stop

LOOPBACK = "127.0.0.1"
RETENTION = timedelta(days=90)
"""How long Temporal keeps a closed workflow. The dev server's own default is one day."""
_START_WITHIN_SECONDS = 90


def binary(name: str, configured: Path | None) -> str:
    found = shutil.which(configured or Path(sysconfig.get_path("scripts"), name)) or (
        None if configured else shutil.which(name)
    )
    if found is None:
        raise Stop(f"Cannot find the program {configured or name}.")
    return str(found)


def listening(host: str, port: int, purpose: str) -> socket.socket:
    try:
        return socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET, backlog=2048
        )
    except OSError as error:
        raise Stop(f"Cannot use port {port} for {purpose}: it is taken or not allowed ({error.strerror}).") from error


@contextlib.asynccontextmanager
async def temporal_server(settings: Settings, ui_port: int, more: Sequence[str] = ()) -> AsyncIterator["Temporal"]:
    """Temporal's dev server, on loopback, with its state in the data folder."""
    port = settings.temporal_address.rsplit(":", 1)[1]
    command = [
        *(binary("temporal", settings.temporal_binary), "server", "start-dev"),
        *("--ip", LOOPBACK, "--port", port, "--ui-port", str(ui_port), "--ui-disable-news-fetch"),
        *(
            "--db-filename",
            str(settings.data.resolve() / "temporal.db"),
            "--namespace",
            settings.temporal_namespace,
        ),
        *(part for name, kind in TYPES.items() for part in ("--search-attribute", f"{name}={kind}")),
        # As durable as the default journal, with less work a commit, and a backup does not hold up writers.
        *("--sqlite-pragma", "journal_mode=WAL", "--sqlite-pragma", "synchronous=FULL"),
        *more,
    ]
    log = settings.data / "temporal.log"
    async with _kept(command, log) as keeper:
        client = await _ready(lambda: _with_retention(settings), keeper, log)
        yield Temporal(client, keeper, log)


@contextlib.asynccontextmanager
async def time_skipping_server(settings: Settings) -> AsyncIterator[Client]:
    """Temporal's test server. It listens on every interface, so it is for scenarios and tests only."""
    port, log = free_port(), settings.data / "temporal.log"
    own = on_loopback(settings, port)
    async with _kept([binary("temporal-test-server", settings.test_server_binary), str(port)], log) as keeper:
        yield await _ready(lambda: connect(own, runtime=_quiet_runtime()), keeper, log)


def on_loopback(settings: Settings, port: int) -> Settings:
    """For a Temporal server of our own, whatever cluster the environment names."""
    own = {"temporal_address": f"{LOOPBACK}:{port}", "temporal_tls": False, "temporal_api_key": None}
    return settings.model_copy(update=own | {"worker_queues": []})


def free_port() -> int:
    with socket.create_server((LOOPBACK, 0)) as probe:
        return int(probe.getsockname()[1])


@contextlib.asynccontextmanager
async def _kept(command: list[str], log: Path) -> AsyncIterator[asyncio.subprocess.Process]:
    with log.open("ab") as output:
        keeper = await asyncio.create_subprocess_exec(
            *(sys.executable, "-IS", str(Path(__file__).with_name("keeper.py")), *command),
            stdin=subprocess.PIPE,
            stdout=output,
            stderr=output,
            start_new_session=True,
        )
    try:
        yield keeper
    finally:
        assert keeper.stdin
        keeper.stdin.close()
        await keeper.wait()


class Temporal:
    def __init__(self, client: Client, keeper: asyncio.subprocess.Process, log: Path) -> None:
        self.client = client
        self.keeper = keeper
        self._log = log

    async def watch(self) -> None:
        await self.keeper.wait()
        raise Stop(f"Temporal's server stopped. See {self._log}.")


async def _ready(attempt: Callable[[], Awaitable[Client]], keeper: asyncio.subprocess.Process, log: Path) -> Client:
    for _ in range(_START_WITHIN_SECONDS * 20):
        if keeper.returncode is not None:
            break
        with contextlib.suppress(RuntimeError, RPCError):
            return await attempt()
        await asyncio.sleep(0.05)
    raise Stop(f"Temporal's server did not start. See {log}.")


async def _with_retention(settings: Settings) -> Client:
    client = await connect(settings)
    retention = NamespaceConfig(workflow_execution_retention_ttl=Duration(seconds=int(RETENTION.total_seconds())))
    await client.workflow_service.update_namespace(UpdateNamespaceRequest(namespace=client.namespace, config=retention))
    return client


@cache
def _quiet_runtime() -> Runtime:
    """The SDK warns at every start that the test server lacks features that Tradehall does not use."""
    return Runtime(telemetry=TelemetryConfig(logging=LoggingConfig(TelemetryFilter("ERROR", "ERROR"))))


class _Uvicorn(uvicorn.Server):
    @contextlib.contextmanager
    def capture_signals(self) -> Iterator[None]:
        """The command handles signals, because it has more than this server to stop."""
        yield


@contextlib.asynccontextmanager
async def http_server(app: FastAPI, listener: socket.socket) -> AsyncIterator[None]:
    server = _Uvicorn(uvicorn.Config(app, log_config=None, access_log=False, timeout_graceful_shutdown=5))
    serving = asyncio.create_task(server.serve([listener]))
    try:
        yield
    finally:
        app.state.backend.closing.set()
        server.should_exit = True
        await serving
