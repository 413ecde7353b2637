"""A venue that the code of 0.1.0 ran on the real Temporal server goes on under today's."""

import asyncio
import io
import subprocess
import sys
import tarfile
from pathlib import Path

import pytest

from audit import own_release
from audit.export import export
from audit.verify import verify
from engine.journal.corrections import Correction
from schemas.auction.registers import Agreement, Auction
from schemas.clearing.derivatives import DerivativePosition
from schemas.clearing.procedures import CloseOut, MarginCall
from schemas.lot_auction.deal import Deal
from schemas.records import registers
from schemas.releases import COMMITS, FIRST_RELEASE, RELEASE
from store.journal import entries
from store.registers import StoredRegisters
from tests.support.amendments import LOT_WITHOUT_A_STEP, SEALED_PRICE, UNFILLED_PART
from tests.support.books import assert_books_agree
from tests.support.bundles import Forgery, audit
from tests.support.cluster import cluster_in, tolerant_of_outages
from tests.support.programs import ROOT, environment
from tests.support.workflows import activities_of, found_by

pytestmark = pytest.mark.slow

HASTY_CLOSE_OUT = Correction(
    name="hasty-close-out",
    release=RELEASE,
    summary="A suspended member was closed out although it had met its obligations (25.1.2).",
    kind="clearing_house",
    explains=lambda redone: any(message.to.kind == "close_out" for message in redone.decision.messages),
    writes=tuple(registers().values()),
    is_own=lambda house, record: getattr(record, "process", str(house)) == str(house),
)


@pytest.fixture
def first_release(tmp_path):
    """Its source, with the packages that are installed today."""
    tree = tmp_path / FIRST_RELEASE
    archive = subprocess.run(["git", "archive", COMMITS[FIRST_RELEASE]], cwd=ROOT, capture_output=True)
    assert archive.returncode == 0, f"This test needs the repository's history: {archive.stderr.decode()}"
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(tree, filter="data")
    (about := tree / f"tradehall-{FIRST_RELEASE}.dist-info").mkdir()
    (about / "METADATA").write_text(f"Name: tradehall\nVersion: {FIRST_RELEASE}\n")
    return tree


async def run_in(tree, script, *arguments):
    command, variables = [sys.executable, "-P", script, *arguments], environment() | {"PYTHONPATH": str(tree)}
    return await asyncio.to_thread(subprocess.run, command, env=variables, capture_output=True, text=True, timeout=280)


@pytest.mark.timeout(600)
async def test_an_auction_a_deal_a_call_and_a_close_out_that_were_left_open_each_end_rightly(
    first_release, tmp_path, monkeypatch
):
    data, rules = tmp_path / "data", tolerant_of_outages(first_release / "rules")
    left = await run_in(first_release, Path(__file__).with_name("leave_open.py"), data, rules)
    assert left.returncode == 0, left.stderr

    async with cluster_in(data, rules=rules) as cluster:

        def stored(kind, **where):
            with cluster.venue.database.reading() as session:
                return StoredRegisters(session).select(kind, **where)

        def statuses():
            kinds = ((Auction, {}), (Deal, {}), (MarginCall, {"clearing": "2026-03-27.day"}))
            return [stored(kind, **where)[0].status for kind, where in (*kinds, (CloseOut, {"member": "BROKER"}))]

        async def at(moment):
            await cluster.move_clock(f"{moment}+03:00")
            await cluster.at_rest()

        def held_by(member):
            return sum(position.lots for position in stored(DerivativePosition, member=member))

        assert statuses() == ["open", "awaiting_certificate", "open", "waiting"]
        await cluster.start_temporal()
        await cluster.start_in_process()
        assert "namex/auction/AGRO.wheat" in await found_by(cluster.client, "Member = 'B1' AND Market = 'namex'", 1)
        assert await found_by(cluster.client, "Member = 'OWNER' AND WorkflowType = 'close_out'", 1)
        bid = {"ref": "late", "lots": 4, "price": "15100"}
        await cluster.must("B2", "/v1/markets/namex/auctions/AGRO.wheat/bids", bid)
        sale = {"ref": "sale", "side": "sell", "lots": 1, "price": "300"}
        assert (await cluster.must("B2", "/v1/markets/moex/securities/SBER/orders", sale))["result"][
            "status"
        ] == "filled"

        # 3.6.1: the better bid is filled, and the one from before the upgrade gets the rest.
        await at("2026-03-27 14:41")
        assert statuses() == ["accomplished", "awaiting_certificate", "open", "waiting"]
        assert {each.member: each.lots for each in stored(Agreement, side="buy")} == {"B1": 6, "B2": 4}

        # 24.6, 25.1.1: LONG is 9,015 short, and one contract's margin is 12,000.
        await at("2026-03-27 18:06")
        assert statuses() == ["accomplished", "awaiting_certificate", "closed_out", "waiting"]
        assert (held_by("LONG"), held_by("BROKER")) == (4, 5)

        # 11.5: Monday's window has passed, and the deal is cancelled in the morning.
        await at("2026-03-31 10:30")
        assert statuses() == ["accomplished", "cancelled", "closed_out", "waiting"]

        # 25.1.3: the owner has had its two days.
        await at("2026-03-31 11:10")
        assert statuses() == ["accomplished", "cancelled", "closed_out", "done"]
        assert (stored(Deal)[0].at_fault, held_by("BROKER")) == (["buyer"], 0)

        for process, step in (
            ("namex/auction/AGRO.wheat", "close_mini_session"),
            ("urb/deal/FOREST.may:1", "cancel_deal"),
            ("ncc/margin_call/LO-1.2026-03-27.day", "declare_call_overdue"),
            (f"ncc/close_out/{stored(CloseOut, member='BROKER')[0].id}", "close_in_book"),
        ):
            assert step in await activities_of(cluster.client, process)
        assert_books_agree(cluster.venue)
        with cluster.venue.database.reading() as session:
            assert {entry.release for entry in entries(session)} == {FIRST_RELEASE, RELEASE}
        manifest = await export(cluster.venue, bundle := tmp_path / "upgraded.zip")

    verdict = await verify(bundle)
    assert (verdict.findings, verdict.corrected, verdict.not_compared, manifest.gaps) == ([], [], [], [])

    # Suppose that a later release finds a fault in how 0.1.0's clearing house declared this close-out.
    monkeypatch.setattr("engine.journal.recomputation.CORRECTIONS", [HASTY_CLOSE_OUT])
    assert (await verify(bundle)).corrected
    made = await run_in(first_release, own_release.__file__, bundle, effects := tmp_path / "0.1.0.jsonl")
    assert (made.returncode, made.stdout.startswith("Decisions of 0.1.0 whose answers")) == (0, True), made.stderr
    whole = await asyncio.to_thread(audit, "verify", bundle, "--recomputed", effects, "--complete")
    assert whole.exit_code == 0, whole.output

    # What the correction excuses, the release that decided does not.
    forgery = Forgery(bundle)
    forgery.replace("registers/position_reports.jsonl", '"-10000"', '"-1"')
    forgery.resign(data)
    forged = forgery.write(tmp_path / "forged.zip")
    assert (await verify(forged)).findings == []
    assert 'variation_margin = "-1"' in (await verify(forged, recomputed=[effects])).findings[0]


@pytest.mark.parametrize(
    ("amended", "correction"),
    [
        (UNFILLED_PART, "unfilled-part-loses"),
        (SEALED_PRICE, "sealed-price-stays-hidden"),
        (LOT_WITHOUT_A_STEP, "best-bid-leads"),
    ],
)
async def test_a_bundle_with_a_wrong_decision_of_its_verifies_by_the_named_correction(
    amended, correction, first_release, tmp_path
):
    rules, story = amended.written(tmp_path, first_release / "rules")
    data, bundle = tmp_path / "data", tmp_path / "old.zip"
    for command in (
        ("simulate", story, "--rules", rules, "--keep", data),
        ("audit", "export", "--data", data, "--out", bundle),
    ):
        ran = await run_in(first_release, "-c", "from cli.main import main; main()", *command)
        assert ran.returncode == 0, ran.stdout + ran.stderr
    verdict = await verify(bundle)
    assert verdict.findings == []
    assert correction in verdict.corrected[0]
