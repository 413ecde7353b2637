"""Orders in the books of a securities market."""

from typing import Annotated

from fastapi import APIRouter

from api.auth import Reader, Staff, Trader, whose
from api.backend import Bulk, Paged, TheBackend
from api.boards import Listed, book_of
from schemas.book import Cancel, Reduce
from schemas.commands import Answer
from schemas.records import Page
from schemas.securities.commands import LIVE, CallDiscreteAuction, EndDiscreteAuction, EnterOrder, RemoveOrders
from schemas.securities.registers import Execution, Obligation, SecurityOrder
from schemas.values import Code

router = APIRouter(prefix="/v1/markets/{market}", tags=["securities: orders"])


@router.post("/securities/{instrument}/orders", status_code=201)
async def enter_order(command: EnterOrder, member: Trader, listing: Listed, backend: TheBackend) -> Answer:
    """The result says how much traded, and whether the rest is in the book."""
    return await backend.ask(book_of(listing), member, command)


@router.post("/securities/{instrument}/orders/bulk")
async def enter_orders_in_bulk(
    commands: Annotated[list[EnterOrder], Bulk], member: Trader, listing: Listed, backend: TheBackend
) -> list[Answer]:
    """Each order is decided in its turn and gets its own answer. If one is malformed, none is decided."""
    return await backend.ask_all(book_of(listing), member, commands)


@router.post("/securities/{instrument}/cancellations")
async def cancel_security_order(command: Cancel, member: Trader, listing: Listed, backend: TheBackend) -> Answer:
    return await backend.ask(book_of(listing), member, command)


@router.post("/securities/{instrument}/cancellations/bulk")
async def cancel_security_orders_in_bulk(
    commands: Annotated[list[Cancel], Bulk], member: Trader, listing: Listed, backend: TheBackend
) -> list[Answer]:
    return await backend.ask_all(book_of(listing), member, commands)


@router.post("/securities/{instrument}/reductions")
async def reduce_security_order(command: Reduce, member: Trader, listing: Listed, backend: TheBackend) -> Answer:
    return await backend.ask(book_of(listing), member, command)


@router.post("/securities/{instrument}/removals")
async def remove_security_orders(command: RemoveOrders, staff: Staff, listing: Listed, backend: TheBackend) -> Answer:
    return await backend.ask(book_of(listing), staff, command)


@router.post("/securities/{instrument}/discrete-auction")
async def call_discrete_auction(
    command: CallDiscreteAuction, staff: Staff, listing: Listed, backend: TheBackend
) -> Answer:
    return await backend.ask(book_of(listing), staff, command)


@router.post("/securities/{instrument}/discrete-auction/end")
async def end_discrete_auction(
    command: EndDiscreteAuction, staff: Staff, listing: Listed, backend: TheBackend
) -> Answer:
    return await backend.ask(book_of(listing), staff, command)


# An order's place would tell how many are ahead of it, even in a period that shows nothing.
@router.get("/security-orders", response_model_exclude={"items": {"__all__": {"place"}}})
def list_security_orders(
    market: Code,
    reader: Reader,
    backend: TheBackend,
    paging: Paged,
    member: Code | None = None,
    instrument: Code | None = None,
    mode: Code | None = None,
    live: bool = False,
) -> Page[SecurityOrder]:
    """Your orders in every book, by time. With `live`, only those that can still trade."""
    where = {"member": whose(reader, member), "instrument": instrument, "mode": mode, "status": LIVE if live else None}
    return backend.page(SecurityOrder, paging, ("at", "number"), market=market, **where)


@router.get("/security-executions")
def list_executions(
    market: Code,
    reader: Reader,
    backend: TheBackend,
    paging: Paged,
    member: Code | None = None,
    instrument: Code | None = None,
) -> Page[Execution]:
    """Your side of your trades in every mode, by time."""
    return backend.page(Execution, paging, ("at",), market=market, member=whose(reader, member), instrument=instrument)


@router.get("/settlement-obligations")
def list_obligations(
    market: Code,
    reader: Reader,
    backend: TheBackend,
    paging: Paged,
    member: Code | None = None,
    settled: bool | None = None,
) -> Page[Obligation]:
    """What each of your accounts delivers and receives, by day and asset."""
    return backend.page(Obligation, paging, market=market, member=whose(reader, member), settled=settled)
