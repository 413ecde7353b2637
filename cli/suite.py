"""Runs scenario files for the command line: one, or all of a market's."""

import asyncio
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import typer

from cli.options import settings_with
from cli.rules.folders import RuleFolder
from cli.signals import cancelled_by_signals
from engine.rules.documents import Mistake, Mistakes
from scenarios.file import Scenario, read_scenario, scenarios_in
from scenarios.runner import run_scenario
from scenarios.stage import Stalled
from venue.rulebooks import SCENARIOS


def simulated(
    scenario: Scenario, rules: RuleFolder, keep: Path | None = None, edition: str | None = None
) -> dict[str, Any]:
    """Raises `Mistakes` and `Stalled`."""
    # Compiling here names a mistake in the rules by its whole path.
    files = {path: text for each in rules.markets.get(scenario.market, ()) for path, text in each.files.items()}
    with ExitStack() as stack:
        data = keep or Path(stack.enter_context(TemporaryDirectory(prefix="tradehall-")))
        # A scenario never touches the database that the environment names.
        settings = settings_with(rules=rules.root, data=data).model_copy(update={"database_url": None})
        return asyncio.run(
            cancelled_by_signals(run_scenario(scenario, settings, files, edition, kept=keep is not None))
        )


def verdict(file: Path | str, result: dict[str, Any]) -> str:
    lines = [f"{'passed' if result['passed'] else 'FAILED'}  {file}: {result['name']}", *result["failures"]]
    return "\n  ".join(lines)


@dataclass
class Trial:
    """What came of a market's scenarios."""

    scenarios: list[Scenario] = field(default_factory=list)
    failed: int = 0
    fired: set[str] = field(default_factory=set)


def tried(rules: RuleFolder, market: str) -> Trial:
    """Run a market's scenarios, and tell of each on standard error. Raises `Mistakes`."""
    trial = Trial()
    files = [Path(rules.shown(market, SCENARIOS, path.name)) for path in scenarios_in(rules.root / market / SCENARIOS)]
    trial.scenarios = [read_scenario(file) for file in files]
    if strays := [each for each in trial.scenarios if each.market != market]:
        raise Mistakes(Mistake(each.place, f"this is no scenario of {market}", "Move it.") for each in strays)
    for file, scenario in zip(files, trial.scenarios, strict=True):
        try:
            result = simulated(scenario, rules)
        except Stalled as error:
            result = {"name": scenario.name, "passed": False, "failures": [str(error)]}
        typer.echo(verdict(file, result), err=True)
        if result["passed"]:
            trial.fired.update(result["fired"])
        else:
            trial.failed += 1
    return trial
