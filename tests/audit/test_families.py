"""Processes that start one another, in a market that the audit tools know nothing of."""

import asyncio
import hashlib
import json

import pytest

from audit.verify import verify
from tests.support.bundles import Forgery, audit, surveilled, told

AUCTION, FIRST, SECOND = "urb/lot_auction/WOOD.logs", "urb/deal/WOOD.logs:1", "urb/deal/WOOD.logs:2"
SCENARIO = """
name: Two buyers take turns over four lots, and one signs its certificate
market: urb
start: "2026-05-12 10:00"
until: "2026-05-26 10:00"
members: {WOOD: {client: true}, A: {cash: "90000"}, B: {cash: "90000"}}
steps:
  - {as: WOOD, do: announce, ref: logs, category: untreated_timber, side: sell, date: "2026-05-21", from: "11:00",
     step: "500", lots: [&lot {ref: a, quantity: 10, unit_price: "3000"},
       {<<: *lot, ref: b}, {<<: *lot, ref: c}, {<<: *lot, ref: d}]}
  - {at: "2026-05-20 11:00", as: A, do: apply, auction: logs, lots: [a, b, c, d]}
  - {as: B, do: apply, auction: logs, lots: [a, b, c, d]}
  - &low {at: "2026-05-21 11:01", as: B, do: bid, auction: logs, lot: a, price: "30000"}
  - {<<: *low, lot: c}
  - {<<: *low, lot: b, as: A}
  - {<<: *low, lot: d, as: A}
  - &high {as: A, do: bid, auction: logs, lot: a, price: "30500"}
  - {<<: *high, lot: c}
  - {<<: *high, lot: b, as: B}
  - {<<: *high, lot: d, as: B}
  - {at: "12:00", as: A, do: sign_certificate, auction: logs}
expect:
  alerts: [{pattern: taking-turns, members: [A, B], raised_at: "2026-05-21 21:00:00"}]
"""


@pytest.fixture(scope="module")
def timber(tmp_path_factory):
    """The timber market, given the commodity market's surveillance file."""
    return surveilled(tmp_path_factory.mktemp("timber"), "urb", SCENARIO)


def test_an_auctions_story_goes_on_through_the_deals_that_it_started(timber):
    steps = [(step["process"], step["do"]) for step in told(AUCTION, timber)]
    assert steps[0] == (AUCTION, "announce")
    assert steps.index((FIRST, "open_deal")) < steps.index((FIRST, "sign_certificate"))
    for deal in (FIRST, SECOND):
        own = [(step["process"], step["do"]) for step in told(deal, timber) if step["process"] == deal]
        assert [step for step in steps if step[0] == deal] == own


def test_a_deals_story_begins_with_the_close_that_made_it_and_leaves_out_its_sibling(timber):
    close, opening, *later = told("WOOD.logs:2", timber)
    assert (close["process"], [each["to"] for each in close["sent"]]) == (AUCTION, [SECOND])
    assert (opening["process"], opening["by"]["name"]) == (SECOND, AUCTION)
    assert "WOOD.logs:1" not in json.dumps([close["changes"], opening, *later])
    # What the deal asked of other processes is told too: B did not sign.
    assert any(step["by"]["name"] == SECOND for step in later)


def test_an_auction_is_exported_with_its_deals_and_nothing_of_a_members_own(timber, tmp_path):
    audit("export", "--data", timber, "--out", out := tmp_path / "logs.zip", "--process", AUCTION)
    assert [head["id"] for head in Forgery(out).rows("processes.jsonl")] == [FIRST, SECOND, AUCTION]
    assert audit("verify", out, "--complete").exit_code == 0


async def test_signed_papers_go_with_their_deal_and_cannot_be_changed_or_left_out(timber, tmp_path):
    await asyncio.to_thread(audit, "export", "--data", timber, "--out", out := tmp_path / "a.zip", "--process", FIRST)
    genuine = Forgery(out)
    agreement, certificate = genuine.rows("documents.jsonl")
    assert (agreement["name"], certificate["name"]) == ("deal/WOOD.logs:1/agreement", "deal/WOOD.logs:1/certificate")
    signed = genuine.rows("registers/deals.jsonl")[0]["signatures"][0]["document"]
    file = f"documents/{signed}.pdf"
    assert hashlib.sha256(genuine.files[file]).hexdigest() == signed
    assert (await verify(out)).counts["documents"] == 2

    changed, swapped, unsigned = Forgery(out), Forgery(out), Forgery(out)
    changed.files[file] += b"\n"
    other = hashlib.sha256(changed.files[file]).hexdigest()
    swapped.files[f"documents/{other}.pdf"] = swapped.files.pop(file) + b"\n"
    swapped.replace("documents.jsonl", signed, other)
    del unsigned.files[f"documents/{agreement['sha256']}.pdf"]
    unsigned.put("documents.jsonl", [certificate])
    for forgery, where, problem in (
        (changed, certificate["name"], "does not have its hash"),
        (swapped, f"{FIRST}, entry ", f"it names the document {signed}"),
        (unsigned, f"{FIRST}, run ", f"it names the document {agreement['sha256']}"),
    ):
        forgery.resign(timber)
        (finding,) = (await verify(forgery.write(tmp_path / "forged.zip"))).findings
        assert finding.startswith(where) and problem in finding


async def test_a_message_that_was_changed_or_lost_on_its_way_is_found(timber, tmp_path):
    await asyncio.to_thread(audit, "export", "--data", timber, "--out", out := tmp_path / "all.zip")
    assert (await verify(out)).findings == []

    changed = Forgery(out)
    journal = changed.rows("journal.jsonl")
    next(line for line in journal if line["entry"]["process"] == FIRST)["entry"]["cause"]["fields"]["auction"] = "other"
    changed.put("journal.jsonl", journal)

    lost = Forgery(out)
    entries = [line["entry"] for line in lost.rows("journal.jsonl")]
    fault = next(entry["process"] for entry in entries if "/discipline/" in entry["process"])
    lost.put("journal.jsonl", [line for line in lost.rows("journal.jsonl") if line["entry"]["process"] != fault])

    for forgery, problem in ((changed, f"not the command that {AUCTION}, entry"), (lost, "neither decided nor")):
        forgery.rechain()
        forgery.resign(timber)
        (finding,) = (await verify(forgery.write(tmp_path / "forged.zip"))).findings
        assert problem in finding
