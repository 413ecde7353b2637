import getpass
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from activities.rulebooks import read_rule_files
from cli.options import Data, Rules, Stop, open_venue, settings_with
from engine.documents import Mistakes
from engine.rules.edition import Edition, editions_in
from engine.rules.sections import EditionHead

app = typer.Typer(name="rules", help="Check and publish rule files.", no_args_is_help=True)

Folder = Annotated[
    Path | None,
    typer.Argument(
        help="A folder of markets, one market or one edition.", exists=True, show_default="the shipped rules"
    ),
]


@app.command()
def check(folder: Folder = None, rules: Rules = None) -> None:
    """Report every mistake, with its file, its line and a suggestion."""
    for edition in editions_at(folder or settings_with(rules=rules).rules):
        typer.echo(f"{edition.folder}: valid, from {edition[EditionHead].applies_from}, {edition.hash[:12]}")


@app.command()
def publish(folder: Folder = None, data: Data = None) -> None:
    """Put editions in force from their days. If one has a mistake, none is published."""
    editions = editions_at(folder or settings_with().rules)
    venue = open_venue(data)
    with venue.database.writing() as session:
        fresh = [venue.rulebooks.publish(session, edition, by=getpass.getuser()) for edition in editions]
    for edition, published in zip(editions, fresh, strict=True):
        typer.echo(f"{edition.folder}: {'published' if published else 'unchanged'}, {edition.hash[:12]}")


def editions_at(path: Path) -> list[Edition]:
    """The editions in a rules folder, a market's folder or an edition's own. Raises `Mistakes`."""
    folder = path.resolve() if path.is_dir() else path.resolve().parent
    depth = next((depth for depth in (2, 1, 0) if any(folder.glob("*/" * depth + "edition.y*ml"))), 2)
    root, within = (
        Path(*folder.parts[: len(folder.parts) - 2 + depth]),
        folder.parts[len(folder.parts) - 2 + depth :],
    )
    try:
        files = read_rule_files(root, within[:1] or None)
        editions = [Edition("/".join(within), files)] if depth == 0 else editions_in(files)
    except Mistakes as error:
        shown = root.relative_to(Path.cwd()) if root.is_relative_to(Path.cwd()) else root
        raise Mistakes(
            replace(each, place=replace(each.place, file=str(shown / each.place.file))) for each in error.mistakes
        ) from None
    if not editions:
        raise Stop(f"There are no rule files in {path}.")
    return editions
