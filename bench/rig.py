"""Temporal's dev server, the worker, the API and the baseline's worker, each a process, on SQLite."""

import asyncio
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path
from uuid import uuid4

import psutil
from temporalio.client import WorkflowHandle

from bench.baseline import QUEUE, Empty
from bench.wire import Connection
from tests.support.cluster import Cluster, cluster_in
from tests.support.programs import ROOT


class Rig:
    def __init__(self, cluster: Cluster, worker: psutil.Process, api: psutil.Process | None = None) -> None:
        self.cluster = cluster
        self.worker = worker
        self.api = api

    async def connection(self, holder: str) -> Connection:
        return await Connection.open(int(self.cluster.apis[0].rsplit(":", 1)[1]), self.cluster.key(holder))

    async def baseline(self) -> WorkflowHandle[Empty, None]:
        """A fresh run, so that no measure pays for another's history."""
        handle = await self.cluster.client.start_workflow(Empty.run, id=f"baseline-{uuid4()}", task_queue=QUEUE)
        await handle.execute_update(Empty.take, None)
        return handle


@asynccontextmanager
async def rigged(data: Path, start: str) -> AsyncIterator[Rig]:
    async with cluster_in(data, start, answer_timeout_seconds=120) as cluster:
        await cluster.start_temporal()
        baseline = cluster.start("baseline", [sys.executable, ROOT / "bench" / "baseline.py"], "Serving")
        worker, api, _ = await asyncio.gather(cluster.start_worker(), cluster.start_api(), baseline)
        yield Rig(cluster, psutil.Process(worker.pid), psutil.Process(api.pid))
