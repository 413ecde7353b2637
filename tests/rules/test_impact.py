"""What a draft would have changed."""

import hashlib
import json
import shutil
import sqlite3
from contextlib import closing

import pytest

from engine.impact.registers import Forked, Supposed
from tests.support.allowances import EXAMPLE, FIRST, JULY, ONE_PRICE, amend, copy_of_example, edit
from tests.support.command_line import run


@pytest.fixture(scope="module")
def march(tmp_path_factory):
    """The example's auction of 5 March 2026: POWER, STEEL and CEMENT won 50, 30 and 20 lots at 71.25."""
    data = tmp_path_factory.mktemp("impact") / "data"
    assert run("simulate", ONE_PRICE, "--keep", data).status == 0
    return data


@pytest.fixture
def draft(tmp_path):
    return lambda changes: amend(copy_of_example(tmp_path / "rules"), "2027-01-01", changes)


def impact(draft, data, *options):
    ran = run("rules", "impact", draft, "--data", data, "--json", *options)
    assert ran.status == 0, ran.err
    return json.loads(ran.out)


def purchases(found, *fields):
    """The buyers' rows in the register of agreements: as they were, and as they would have been."""
    return [
        tuple(row and tuple(row[name] for name in fields) for row in (each["was"], each["would_be"]))
        for each in found["records"]
        if each["register_name"] == "auction_agreements" and each["key"].endswith("buy")
    ]


def test_a_draft_that_changes_no_rule_changes_nothing(march, draft):
    found = impact(draft(""), march)
    assert (found["answers"], found["records"], found["doubts"]) == ([], [], [])
    assert found["decisions"] > 14


def test_a_draft_gives_other_prices_and_fees_and_leaves_the_venue_as_it_was(march, draft):
    def fingerprint():
        return hashlib.sha256((march / "tradehall.db").read_bytes()).digest()

    before = fingerprint()
    folder = draft("best_orders: {price: as bid}\nclosing: {fee: {amount: lots * 2}}")
    assert purchases(impact(folder, march), "member", "price", "fee") == [
        (("POWER", "71.25", "75"), ("POWER", "74.1", "100")),
        (("STEEL", "71.25", "45"), ("STEEL", "72.5", "60")),
        (("CEMENT", "71.25", "30"), ("CEMENT", "71.25", "40")),
    ]
    told = run("rules", "impact", folder, "--data", march).out
    assert "auction_agreements: 6 changed" in told
    assert "member POWER, price 71.25 -> 74.1, value 1781250 -> 1852500, fee 75 -> 100" in told
    assert fingerprint() == before


def test_a_refusal_under_the_draft_is_followed_through_to_the_winners(march):
    """Without POWER's 50 lots its next bid fits the limit, and 71 lots in all are too few."""
    found = impact(EXAMPLE / JULY, march)
    assert [(each["process"].split(".")[1], each["ref"], each["would_be"]) for each in found["answers"]] == [
        ("march", "a", "refused"),
        ("march", "more", "accepted"),
        ("march", "b", "refused"),
        ("march", "low", "refused"),  # for a second reason
        ("thin", "a", "refused"),
    ]
    assert found["answers"][0]["would_be_for"][0]["message"] == "Your bids together may not exceed 40 lots."
    assert purchases(found, "member") == [(("POWER",), None), (("STEEL",), None), (("CEMENT",), None)]
    told = run("rules", "impact", EXAMPLE / JULY, "--data", march, "--limit", "2").out
    assert "2026-03-05 09:30:00 auction/STATE.march: bid a by POWER was accepted, and would be refused (4: " in told
    assert "status accomplished -> failed" in told and "and 3 more" in told


def test_only_decisions_within_the_period_are_made_under_the_draft(march, draft):
    folder = draft("proposals: {deadline: {business_days_before: 10}}\nclosing: {fee: {amount: 0}}")
    auction_day = impact(folder, march, "--from", "2026-03-05", "--to", "2026-03-05")
    assert not auction_day["answers"]
    assert purchases(auction_day, "fee")[0] == (("75",), ("0",))
    days_before = impact(folder, march, "--to", "2026-03-04")
    assert {each["ref"] for each in days_before["answers"] if each["was"] == "accepted"} == {"march", "thin"}
    assert not purchases(days_before, "fee")
    assert impact(folder, march, "--from", "2026-03-06")["decisions"] == 0


def test_an_auction_that_only_the_draft_would_have_held_runs_to_its_close(tmp_path, draft):
    """Its deadlines are in no journal, and nor is what its decisions ask."""
    late = tmp_path / "late.yaml"
    late.write_text("""
name: A late announcement
market: allowances
start: 2026-03-04 09:00
until: 2026-03-05 18:00
members: {STATE: {client: yes}, A: {}, B: {}}
steps:
  - {as: STATE, do: propose, ref: late, commodity: allowance, side: sell, date: 2026-03-05, from: 09:00, to: 11:00,
     lots: 10, lot_size: 500, opening_price: 60, price_step: 1, refused: 2}
  - {at: 2026-03-05 10:00, as: A, do: bid, auction: late, ref: a, lots: 5, price: 70, refused: system}
  - {as: B, do: bid, auction: late, ref: b, lots: 5, price: 65, refused: system}
""")
    assert run("simulate", late, "--rules", EXAMPLE, "--keep", tmp_path / "data").status == 0
    found = impact(draft("proposals: {deadline: {business_days_before: 1}}"), tmp_path / "data")
    assert purchases(found, "member", "lots", "price") == [(None, ("A", 5, "65")), (None, ("B", 5, "65"))]
    assert (found["moved_deadlines"], found["rebuilt_facts"]["members"] >= 2, found["doubts"]) == (2, True, [])


def test_changed_messages_and_deadlines_are_followed_into_other_processes_and_the_ledger(tmp_path, own_rules):
    """With a shorter extension the lot closes before A's last bid, so the deal and its commission are B's."""
    sale = tmp_path / "sale.yaml"
    sale.write_text("""
name: A late bid wins
market: urb
start: 2026-03-20 10:00
until: 2026-03-27 12:00
members: {FOREST: {client: yes}, A: {cash: 20000}, B: {cash: 20000}}
steps:
  - {as: FOREST, do: announce, ref: t, category: untreated_timber, side: sell, date: 2026-03-27, from: 10:00,
     step: 1000, lots: [{ref: oak, quantity: 20, unit_price: 5000}]}
  - {at: 2026-03-26 12:00, as: A, do: apply, auction: t, lots: [oak]}
  - {as: B, do: apply, auction: t, lots: [oak]}
  - {at: 2026-03-27 10:14:30, as: B, do: bid, auction: t, lot: oak, price: 100000}
  - {at: 10:17, as: A, do: bid, auction: t, lot: oak, price: 110000}
""")
    assert run("simulate", sale, "--keep", tmp_path / "data").status == 0
    (bidding,) = [path for path in own_rules.glob("urb/*/*.yaml") if "extension_minutes" in path.read_text()]
    edit(bidding, "extension_minutes: 3", "extension_minutes: 1")
    found = impact(bidding, tmp_path / "data")
    assert [(each["by"], each["would_be"]) for each in found["answers"]] == [("A", "refused")]
    cash = {
        each["was"]["account"]: (each["was"]["total"], each["would_be"]["total"])
        for each in found["records"]
        if each["register_name"] == "balances"
    }
    assert cash == {"A": ("18900", "20000"), "B": ("20000", "19000"), "@exchange": ("1100", "1000")}
    assert found["moved_deadlines"] and found["changed_messages"] and not found["doubts"]


def test_a_moved_uncross_is_the_same_trade_at_another_time_though_the_journal_is_renumbered(tmp_path, own_rules):
    day = tmp_path / "day.yaml"
    day.write_text("""
name: Two trades, in the opening auction and after it
market: moex
start: 2026-03-03 09:51
until: 2026-03-03 10:30
members: {A: {cash: 10000}, B: {holdings: {SHARE: 100}}}
steps:
  - {as: A, do: order, instrument: SHARE, ref: a, side: buy, lots: 10, price: 300}
  - {as: B, do: order, instrument: SHARE, ref: b, side: sell, lots: 4, price: 300}
  - {at: 09:59, as: A, do: order, instrument: SHARE, ref: low, side: buy, lots: 1, price: 290}
  - {at: 10:05, as: B, do: order, instrument: SHARE, ref: c, side: sell, lots: 6, price: 300}
""")
    (mode,) = own_rules.glob("moex/*/modes/main-t-plus.yaml")
    (mode.parents[1] / "share.yaml").write_text("securities: {listed: {SHARE: {lot: 1, tick: 1, previous_close: 300}}}")
    assert run("simulate", day, "--rules", own_rules, "--keep", tmp_path / "data").status == 0
    edit(mode, 'from: "09:50", to: "10:00"', 'from: "09:50", to: "09:55"')
    found = impact(own_rules / "moex", tmp_path / "data")
    executions = [each for each in found["records"] if each["register_name"] == "security_executions"]
    assert [(each["would_be"]["lots"], each["fields"]) for each in executions] == [(4, ["at"])] * 2
    assert not found["answers"] and not found["doubts"]


def test_a_process_that_could_not_go_on_under_the_draft_is_named(march, draft):
    gone = "\n".join(f"{key}: remove" for key in ("proposals", "bids", "best_orders", "closing", "visibility"))
    doubts = impact(draft(gone), march, "--from", "2026-03-05")["doubts"]
    assert any("STATE.march: it would stall at 'close'" in doubt for doubt in doubts)


def test_a_recorded_draw_is_used_again_and_one_that_is_missing_or_too_large_is_owned_up_to():
    outside = Supposed(Forked(), {"draw:opening": 20, "draw:closing": 50}, "seed")
    assert outside.draw("draw:opening", 30) == 20
    assert all(0 <= outside.draw(name, 30) < 30 for name in ("draw:closing", "draw:new"))
    assert outside.invented == ["closing", "new"]


def test_a_journal_that_does_not_recompute_is_reported_and_not_guessed_at(march, tmp_path):
    data = shutil.copytree(march, tmp_path / "data")
    with closing(sqlite3.connect(data / "tradehall.db")) as database, database:
        database.execute("""update journal set body = replace(body, '"lots":30', '"lots":99')""")
    (doubt,) = impact(EXAMPLE / FIRST, data)["doubts"]
    assert "STATE.march: entry" in doubt and "does not recompute as recorded" in doubt


def test_a_venue_that_is_not_there_is_not_created(march, tmp_path):
    assert "There is no venue in" in run("rules", "impact", EXAMPLE / JULY, "--data", tmp_path / "none").err
    assert not (tmp_path / "none").exists()
    assert "has no market 'namex'" in run("rules", "impact", "namex", "--data", march).err
