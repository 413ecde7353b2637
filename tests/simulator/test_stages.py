"""The stage in memory stands for the one on Temporal."""

import asyncio
import re

import pytest

from engine.rules.documents import Mistakes
from scenarios.file import read_scenario
from scenarios.runner import run_scenario
from schemas.settings import SHIPPED_RULES, Settings
from simulator.playing import play

AMENDED = """
name: An amended edition applies from its own day
market: namex
start: 2026-03-02 09:00
until: 2026-03-03 10:00
members: {AGRO: {client: yes}}
steps:
  - {as: staff, do: publish, applies_from: 2026-03-03, changes: {calendar: {days_off: [2026-03-05]}}}
  - &sale {as: AGRO, do: propose, ref: early, commodity: sugar, side: sell, date: 2026-03-05, from: 11:00, to: 11:10,
     lots: 1, lot_size: 10, opening_price: 1000, price_step: 10}
  - {<<: *sale, at: 2026-03-03 09:00, ref: late, refused: 2.10.1}
"""


def comparable(value):
    """Temporal's clock runs on while it works, and processes that act at one moment do so in any order."""
    if isinstance(value, dict):
        return {key: comparable(each) for key, each in sorted(value.items())}
    if isinstance(value, list):
        return sorted(map(comparable, value), key=repr)
    return re.sub(r"(\d\d:\d\d):\d\d(\.\d+)?", r"\1", value) if isinstance(value, str) else value


def on_both_stages(path, data):
    scenario = read_scenario(path)
    return comparable(play(scenario)), comparable(asyncio.run(run_scenario(scenario, Settings(data=data))))


@pytest.mark.parametrize("name", ["namex/suspension", "urb/faults", "moex/placements", "ncc/default-fund"])
def test_both_stages_give_the_same_result(name, tmp_path):
    market, stem = name.split("/")
    in_memory, on_temporal = on_both_stages(SHIPPED_RULES / market / "scenarios" / f"{stem}.yaml", tmp_path)
    assert in_memory == on_temporal
    assert in_memory["passed"]


def test_an_edition_is_published_on_both_stages(tmp_path):
    (file := tmp_path / "amended.yaml").write_text(AMENDED)
    assert [result["failures"] for result in on_both_stages(file, tmp_path / "data")] == [[], []]


@pytest.mark.parametrize(
    ("right", "wrong", "problem"),
    [
        ("applies_from: 2026-03-03", "applies_from: 2026-03-02", "no new edition can apply from 2026-03-02"),
        ("days_off", "day_off", "in the changes.*day_off"),
        ("as: staff", "as: AGRO", "only staff publish"),
    ],
)
def test_a_wrong_amendment_is_a_mistake_in_the_file(right, wrong, problem, tmp_path):
    (file := tmp_path / "amended.yaml").write_text(AMENDED.replace(right, wrong))
    with pytest.raises(Mistakes, match=f"amended.yaml:8: {problem}"):
        play(read_scenario(file))
