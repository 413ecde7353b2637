from typing import Annotated

import typer
from pydantic import TypeAdapter, ValidationError

from cli.options import settings_with
from schemas.process import PARTIES
from schemas.values import Code
from venue.encryption import aliases_of
from venue.stop import Stop

app = typer.Typer()


@app.command()
def search_query(member: Annotated[str, typer.Argument(help="A member's code.")]) -> None:
    """Print the query by which Temporal UI finds a member's processes, also where histories are encrypted."""
    try:
        TypeAdapter(Code).validate_python(member)
    except ValidationError as error:
        raise Stop("A member's code has up to 32 letters, digits, hyphens and underscores.") from error
    names = dict.fromkeys([member, *aliases_of(member, settings_with())])
    typer.echo(f"{PARTIES} IN ({', '.join(map(repr, names))})")
