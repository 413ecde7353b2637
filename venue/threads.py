"""Runs an activity's blocking work."""

import asyncio
from collections.abc import Callable
from typing import TypeVar, TypeVarTuple

from temporalio import activity

T = TypeVar("T")
Args = TypeVarTuple("Args")


async def in_thread(work: Callable[[*Args], T], *args: *Args) -> T:
    """Heartbeats meanwhile, so that Temporal can tell long work from a dead worker."""
    task = asyncio.ensure_future(asyncio.to_thread(work, *args))
    while not (await asyncio.wait([task], timeout=1))[0]:
        activity.heartbeat()
    return task.result()
