"""The yardstick: one update and one empty activity, on the same server and the same kind of worker."""

import asyncio
from datetime import timedelta
from typing import Any

import uvloop
from temporalio import activity, workflow
from temporalio.worker import UnsandboxedWorkflowRunner, Worker

from schemas.settings import Settings
from venue import connect

QUEUE = "baseline"


@activity.defn
async def nothing(payload: Any) -> None:
    pass


@workflow.defn
class Empty:
    @workflow.run
    async def run(self) -> None:
        await workflow.wait_condition(lambda: False)

    @workflow.update
    async def take(self, payload: Any) -> None:
        await workflow.execute_activity(nothing, payload, start_to_close_timeout=timedelta(seconds=60))


async def serve() -> None:
    worker = Worker(
        await connect(Settings()),
        task_queue=QUEUE,
        workflows=[Empty],
        activities=[nothing],
        workflow_runner=UnsandboxedWorkflowRunner(),
    )
    async with worker:
        print("Serving", flush=True)
        await asyncio.Event().wait()


if __name__ == "__main__":
    uvloop.run(serve())
