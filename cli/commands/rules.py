import getpass
from pathlib import Path
from typing import Annotated

import typer

from cli.options import Data, Rules, open_venue, settings_with
from cli.rule_folders import RuleFolder
from cli.scenario.suite import tried
from engine.rules.coverage import unfired
from engine.rules.sections import EditionHead

app = typer.Typer(name="rules", help="Check and publish rule files.", no_args_is_help=True)

Folder = Annotated[
    str | None,
    typer.Argument(help="A folder of markets, one market or one edition.", show_default="the shipped rules"),
]


@app.command()
def check(folder: Folder = None, rules: Rules = None) -> None:
    """Report every mistake, with its file, its line and a suggestion."""
    for edition in _named(folder, rules).editions:
        typer.echo(f"{edition.folder}: valid, from {edition[EditionHead].applies_from}, {edition.hash[:12]}")


@app.command()
def publish(folder: Folder = None, data: Data = None) -> None:
    """Put editions in force from their days. If one has a mistake, none is published."""
    editions = _named(folder, None).editions
    venue = open_venue(data)
    with venue.database.writing() as session:
        fresh = [venue.rulebooks.publish(session, edition, by=getpass.getuser()) for edition in editions]
    for edition, published in zip(editions, fresh, strict=True):
        typer.echo(f"{edition.folder}: {'published' if published else 'unchanged'}, {edition.hash[:12]}")


@app.command()
def coverage(folder: Folder = None, rules: Rules = None) -> None:
    """Run the scenarios, and list the checks that none broke and the conditions that never held."""
    named, complete = _named(folder, rules), True
    for market in dict.fromkeys(edition.market for edition in named.editions):
        trial = tried(named, market)
        idle = unfired(named.markets[market], trial.fired, only=named.latest if named.edition else None)
        for name, row in idle.items():
            never = "was never broken" if row.kind == "check" else "never held"
            typer.echo(f"{named.shown(row.file)}:{row.line}: {name} ({row.clause}) {never}")
        failed = f"; {trial.failed} failed and count for nothing" if trial.failed else ""
        counts = f"{len(trial.fired)} rules fired and {len(idle)} did not"
        typer.echo(f"{market}: {counts}, in {len(trial.scenarios)} scenarios{failed}")
        complete &= not idle and not trial.failed
    raise typer.Exit(0 if complete else 1)


def _named(folder: str | None, rules: Path | None) -> RuleFolder:
    return RuleFolder.named(folder, settings_with(rules=rules).rules)
