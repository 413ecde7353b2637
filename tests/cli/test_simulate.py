"""The contract of `tradehall simulate`, which docs/scenarios.md states."""

import json
import sqlite3
from contextlib import closing

import pytest

from engine.rules.documents import parse
from scenarios.expectations import differences
from tests.support.allowances import EXAMPLE, FIRST, ONE_PRICE, copy_of_example, edit
from tests.support.command_line import run

HEAD = "name: Тест\nmarket: allowances\nstart: 2026-03-02 9:00\nuntil: 2026-03-02 18:00\n"
DEPOSIT = HEAD + "members: {ЗАВОД: }\nsteps:\n  - {at: 15:00, as: staff, do: deposit, member: ЗАВОД, amount: 0.10}\n"


def scenario(tmp_path, text, name="a.yaml"):
    (tmp_path / name).write_text(text)
    return tmp_path / name


def test_json_has_a_line_for_each_file_and_the_worst_outcome_is_the_exit_status(tmp_path, monkeypatch):
    monkeypatch.setenv("TRADEHALL_DATABASE_URL", f"sqlite:///{tmp_path}/real.db")
    good = tmp_path / "good.yaml"
    good.write_bytes(f"{DEPOSIT}expect: {{accounts: {{ЗАВОД: {{cash: 0.1}}}}}}".replace("\n", "\r\n").encode("utf-16"))
    ran = run("simulate", tmp_path / "none.yaml", good, "--rules", EXAMPLE, "--json", "--keep", tmp_path / "kept")
    unread, passed = map(json.loads, ran.out.splitlines())
    assert (ran.status, unread["passed"], passed["passed"]) == (2, False, True)
    assert "none.yaml:1: cannot read the file" in ran.err
    assert passed["accounts"] == {"ЗАВОД": {"cash": "0.1", "blocked": "0", "positions": {}}}
    assert [passed[key] for key in ("trades", "auctions", "deals", "margin_calls")] == [[], [], [], []]
    assert [step["refused"] for step in passed["steps"]] == [[]]
    with closing(sqlite3.connect(tmp_path / "kept/2-good/tradehall.db")) as kept:
        assert kept.execute("select code from members").fetchall() == [("ЗАВОД",)]
        assert kept.execute("select count(*) from histories").fetchone() >= (2,)
    assert not (tmp_path / "real.db").exists()
    assert "kept is not empty" in run("simulate", good, "--rules", EXAMPLE, "--keep", tmp_path / "kept").err


def test_a_scenario_runs_under_the_rules_beside_it_and_goes_on_after_a_failed_expectation(tmp_path):
    rules = copy_of_example(tmp_path / "rules")
    edit(rules / FIRST / "bidding.yaml", "<= auction.lots * 50%", "<= 51")
    ran = run("simulate", rules / "allowances/scenarios/one-price.yaml")
    assert ran.status == 1
    assert "step 8, line 15 (bid as POWER): expected a refusal under 4; it was accepted" in ran.out
    assert 'expect.trades, line 29: expected {"buyer": "CEMENT", "lots": "20"' in ran.out
    assert "the closest has lots 19" in ran.out
    assert 'expect.trades: did not expect {"in": "march"' in ran.out


def test_an_edition_can_be_tried_on_a_scenario_of_another_date():
    ran = run("simulate", ONE_PRICE, "--edition", "2026-07-01")
    assert ran.status == 1
    assert "it was refused: Your bids together may not exceed 40 lots. (4)" in ran.out
    assert "Did you mean '2026-07-01'?" in run("simulate", ONE_PRICE, "--edition", "2026-07-1").err


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("", "1: this is no scenario"),
        (HEAD + "step: []", "5: unknown key 'step'. Did you mean 'steps'?"),
        (HEAD.replace("allowances", "alowances"), "2: there is no market 'alowances'"),
        (HEAD.replace("2026-03-02 18:00", "2026-03-01 18:00"), "4: 'until' is before 'start'"),
        (HEAD.replace("2026-03-02 9:00", "02.03.2026 9:00"), "3: start: '02.03.2026 9:00' is not a local time"),
        (HEAD + "members: {A: {cach: 1}}", "5: a member has no attribute 'cach'. Did you mean 'cash'?"),
        (DEPOSIT.replace("15:00", "19:00"), "7: 2026-03-02 19:00:00 is out of order"),
        (DEPOSIT.replace("as: staff", "as: staf"), "7: 'staf' is not among the members. Did you mean 'staff'?"),
        (DEPOSIT.replace("0.10", "0,10"), "7: '0,10' has a decimal comma"),
        (DEPOSIT + "expect:\n  trades:\n    - price: 1,5", "10: '1,5' has a decimal comma"),
        (DEPOSIT.replace("amount", "amuont"), "7: unknown key 'amuont'. Did you mean 'amount'?"),
    ],
    ids=lambda value: "" if "\n" in value else value[:30],
)
def test_a_file_that_cannot_be_run_gives_status_2_with_its_line(tmp_path, text, told):
    ran = run("simulate", scenario(tmp_path, text), "--rules", EXAMPLE)
    assert (ran.status, ran.out) == (2, "")
    assert ran.err.startswith(f"{tmp_path}/a.yaml:{told}")


def test_a_json_scenario_has_lines_and_a_mistake_in_the_rules_is_named_by_its_whole_path(tmp_path):
    written = json.dumps(parse("a.yaml", HEAD + "stepz: []"), indent=1)
    assert "a.json:6: unknown key 'stepz'" in run("simulate", scenario(tmp_path, written, "a.json")).err
    rules = copy_of_example(tmp_path / "rules")
    edit(rules / FIRST / "clearing.yaml", "rank", "rnak")
    ran = run("simulate", scenario(tmp_path, DEPOSIT), "--rules", rules / "allowances")
    assert ran.status == 2
    assert ran.err.startswith(f"{rules}/{FIRST}/clearing.yaml:3: unknown key 'rnak'")


@pytest.mark.parametrize(
    ("expected", "actual", "holds"),
    [
        ("{price: 300.50}", {"price": "300.5", "lots": 1}, True),
        ("{lots: 1e3}", {"lots": 1000}, True),
        ("{price: 300.51}", {"price": "300.5"}, False),
        ("{refused: [3.10]}", {"refused": ["3.1"]}, False),
        ("{ref: 007}", {"ref": "7"}, False),
        ("{at: 2026-03-10 9:14}", {"at": "2026-03-10 09:14:02"}, True),
        ("{at: 2026-03-10 09:14:00}", {"at": "2026-03-10 09:14:03"}, False),
        ("{at: 2026-13-10 09:14:00}", {"at": "2026-03-10 09:14:00"}, False),
        ("{export: no, closed_at: null}", {"export": False, "closed_at": None}, True),
        ("{closed_at: null}", {"closed_at": "2026-03-10 09:14:00"}, False),
        ("{fee: 0}", {}, False),
        ("[1, 2]", [2, 1], True),
        ("[1, 1]", [1, 2], False),
        ("[]", [1], False),
        # The vague item must not take the one that the precise item needs.
        ("[{buyer: A}, {buyer: A, lots: 1}]", [{"buyer": "A", "lots": 1}, {"buyer": "A", "lots": 2}], True),
    ],
)
def test_how_an_expectation_is_compared(expected, actual, holds):
    assert (not list(differences(parse("a.yaml", expected), actual, "expect"))) is holds
