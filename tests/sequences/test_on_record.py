"""What auditors and drafters of rules can do with a venue that has seen spoofing."""

import asyncio
from contextlib import closing
from datetime import UTC, datetime
from functools import partial

import pytest

from engine.rules.edition import Edition
from engine.surveillance.order_events import Past
from scenarios.file import read_scenario
from scenarios.runner import run_scenario
from schemas.oversight.sequences import OrderScan
from schemas.oversight.surveillance import surveillance_process
from schemas.settings import SHIPPED_RULES, Settings
from store.accepted import accepted
from store.journal import entries
from store.registers import StoredRegisters
from tests.support.bundles import audit, told
from tests.support.hall import opened
from tests.support.securities import SBER, fund, order
from venue import Venue
from venue.rulebooks import read_rule_files
from venue.scanning.replay import ScanningReplay
from venue.scanning.reports import reports_of, search_for
from workflows.catalogue import machine_for

FOLDER = "ncc/2021-01-01"
FILE = f"{FOLDER}/surveillance.yaml"


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    settings = Settings(data=tmp_path_factory.mktemp("spoofed"))
    result = asyncio.run(
        run_scenario(read_scenario(SHIPPED_RULES / "ncc/scenarios/spoofing.yaml"), settings, kept=True)
    )
    assert result["failures"] == []
    return settings.data


def test_an_export_verifies_and_an_alerts_story_has_its_events(data, tmp_path):
    assert audit("export", "--data", data, "--out", tmp_path / "a.zip").exit_code == 0
    verified = audit("verify", tmp_path / "a.zip")
    assert verified.exit_code == 0, verified.output
    story = str(told("alert-1", data))
    assert all(f"derivative_orders:ncc/SLY/bait-{number}" in story for number in "123")
    assert [step["do"] for step in told("derivative_orders:ncc/SLY/bait-1", data)][:2] == ["order", "cancel"]


def test_a_scan_that_is_tried_again_gives_the_report_that_was_taken(data):
    venue = Venue.open(Settings(data=data))
    with closing(venue.database), venue.database.reading() as session:
        past = Past(StoredRegisters(session), partial(accepted, session))
        scan = past.registers.find(OrderScan, "ncc")
        (again,) = reports_of(scan, search_for(scan, venue.rulebooks.edition(session, scan.edition), past))
        assert again == list(entries(session, surveillance_process("ncc")))[-1].cause
        assert len(again.fields["matches"]) == 2


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("sample: yes", "sample: no", []),
        # The order that was reduced to 39 lots is then the second sighting, and so the third comes sooner.
        ("80%", "78%", [("added", "repeat-offender"), ("added", "spoofing"), ("dropped", "repeat-offender")]),
        ("80%", "81%", [("dropped", "repeat-offender"), ("dropped", "spoofing")]),
    ],
)
def test_impact_scans_again_under_the_draft(data, old, new, expected):
    files = read_rule_files(SHIPPED_RULES, ["ncc"])
    venue = Venue.open(Settings(data=data))
    with closing(venue.database), venue.database.reading() as session:
        journal = [(each, venue.rulebooks.edition(session, each.answer.edition)) for each in entries(session)]
    draft = Edition(FOLDER, journal[0][1].files | {FILE: files[FILE].replace(old, new)})
    end = datetime(2026, 3, 4, tzinfo=UTC)
    replay = ScanningReplay(draft, datetime(2026, 3, 1, tzinfo=UTC), end, machine_for)
    for entry, rules in journal:
        replay.follow(entry, rules)
    found = replay.impact(end)
    sightings = [each for each in found.records if each.register_name == "surveillance_sightings"]
    assert sorted((each.change, each.key.partition("/")[0]) for each in sightings) == expected
    assert (found.answers, found.doubts, bool(found.records)) == ([], [], bool(expected))


async def test_staff_read_the_events_behind_an_alert(tmp_path):
    async with opened(tmp_path, "moex", "2026-03-03 10:05") as hall:
        await fund(hall, "SLY", "TAKER")
        await order(hall, "TAKER", "takes", "buy", 10, "300")
        await order(hall, "SLY", "bait", "buy", 100, "299")
        await order(hall, "SLY", "sale", "sell", 10, "300")
        cancelled = await hall.post("SLY", f"{SBER}/cancellations", {"ref": "c", "order": "bait"})
        assert cancelled.is_success, cancelled.text
        assert (await hall.get("staff", "/surveillance/scan")).status_code == 404
        await hall.post("staff", "/surveillance/reviews", {"ref": "now"})
        await hall.at("2026-03-03 11:00")

        (sighting,) = await hall.items("auditor", "/surveillance/sightings", alert="alert-1")
        events = [(each["kind"], each["ref"], each["incoming"]) for each in sighting["events"]]
        assert events == [("entered", "bait", None), ("traded", "sale", True), ("cancelled", "bait", None)]
        assert sighting["events"][2]["entry"] == cancelled.json()["entry"]
        scan = (await hall.get("staff", "/surveillance/scan")).json()
        assert (scan["scanned_until"], scan["overdue_at"]) == (scan["wanted_until"], None)
