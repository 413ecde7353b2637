"""The turns that a workflow's history shows."""

from dataclasses import dataclass

from temporalio.api.history.v1 import History
from temporalio.contrib.pydantic import pydantic_data_converter

from schemas.process import TAKE_TURN, Batch, Report

_read = pydantic_data_converter.payload_converter.from_payload


@dataclass
class Taken:
    event_id: int
    """Where it was scheduled."""
    batch: Batch
    report: Report | None = None
    """None if the run ended, or was exported, before the report came. The turn may have been committed or not."""
    started_event_id: int = 0


def turns_in(history: History) -> list[Taken]:
    turns: dict[int, Taken] = {}
    for event in history.events:
        if event.HasField("activity_task_scheduled_event_attributes"):
            scheduled = event.activity_task_scheduled_event_attributes
            if scheduled.activity_type.name == TAKE_TURN:
                turns[event.event_id] = Taken(event.event_id, _read(scheduled.input.payloads[0], Batch))
        elif event.HasField("activity_task_completed_event_attributes"):
            completed = event.activity_task_completed_event_attributes
            if taken := turns.get(completed.scheduled_event_id):
                taken.report = _read(completed.result.payloads[0], Report)
                taken.started_event_id = completed.started_event_id
    return list(turns.values())
