from fastapi import APIRouter

from api.auth import Reader, whose
from api.backend import Paged, TheBackend
from schemas.messaging.notices import PUBLIC, STAFF, Duty, Notice
from schemas.records import Between, Page
from schemas.values import Code, Moment

router = APIRouter(prefix="/v1/markets/{market}", tags=["notices"])


@router.get("/notices")
def public_notices(market: Code, backend: TheBackend, paging: Paged, since: Moment | None = None) -> Page[Notice]:
    """Public."""
    return backend.page(Notice, paging, ("at",), market=market, to=PUBLIC, at=Between(since))


@router.get("/inbox")
def inbox(
    market: Code,
    reader: Reader,
    backend: TheBackend,
    paging: Paged,
    member: Code | None = None,
    since: Moment | None = None,
) -> Page[Notice]:
    """Notices to you. Staff and auditors get those to staff, or to the member that they name."""
    return backend.page(Notice, paging, ("at",), market=market, to=whose(reader, member) or STAFF, at=Between(since))


@router.get("/duties")
def open_duties(
    market: Code, reader: Reader, backend: TheBackend, paging: Paged, member: Code | None = None
) -> Page[Duty]:
    """What you must do, by its deadline. Staff and auditors get everyone's."""
    return backend.page(Duty, paging, ("due_at",), market=market, member=whose(reader, member), status="open")
