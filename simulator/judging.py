"""Judges a scenario by the invariants that are chosen."""

import asyncio
from collections.abc import Collection

from scenarios.file import Scenario
from scenarios.runner import ScenarioRules
from simulator.invariant import invariants
from simulator.trial import Trial
from simulator.twins import TWIN_INVARIANTS, differences


def clauses_by_invariant() -> dict[str, dict[str, str]]:
    """Every invariant's name, and its clauses in each market."""
    return {name: each.clauses for table in (invariants(), TWIN_INVARIANTS) for name, each in table.items()}


def judged(scenario: Scenario, rules: ScenarioRules, chosen: Collection[str] | None = None) -> Trial:
    """By default, under all of them."""
    trial = Trial(scenario, rules, clauses_by_invariant() if chosen is None else chosen)

    async def run() -> None:
        await trial.run()
        await compare_with_twins(trial)

    asyncio.run(run())
    return trial


async def compare_with_twins(trial: Trial) -> None:
    for name, invariant in TWIN_INVARIANTS.items():
        for twin in invariant.twins(trial.scenario) if name in trial.chosen else ():
            trial.note(name, await differences(trial, twin))
