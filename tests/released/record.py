"""Records this release's databases and histories: `python -m tests.released.record NAME`.

Add a folder for each release that changes what is stored. Never record over an earlier one.
"""

import asyncio
import json
import lzma
import sys
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

from temporalio.api.history.v1 import History

from audit.export import export
from scenarios.file import read_scenario
from scenarios.runner import run_scenario
from schemas.records import registers
from schemas.settings import SHIPPED_RULES, Settings
from store import archive
from store.backup import copy_sqlite
from store.registers import StoredRegisters
from tests.support.auctions import EVE, TERMS
from tests.support.cluster import cluster_in
from venue import Venue
from venue.histories import as_json, fetched, listed

KEPT_WHOLE = ["namex/joint", "urb/faults", "moex/matching", "ncc/margin-calls"]
"""Stopped partway, so that some of their processes are still running."""


async def play(path, data, share=1.0):
    whole = read_scenario(path)
    steps = whole.steps[: round(len(whole.steps) * share)]
    scenario = whole if share == 1 else replace(whole, steps=steps, until=steps[-1].at)
    await run_scenario(scenario, Settings(data=data), kept=True)
    return Venue.open(Settings(data=data))


def note(histories, workflow_id, history):
    """Keep the longest history of each type and ending."""
    kind = history.events[0].workflow_execution_started_event_attributes.workflow_type.name
    name = f"{kind}/{history.events[-1].event_type}"
    if name not in histories or len(histories[name][1].events) < len(history.events):
        histories[name] = (workflow_id, history)


def note_archived(histories, venue):
    with venue.database.reading() as session:
        for run in archive.runs(session):
            note(histories, run.workflow_id, History.FromString(archive.history_of(session, run.run_id)))


async def note_standing_work(histories, data):
    """What no scenario runs: the archiver, probes for outages, uploads, reports and continue-as-new."""
    async with cluster_in(data, f"{EVE}+03:00") as cluster:
        await cluster.start_temporal("--dynamic-config-value", "limit.historyCount.suggestContinueAsNew=60")
        await asyncio.gather(cluster.start_worker(), cluster.start_api())
        await cluster.admit("namex", "AGRO", "B1", client=True)
        await cluster.must("AGRO", "/v1/markets/namex/auctions", {"ref": "wheat", **TERMS})
        sheet = "\n".join(",".join(map(str, row)) for row in (["ref", *TERMS], ["barley", *TERMS.values()]))
        upload = {"params": {"ref": "file"}, "files": {"file": ("proposals.csv", sheet.encode())}}
        (await cluster.request("POST", "AGRO", "/v1/markets/namex/proposal-files", **upload)).raise_for_status()
        await cluster.move_clock("2026-03-03 11:00+03:00")
        for number in range(10):
            bid = {"ref": f"bid-{number}", "lots": 1, "price": "15000"}
            await cluster.must("B1", "/v1/markets/namex/auctions/AGRO.wheat/bids", bid)
            await asyncio.sleep(2)
        period = {"ref": "march", "since": "2026-03-01", "until": "2026-03-31"}
        await cluster.must("B1", "/v1/markets/namex/order-reports", period)
        await asyncio.sleep(3)
        async for run in listed(cluster.client):
            note(histories, run.workflow_id, await fetched(cluster.client, run))


async def keep_whole(venue, folder, name):
    folder.joinpath(name).mkdir()
    with venue.database.reading() as session:
        stored = {
            register: [record.model_dump(mode="json") for record in records]
            for register, kind in registers().items()
            if (records := StoredRegisters(session).select(kind))
        }
    copy_sqlite(venue.settings.data / "tradehall.db", copy := venue.settings.data / "copy.db")
    folder.joinpath(name, "tradehall.db.xz").write_bytes(lzma.compress(copy.read_bytes()))
    folder.joinpath(name, "registers.json.xz").write_bytes(lzma.compress(json.dumps(stored).encode()))
    await export(venue, folder / name / "audit.zip")


async def record(folder, scratch):
    folder.mkdir()
    histories = {}
    for name in KEPT_WHOLE:
        market, scenario = name.split("/")
        venue = await play(SHIPPED_RULES / market / "scenarios" / f"{scenario}.yaml", scratch / market, 2 / 3)
        with closing(venue.database):
            note_archived(histories, venue)
            await keep_whole(venue, folder, market)
    for number, path in enumerate(sorted(SHIPPED_RULES.glob("*/scenarios/*.yaml"))):
        venue = await play(path, scratch / str(number))
        with closing(venue.database):
            note_archived(histories, venue)
    await note_standing_work(histories, scratch / "real")
    chosen = [{"id": name, "history": json.loads(as_json(history))} for name, history in histories.values()]
    folder.joinpath("histories.json.xz").write_bytes(lzma.compress(json.dumps(chosen).encode()))


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        asyncio.run(record(Path(__file__).with_name(sys.argv[1]), Path(scratch)))
