"""Lets a command clean up when it is told to stop."""

import asyncio
import signal
from collections.abc import Awaitable
from typing import TypeVar

import typer

T = TypeVar("T")


async def cancelled_by_signals(work: Awaitable[T]) -> T:
    task = asyncio.ensure_future(work)
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        # A second signal must not interrupt the cleaning up.
        asyncio.get_running_loop().add_signal_handler(number, lambda: task.cancelling() or task.cancel())
    try:
        return await task
    except asyncio.CancelledError:
        raise typer.Exit(130) from None
