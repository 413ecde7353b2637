"""Commands for working on rule files."""

import json
import shutil
from pathlib import Path
from typing import Annotated

import typer

from cli.options import Rules
from cli.rules.folders import RuleFolder
from cli.rules.naming import Folder, folder_named
from cli.rules.reading import schema_text
from cli.suite import tried
from engine.rules.coverage import unfired
from engine.rules.documents import suggest
from engine.rules.table import RuleRow
from schemas.settings import SHIPPED_RULES
from venue.rulebooks import visible_in
from venue.stop import Stop

_SCHEMA = "rules.schema.json"
_EDITOR_SETTINGS = {"yaml.schemas": {f"./{_SCHEMA}": ["*.yaml", "*.yml", "!**/scenarios/**"]}}


def init(
    folder: Annotated[Path, typer.Argument(help="A new or empty folder.", file_okay=False)],
    market: Annotated[list[str] | None, typer.Option(help="Copy only this market.", show_default="all")] = None,
) -> None:
    """Copy the shipped markets for editing, with a schema for your editor."""
    shipped = [entry.name for entry in visible_in(SHIPPED_RULES) if entry.is_dir()]
    for name in set(market or ()).difference(shipped):
        raise Stop(f"No market '{name}' is shipped. {suggest(name, shipped)}")
    if visible_in(folder):
        raise Stop(f"{folder} is not empty, and nothing in it is overwritten. Name a new folder.")
    copied = list(dict.fromkeys(market or shipped))
    for name in copied:
        # An installation may be read-only, and its permissions must not come along.
        for source in (path for path in (SHIPPED_RULES / name).rglob("*") if path.is_file()):
            target = folder / source.relative_to(SHIPPED_RULES)
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, target)
    (folder / _SCHEMA).write_text(schema_text(), encoding="utf-8")
    if not (settings := folder / ".vscode" / "settings.json").exists():
        settings.parent.mkdir(exist_ok=True)
        settings.write_text(json.dumps(_EDITOR_SETTINGS, indent=2) + "\n", encoding="utf-8")
    typer.echo(f"Copied {', '.join(copied)} to {folder}. After an edit, run: tradehall rules check {folder}")


def check(folder: Folder = None, rules: Rules = None) -> None:
    """Report every mistake, with its file, its line and a suggestion."""
    for edition in folder_named(folder, rules).vetted():
        typer.echo(f"{edition.folder}: valid, from {edition.applies_from}, {edition.hash[:12]}")


def coverage(folder: Folder = None, rules: Rules = None) -> None:
    """Run the scenarios, and list the checks that none broke and the conditions that never held."""
    named, complete = folder_named(folder, rules), True
    for market in dict.fromkeys(edition.market for edition in named.editions):
        trial = tried(named, market)
        idle = unfired(named.markets[market], trial.fired, only=named.latest if named.edition else None)
        for line in never_fired(idle, named):
            typer.echo(line)
        counts = f"{len(trial.fired)} rules fired and {len(idle)} did not"
        failed = f"; {trial.failed} failed and count for nothing" if trial.failed else ""
        typer.echo(f"{market}: {counts}, in {len(trial.scenarios)} scenarios{failed}")
        complete &= not idle and not trial.failed
    raise typer.Exit(0 if complete else 1)


def never_fired(idle: dict[str, RuleRow], folder: RuleFolder) -> list[str]:
    return [
        f"{folder.shown(row.file)}:{row.line}: {name}{f' ({row.clause})' if row.clause else ''} "
        + ("was never broken" if row.kind == "check" else "never held")
        for name, row in idle.items()
    ]
