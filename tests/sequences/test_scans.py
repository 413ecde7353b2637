"""A scan from the review that asks for it to its alerts, on the stage in memory."""

import sys

import pytest

from scenarios.file import read_scenario
from schemas.settings import SHIPPED_RULES
from simulator import stage
from simulator.playing import play
from venue.rulebooks import read_rule_files
from venue.scanning import program, reports

THREE_DAYS = SHIPPED_RULES / "moex/scenarios/spoofing.yaml"
ALL_SEEN = ["spoofing"] * 3 + ["repeat-offender"]


@pytest.fixture
def unattended(tmp_path):
    """Spoofing on two days, with no step of staff's."""
    lines = THREE_DAYS.read_text().replace(
        "{<<: *takes, ref: takes-again", '{<<: *takes, at: "2026-03-04 10:05", ref: t'
    )
    (file := tmp_path / "a.yaml").write_text(
        "".join(each for each in lines.splitlines(True) if "as: staff" not in each)
    )
    return read_scenario(file)


def seen(result):
    return sorted((each["pattern"] for each in result["sightings"]), reverse=True)


def failures_told(result):
    return [(each["to"], each["text"]) for each in result["notices"] if each["topic"] == "scan-failed"]


def first_day_goes_wrong(monkeypatch, wrong):
    """Scan 1 is of the morning, before any order."""
    monkeypatch.setattr(
        stage, "reports_of", lambda scan, search: (wrong if scan.number == 2 else reports.reports_of)(scan, search)
    )


@pytest.mark.parametrize(
    ("code", "told"),
    [
        ("import os; os.kill(os.getpid(), 9)", "durable-rules crashed with signal 9."),
        ("import time; time.sleep(1000)", "durable-rules did not finish in 0.01 seconds, and was stopped."),
        ("raise MemoryError", "durable-rules stopped: MemoryError."),
        ("print('[[')", "durable-rules gave an answer that cannot be read."),
        ("print('[[\"spoofing\", [0, 1, 2]]]')", "A match of 'spoofing' does not meet its conditions."),
    ],
)
def test_staff_are_told_when_the_library_fails_and_the_next_review_makes_up_for_it(code, told, unattended, monkeypatch):
    def with_a_broken_library(scan, search):
        with monkeypatch.context() as patch:
            patch.setattr(program, "COMMAND", [sys.executable, "-c", code])
            patch.setattr(program, "PATIENCE_SECONDS", 0.01 if "sleep" in code else 600)
            return reports.reports_of(scan, search)

    first_day_goes_wrong(monkeypatch, with_a_broken_library)
    result = play(unattended)
    since = "Orders since 2026-03-03 10:05 have not been searched for sequences."
    assert failures_told(result) == [("@staff", f"{since} {told} The next review tries again.")]
    assert seen(result) == ALL_SEEN


def test_a_report_that_lacks_a_part_is_overdue_and_nothing_is_seen_twice(unattended, monkeypatch):
    monkeypatch.setattr(reports, "MATCHES_PER_PART", 1)
    first_day_goes_wrong(monkeypatch, lambda scan, search: reports.reports_of(scan, search)[:1])
    result = play(unattended)
    ((_, told),) = failures_told(result)
    assert "The scan did not report in time." in told
    assert seen(result) == ALL_SEEN


def test_a_sequence_that_is_seen_everywhere_is_named(unattended, monkeypatch):
    monkeypatch.setattr(reports, "MOST_MATCHES", 1)
    assert "'spoofing' alone has 2" in failures_told(play(unattended))[0][1]


IMPROVING = """
name: A bidder improves twice and wins
market: namex
start: "2026-03-02 09:00"
until: "2026-03-03 22:00"
members: {AGRO: {client: true}, B1: {}, B2: {}}
steps:
  - {as: AGRO, do: propose, ref: a, commodity: wheat, side: sell, date: "2026-03-03", from: "11:00", to: "11:10",
     lots: 1, lot_size: 100, opening_price: "15000", price_step: "50"}
  - &bid {at: "2026-03-03 11:01", as: B1, do: bid, auction: a, ref: low, lots: 1, price: "15000"}
  - {<<: *bid, as: B2}
  - {<<: *bid, ref: more, improves: low, price: "15050"}
  - {<<: *bid, as: B2, ref: more, improves: low, price: "15500"}
  - {<<: *bid, ref: most, improves: more, price: "16000"}
expect:
  sightings:
    - {pattern: jump, alert: null, first: {member: B2, ref: low}, second: {ref: more}}
    - {pattern: jump, alert: null, first: {member: B1, ref: low}, second: {ref: most}}
    - {pattern: won-by-jump, alert: alert-1, second: {price: 16000, counterparty: AGRO}}
  alerts: [{members: [B1], product: wheat, text: B1 won at 16000.}]
"""
JUMPS = """
surveillance:
  sequences:
    - {id: won-by-jump, clause: "7.2", same: [order], within: 1 hour, message: "{second.member} won at {second.price}.",
       first: {sighting: jump}, second: {event: traded}}
    - {id: jump, clause: "7.2", same: [order], within: 1 hour,
       first: {event: entered}, second: {event: changed, when: second.price > first.price * 103%}}
"""


def test_an_auctions_improved_bid_stays_one_order_and_a_sequence_may_only_feed_another(tmp_path):
    (file := tmp_path / "a.yaml").write_text(IMPROVING)
    files = read_rule_files(SHIPPED_RULES, ["namex"]) | {"namex/2025-05-27/sequences.yaml": JUMPS}
    assert play(read_scenario(file), files=files)["failures"] == []


RESTING = """
name: An order is reduced on one day, and cancelled three days later
market: ncc
start: "2026-03-03 10:05"
until: "2026-03-06 22:00"
instruments: {OIL: {tick: "5", tick_value: "5", settlement_price: "1000", risk_range: "100", price_limit: "50"}}
members: {A: {cash: "100000"}, B: {cash: "100000"}}
steps:
  - {as: A, do: order, instrument: OIL, ref: old, side: sell, lots: 20, price: "1000"}
  - {as: A, do: reduce, order: old, by: 3}
  - {as: B, do: order, instrument: OIL, ref: b, side: buy, lots: 2, price: "1000"}
  - {at: "2026-03-06 11:00", as: A, do: reduce, order: old, by: 4}
  - {as: A, do: cancel, order: old}
expect:
  sightings: [{first: {lots: 11}, second: {lots: 11, price: 1000, side: sell}}]
"""
FADES = """
    - {id: fades, clause: system, same: [order], within: 1 minute, message: It faded.,
       first: {event: changed}, second: {event: cancelled}}
"""


def test_a_cancellation_takes_what_earlier_days_have_left(tmp_path):
    (file := tmp_path / "a.yaml").write_text(RESTING)
    files, name = read_rule_files(SHIPPED_RULES, ["ncc"]), "ncc/2021-01-01/surveillance.yaml"
    files[name] = files[name].replace("  sequences:\n", f"  sequences:{FADES}")
    assert play(read_scenario(file), files=files)["failures"] == []
