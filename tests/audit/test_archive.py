import asyncio
import base64
import json
import shutil
from contextlib import closing
from datetime import UTC, datetime, timedelta

import pytest
from temporalio import workflow
from temporalio.client import WorkflowFailureError, WorkflowHistory
from temporalio.exceptions import ApplicationError
from temporalio.testing import ActivityEnvironment
from temporalio.worker import Replayer, UnsandboxedWorkflowRunner, Worker

from activities import archive as archiving
from api.gateway import Gateway
from audit.export import export
from audit.verify import verify
from schemas.auction.commands import Bid, Propose, auction_process
from schemas.commands import Actor
from schemas.members.admission import Admit, member_process
from schemas.oversight.archive import ARCHIVER, ArchivedRun, Sweep
from schemas.settings import SHIPPED_RULES, Settings
from store import archive
from tests.support.auctions import TERMS
from tests.support.bundles import Forgery
from tests.support.programs import set_clock
from venue import Venue
from venue.servers import free_port, temporal_server
from worker import resume, working
from workflows.catalogue import workflow_runner, workflow_types

SALE = auction_process("namex", "AGRO.wheat")
STAFF, AGRO = Actor(name="staff", role="staff"), Actor(name="AGRO", role="trading")


@workflow.defn(name="doomed")
class Doomed:
    @workflow.run
    async def run(self):
        raise ApplicationError("It was never going to work.")


def endings(venue):
    with venue.database.reading() as session:
        return {(run.workflow_type, run.status) for run in archive.runs(session)}


async def until_archived(venue, *wanted):
    for _ in range(1200):
        if set(wanted) <= endings(venue):
            return
        await asyncio.sleep(0.1)
    raise AssertionError(f"the archive has only {endings(venue)}")


@pytest.mark.slow
async def test_every_closed_run_is_archived_however_it_ended_and_exported_while_up_runs_or_not(tmp_path, monkeypatch):
    monkeypatch.setenv("TRADEHALL_ARCHIVE_EVERY_SECONDS", "0.3")
    monkeypatch.setattr("workflows.archiver.SWEEPS_PER_RUN", 3)
    monkeypatch.setattr("workflows.sequencer.MOST_TURNS_PER_RUN", 3)
    settings = Settings(
        data=tmp_path,
        rules=shutil.copytree(SHIPPED_RULES / "namex", tmp_path / "rules" / "namex").parent,
        temporal_address=f"127.0.0.1:{free_port()}",
        payload_keys=[base64.b64encode(bytes(32)).decode()],
        answer_timeout_seconds=120,
    )
    venue = Venue.open_for_trading(settings)
    set_clock(venue, "2026-03-02 10:00+03:00")
    with closing(venue.database):
        async with temporal_server(settings, free_port()) as temporal, working(venue, client := temporal.client):
            gateway = Gateway(venue, client)

            async def bid(*refs):
                for ref in refs:
                    await gateway.ask(SALE, AGRO, Bid(ref=ref))

            await resume(venue, client)
            await gateway.ask(
                member_process("namex", "AGRO"), STAFF, Admit(ref="a", code="AGRO", name="A", client=True)
            )
            await gateway.ask(SALE, AGRO, Propose(ref="wheat", **TERMS))
            await bid("a", "b", "c", "d")
            await until_archived(venue, ("member", "completed"), ("auction", "continued"), (ARCHIVER, "continued"))

            # What closes while there is no archiver is caught once a worker starts.
            await client.get_workflow_handle(ARCHIVER).terminate()
            await client.get_workflow_handle(str(SALE)).terminate()
            async with Worker(
                client, task_queue="other", workflows=[Doomed], workflow_runner=UnsandboxedWorkflowRunner()
            ):
                with pytest.raises(WorkflowFailureError):
                    await client.execute_workflow("doomed", id="doomed", task_queue="other")
            await resume(venue, client)
            await until_archived(venue, ("auction", "terminated"), (ARCHIVER, "terminated"), ("doomed", "failed"))
            await client.get_workflow_handle(ARCHIVER).terminate()

            await bid("e")
            running = await export(venue, tmp_path / "running.zip")
            await bid("f")
            await gateway.close()
        stopped = await export(venue, tmp_path / "stopped.zip")

        (tmp_path / "temporal.db").unlink()
        archived_only = await export(
            Venue(Settings(data=tmp_path), venue.database, venue.rulebooks), tmp_path / "lost.zip"
        )

    assert running.gaps == stopped.gaps == []
    assert {gap.workflow_id for gap in archived_only.gaps} == {str(SALE), "namex/surveillance/trades"}
    assert {gap.reason for gap in archived_only.gaps} == {"it is not in the archive, and no Temporal was reached"}
    verdicts = [await verify(tmp_path / name) for name in ("running.zip", "stopped.zip", "lost.zip")]
    assert [verdict.findings for verdict in verdicts] == [[], [], []]
    assert verdicts[1].counts["decisions"] == verdicts[0].counts["decisions"] + 1
    assert verdicts[0].counts["foreign_histories"] == 1
    # The bundle needs none of the keys under which Temporal kept the payloads.
    assert not any(
        base64.b64encode(b"binary/encrypted") in each for each in Forgery(tmp_path / "stopped.zip").files.values()
    )


async def test_an_auditor_takes_an_archived_history_in_temporals_own_json(namex):
    await namex.admit("B1")
    await namex.stage.client.get_workflow_handle("namex/member/B1").result()
    (sweep,) = archiving.activities(namex.venue, namex.stage.client)
    swept = [await ActivityEnvironment().run(sweep, Sweep()) for _ in range(2)]
    assert [(each.archived, each.failed) for each in swept] == [(1, 0), (0, 0)]

    (run,) = await namex.items("auditor", "/v1/audit/runs", process="namex/member/B1")
    assert (run["workflow_type"], run["status"]) == ("member", "completed")
    response = await namex.get("auditor", f"/v1/audit/runs/{run['run_id']}/history")
    original = await namex.stage.client.get_workflow_handle("namex/member/B1").fetch_history()
    assert response.json() == json.loads(original.to_json())
    replayer = Replayer(
        workflows=workflow_types(), workflow_runner=workflow_runner(), data_converter=namex.stage.client.data_converter
    )
    await replayer.replay_workflow(WorkflowHistory.from_json("namex/member/B1", response.text))
    assert (await namex.get("auditor", "/v1/audit/runs/unknown/history")).status_code == 404


async def test_a_history_is_kept_for_five_years_and_an_export_then_says_what_became_of_it(namex, tmp_path):
    now, five_years = datetime.now(UTC), timedelta(days=5 * 365 + 2)
    with namex.venue.database.writing() as session:
        for name, age in (("young", five_years), ("old", five_years + timedelta(days=30))):
            run = {"workflow_id": "w", "run_id": name, "workflow_type": "w", "status": "completed"}
            archive.add(session, ArchivedRun(**run, started_at=now - age, closed_at=now - age), b"events")
            archive.add(session, ArchivedRun(**run, started_at=now, closed_at=now), b"rewritten")
    (sweep,) = archiving.activities(namex.venue, namex.stage.client)
    await ActivityEnvironment().run(sweep, Sweep())
    with namex.venue.database.writing() as session:
        assert [archive.history_of(session, name) for name in ("young", "old")] == [b"events", None]
        archive.remove_closed_before(session, now, now)
    gaps = (await export(namex.venue, tmp_path / "all.zip")).gaps
    assert [(gap.run_id, "at the end of its term" in gap.reason) for gap in gaps] == [("old", True), ("young", True)]
