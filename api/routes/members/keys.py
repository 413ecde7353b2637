from fastapi import APIRouter, Response

from api.auth import Anyone, Overseer, Staff
from api.backend import Paged, TheBackend
from api.problems import not_found
from schemas.commands import MEMBER_ROLES, Actor
from schemas.members.admission import Member
from schemas.members.keys import IssuedKey, KeyFacts, KeyRequest
from schemas.records import Page
from schemas.values import Code
from store import keys

router = APIRouter(prefix="/v1", tags=["keys"])


@router.get("/me")
def who_am_i(actor: Anyone) -> Actor:
    return actor


@router.post("/keys", status_code=201)
def issue_key(request: KeyRequest, staff: Staff, backend: TheBackend, response: Response) -> IssuedKey:
    """The key is in this answer and nowhere else."""
    if request.role in MEMBER_ROLES:
        backend.last(Member, f"member {request.holder} in any market", code=request.holder)
    response.headers["Cache-Control"] = "no-store"
    with backend.venue.database.writing() as session:
        return keys.issue(session, request, by=staff.name)


@router.get("/keys")
def list_keys(_: Overseer, backend: TheBackend, paging: Paged, holder: Code | None = None) -> Page[KeyFacts]:
    with backend.venue.database.reading() as session:
        return keys.page(session, holder, limit=paging.limit, after=paging.after, backwards=paging.newest_first)


@router.delete("/keys/{key_id}")
def revoke_key(key_id: Code, staff: Staff, backend: TheBackend) -> KeyFacts:
    with backend.venue.database.writing() as session:
        if revoked := keys.revoke(session, key_id, by=staff.name):
            return revoked
    raise not_found("key with that id")
