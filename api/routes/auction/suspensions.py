"""Suspending and resuming auctions. While the API runs, it also probes for outages."""

from fastapi import APIRouter

from api.auth import Staff
from api.backend import Paged, TheBackend
from api.probes import probing
from schemas.auction.suspensions import (
    AuctionSuspension,
    EndAuctionDay,
    ResumeAuctions,
    SuspendAuctions,
    suspensions_process,
)
from schemas.commands import Answer
from schemas.records import Page
from schemas.values import Code, Day

router = APIRouter(prefix="/v1/markets/{market}/auction-suspensions", tags=["auctions"], lifespan=probing)


@router.post("", status_code=201)
async def suspend_auctions(market: Code, command: SuspendAuctions, staff: Staff, backend: TheBackend) -> Answer:
    return await backend.ask(suspensions_process(market), staff, command)


@router.post("/resumption")
async def resume_auctions(market: Code, command: ResumeAuctions, staff: Staff, backend: TheBackend) -> Answer:
    return await backend.ask(suspensions_process(market), staff, command)


@router.post("/end-of-day")
async def end_auction_day(market: Code, command: EndAuctionDay, staff: Staff, backend: TheBackend) -> Answer:
    return await backend.ask(suspensions_process(market), staff, command)


@router.get("")
def list_auction_suspensions(
    market: Code, backend: TheBackend, paging: Paged, date: Day | None = None
) -> Page[AuctionSuspension]:
    """Public."""
    return backend.page(AuctionSuspension, paging, market=market, date=date)
