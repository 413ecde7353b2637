"""Who is asking, and whether their role allows it."""

from typing import Annotated, Any

from fastapi import Depends
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer

from api.desk import TheDesk
from api.problems import Trouble
from schemas.commands import MEMBER_ROLES, OVERSEER_ROLES, Actor, Role
from store import keys

_bearer = HTTPBearer(auto_error=False, description="A key that the exchange's staff issued.")


def authenticated(desk: TheDesk, sent: Annotated[HTTPAuthorizationCredentials | None, Depends(_bearer)]) -> Actor:
    if sent:
        with desk.venue.database.reading() as session:
            if actor := keys.holder_of(session, sent.credentials):
                return actor
    detail = "This key is unknown or revoked." if sent else "Send your key as 'Authorization: Bearer KEY'."
    raise Trouble(401, "unauthenticated", detail, {"WWW-Authenticate": "Bearer"})


Anyone = Annotated[Actor, Depends(authenticated)]


def need_role(actor: Actor, *roles: Role) -> Actor:
    if actor.role not in roles:
        raise Trouble(403, "forbidden", f"This takes the role {' or '.join(roles)}; your key's is {actor.role}.")
    return actor


def having(*roles: Role) -> Any:
    async def allowed(actor: Anyone) -> Actor:
        return need_role(actor, *roles)

    return Depends(allowed)


Trader = Annotated[Actor, having("trading")]
Staff = Annotated[Actor, having("staff")]
Overseer = Annotated[Actor, having(*OVERSEER_ROLES)]
Reader = Annotated[Actor, having(*MEMBER_ROLES, *OVERSEER_ROLES)]


def whose(reader: Actor, asked_for: str | None) -> str | None:
    """The member whose records to show. Staff and auditors may name anyone, or nobody for all."""
    if reader.role in OVERSEER_ROLES:
        return asked_for
    if asked_for not in (None, reader.name):
        raise Trouble(403, "forbidden", "A member can read only its own records.")
    return reader.name
