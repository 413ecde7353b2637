import json
from pathlib import Path
from typing import Annotated, Any

import typer

from cli.options import Rules, settings_with
from cli.rules.folders import RuleFolder
from cli.suite import simulated, verdict
from engine.rules.documents import Mistake, Mistakes, Place
from scenarios.file import read_scenario, scenarios_in
from scenarios.stage import Stalled
from venue.rulebooks import SCENARIOS, visible_in

app = typer.Typer()


@app.command()
def simulate(
    files: Annotated[
        list[Path], typer.Argument(help="Scenario files, YAML or JSON, or folders of them.", readable=False)
    ],
    rules: Rules = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print each result as a line of JSON.")] = False,
    keep: Annotated[Path | None, typer.Option(help="Leave the data folder here.", file_okay=False)] = None,
    edition: Annotated[str | None, typer.Option(help="Use this edition, whatever the scenario's dates.")] = None,
) -> None:
    """Run scenarios. Exit status: 0 if all expectations hold, 1 if one fails, 2 for an unreadable file."""
    status = 0
    files = [file for given in files for file in scenarios_in(given) or [given]]
    for number, file in enumerate(files, start=1):
        kept = keep / f"{number}-{file.stem}" if keep and len(files) > 1 else keep
        try:
            result = _simulate(file, rules, kept, edition)
            status = max(status, 0 if result["passed"] else 1)
            if not as_json:
                typer.echo(verdict(file, result))
        except (Mistakes, Stalled) as error:
            result = {"passed": False, "error": str(error)}
            status = max(status, 2 if isinstance(error, Mistakes) else 1)
            typer.echo(str(error) if isinstance(error, Mistakes) else f"FAILED  {file}: {error}", err=True)
        if as_json:
            typer.echo(json.dumps({"file": str(file), **result}, ensure_ascii=False))
    raise typer.Exit(status)


def _simulate(file: Path, rules: Path | None, keep: Path | None, edition: str | None) -> dict[str, Any]:
    scenario = read_scenario(file)
    if keep and keep.exists() and any(keep.iterdir()):
        raise Mistakes([Mistake(Place(str(file), 1), f"{keep} is not empty", "Give --keep a new folder.")])
    named = _rules_for(file, scenario.market, rules)
    return simulated(scenario, RuleFolder(named.root, scenario.market), keep, edition or named.edition)


def _rules_for(file: Path, market: str, given: Path | None) -> RuleFolder:
    """Unless rules are named, a scenario in a market's own folder runs under the rules beside it."""
    settings, folder = settings_with(rules=given), file.resolve().parent
    is_at_home = (folder.parent.name, folder.name) == (market, SCENARIOS)
    if "rules" not in settings.model_fields_set and is_at_home and any(folder.parent.glob("*/edition.y*ml")):
        return RuleFolder(folder.parents[1])
    return (
        RuleFolder(settings.rules.resolve()) if visible_in(settings.rules / market) else RuleFolder.at(settings.rules)
    )
