"""The example venue, as a small set of rules for tests to edit."""

import shutil

from engine.rules.edition import editions_in
from tests.support.programs import ROOT
from venue.rulebooks import read_rule_files

EXAMPLE = ROOT / "examples" / "rules"
FIRST, JULY = "allowances/2026-01-01", "allowances/2026-07-01"
ONE_PRICE = EXAMPLE / "allowances" / "scenarios" / "one-price.yaml"


def copy_of_example(folder, scenarios=True):
    return shutil.copytree(EXAMPLE, folder, ignore=None if scenarios else shutil.ignore_patterns("scenarios"))


def edit(path, old, new):
    text = path.read_text()
    assert old in text, f"{path} does not have {old!r}"
    path.write_text(text.replace(old, new, 1))


def amendment(day, changes, extends="2026-01-01"):
    return f"edition: {{title: Amended, applies_from: {day}, extends: {extends}}}\n{changes}\n"


def amend(rules, day, changes, extends="2026-01-01"):
    """Add an edition to a copy of the example, and return its folder."""
    folder = rules / "allowances" / day
    folder.mkdir(exist_ok=True)
    (folder / "edition.yaml").write_text(amendment(day, changes, extends))
    return folder


def first_files():
    return {path: text for path, text in read_rule_files(EXAMPLE).items() if path.startswith(FIRST)}


def amended(changes, day="2026-02-01"):
    """The first edition, and one that extends it."""
    return editions_in(first_files() | {f"allowances/{day}/edition.yaml": amendment(day, changes)})
