import asyncio
import json
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

import typer

from cli.options import Rules, settings_with
from cli.scenario.file import read_scenario
from cli.scenario.runner import run_scenario
from cli.scenario.stage import Stalled
from cli.signals import cancelled_by_signals
from engine.documents import Mistake, Mistakes, Place

app = typer.Typer()


@app.command()
def simulate(
    files: Annotated[list[Path], typer.Argument(help="Scenario files, YAML or JSON.")],
    rules: Rules = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print each result as a line of JSON.")] = False,
    keep: Annotated[Path | None, typer.Option(help="Leave the data folder here.", file_okay=False)] = None,
) -> None:
    """Run scenarios. Exit status: 0 if all expectations hold, 1 if one fails, 2 for an unreadable file."""
    status = 0
    for number, file in enumerate(files, start=1):
        kept = keep / f"{number}-{file.stem}" if keep and len(files) > 1 else keep
        try:
            passed = _simulate(file, rules, kept, as_json)
            status = max(status, 0 if passed else 1)
        except (Mistakes, Stalled) as error:
            typer.echo(str(error), err=True)
            if as_json:
                typer.echo(json.dumps({"file": str(file), "passed": False, "error": str(error)}, ensure_ascii=False))
            status = max(status, 2 if isinstance(error, Mistakes) else 1)
    raise typer.Exit(status)


def _simulate(file: Path, rules: Path | None, keep: Path | None, as_json: bool) -> bool:
    scenario = read_scenario(file)
    if keep and keep.exists() and any(keep.iterdir()):
        raise Mistakes([Mistake(Place(str(file), 1), f"{keep} is not empty", "Give --keep a new folder.")])
    with ExitStack() as stack:
        data = keep or Path(stack.enter_context(TemporaryDirectory(prefix="tradehall-")))
        # A scenario never touches the database that the environment names.
        settings = settings_with(rules=rules, data=data).model_copy(update={"database_url": None})
        result = asyncio.run(cancelled_by_signals(run_scenario(scenario, settings)))
    if as_json:
        typer.echo(json.dumps({"file": str(file), **result}, ensure_ascii=False))
    else:
        typer.echo(f"{'passed' if result['passed'] else 'FAILED'}  {file}: {result['name']}")
        for failure in result["failures"]:
            typer.echo(f"  {failure}")
    return bool(result["passed"])
