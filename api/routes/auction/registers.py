"""The registers of auctions. A member reads its own rows; staff and auditors read all."""

from typing import Annotated, Any

from fastapi import APIRouter, Depends

from api.auth import Reader, whose
from api.backend import Paged, TheBackend
from schemas.auction.agreements import Performance, StandingAgreement
from schemas.auction.registers import Agreement, Order, RefusedOrder
from schemas.records import Between, Page
from schemas.values import Code, Day, Id

router = APIRouter(prefix="/v1/markets/{market}/registers", tags=["auction registers"])


async def _rows(
    market: Code,
    reader: Reader,
    member: Code | None = None,
    auction: Id | None = None,
    since: Day | None = None,
    until: Day | None = None,
) -> dict[str, Any]:
    return {
        "market": market,
        "member": whose(reader, member),
        "auction": auction,
        "date": Between(since, until),
    }


Rows = Annotated[dict[str, Any], Depends(_rows)]


@router.get("/orders")
def register_of_orders(rows: Rows, backend: TheBackend, paging: Paged) -> Page[Order]:
    return backend.page(Order, paging, ("filed_at",), **rows)


@router.get("/refused-orders")
def refused_orders(rows: Rows, backend: TheBackend, paging: Paged) -> Page[RefusedOrder]:
    return backend.page(RefusedOrder, paging, ("filed_at",), **rows)


@router.get("/agreements")
def register_of_agreements(rows: Rows, backend: TheBackend, paging: Paged) -> Page[StandingAgreement]:
    page = backend.page(Agreement, paging, ("registered_at",), **rows)
    with backend.registers() as registers:
        states = registers.select(Performance, market=rows["market"], agreement=tuple(row.id for row in page.items))
    statuses = {state.agreement: state.status for state in states}
    items = [StandingAgreement(**dict(row), status=statuses.get(row.id, "concluded")) for row in page.items]
    return Page(items=items, next=page.next)
