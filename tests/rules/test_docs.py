"""The manual's examples work as they are written."""

import re

from engine.rules.facts import facts_of
from engine.rules.reference import keys_of, scopes
from engine.rules.sections import sections
from tests.support.allowances import EXAMPLE
from tests.support.command_line import run
from tests.support.programs import ROOT


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


def test_the_scenario_in_the_manual_passes(tmp_path):
    (tmp_path / "a.yaml").write_text(blocks("docs/scenarios.md", "yaml")[0])
    assert run("simulate", tmp_path / "a.yaml").status == 0


def test_the_amendment_in_the_manual_moves_the_deadline_and_nothing_else(own_rules):
    folder = own_rules / "namex/2030-01-01"
    folder.mkdir()
    (folder / "edition.yaml").write_text(blocks("docs/rules.md", "sh")[0].split("END")[1].lstrip("'"))
    told = [line.strip() for line in run("rules", "diff", folder).out.splitlines()[1:] if "edition." not in line]
    assert told == ["proposals.deadline.at (3.1.1): is now `14:00`; it was `15:00`."]


def test_the_guide_quotes_the_example_venue_as_it_is():
    files = [path.read_text() for path in EXAMPLE.rglob("*.yaml")]
    quoted = blocks("examples/README.md", "yaml")
    assert quoted and all(any(block in text for text in files) for block in quoted)
    assert not list(EXAMPLE.parent.rglob("*.py"))


def test_the_reference_is_current():
    is_current = (ROOT / "docs/rule-reference.md").read_text() == run("rules", "reference").out
    assert is_current, "Run: .venv/bin/tradehall rules reference > docs/rule-reference.md"


def test_every_fact_of_a_rule_says_what_it_means():
    keys = [key for section in sections().values() for key in keys_of(section)]
    unexplained = [
        f"{scope.__name__}: {fact.name}"
        for scope in scopes(keys)
        for fact in facts_of(scope).values()
        if not fact.meaning and fact.name.rpartition(".")[2] != "market"
    ]
    assert not unexplained
