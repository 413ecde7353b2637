"""Reads a workflow as Temporal UI does."""

import asyncio

from temporalio.api.sdk.v1 import WorkflowMetadata


async def found_by(client, query, at_least):
    """The ids of the workflows that a search finds. Temporal lists a run a moment after it changes."""
    for _ in range(300):
        if len(found := {run.id async for run in client.list_workflows(query)}) >= at_least:
            break
        await asyncio.sleep(0.1)
    return found


async def captions_of(client, process, run_id=None):
    """The name and summary of each activity of a run, by default the latest."""
    history = await client.get_workflow_handle(str(process), run_id=run_id).fetch_history()
    return [
        (name, (await client.data_converter.decode([event.user_metadata.summary]))[0])
        for event in history.events
        if (name := event.activity_task_scheduled_event_attributes.activity_type.name)
    ]


async def activities_of(client, process, run_id=None):
    return [name for name, _ in await captions_of(client, process, run_id) if name != "deliver_messages"]


async def details_of(client, process):
    workflow = client.get_workflow_handle(str(process))
    return (await workflow.query("__temporal_workflow_metadata", result_type=WorkflowMetadata)).current_details
