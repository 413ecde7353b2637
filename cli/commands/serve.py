import asyncio
import fcntl
import socket
from collections.abc import Awaitable
from contextlib import AsyncExitStack, suppress
from pathlib import Path
from typing import IO, Annotated

import typer
import uvloop

import demo as demonstration
from api.app import create_app
from cli.options import Data, Rules, settings_with
from cli.signals import cancelled_by_signals
from schemas.settings import Settings
from venue import Venue, connect
from venue.servers import LOOPBACK, http_server, listening, on_loopback, temporal_server
from venue.stop import Stop
from worker import resume, settle_memory, working

app = typer.Typer()

Port = Annotated[int | None, typer.Option(help="The API's port.", min=1, max=65535, show_default="8000")]


@app.command()
def up(
    demo: Annotated[bool, typer.Option("--demo", help="Add members, and open an auction now.")] = False,
    data: Data = None,
    port: Port = None,
    rules: Rules = None,
    temporal_port: Annotated[int, typer.Option(help="Temporal's port.", min=1, max=65535)] = 7233,
    ui_port: Annotated[int, typer.Option(help="Temporal UI's port.", min=1, max=65535)] = 8233,
) -> None:
    """Run Temporal, the worker and the API on this machine, with all state in one folder."""
    settings = settings_with(data=data, port=port, rules=rules, temporal_ui=f"http://{LOOPBACK}:{ui_port}")
    settings = on_loopback(settings, temporal_port)
    if demo and "data" not in settings.model_fields_set:
        settings = settings.model_copy(update={"data": demonstration.DATA})
    with (
        listening(LOOPBACK, settings.port, "the API (--port)") as listener,
        listening(LOOPBACK, temporal_port, "Temporal (--temporal-port)") as temporal,
        listening(LOOPBACK, ui_port, "Temporal UI (--ui-port)") as ui,
        _claimed(settings.data),
    ):
        temporal.close()
        ui.close()
        uvloop.run(_until_stopped(_up(settings, listener, ui_port, demo)))


@app.command()
def api(port: Port = None) -> None:
    """Run the API alone, set up by TRADEHALL_* environment variables."""
    settings = settings_with(port=port)
    with listening(settings.host, settings.port, "the API (--port)") as listener:
        uvloop.run(_until_stopped(_api(settings, listener)))


async def _up(settings: Settings, listener: socket.socket, ui_port: int, demo: bool) -> None:
    venue = Venue.open_for_trading(settings)
    if demo:
        demonstration.set_clock(venue)
    async with AsyncExitStack() as running:
        temporal = await running.enter_async_context(temporal_server(settings, ui_port))
        await running.enter_async_context(working(venue, temporal.client))
        await resume(venue, temporal.client)
        application = create_app(venue, temporal.client)
        await running.enter_async_context(http_server(application, listener))
        settle_memory()
        address = f"http://{LOOPBACK}:{settings.port}"
        guide = (
            await running.enter_async_context(demonstration.running(application.state.backend, address)) if demo else ""
        )
        typer.echo(
            f"Console      {address}/console\nAPI          {address}/docs\n"
            f"Temporal UI  {settings.temporal_ui}\nData         {settings.data}\n"
            f"{guide}\nTradehall is running. Ctrl-C stops it."
        )
        await temporal.watch()


async def _api(settings: Settings, listener: socket.socket) -> None:
    venue = Venue.open_for_trading(settings)
    async with http_server(create_app(venue, await connect(settings, lazy=True)), listener):
        settle_memory()
        typer.echo(f"The API is running at http://{settings.host}:{settings.port}.")
        await asyncio.Event().wait()


async def _until_stopped(work: Awaitable[None]) -> None:
    with suppress(typer.Exit):
        await cancelled_by_signals(work)


def _claimed(data: Path) -> IO[str]:
    """Two servers on one folder would corrupt it."""
    data.mkdir(parents=True, exist_ok=True, mode=0o700)
    claim = (data / "lock").open("w")
    try:
        fcntl.flock(claim, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        claim.close()
        raise Stop(f"Another 'tradehall up' is using {data}.") from None
    return claim
