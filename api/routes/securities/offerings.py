"""Placements, redemptions and exchanges."""

from typing import Annotated

from fastapi import APIRouter, Depends

from api.auth import Reader, Staff, Trader
from api.backend import Paged, TheBackend
from engine.securities.modes import TradingModes
from schemas.book import Cancel
from schemas.commands import OVERSEER_ROLES, Answer
from schemas.process import ProcessId
from schemas.records import Page
from schemas.securities.commands import RemoveOrders
from schemas.securities.negotiation import RejectOrder
from schemas.securities.offerings import (
    AcceptBid,
    CallOffOffering,
    CutOff,
    Offering,
    OfferingBid,
    OfferingStatus,
    OpenPlacement,
    OpenRedemption,
    ShownBid,
    Subscribe,
    offering_process,
)
from schemas.values import Code, Ref

router = APIRouter(prefix="/v1/markets/{market}", tags=["securities: offerings"])


async def _known_offering(market: Code, offering: Ref, backend: TheBackend) -> ProcessId:
    await backend.need(Offering, f"offering {offering}", market=market, id=offering)
    return offering_process(market, offering)


Known = Annotated[ProcessId, Depends(_known_offering)]


@router.post("/placements", status_code=201)
async def open_placement(market: Code, command: OpenPlacement, staff: Staff, backend: TheBackend) -> Answer:
    return await backend.ask(offering_process(market, command.ref), staff, command)


@router.post("/redemptions", status_code=201)
async def open_redemption(market: Code, command: OpenRedemption, staff: Staff, backend: TheBackend) -> Answer:
    return await backend.ask(offering_process(market, command.ref), staff, command)


@router.post("/offerings/{offering}/call-off")
async def call_off_offering(command: CallOffOffering, staff: Staff, offering: Known, backend: TheBackend) -> Answer:
    return await backend.ask(offering, staff, command)


@router.post("/offerings/{offering}/removals")
async def remove_offering_bids(command: RemoveOrders, staff: Staff, offering: Known, backend: TheBackend) -> Answer:
    return await backend.ask(offering, staff, command)


@router.post("/offerings/{offering}/bids", status_code=201)
async def bid_in_offering(command: Subscribe, member: Trader, offering: Known, backend: TheBackend) -> Answer:
    return await backend.ask(offering, member, command)


@router.post("/offerings/{offering}/cancellations")
async def cancel_offering_bid(command: Cancel, member: Trader, offering: Known, backend: TheBackend) -> Answer:
    return await backend.ask(offering, member, command)


@router.post("/offerings/{offering}/cut-off")
async def cut_off(command: CutOff, offeror: Trader, offering: Known, backend: TheBackend) -> Answer:
    return await backend.ask(offering, offeror, command)


@router.post("/offerings/{offering}/acceptances")
async def accept_offering_bid(command: AcceptBid, offeror: Trader, offering: Known, backend: TheBackend) -> Answer:
    return await backend.ask(offering, offeror, command)


@router.post("/offerings/{offering}/rejections")
async def reject_offering_bid(command: RejectOrder, offeror: Trader, offering: Known, backend: TheBackend) -> Answer:
    return await backend.ask(offering, offeror, command)


@router.get("/offerings")
def list_offerings(
    market: Code,
    backend: TheBackend,
    paging: Paged,
    status: OfferingStatus | None = None,
    instrument: Code | None = None,
) -> Page[Offering]:
    """By starting time. Public."""
    return backend.page(Offering, paging, ("opens_at",), market=market, status=status, instrument=instrument)


@router.get("/offerings/{offering}")
def read_offering(market: Code, offering: Ref, backend: TheBackend) -> Offering:
    """Public."""
    return backend.last(Offering, f"offering {offering}", market=market, id=offering)


@router.get("/offerings/{offering}/bids")
def list_offering_bids(
    market: Code, offering: Ref, reader: Reader, backend: TheBackend, paging: Paged
) -> Page[ShownBid]:
    """Your own bids. The offeror gets all that were not cancelled, as soon as the mode lets it."""
    held = read_offering(market, offering, backend)
    plan = backend.rules(market, held.edition)[TradingModes].modes[held.mode].offering
    assert plan
    member, status = None if reader.role in OVERSEER_ROLES else reader.name, None
    ended = held.status == "awaiting cut-off" or (held.closed_at is not None and held.closed_at >= held.closes_at)
    if member == held.offeror and (ended or plan.offeror_sees_bids == "at once"):
        member, status = None, ("active", "filled", "withdrawn", "rejected")
    page = backend.page(OfferingBid, paging, ("number",), market=market, board=offering, member=member, status=status)
    items = [ShownBid(**bid.model_dump(include=set(ShownBid.model_fields))) for bid in page.items]
    return Page(items=items, next=page.next)
