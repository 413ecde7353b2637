"""The registers of what staff have suspended and corrected. Each command's route is beside what it concerns."""

from fastapi import APIRouter

from api.backend import Paged, TheBackend
from api.brokerage import Members
from schemas.interventions.corrections import Reversal
from schemas.interventions.suspensions import Scope, Suspension
from schemas.records import Page
from schemas.values import Code, Id

router = APIRouter(prefix="/v1/markets/{market}", tags=["suspensions and corrections"])


@router.get("/suspensions")
def list_suspensions(market: Code, backend: TheBackend, paging: Paged, subject: Id | None = None) -> Page[Suspension]:
    """Of the market, its instruments and its lot auctions. Public."""
    public: tuple[Scope, ...] = ("market", "instrument", "auction")
    return backend.page(Suspension, paging, ("since",), market=market, scope=public, subject=subject)


@router.get("/member-suspensions")
def list_member_suspensions(market: Code, members: Members, backend: TheBackend, paging: Paged) -> Page[Suspension]:
    return backend.page(Suspension, paging, ("since",), market=market, scope="member", subject=members)


@router.get("/corrections")
def list_corrections(market: Code, members: Members, backend: TheBackend, paging: Paged) -> Page[Reversal]:
    """Of your entries and your clients'. Staff and auditors see all."""
    return backend.page(Reversal, paging, ("at",), market=market, member=members)
