"""Commands that tell what the rules say, and what they could say."""

import json
from pathlib import Path
from typing import Annotated, Any

import typer
from pydantic_core import to_jsonable_python
from rich import box
from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

from cli.options import Data, Rules
from cli.rules.naming import EDITION_HELP, AsJson, edition_named, folder_named, is_stored
from engine.rules import reference as described
from engine.rules.changes import changes
from engine.rules.documents import suggest
from engine.rules.edition import Edition
from engine.rules.facts import facts_of
from engine.rules.schema import editor_schema
from engine.rules.sections import EditionHead, sections
from engine.rules.table import RuleRow, about, rule_table
from venue.stop import Stop

_WIDTH_OF_A_FILE = 180


def show(
    edition: Annotated[str | None, typer.Argument(help=EDITION_HELP, show_default="every shipped market")] = None,
    rules: Rules = None,
    data: Data = None,
    as_json: AsJson = False,
) -> None:
    """Print an edition as a table, each rule with its clause."""
    if edition and is_stored(edition):
        shown = [edition_named(edition, rules, data)]
    else:
        shown = list({each.market: each for each in folder_named(edition, rules).editions}.values())
    for each in shown:
        table = rule_table(each, confidential=True)
        if as_json:
            echo_json({"edition": each.hash, "folder": each.folder, "sections": table})
            continue
        typer.echo(f"{each.folder}: {each[EditionHead].title}\nFrom {each.applies_from}, hash {each.hash[:12]}\n")
        for section in table:
            rows = [(_clause(row), row.name, _says(row)) for row in section.rows]
            _print(f"{section.key}: {section.about}", ("Clause", "Rule", "Says"), rows)


def _clause(row: RuleRow) -> str:
    return f"{row.clause or ''}{' (sample)' if row.sample else ''}"


def _says(row: RuleRow) -> str:
    if row.kind != "check":
        return row.says
    return "\n".join([*([f"when {row.when}"] if row.when else []), f"require {row.says}", f'or else "{row.message}"'])


def facts(
    key: Annotated[
        str | None, typer.Argument(help="A section, a key such as bids.checks, or a market.", show_default="all")
    ] = None,
    rules: Rules = None,
    as_json: AsJson = False,
) -> None:
    """List the facts that an expression may name."""
    keys = [each for _, section in sorted(sections().items()) for each in described.keys_of(section) if each.scope]
    chosen = [each for each in keys if key is None or f"{each.name}.".startswith(f"{key}.")]
    if not chosen:
        try:
            edition = folder_named(key, rules).latest
        except Stop:
            known = {name for each in keys for name in (each.name, each.name.partition(".")[0])}
            raise Stop(f"No expression goes under '{key}'. {suggest(str(key), known)}") from None
        chosen = [each for each in keys if sections()[each.name.partition(".")[0]] in edition]
    for scope, names in described.scopes(chosen).items():
        rows = [
            (fact.name, described.kind_of(fact), " ".join(fact.meaning.split())) for fact in facts_of(scope).values()
        ]
        if as_json:
            echo_json(
                {"keys": names, "facts": [dict(zip(("name", "is", "meaning"), row, strict=True)) for row in rows]}
            )
        else:
            _print(f"{', '.join(names)}: {about(scope)}", ("Fact", "Is", "Meaning"), rows)


def diff(
    first: Annotated[str, typer.Argument(help=f"{EDITION_HELP} Alone, it is compared with the edition before it.")],
    second: Annotated[str | None, typer.Argument(help="The newer edition.")] = None,
    rules: Rules = None,
    data: Data = None,
    as_json: AsJson = False,
) -> None:
    """Say in words what differs between two editions."""
    old, new = (edition_named(name, rules, data) for name in (first, second)) if second else _with_earlier(first, rules)
    found = changes(old, new)
    if as_json:
        echo_json({"from": old.hash, "to": new.hash, "changes": found})
    else:
        typer.echo(f"From {old.folder} ({old.hash[:12]}) to {new.folder} ({new.hash[:12]}):")
        typer.echo("\n".join(f"  {change}" for change in found) or "  No rule differs.")


def _with_earlier(name: str, rules: Path | None) -> tuple[Edition, Edition]:
    if not is_stored(name):
        folder = folder_named(name, rules)
        editions = folder.markets[folder.latest.market]
        if position := editions.index(folder.latest):
            return editions[position - 1], editions[position]
    raise Stop(f"Name two editions: no folder beside {name} has an earlier one. MARKET@now is the one in force.")


def schema() -> None:
    """Print the JSON Schema of a rule file, for an editor's completion."""
    typer.echo(schema_text(), nl=False)


def schema_text() -> str:
    return json.dumps(editor_schema(), ensure_ascii=False, indent=1) + "\n"


def reference() -> None:
    """Print every key and every fact, as Markdown."""
    typer.echo(described.reference(), nl=False)


def echo_json(value: Any) -> None:
    typer.echo(json.dumps(to_jsonable_python(value), ensure_ascii=False))


def _print(title: str, heads: tuple[str, ...], rows: list[tuple[str, str, str]]) -> None:
    table = Table(*(Column(head, overflow="fold") for head in heads), box=box.SIMPLE_HEAD, pad_edge=False)
    for row in rows:
        table.add_row(*map(Text, row))
    console = Console()
    if not console.is_terminal:
        console.width = _WIDTH_OF_A_FILE
    console.print(Text(title, "bold"), table)
