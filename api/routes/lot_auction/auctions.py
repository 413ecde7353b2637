"""Announcing lots, applying for them and bidding on them."""

from typing import Annotated

from fastapi import APIRouter, Query

from api.auth import Reader, Staff, Trader
from api.backend import Backend, Bulk, Paged, TheBackend
from api.brokerage import Members, circle_of
from api.problems import Trouble, not_found
from engine.lot_auction.bidding import next_price
from engine.lot_auction.rules import Categories, Category, LotBidding
from schemas.auction.commands import auction_id
from schemas.auction.registers import AuctionStatus
from schemas.commands import OVERSEER_ROLES, Actor, Answer
from schemas.lot_auction.commands import (
    AnnounceLots,
    ApplyForLots,
    ApproveSellers,
    BidOnLot,
    CancelLotAuction,
    PostponeLotAuction,
    ReportUnpaid,
    ResumeSession,
    SuspendSession,
    WithdrawApplication,
    WithdrawLotAuction,
    lot_auction_process,
)
from schemas.lot_auction.registers import (
    AuctionLot,
    AveragePrice,
    LotApplication,
    LotAuction,
    LotBid,
    LotInRoom,
    PublicLot,
    ShownLotBid,
)
from schemas.process import ProcessId
from schemas.records import Page
from schemas.values import Code, Day, Id, Ref

router = APIRouter(prefix="/v1/markets/{market}", tags=["lot auctions"])

_PUBLIC = set(PublicLot.model_fields)


@router.post("/lot-auctions", status_code=201)
async def announce_lots(market: Code, command: AnnounceLots, member: Trader, backend: TheBackend) -> Answer:
    return await backend.ask(lot_auction_process(market, auction_id(member.name, command.ref)), member, command)


@router.post("/lot-auctions/{auction}/withdrawal")
async def withdraw_lot_auction(
    market: Code, auction: Id, command: WithdrawLotAuction, member: Trader, backend: TheBackend
) -> Answer:
    return await backend.ask(await _known(backend, market, auction), member, command)


@router.post("/lot-auctions/{auction}/postponement")
async def postpone_lot_auction(
    market: Code, auction: Id, command: PostponeLotAuction, staff: Staff, backend: TheBackend
) -> Answer:
    return await backend.ask(await _known(backend, market, auction), staff, command)


@router.post("/lot-auctions/{auction}/suspension")
async def suspend_session(
    market: Code, auction: Id, command: SuspendSession, staff: Staff, backend: TheBackend
) -> Answer:
    return await backend.ask(await _known(backend, market, auction), staff, command)


@router.post("/lot-auctions/{auction}/resumption")
async def resume_session(
    market: Code, auction: Id, command: ResumeSession, staff: Staff, backend: TheBackend
) -> Answer:
    return await backend.ask(await _known(backend, market, auction), staff, command)


@router.post("/lot-auctions/{auction}/cancellation")
async def cancel_lot_auction(
    market: Code, auction: Id, command: CancelLotAuction, staff: Staff, backend: TheBackend
) -> Answer:
    return await backend.ask(await _known(backend, market, auction), staff, command)


@router.post("/lot-auctions/{auction}/applications", status_code=201)
async def apply_for_lots(
    market: Code, auction: Id, command: ApplyForLots, member: Trader, backend: TheBackend
) -> Answer:
    return await backend.ask(await _known(backend, market, auction), member, command)


@router.post("/lot-auctions/{auction}/applications/withdrawal")
async def withdraw_application(
    market: Code, auction: Id, command: WithdrawApplication, member: Trader, backend: TheBackend
) -> Answer:
    return await backend.ask(await _known(backend, market, auction), member, command)


@router.post("/lot-auctions/{auction}/approved-sellers")
async def approve_sellers(
    market: Code, auction: Id, command: ApproveSellers, member: Trader, backend: TheBackend
) -> Answer:
    return await backend.ask(await _known(backend, market, auction), member, command)


@router.post("/lot-auctions/{auction}/unpaid-fees")
async def report_unpaid(market: Code, auction: Id, command: ReportUnpaid, staff: Staff, backend: TheBackend) -> Answer:
    return await backend.ask(await _known(backend, market, auction), staff, command)


@router.post("/lot-auctions/{auction}/bids", status_code=201)
async def bid_on_lot(market: Code, auction: Id, command: BidOnLot, member: Trader, backend: TheBackend) -> Answer:
    return await backend.ask(await _known(backend, market, auction), member, command)


@router.post("/lot-auctions/{auction}/bids/bulk")
async def bid_on_lots_in_bulk(
    market: Code, auction: Id, commands: Annotated[list[BidOnLot], Bulk], member: Trader, backend: TheBackend
) -> list[Answer]:
    """Each bid is decided in its order and gets its own answer. If one is malformed, none is decided."""
    return await backend.ask_all(await _known(backend, market, auction), member, commands)


@router.get("/lot-auctions")
def list_lot_auctions(
    market: Code,
    backend: TheBackend,
    paging: Paged,
    date: Day | None = None,
    status: AuctionStatus | None = None,
    category: Code | None = None,
) -> Page[LotAuction]:
    """The trading calendar, by starting time. Public."""
    return backend.page(LotAuction, paging, ("opens_at",), market=market, date=date, status=status, category=category)


@router.get("/lot-auctions/{auction}")
def read_lot_auction(market: Code, auction: Id, backend: TheBackend) -> LotAuction:
    """Public."""
    return backend.last(LotAuction, f"auction {auction}", market=market, id=auction)


@router.get("/lot-auctions/{auction}/lots")
def list_lots(market: Code, auction: Id, backend: TheBackend, paging: Paged) -> Page[PublicLot]:
    """Public."""
    read_lot_auction(market, auction, backend)
    page = backend.page(AuctionLot, paging, market=market, auction=auction)
    return Page(items=[PublicLot(**lot.model_dump(include=_PUBLIC)) for lot in page.items], next=page.next)


@router.get("/lot-auctions/{auction}/room")
def lots_in_room(market: Code, auction: Id, reader: Reader, backend: TheBackend, paging: Paged) -> Page[LotInRoom]:
    """The lots, with those that you may bid on and those on which you lead."""
    held = read_lot_auction(market, auction, backend)
    page, named = backend.page(AuctionLot, paging, market=market, auction=auction), _named_to(reader, held, backend)
    own = () if reader.role in OVERSEER_ROLES else circle_of(backend, market, reader)
    with backend.registers() as registers:
        admitted = registers.select(LotApplication, market=market, auction=auction, member=own, status="admitted")
    lots_of = {application.member: set(application.lots) for application in admitted}

    def shown(lot: AuctionLot) -> LotInRoom:
        return LotInRoom(
            **lot.model_dump(include=_PUBLIC),
            next_price=next_price(held, lot),
            applied_for=[member for member, lots in lots_of.items() if lot.ref in lots],
            leader=lot.leader if named is None or lot.leader in named else None,
        )

    return Page(items=[shown(lot) for lot in page.items], next=page.next)


@router.get("/lot-auctions/{auction}/bids")
def list_lot_bids(
    market: Code, auction: Id, reader: Reader, backend: TheBackend, paging: Paged, lot: Ref | None = None
) -> Page[ShownLotBid]:
    named = _named_to(reader, read_lot_auction(market, auction, backend), backend)
    page = backend.page(LotBid, paging, ("at",), market=market, auction=auction, lot=lot)

    def shown(bid: LotBid) -> ShownLotBid:
        member = bid.member if named is None or bid.member in named else None
        return ShownLotBid(lot=bid.lot, number=bid.number, at=bid.at, price=bid.price, member=member)

    return Page(items=[shown(bid) for bid in page.items], next=page.next)


@router.get("/lot-auctions/{auction}/applicants")
def list_applicants(
    market: Code, auction: Id, reader: Reader, backend: TheBackend, paging: Paged
) -> Page[LotApplication]:
    """For staff and auditors, and for the initiator of a reverse auction once applications have closed."""
    held = read_lot_auction(market, auction, backend)
    if reader.role in OVERSEER_ROLES:
        return backend.page(LotApplication, paging, market=market, auction=auction)
    initiates = reader.name in (held.initiator.code, held.initiator.broker)
    if not (initiates and held.side == "buy" and held.awaits != "applications"):
        raise Trouble(403, "forbidden", "Only a reverse auction's initiator sees who applied, once applications close.")
    standing = ("filed", "approved", "admitted")
    return backend.page(LotApplication, paging, market=market, auction=auction, status=standing)


@router.get("/lot-applications")
def list_lot_applications(
    market: Code, members: Members, backend: TheBackend, paging: Paged, auction: Id | None = None
) -> Page[LotApplication]:
    """Your own and your clients'."""
    return backend.page(LotApplication, paging, ("filed_at",), market=market, member=members, auction=auction)


@router.get("/lot-categories")
def list_lot_categories(market: Code, backend: TheBackend) -> dict[str, Category]:
    """What may be auctioned, and the deposit for it. Public."""
    if Categories not in (rules := backend.rules(market)):
        raise not_found(f"lot auction in the market '{market}'")
    return rules[Categories].listed


@router.get("/average-prices")
def list_average_prices(
    market: Code,
    backend: TheBackend,
    paging: Paged,
    quarter: Annotated[str | None, Query(pattern=r"^[0-9]{4}-Q[1-4]$", description="Such as 2026-Q1.")] = None,
    category: Code | None = None,
) -> Page[AveragePrice]:
    """The weighted average prices, which are the floor in reverse auctions. Public."""
    return backend.page(AveragePrice, paging, market=market, quarter=quarter, category=category)


async def _known(backend: Backend, market: str, auction: str) -> ProcessId:
    await backend.need(LotAuction, f"auction {auction}", market=market, id=auction)
    return lot_auction_process(market, auction)


def _named_to(reader: Actor, auction: LotAuction, backend: Backend) -> tuple[str, ...] | None:
    """The bidders whose names this reader may see. None means all."""
    if reader.role in OVERSEER_ROLES or backend.rules(auction.market, auction.edition)[LotBidding].bidders_named:
        return None
    return circle_of(backend, auction.market, reader)
