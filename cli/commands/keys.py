from typing import Annotated

import typer
from pydantic import ValidationError

from cli.options import Data, open_venue
from schemas.commands import MEMBER_ROLES
from schemas.members.admission import Member
from schemas.members.keys import KeyRequest, KeyRole
from store import keys
from store.registers import StoredRegisters
from venue.stop import Stop, worded

app = typer.Typer(name="keys", help="Issue and revoke API keys.", no_args_is_help=True)

_BY = "command line"


@app.command()
def issue(
    holder: Annotated[str, typer.Argument(help="A person's name, or a member's code.")],
    role: Annotated[KeyRole, typer.Option(help="What the key may do.")] = "staff",
    data: Data = None,
) -> None:
    """Print a new key. It is not stored, so keep it."""
    try:
        request = KeyRequest(holder=holder, role=role)
    except ValidationError as error:
        raise Stop(f"A holder is one word of letters, digits and hyphens. {worded(error)}") from error
    venue = open_venue(data)
    with venue.database.writing() as session:
        if role in MEMBER_ROLES and not StoredRegisters(session).last(Member, code=holder):
            raise Stop(f"There is no member {holder} in any market.")
        issued = keys.issue(session, request, by=_BY)
    typer.echo(f"Issued the {role} key {issued.id} to {holder} in {venue.database.engine.url}:", err=True)
    typer.echo(issued.key)


@app.command()
def revoke(key_id: Annotated[str, typer.Argument(help="The key's public identifier.")], data: Data = None) -> None:
    """Make a key useless from now on."""
    with open_venue(data).database.writing() as session:
        if not keys.revoke(session, key_id, by=_BY):
            raise Stop("There is no key with that id.")
    typer.echo(f"Revoked {key_id}.")
