"""Reaches the Temporal that has a venue's open runs, and those that closed since the archiver's last sweep."""

import sqlite3
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import typer
from temporalio.client import Client

from schemas.settings import Settings
from store.backup import copy_sqlite
from venue import connect
from venue.servers import free_port, on_loopback, temporal_server
from venue.stop import Stop


@asynccontextmanager
async def temporal_of(settings: Settings) -> AsyncIterator[Client | None]:
    """None for a venue that has no Temporal, as a kept scenario has not, or whose Temporal does not answer."""
    if (own := settings.data / "temporal.db").exists():
        # A server of our own on a copy works whether `tradehall up` is running or not, and disturbs nothing.
        with TemporaryDirectory(prefix="tradehall-") as folder:
            try:
                copy_sqlite(own, Path(folder, own.name))
            except sqlite3.Error as error:
                raise Stop(f"Cannot read {own}: {error}.") from error
            copy = on_loopback(settings.model_copy(update={"data": Path(folder)}), free_port())
            async with temporal_server(copy, free_port(), ["--headless"]) as temporal:
                yield temporal.client
    elif settings.database_url or "temporal_address" in settings.model_fields_set:
        yield await _configured(settings)
    else:
        yield None


async def _configured(settings: Settings) -> Client | None:
    try:
        return await connect(settings)
    except RuntimeError:
        typer.echo(f"Cannot reach Temporal at {settings.temporal_address} (TRADEHALL_TEMPORAL_ADDRESS).", err=True)
        return None
