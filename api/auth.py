"""Who is asking, and whether their role allows it."""

from typing import Annotated, Any, get_args

from fastapi import Depends
from fastapi.requests import HTTPConnection
from fastapi.security import HTTPBearer

from api.backend import Backend
from api.problems import Trouble
from schemas.commands import MEMBER_ROLES, OVERSEER_ROLES, Actor, Role
from schemas.members.keys import KeyRole


def address_of(request: HTTPConnection) -> str:
    return request.client.host if request.client else "unknown"


async def authenticated(request: HTTPConnection) -> Actor:
    scheme, _, key = request.headers.get("authorization", "").partition(" ")
    if scheme.lower() != "bearer" or not key.strip():
        detail = "Send your key as 'Authorization: Bearer KEY'."
        raise Trouble(401, "unauthenticated", detail, {"WWW-Authenticate": "Bearer"})
    backend: Backend = request.app.state.backend
    return await backend.key_check.admit(key.strip(), address_of(request))


def need_role(actor: Actor, *roles: Role) -> Actor:
    if actor.role not in roles:
        raise Trouble(403, "forbidden", f"This takes the role {' or '.join(roles)}; your key's is {actor.role}.")
    return actor


class KeyOf(HTTPBearer):
    """One dependency that authenticates and authorises, as each costs FastAPI time on every request."""

    def __init__(self, roles: tuple[Role, ...]) -> None:
        super().__init__(scheme_name="key", description="A key that the exchange's staff issued.")
        self.roles = roles

    async def __call__(self, request: HTTPConnection) -> Any:
        return need_role(await authenticated(request), *self.roles)


def having(*roles: Role) -> Any:
    return Depends(KeyOf(roles))


Anyone = Annotated[Actor, having(*get_args(KeyRole))]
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
