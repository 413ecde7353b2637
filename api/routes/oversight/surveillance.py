"""Alerts are for staff and auditors. A member sees only the inquiries that are put to it."""

from fastapi import APIRouter

from api.auth import Overseer, Reader, Staff, Trader, whose
from api.backend import Paged, TheBackend
from schemas.commands import Answer
from schemas.oversight.sequences import OrderScan, SequenceSighting
from schemas.oversight.surveillance import (
    Alert,
    AlertClosure,
    AlertStatus,
    CloseAlert,
    Explain,
    ExplanationTerms,
    Inquiry,
    InquiryStatus,
    InquiryTerms,
    RequestExplanation,
    ReviewTrades,
    surveillance_process,
)
from schemas.records import Page
from schemas.values import Code, Id, Ref

router = APIRouter(prefix="/v1/markets/{market}/surveillance", tags=["surveillance"])


@router.post("/reviews", status_code=201)
async def review_trades(market: Code, command: ReviewTrades, staff: Staff, backend: TheBackend) -> Answer:
    return await backend.ask(surveillance_process(market), staff, command)


@router.get("/alerts")
def list_alerts(
    market: Code, _: Overseer, backend: TheBackend, paging: Paged, status: AlertStatus | None = None
) -> Page[Alert]:
    return backend.page(Alert, paging, ("raised_at",), market=market, status=status)


@router.get("/alerts/{alert}")
def read_alert(market: Code, alert: Id, _: Overseer, backend: TheBackend) -> Alert:
    return backend.last(Alert, f"alert {alert}", market=market, id=alert)


@router.get("/sightings")
def list_sightings(
    market: Code, _: Overseer, backend: TheBackend, paging: Paged, alert: Id | None = None, pattern: Ref | None = None
) -> Page[SequenceSighting]:
    """Each sighting of a sequence, with the order events that made it."""
    return backend.page(SequenceSighting, paging, ("at",), market=market, alert=alert, pattern=pattern)


@router.get("/scan")
def read_scan(market: Code, _: Overseer, backend: TheBackend) -> OrderScan:
    """How far the order events have been searched for sequences."""
    return backend.last(OrderScan, "scan of order events", market=market)


@router.post("/alerts/{alert}/inquiries", status_code=201)
async def request_explanation(
    market: Code, alert: Id, command: InquiryTerms, staff: Staff, backend: TheBackend
) -> Answer:
    await backend.need(Alert, f"alert {alert}", market=market, id=alert)
    return await backend.ask(surveillance_process(market), staff, RequestExplanation(**vars(command), alert=alert))


@router.post("/alerts/{alert}/closure")
async def close_alert(market: Code, alert: Id, command: AlertClosure, staff: Staff, backend: TheBackend) -> Answer:
    await backend.need(Alert, f"alert {alert}", market=market, id=alert)
    return await backend.ask(surveillance_process(market), staff, CloseAlert(**vars(command), alert=alert))


@router.get("/inquiries")
def list_inquiries(
    market: Code,
    reader: Reader,
    backend: TheBackend,
    paging: Paged,
    member: Code | None = None,
    status: InquiryStatus | None = None,
) -> Page[Inquiry]:
    return backend.page(Inquiry, paging, ("asked_at",), market=market, member=whose(reader, member), status=status)


@router.post("/inquiries/{inquiry}/explanation")
async def explain(market: Code, inquiry: Id, command: ExplanationTerms, member: Trader, backend: TheBackend) -> Answer:
    await backend.need(Inquiry, f"inquiry {inquiry} of yours", market=market, id=inquiry, member=member.name)
    return await backend.ask(surveillance_process(market), member, Explain(**vars(command), inquiry=inquiry))
