"""Temporal's replayer, kept at arm's length: it trusts its input, and on some it panics and never answers."""

import asyncio
import re
from collections.abc import AsyncIterator
from concurrent.futures import Future
from functools import cache
from itertools import pairwise
from queue import SimpleQueue
from threading import Thread

from temporalio.api.enums.v1 import EventType
from temporalio.client import WorkflowHistory
from temporalio.contrib.pydantic import pydantic_data_converter
from temporalio.runtime import Runtime, TelemetryConfig
from temporalio.worker import Replayer

from workflows.catalogue import workflow_runner, workflow_types, workflows

PATIENCE_SECONDS = 300
"""For one history."""

_ENDS_OF_A_TASK = (
    EventType.EVENT_TYPE_WORKFLOW_TASK_COMPLETED,
    EventType.EVENT_TYPE_WORKFLOW_TASK_FAILED,
    EventType.EVENT_TYPE_WORKFLOW_TASK_TIMED_OUT,
    EventType.EVENT_TYPE_WORKFLOW_EXECUTION_TERMINATED,
)


class Replays:
    """Replays in a thread that can be left behind."""

    def __init__(self) -> None:
        self.types = set(workflows())
        self._histories: SimpleQueue[WorkflowHistory | None] = SimpleQueue()
        self._failure: Future[Exception | None] = Future()
        self._thread = Thread(target=lambda: asyncio.run(self._serve()), daemon=True)
        self._thread.start()

    async def fault_in(self, history: WorkflowHistory) -> str | None:
        if fault := _fault_in_shape(history):
            return fault
        self._failure = Future()
        self._histories.put(history)
        try:
            failure = await asyncio.wait_for(asyncio.wrap_future(self._failure), PATIENCE_SECONDS)
        except TimeoutError:
            return f"Temporal's replayer did not finish it in {PATIENCE_SECONDS} seconds"
        if failure is None:
            return None
        # The replayer's core prints its whole failure message, in which this is the sentence.
        sentence = re.search(r'message: "((?:[^"\\]|\\.)*)"', str(failure))
        return f"it does not replay. {sentence[1] if sentence else failure}"

    def close(self) -> None:
        self._histories.put(None)
        self._thread.join(timeout=10)

    async def _serve(self) -> None:
        replayer = Replayer(
            workflows=workflow_types(),
            workflow_runner=workflow_runner(),
            data_converter=pydantic_data_converter,
            runtime=_silent_runtime(),
            # Otherwise a pause of two seconds on a busy machine counts as a deadlock, and a true history fails.
            debug_mode=True,
        )
        try:
            async with replayer.workflow_replay_iterator(self._given()) as results:
                async for result in results:
                    self._failure.set_result(result.replay_failure)
        except Exception as error:
            if not self._failure.done():
                self._failure.set_result(error)

    async def _given(self) -> AsyncIterator[WorkflowHistory]:
        while history := await asyncio.to_thread(self._histories.get):
            yield history


def _fault_in_shape(history: WorkflowHistory) -> str | None:
    """What is known to make the replayer panic."""
    started = history.events[0].workflow_execution_started_event_attributes
    if not started.original_execution_run_id or not started.workflow_type.name:
        return "it does not begin with the start of a run"
    for event in history.events:
        attributes = (event.WhichOneof("attributes") or "").removesuffix("_event_attributes")
        if not event.worker_may_ignore and f"EVENT_TYPE_{attributes.upper()}" != EventType.Name(event.event_type):
            return f"event {event.event_id} is not of the type that it claims"
    for event, following in pairwise(history.events):
        if (
            event.event_type == EventType.EVENT_TYPE_WORKFLOW_TASK_STARTED
            and following.event_type not in _ENDS_OF_A_TASK
        ):
            return f"the workflow task of event {event.event_id} has no end"
    return None


@cache
def _silent_runtime() -> Runtime:
    """A failure is reported once, as a finding."""
    return Runtime(telemetry=TelemetryConfig(logging=None))
