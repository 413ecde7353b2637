"""Decisions of 0.1.0 under a release that has mended something, in its own bundles and after an upgrade."""

import asyncio
import lzma
import tomllib
from contextlib import closing
from dataclasses import replace
from datetime import timedelta
from importlib.metadata import version
from pathlib import Path

import pytest

from activities.archive import archive_before_server_ends
from audit.export import export
from audit.verify import verify
from cli.rules.impact import replayed
from engine.deal import issuing
from engine.deal.machine import DealMaker
from engine.journal.comparing import Additions, register_fields
from engine.journal.corrections import CORRECTIONS, Correction
from engine.journal.recompute import recomputed
from engine.lot_auction import closing as lots_closing
from engine.money.funds import Funds
from schemas.journal import Entry
from schemas.lot_auction.deal import Deal, DealConcern
from schemas.lot_auction.registers import AuctionLot, AveragePrice, LotAuction
from schemas.messaging.notices import Duty, Notice
from schemas.money.ledger import Balance, Hold, Posting
from schemas.process import ProcessId
from schemas.records import Record, registers
from schemas.releases import RELEASE, registers_of
from schemas.settings import Settings
from store.journal import entries
from tests.support.bundles import Forgery, audit, told
from tests.support.hall import reached
from tests.support.programs import ROOT
from venue import Venue
from workflows.catalogue import machine_for

RELEASED = Path(__file__).with_name("0.1.0")
OLD_BUNDLE = RELEASED / "urb" / "audit.zip"
DEAL = "urb/deal/FOREST.logs:2"
UNTIL = {"namex": "2026-03-04 12:00", "urb": "2026-05-19 12:00", "moex": "2026-03-10 10:05", "ncc": "2026-03-04 14:30"}


def opens(deal):
    return lambda redone: redone.entry.process == deal and redone.entry.answer.entry == 1


NO_COMMISSION = Correction(
    name="commission-taken-early",
    release=RELEASE,
    summary="The commission was taken before the certificate was signed (13.3).",
    kind="deal",
    explains=opens(DEAL),
    writes=(Deal, DealConcern, Balance, Hold, Posting, Notice, Duty, AveragePrice),
)


async def _upgrade(market, data):
    """The recorded venue trades on to its next deadlines, on a Temporal that knows nothing of it."""
    (data / "tradehall.db").write_bytes(lzma.decompress((RELEASED / market / "tradehall.db.xz").read_bytes()))
    venue = Venue.open(Settings(data=data, answer_timeout_seconds=120))
    with closing(venue.database):
        with venue.database.reading() as session:
            last = max(entry.stamped_at for entry in entries(session))
            rules = venue.rulebooks.in_force(session, market, last)
        async with reached(
            venue, rules, f"{rules.calendar.local(last + timedelta(minutes=11)):%Y-%m-%d %H:%M}"
        ) as hall:
            await hall.at(UNTIL[market])
            await archive_before_server_ends(venue, hall.stage.client)
        await export(venue, data / "upgraded.zip")
    return rules


@pytest.fixture(scope="module")
def upgraded(tmp_path_factory):
    """The timber venue's data folder and rules. Four deals were open at the upgrade, and have been cancelled."""
    data = tmp_path_factory.mktemp("upgraded")
    return data, asyncio.run(_upgrade("urb", data))


@pytest.fixture
def mended(monkeypatch):
    """One of the recorded deals would now begin differently."""
    take = issuing._take_commission
    monkeypatch.setattr(
        issuing, "_take_commission", lambda deal, decision: DEAL.endswith(deal.id) or take(deal, decision)
    )


@pytest.fixture
def named():
    before = list(CORRECTIONS)
    yield CORRECTIONS.append
    CORRECTIONS[:] = before


def forged(bundle, change, data, tmp_path):
    """What verification finds, once someone with the key has changed the bundle."""
    change(forgery := Forgery(bundle))
    forgery.rechain()
    forgery.resign(data)
    return " ".join(asyncio.run(verify(forgery.write(tmp_path / "forged.zip"))).findings)


def in_journal(change):
    """Changes the list of the deal's entries."""

    def changed(forgery):
        journal = forgery.rows("journal.jsonl")
        change([line["entry"] for line in journal if line["entry"]["process"] == DEAL])
        forgery.put("journal.jsonl", journal)

    return changed


def in_register(name, key, **fields):
    def changed(forgery):
        rows = forgery.rows(f"registers/{name}.jsonl")
        next(row for row in rows if key.items() <= row.items()).update(fields)
        forgery.put(f"registers/{name}.jsonl", rows)

    return changed


def with_posting_after_the_upgrade(forgery):
    rows = forgery.rows("registers/postings.jsonl")
    last = max(number for number, row in enumerate(rows) if row["process"] == DEAL)
    rows.insert(last + 1, rows[last] | {"entry": 3, "line": 99})
    forgery.put("registers/postings.jsonl", rows)


def first_new(deal_entries):
    return next(entry for entry in deal_entries if "release" in entry)


def test_the_release_is_the_one_that_is_installed():
    assert RELEASE == version("tradehall") == tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    assert registers_of("0.1.0") == Forgery(OLD_BUNDLE).manifest["registers"]


@pytest.mark.parametrize("market", ["namex", "moex", "ncc"])
async def test_an_upgraded_venue_verifies_whole_and_its_own_rules_have_no_impact(market, tmp_path):
    rules = await _upgrade(market, tmp_path)
    verdict = await verify(tmp_path / "upgraded.zip")
    assert (verdict.findings, verdict.corrected, verdict.manifest.gaps) == ([], [], [])
    assert '"release":"0.2.0"' in Forgery(tmp_path / "upgraded.zip").files["journal.jsonl"].decode()
    with closing((venue := Venue.open(Settings(data=tmp_path))).database):
        found = replayed(venue, rules)
    assert (found.answers, found.records, found.doubts, found.moved_deadlines) == ([], [], [], 0)


def test_a_difference_that_no_correction_names_is_a_failure(upgraded, mended, named):
    named(replace(NO_COMMISSION, explains=opens("urb/deal/FOREST.logs:1")))
    named(replace(NO_COMMISSION, writes=(), rewords=("result.id",)))
    result = audit("verify", OLD_BUNDLE)
    assert (result.exit_code, f"{DEAL}, entry 1" in result.stdout) == (1, True)


@pytest.mark.parametrize("own", [True, False], ids=["0.1.0's own bundle", "an upgraded venue's"])
def test_a_named_correction_is_told_and_fails_only_under_complete(own, upgraded, mended, named):
    bundle = OLD_BUNDLE if own else upgraded[0] / "upgraded.zip"
    named(NO_COMMISSION)
    result = audit("verify", bundle)
    assert result.exit_code == 0, result.output
    for words in (
        "Decisions of 0.1.0 that come out differently under the correction 'commission-taken-early' of 0.2.0: 1.",
        f"before the certificate was signed (13.3). The first is {DEAL}, entry 1.",
        "install Tradehall 0.1.0 (commit 5cbe1ed)",
        f"tradehall audit verify {bundle}" if own else f"own_release.py {bundle}",
    ):
        assert words in result.stdout
    assert audit("verify", bundle, "--complete").exit_code == 1


@pytest.mark.parametrize(
    ("change", "finding"),
    [
        (in_register("deals", {"id": "FOREST.logs:1"}, commission="1"), "the register has commission"),
        (in_register("deals", {"id": "FOREST.logs:2"}, at_fault=[]), "the register has"),
        (in_register("lot_bids", {}, price="1"), "the register has price"),
        (with_posting_after_the_upgrade, "no decision wrote it"),
        (in_journal(lambda each: each[-1]["answer"]["result"].update(status="registered")), "the journal has"),
        (in_journal(lambda each: first_new(each).pop("restored")), "does not say what its machine was restored from"),
        (in_journal(lambda each: [(one.pop("release", 0), one.pop("restored", 0)) for one in each]), "0.1.0"),
    ],
    ids=[
        "another deal",
        "its record after the upgrade",
        "another register",
        "a new record",
        "a later answer",
        "no records",
        "all old",
    ],
)
def test_a_correction_excuses_nothing_else(change, finding, upgraded, mended, named, tmp_path):
    named(NO_COMMISSION)
    assert finding in forged(upgraded[0] / "upgraded.zip", change, upgraded[0], tmp_path)


@pytest.mark.parametrize(
    ("change", "finding"),
    [
        (lambda each: first_new(each)["restored"]["deals:urb/FOREST.logs:2"].update(value="1"), "with value"),
        (lambda each: first_new(each)["restored"].update({"deals:urb/FOREST.logs:2": None}), "restored without"),
        (lambda each: each[-1].update(restored=first_new(each)["restored"]), "only a release's first entry"),
        (lambda each: each[-1].update(release="0.1.0"), "after an entry of 0.2.0"),
        (lambda each: each[0].update(release="0.1.5"), "does not know"),
        (lambda each: each[-1].update(release="9.0.0"), "9.0.0, which 0.2.0 does not know"),
    ],
    ids=["changed", "dropped", "restored again", "goes back", "unknown", "later"],
)
def test_an_upgrade_is_no_place_to_hide_a_change(change, finding, upgraded, tmp_path):
    assert finding in forged(upgraded[0] / "upgraded.zip", in_journal(change), upgraded[0], tmp_path)


def test_a_correction_of_words_leaves_the_process_recomputed(upgraded, named, monkeypatch, tmp_path):
    decide = DealMaker.decide

    def reworded(self, command, decision):
        standing = decide(self, command, decision)
        return standing.model_copy(update={"id": "no."}) if command.do == "open_deal" else standing

    monkeypatch.setattr(DealMaker, "decide", reworded)
    named(replace(NO_COMMISSION, writes=(), rewords=("result.id",), explains=lambda redone: True))
    verdict = asyncio.run(verify(OLD_BUNDLE))
    assert (verdict.findings, verdict.corrected[0].endswith(": 4."), verdict.counts["excused_records"]) == ([], True, 0)
    change = in_register("deals", {"id": "FOREST.logs:2"}, commission="1")
    assert "the register has commission" in forged(OLD_BUNDLE, change, upgraded[0], tmp_path)
    change = in_journal(lambda each: each[0]["answer"]["result"].update(status="registered"))
    assert f"{DEAL}, entry 1 (journal" in forged(OLD_BUNDLE, change, upgraded[0], tmp_path)


def test_a_story_and_an_impact_name_the_correction_and_go_on_after_the_upgrade(upgraded, mended, named):
    data, rules = upgraded
    named(NO_COMMISSION)
    steps = [step for step in told(DEAL, data) if step["process"] == DEAL]
    assert (steps[0]["release"], steps[0]["recomputed"], steps[0]["outcome"]) == ("0.1.0", False, "accepted")
    assert "'commission-taken-early'" in steps[0]["correction"]
    assert [steps[-1][name] for name in ("do", "release", "recomputed", "correction")] == [
        "cancel",
        RELEASE,
        True,
        None,
    ]
    assert "with a fault since mended" in audit("show", DEAL, "--data", data).stdout

    with closing((venue := Venue.open(Settings(data=data))).database):
        found = replayed(venue, rules)
    assert (found.answers, found.records) == ([], [])
    doubt, _ = found.doubts
    assert doubt.startswith(f"{DEAL}: entry 1 comes out differently under the correction 'commission-taken-early'")


def test_an_upgraded_venue_verifies_although_its_old_decisions_would_now_fill_a_new_register(
    upgraded, monkeypatch, tmp_path
):
    class Receipt(Record):
        register_name = "receipts"
        key_fields = ("market", "member")

        member: str

    decide = Funds.decide

    def with_receipt(self, command, decision):
        if not decision.find(Receipt, decision.market, self.process.name):
            decision.keep(Receipt(market=decision.market, member=self.process.name))
        return decide(self, command, decision)

    monkeypatch.setattr(Funds, "decide", with_receipt)
    monkeypatch.setitem(register_fields(), "receipts", ["market", "member"])
    monkeypatch.setitem(registers(), "receipts", Receipt)

    def as_exported_by_that_release(forgery):
        forgery.manifest["registers"]["receipts"] = ["market", "member"]

    assert forged(upgraded[0] / "upgraded.zip", as_exported_by_that_release, upgraded[0], tmp_path) == ""


def test_a_field_that_a_release_lacked_has_its_default_after_the_upgrade():
    deal = Deal.model_validate(Forgery(OLD_BUNDLE).rows("registers/deals.jsonl")[0])
    assert deal.signatures
    lacking = [name for name in register_fields()["deals"] if not name.startswith("signatures")]
    assert Additions({"deals": lacking}).as_migrated(deal) == deal.model_copy(update={"signatures": []})


def test_even_on_postgresql_a_process_is_not_taken_over_as_it_once_was(upgraded, tmp_path):
    name, key = "urb/deal/FOREST.logs:1", "deals:urb/FOREST.logs:1"

    def unsigned_again(forgery):
        forgery.manifest["concurrent_turns"] = True
        journal = forgery.rows("journal.jsonl")
        own = [line["entry"] for line in journal if line["entry"]["process"] == name]
        _, opened = recomputed(machine_for(ProcessId.parse(name)), Entry.model_validate(own[0]), upgraded[1])
        first_new(own)["restored"][key] = opened.records[Deal, ("urb", "FOREST.logs:1")].model_dump(mode="json")
        forgery.put("journal.jsonl", journal)

    assert f"it read {key} with" in forged(upgraded[0] / "upgraded.zip", unsigned_again, upgraded[0], tmp_path)


def test_a_process_is_not_taken_over_with_another_s_record(upgraded, tmp_path):
    other = Forgery(OLD_BUNDLE).rows("registers/deals.jsonl")[0]
    change = in_journal(lambda each: first_new(each)["restored"].update({"deals:urb/FOREST.logs:2": other}))
    assert "cannot be the answer to deals:" in forged(upgraded[0] / "upgraded.zip", change, upgraded[0], tmp_path)


def test_a_correction_can_go_by_the_new_question_and_the_story_keeps_what_was_started(upgraded, named, monkeypatch):
    close = lots_closing.close_due_lots

    def after_screening(book, decision):
        decision.member("NEWLY_CHECKED")
        return close(book, decision)

    whole = [(step["process"], step["entry"]) for step in told("urb/lot_auction/FOREST.logs", upgraded[0])]
    monkeypatch.setattr(lots_closing, "close_due_lots", after_screening)
    unscreened = replace(
        NO_COMMISSION,
        kind="lot_auction",
        explains=lambda redone: redone.question == "members:urb/NEWLY_CHECKED",
        writes=(LotAuction, AuctionLot, Balance, Hold, Notice),
    )
    named(unscreened)
    assert asyncio.run(verify(upgraded[0] / "upgraded.zip")).findings == []
    assert [(step["process"], step["entry"]) for step in told("urb/lot_auction/FOREST.logs", upgraded[0])] == whole
