"""The commands with which staff write and read rule files."""

import json
import shutil

import jsonschema
import pytest
import yaml

from engine.rules.schema import editor_schema
from schemas.settings import SHIPPED_RULES
from tests.support.allowances import EXAMPLE, FIRST, JULY, amend, copy_of_example, edit
from tests.support.command_line import run
from venue.rulebooks import read_rule_files


def test_init_copies_the_shipped_markets_as_they_are_and_overwrites_nothing(tmp_path):
    folder = tmp_path / "правила"
    assert run("rules", "init", folder).status == 0
    assert run("rules", "check", folder).out == run("rules", "check").out != ""
    assert list((folder / "namex/scenarios").glob("*.yaml"))
    (named,) = json.loads((folder / ".vscode/settings.json").read_text())["yaml.schemas"]
    assert (folder / named).read_text() == run("rules", "schema").out
    again = run("rules", "init", folder)
    assert again.status == 1 and "is not empty" in again.err
    assert "Did you mean 'namex'?" in run("rules", "init", tmp_path / "other", "--market", "namx").err


@pytest.mark.parametrize(
    ("named", "found"),
    [("", 2), ("allowances", 2), (JULY, 1), (f"{FIRST}/bidding.yaml", 1)],
)
def test_a_path_may_name_all_markets_one_market_an_edition_or_one_of_its_files(named, found):
    assert run("rules", "check", EXAMPLE / named).out.count(": valid") == found


def test_check_reports_every_mistake_by_a_path_that_an_editor_can_open(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rules = copy_of_example(tmp_path / "mine")
    edit(rules / FIRST / "bidding.yaml", "bid.price >=", "bid.prize >=")
    edit(rules / FIRST / "clearing.yaml", "last_order", "last_ordre")
    ran = run("rules", "check", "mine")
    assert ran.status == 1
    assert ran.err.splitlines() == [
        f"mine/{FIRST}/bidding.yaml:15: require: unknown fact 'bid.prize'. Did you mean 'bid.price'?",
        f"mine/{FIRST}/clearing.yaml:4: unknown key 'last_ordre'. Did you mean 'last_order'?",
    ]
    (tmp_path / "empty").mkdir()
    assert "There are no rule files in empty" in run("rules", "check", "empty").err
    assert "Did you mean 'namex'?" in run("rules", "check", "namx").err


def test_show_prints_rules_with_their_clauses_and_takes_no_text_for_markup(tmp_path):
    rules = copy_of_example(tmp_path / "rules")
    folder = amend(
        rules, "2027-01-01", "bids: {checks: [{id: reserve-price, sample: yes, message: 'Low [/bold] bid'}]}"
    )
    lines = [" ".join(line.split()) for line in run("rules", "show", folder).out.splitlines()]
    assert "5 price last winning price" in lines
    assert 'or else "Low [/bold] bid"' in lines
    assert any(line.startswith("4 (sample) checks.reserve-price require bid.price >= ") for line in lines)
    assert json.loads(run("rules", "show", rules, "--json").out)["folder"] == "allowances/2027-01-01"


def test_facts_lists_what_one_key_or_one_market_may_name():
    (listed,) = map(json.loads, run("rules", "facts", "bids.checks", "--json").out.splitlines())
    kinds = {fact["name"]: fact["is"] for fact in listed["facts"]}
    assert (kinds["now"], kinds["bid.price"]) == ("a moment", "a number; may be absent")
    assert kinds["auction.side"] == "`buy` / `sell`"
    assert "closing.accomplished" in run("rules", "facts", EXAMPLE / "allowances").out
    assert "Did you mean 'bids'?" in run("rules", "facts", "bidz").err


def test_diff_of_one_edition_compares_it_with_the_one_before():
    told = run("rules", "diff", EXAMPLE / JULY).out
    assert "best_orders.price (5): is now `first losing price`; it was `last winning price`." in told
    assert "No rule differs." in run("rules", "diff", EXAMPLE / JULY, EXAMPLE / "allowances").out
    assert "Name two editions" in run("rules", "diff", EXAMPLE / FIRST).err


def test_coverage_lists_the_rules_that_no_scenario_made_fire(tmp_path):
    rules = copy_of_example(tmp_path / "rules")
    (rules / "allowances/scenarios/one-price.yaml").unlink()
    shutil.move(rules / "allowances/scenarios/from-july.yaml", rules / "allowances/scenarios/july.yml")
    edit(
        rules / JULY / "edition.yaml",
        "best_orders:",
        "prolongation: {clause: 9, when: no, step_added_to: closing time}\nbest_orders:",
    )
    ran = run("rules", "coverage", rules)
    assert ran.status == 1
    assert f"{rules}/{FIRST}/bidding.yaml:18: bids.checks.purchase-limit (4) was never broken" in ran.out
    assert "prolongation.when (9) never held" in ran.out
    assert "purchase-limit@2026-07-01" not in ran.out


class AsAnEditorReads(yaml.SafeLoader):
    """YAML 1.2: 15:00, 2026-03-10 and yes are text."""

    def construct_object(self, node, deep=False):
        if isinstance(node, yaml.ScalarNode) and not node.style and node.value not in ("", "null"):
            try:
                return json.loads(node.value)
            except ValueError:
                return node.value
        return super().construct_object(node, deep)


def complaints(text, validator=jsonschema.Draft202012Validator(editor_schema())):  # noqa: B008 - built once
    return [error.message for error in validator.iter_errors(yaml.load(text, AsAnEditorReads) or {})]


def test_an_editor_finds_no_fault_with_the_shipped_files():
    jsonschema.Draft202012Validator.check_schema(editor_schema())
    files = read_rule_files(SHIPPED_RULES) | read_rule_files(EXAMPLE)
    assert {path: found for path, text in files.items() if (found := complaints(text))} == {}
    assert not complaints("visibility: remove\nbids: {checks: [{id: a, remove: yes}, {id: б, clause: 3.10}]}")
    assert not complaints("commodities: {listed: {пшеница: {name: Пшеница}, corn: remove}}")


@pytest.mark.parametrize("text", ["bidz: {}", "best_orders: {price: as asked}", "bids: {checks: [{requires: x}]}"])
def test_an_editor_marks_an_unknown_key_or_choice(text):
    assert complaints(text)
