"""Hands commands to workflows, with one update in flight for each. What arrives meanwhile is the next batch."""

import asyncio
import contextlib
import logging
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from temporalio.api.workflowservice.v1 import DescribeNamespaceRequest
from temporalio.client import Client, WorkflowUpdateFailedError, WorkflowUpdateRPCTimeoutOrCancelledError
from temporalio.exceptions import WorkflowAlreadyStartedError
from temporalio.service import RPCError, RPCStatusCode

from schemas.commands import Actor, Answer, Command, Envelope
from schemas.process import (
    MOST_BYTES_PER_BATCH,
    MOST_COMMANDS_PER_BATCH,
    SUBMIT,
    ProcessId,
    Receipt,
    Start,
    Submission,
)
from store.journal import stored_report
from venue import Venue

log = logging.getLogger(__name__)


class Unavailable(Exception):
    """No answer came. The commands may or may not have been decided; their refs make a retry safe."""


class TooLarge(ValueError):
    pass


@dataclass
class _Request:
    envelopes: list[Envelope]
    size: int
    as_of: datetime | None
    answers: asyncio.Future[list[Answer]]


class Gateway:
    def __init__(self, venue: Venue, client: Client) -> None:
        self._venue = venue
        self._client = client
        self._queues: dict[ProcessId, deque[_Request]] = {}
        self._senders: set[asyncio.Task[None]] = set()

    async def ask(self, process: ProcessId, by: Actor, command: Command, as_of: datetime | None = None) -> Answer:
        return (await self.submit(process, [Envelope.of(command, by)], as_of))[0]

    async def submit(
        self, process: ProcessId, envelopes: Sequence[Envelope], as_of: datetime | None = None
    ) -> list[Answer]:
        """The commands are decided in order, in one transaction."""
        size = sum(envelope.size() for envelope in envelopes)
        if len(envelopes) > MOST_COMMANDS_PER_BATCH or size > MOST_BYTES_PER_BATCH:
            raise TooLarge(f"Send at most {MOST_COMMANDS_PER_BATCH} commands and {MOST_BYTES_PER_BATCH} bytes at once.")
        if process not in self._queues:
            self._queues[process] = deque()
            sender = asyncio.create_task(self._drain(process))
            self._senders.add(sender)
            sender.add_done_callback(self._senders.discard)
        if len(self._queues[process]) >= self._venue.settings.most_waiting_requests:
            raise Unavailable(f"Too many commands are waiting for {process}.")
        request = _Request(list(envelopes), size, as_of, asyncio.get_running_loop().create_future())
        self._queues[process].append(request)
        try:
            return await asyncio.wait_for(request.answers, self._venue.settings.answer_timeout_seconds)
        except TimeoutError:
            raise Unavailable("Temporal or the worker did not answer in time.") from None

    async def reach_temporal(self) -> None:
        try:
            async with asyncio.timeout(3):
                await self._client.workflow_service.describe_namespace(
                    DescribeNamespaceRequest(namespace=self._client.namespace)
                )
        except (RPCError, RuntimeError, TimeoutError) as error:
            raise Unavailable("Temporal does not answer.") from error

    async def close(self) -> None:
        for sender in self._senders:
            sender.cancel()
        await asyncio.gather(*self._senders, return_exceptions=True)

    async def _drain(self, process: ProcessId) -> None:
        try:
            while requests := _next_batch(self._queues[process]):
                await self._send(process, requests)
        finally:
            del self._queues[process]

    async def _send(self, process: ProcessId, requests: list[_Request]) -> None:
        commands = [envelope for request in requests for envelope in request.envelopes]
        try:
            async with asyncio.timeout(self._venue.settings.answer_timeout_seconds):
                receipt = await self._update(process, Submission(commands=commands, as_of=requests[0].as_of))
            answers = receipt.answers
            if answers is None:
                answers = await asyncio.to_thread(self._stored_answers, process, receipt.turn)
        except Exception as error:
            log.warning("No answer from %s: %r", process, error)
            for request in requests:
                if not request.answers.done():
                    request.answers.set_exception(Unavailable("Temporal or the worker did not answer."))
            return
        remaining = iter(answers)
        for request in requests:
            own = [next(remaining) for _ in request.envelopes]
            if not request.answers.done():
                request.answers.set_result(own)

    async def _update(self, process: ProcessId, submission: Submission) -> Receipt:
        workflow, pause_seconds = self._client.get_workflow_handle(str(process)), 0.01
        while True:
            try:
                receipt: Receipt = await workflow.execute_update(SUBMIT, submission, result_type=Receipt)
                return receipt
            except RPCError as error:
                if error.status == RPCStatusCode.NOT_FOUND:
                    await self._start(process)
                elif error.status in (RPCStatusCode.UNAVAILABLE, RPCStatusCode.PERMISSION_DENIED):
                    raise
            except (WorkflowUpdateFailedError, WorkflowUpdateRPCTimeoutOrCancelledError):
                # The run is ending or continuing as new. The SDK reports our own cancellation this way too.
                if (task := asyncio.current_task()) and task.cancelling():
                    raise asyncio.CancelledError from None
            await asyncio.sleep(pause_seconds - 0.01)
            pause_seconds = min(pause_seconds * 2, 1)

    async def _start(self, process: ProcessId) -> None:
        with contextlib.suppress(WorkflowAlreadyStartedError):
            await self._client.start_workflow(
                process.kind,
                Start(process=process),
                id=str(process),
                task_queue=self._venue.settings.queue_of(process.market),
            )

    def _stored_answers(self, process: ProcessId, turn: int) -> list[Answer]:
        with self._venue.database.reading() as session:
            return stored_report(session, process, turn).answers or []


def _next_batch(queue: deque[_Request]) -> list[_Request]:
    """As many waiting requests as fit in one update. Those that nobody waits for any more are dropped."""
    batch: list[_Request] = []
    commands = size = 0
    while queue:
        request = queue[0]
        if not request.answers.done():
            commands, size = commands + len(request.envelopes), size + request.size
            full = commands > MOST_COMMANDS_PER_BATCH or size > MOST_BYTES_PER_BATCH
            if batch and (full or request.as_of != batch[0].as_of):
                break
            batch.append(request)
        queue.popleft()
    return batch
