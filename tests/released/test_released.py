import json
import lzma
from contextlib import closing
from pathlib import Path

import pytest
from temporalio.client import WorkflowHistory
from temporalio.contrib.pydantic import pydantic_data_converter
from temporalio.worker import Replayer

from audit.verify import verify
from schemas.process import ProcessId
from schemas.records import registers
from schemas.settings import Settings
from store.journal import entries
from store.registers import StoredRegisters
from store.tables import ProcessRow
from venue import Venue
from workflows.catalogue import machine_for, workflow_runner, workflow_types, workflows

HISTORIES = sorted(Path(__file__).parent.glob("*/histories.json.xz"))
VENUES = sorted(path.parent for path in Path(__file__).parent.glob("*/*/tradehall.db.xz"))


def unpacked(path):
    return lzma.decompress(path.read_bytes())


def named(path):
    return "/".join(path.parts[-2:])


@pytest.mark.parametrize("path", HISTORIES, ids=named)
async def test_recorded_histories_replay(path):
    async def histories():
        for each in json.loads(unpacked(path)):
            yield WorkflowHistory.from_json(each["id"], each["history"])

    replayer = Replayer(
        workflows=workflow_types(), workflow_runner=workflow_runner(), data_converter=pydantic_data_converter
    )
    assert (await replayer.replay_workflows(histories(), raise_on_replay_failure=False)).replay_failures == {}


@pytest.mark.parametrize("path", HISTORIES, ids=named)
def test_no_workflow_of_a_release_has_lost_its_type_name(path):
    started = (each["history"]["events"][0] for each in json.loads(unpacked(path)))
    recorded = {event["workflowExecutionStartedEventAttributes"]["workflowType"]["name"] for event in started}
    assert recorded <= set(workflows())


@pytest.mark.parametrize("folder", VENUES, ids=named)
def test_a_recorded_database_opens_whole_and_its_processes_can_go_on(folder, tmp_path):
    (tmp_path / "tradehall.db").write_bytes(unpacked(folder / "tradehall.db.xz"))
    venue = Venue.open(Settings(data=tmp_path))
    with closing(venue.database), venue.database.reading() as session:
        stored = StoredRegisters(session)
        for name, rows in json.loads(unpacked(folder / "registers.json.xz")).items():
            kind = registers()[name]
            assert stored.select(kind) == [kind.model_validate(row) for row in rows], name
        for entry in {entry.process: entry for entry in entries(session)}.values():
            assert venue.rulebooks.edition(session, entry.answer.edition).hash == entry.answer.edition
            process, head = ProcessId.parse(entry.process), session.get_one(ProcessRow, entry.process)
            machine = machine_for(process)
            machine.restore(stored)
            assert (machine.status, machine.deadline and machine.deadline.at) == (head.status, head.due_at)


@pytest.mark.parametrize("folder", VENUES, ids=named)
async def test_a_recorded_audit_bundle_verifies(folder):
    verdict = await verify(folder / "audit.zip")
    assert (verdict.findings, verdict.corrected, verdict.not_compared) == ([], [], [])
