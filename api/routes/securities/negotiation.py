"""Negotiated orders and quotes."""

from fastapi import APIRouter

from api.auth import Reader, Staff, Trader, whose
from api.backend import Paged, TheBackend
from api.boards import Listed, negotiation_of
from schemas.book import Cancel
from schemas.commands import Answer
from schemas.messaging.notices import PUBLIC
from schemas.records import Page
from schemas.securities.commands import RemoveOrders
from schemas.securities.negotiation import Invite, Negotiate, NegotiatedOrder, ReceivedOrder, RejectOrder
from schemas.values import Code

router = APIRouter(prefix="/v1/markets/{market}", tags=["securities: negotiated trades"])


@router.post("/securities/{instrument}/negotiated-orders", status_code=201)
async def negotiate(command: Negotiate, member: Trader, listing: Listed, backend: TheBackend) -> Answer:
    """To accept an order that you received, send its terms back from the other side."""
    return await backend.ask(negotiation_of(listing), member, command)


@router.post("/securities/{instrument}/negotiated-quotes", status_code=201)
async def invite_orders(command: Invite, member: Trader, listing: Listed, backend: TheBackend) -> Answer:
    return await backend.ask(negotiation_of(listing), member, command)


@router.post("/securities/{instrument}/negotiated-orders/rejections")
async def reject_negotiated_order(command: RejectOrder, member: Trader, listing: Listed, backend: TheBackend) -> Answer:
    return await backend.ask(negotiation_of(listing), member, command)


@router.post("/securities/{instrument}/negotiated-orders/cancellations")
async def cancel_negotiated_order(command: Cancel, member: Trader, listing: Listed, backend: TheBackend) -> Answer:
    """Also cancels a quote."""
    return await backend.ask(negotiation_of(listing), member, command)


@router.post("/securities/{instrument}/negotiated-orders/removals")
async def remove_negotiated_orders(command: RemoveOrders, staff: Staff, listing: Listed, backend: TheBackend) -> Answer:
    return await backend.ask(negotiation_of(listing), staff, command)


@router.get("/negotiated-orders")
def list_negotiated_orders(
    market: Code, reader: Reader, backend: TheBackend, paging: Paged, member: Code | None = None, live: bool = False
) -> Page[NegotiatedOrder]:
    """Your own orders and quotes, by time."""
    where = {"member": whose(reader, member), "status": "active" if live else None}
    return backend.page(NegotiatedOrder, paging, ("at", "number"), market=market, **where)


@router.get("/negotiated-orders/received")
def list_received_orders(
    market: Code, reader: Reader, backend: TheBackend, paging: Paged, member: Code | None = None
) -> Page[ReceivedOrder]:
    """The live orders and quotes that are for you or for everyone. A page may be short and still have a next."""
    member = whose(reader, member)
    to = (member, PUBLIC) if member else PUBLIC
    page = backend.page(NegotiatedOrder, paging, ("at", "number"), market=market, to=to, status="active")
    shown = [order for order in page.items if not order.only_for or member in order.only_for]
    items = [ReceivedOrder(**order.model_dump(include=set(ReceivedOrder.model_fields))) for order in shown]
    return Page(items=items, next=page.next)
