"""The shipped scenarios in memory, against their own expectations. Invariants and twins would cost several runs."""

import asyncio
from functools import cache

import pytest

from scenarios.file import read_scenario
from scenarios.runner import rules_for
from simulator.playing import in_memory
from simulator.stage import MemoryStage
from tests.test_scenarios import FILES


@cache
def read(path):
    scenario = read_scenario(path)
    return scenario, rules_for(scenario, path.parents[2])


@pytest.mark.parametrize("path", FILES, ids=lambda path: f"{path.parts[-3]}/{path.stem}")
def test_a_shipped_scenario_passes(path):
    scenario, rules = read(path)
    playing = in_memory(scenario, rules, MemoryStage(rules.applying, scenario.start, scenario.seed))
    asyncio.run(playing.throughout())
    assert playing.result()["failures"] == []
