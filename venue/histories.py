"""Gets workflow histories from Temporal, in a form that can be read without it."""

from collections.abc import AsyncIterator, Iterator
from datetime import UTC

from google.protobuf.message import Message
from temporalio.api.common.v1 import Header, Payload, SearchAttributes
from temporalio.api.enums.v1 import EventType
from temporalio.api.history.v1 import History
from temporalio.client import Client, WorkflowHistory
from temporalio.service import RPCError, RPCStatusCode

from schemas.oversight.archive import ArchivedRun, Run, RunStatus

_ENDINGS: dict[int, RunStatus] = {
    EventType.EVENT_TYPE_WORKFLOW_EXECUTION_COMPLETED: "completed",
    EventType.EVENT_TYPE_WORKFLOW_EXECUTION_CONTINUED_AS_NEW: "continued",
    EventType.EVENT_TYPE_WORKFLOW_EXECUTION_FAILED: "failed",
    EventType.EVENT_TYPE_WORKFLOW_EXECUTION_CANCELED: "cancelled",
    EventType.EVENT_TYPE_WORKFLOW_EXECUTION_TERMINATED: "terminated",
    EventType.EVENT_TYPE_WORKFLOW_EXECUTION_TIMED_OUT: "timed_out",
}


async def listed(client: Client, query: str | None = None) -> AsyncIterator[Run]:
    """The time-skipping server lists nothing."""
    try:
        async for run in client.list_workflows(query):
            yield Run(workflow_id=run.id, run_id=run.run_id)
    except RPCError as error:
        if error.status != RPCStatusCode.UNIMPLEMENTED:
            raise


async def fetched(client: Client, run: Run) -> History | None:
    """None if Temporal no longer has it. Payloads are decoded, so the archive outlives the keys of a codec."""
    try:
        found = await client.get_workflow_handle(run.workflow_id, run_id=run.run_id).fetch_history()
    except RPCError as error:
        if error.status == RPCStatusCode.NOT_FOUND:
            return None
        raise
    history = History(events=found.events)
    if codec := client.data_converter.payload_codec:
        for payload in list(_payloads(history)):
            (decoded,) = await codec.decode([payload])
            payload.CopyFrom(decoded)
    return history


def described(run: Run, history: History) -> ArchivedRun:
    first, last = history.events[0], history.events[-1]
    return ArchivedRun(
        workflow_id=run.workflow_id,
        run_id=run.run_id,
        workflow_type=first.workflow_execution_started_event_attributes.workflow_type.name,
        status=_ENDINGS.get(last.event_type, "running"),
        started_at=first.event_time.ToDatetime(UTC),
        closed_at=last.event_time.ToDatetime(UTC) if last.event_type in _ENDINGS else None,
    )


def as_json(history: History) -> str:
    """Temporal's own JSON, which its UI, its command line and its replayers read."""
    return WorkflowHistory("", history.events).to_json()


def _payloads(message: Message) -> Iterator[Payload]:
    if isinstance(message, Payload):
        yield message
    elif not isinstance(message, SearchAttributes | Header):  # No codec touches these two.
        for field, value in message.ListFields():
            if field.message_type is None:
                continue
            if field.message_type.GetOptions().map_entry:
                value = value.values()
            for part in [value] if isinstance(value, Message) else value:
                if isinstance(part, Message):
                    yield from _payloads(part)
