"""What a workflow's history shows: the commands that came, the turns that were taken, and what was answered."""

from dataclasses import dataclass

from temporalio.api.history.v1 import History
from temporalio.contrib.pydantic import pydantic_data_converter

from schemas.lot_auction.deal import FILE_PAPER
from schemas.process import POST, SUBMIT, TAKE_TURN, TURN_ID, Batch, Receipt, Report, Submission

_read = pydantic_data_converter.payload_converter.from_payload


@dataclass
class Taken:
    event_id: int
    """Where it was scheduled."""
    batch: Batch
    report: Report | None = None
    """None if the run ended, or was exported, before the report came. The turn may have been committed or not."""
    started_event_id: int = 0
    led: bool = False
    """Whether it is named for its step or its commands, as no turn of 0.1.0 is."""


@dataclass
class Received:
    event_id: int
    submission: Submission
    receipt: Receipt | None = None
    """What its sender was told. A signal gets none."""


def turns_in(history: History) -> list[Taken]:
    turns: dict[int, Taken] = {}
    for event in history.events:
        if event.HasField("activity_task_scheduled_event_attributes"):
            scheduled = event.activity_task_scheduled_event_attributes
            if (led := scheduled.activity_id.startswith(TURN_ID)) or scheduled.activity_type.name == TAKE_TURN:
                turns[event.event_id] = Taken(event.event_id, _read(scheduled.input.payloads[0], Batch), led=led)
        elif event.HasField("activity_task_completed_event_attributes"):
            completed = event.activity_task_completed_event_attributes
            if taken := turns.get(completed.scheduled_event_id):
                taken.report = _read(completed.result.payloads[0], Report)
                taken.started_event_id = completed.started_event_id
    return list(turns.values())


def received_in(history: History) -> list[Received]:
    received: dict[int | str, Received] = {}
    for event in history.events:
        signal = event.workflow_execution_signaled_event_attributes
        if signal.signal_name == POST:
            received[event.event_id] = Received(event.event_id, _read(signal.input.payloads[0], Submission))
        # A run that was reset has its predecessor's updates as admitted.
        for update in (
            event.workflow_execution_update_admitted_event_attributes.request,
            event.workflow_execution_update_accepted_event_attributes.accepted_request,
        ):
            if update.input.name == SUBMIT:
                submission = _read(update.input.args.payloads[0], Submission)
                received[update.meta.update_id] = Received(event.event_id, submission)
        completed = event.workflow_execution_update_completed_event_attributes
        if completed.outcome.HasField("success"):
            received[completed.meta.update_id].receipt = _read(completed.outcome.success.payloads[0], Receipt)
    return list(received.values())


def documents_in(history: History) -> list[str]:
    """The hashes of the papers that the workflow had drawn up."""
    filings = {
        event.event_id
        for event in history.events
        if event.activity_task_scheduled_event_attributes.activity_type.name == FILE_PAPER
    }
    ends = (event.activity_task_completed_event_attributes for event in history.events)
    return [_read(end.result.payloads[0], str) for end in ends if end.scheduled_event_id in filings]
