"""API keys. Only a hash is stored; a key is random enough to need no salt or stretching."""

import hashlib
import operator
import secrets
from collections.abc import Collection

from sqlalchemy import bindparam, tuple_
from sqlmodel import Session, col, select

from schemas.commands import Actor
from schemas.members.keys import IssuedKey, KeyFacts, KeyRequest
from schemas.records import Page
from store import clock
from store.registers import BadCursor
from store.tables import KeyRow

_IN_FORCE = select(KeyRow.digest, KeyRow.id, KeyRow.holder, KeyRow.role).where(
    col(KeyRow.digest).in_(bindparam("digests", expanding=True)), col(KeyRow.revoked_at).is_(None)
)


def issue(session: Session, request: KeyRequest, by: str) -> IssuedKey:
    key = f"th_{secrets.token_urlsafe(32)}"
    row = KeyRow(
        id=f"k{secrets.token_hex(6)}",
        digest=digest(key),
        holder=request.holder,
        role=request.role,
        issued_at=clock.now(session),
        issued_by=by,
    )
    session.add(row)
    return IssuedKey(**_facts(row).model_dump(), key=key)


def revoke(session: Session, key_id: str, by: str) -> KeyFacts | None:
    if (row := session.get(KeyRow, key_id)) is None:
        return None
    if row.revoked_at is None:
        row.revoked_at, row.revoked_by = clock.now(session), by
    return _facts(row)


def holder_of(session: Session, key: str) -> Actor | None:
    return holders_of(session, [digest(key)]).get(digest(key))


def holders_of(session: Session, digests: Collection[str]) -> dict[str, Actor]:
    """Who holds each of these keys, for those that are in force."""
    rows = session.connection().execute(_IN_FORCE, {"digests": list(digests)})
    return {found: Actor(key_id=key_id, name=holder, role=role) for found, key_id, holder, role in rows}


def page(session: Session, holder: str | None, *, limit: int, after: str | None, backwards: bool) -> Page[KeyFacts]:
    """In the order of issue. `after` is a key's id."""
    place = col(KeyRow.issued_at), col(KeyRow.id)
    query = select(KeyRow).order_by(*(each.desc() if backwards else each for each in place)).limit(limit + 1)
    if after:
        if (last := session.get(KeyRow, after)) is None:
            raise BadCursor
        beyond = operator.lt if backwards else operator.gt
        query = query.where(beyond(tuple_(*place), (last.issued_at, last.id)))
    rows = session.exec(query.where(KeyRow.holder == holder) if holder else query).all()
    return Page(items=[_facts(row) for row in rows[:limit]], next=rows[limit - 1].id if len(rows) > limit else None)


def digest(key: str) -> str:
    return hashlib.sha256(key.encode(errors="replace")).hexdigest()


def _facts(row: KeyRow) -> KeyFacts:
    return KeyFacts.model_validate(row.model_dump(exclude={"digest"}))
