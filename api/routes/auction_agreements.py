"""An agreement after its auction. Only its parties, staff and auditors learn that it exists."""

from fastapi import APIRouter

from api.auth import Reader, Staff, Trader, whose
from api.desk import Desk, Paged, TheDesk
from api.routes.auctions import Registry
from schemas.auction_agreements import (
    ApplyToVoid,
    ConfirmSellerHoldings,
    ConfirmTransfer,
    DecideVoiding,
    Performance,
    ReportPerformance,
    ReportShipment,
    Shipment,
    agreement_process,
)
from schemas.auction_registers import Agreement
from schemas.commands import Actor, Answer, Command
from schemas.records import Page
from schemas.values import Code, Id

router = APIRouter(prefix="/v1/markets/{market}/agreements/{agreement}", tags=["auction agreements"])


@router.get("")
def read_performance(market: Code, agreement: Id, reader: Reader, desk: TheDesk) -> Performance:
    """What has become of it. The seller's holdings are not shown to the buyer."""
    row = desk.last(Agreement, f"agreement {agreement}", market=market, id=agreement, member=whose(reader, None))
    with desk.registers() as registers:
        state = registers.find(Performance, market, agreement) or Performance(market=market, agreement=agreement)
    return state if row.side == "sell" else state.model_copy(update={"seller_holdings": None})


@router.get("/shipments")
def list_shipments(market: Code, agreement: Id, reader: Reader, desk: TheDesk, paging: Paged) -> Page[Shipment]:
    desk.last(Agreement, f"agreement {agreement}", market=market, id=agreement, member=whose(reader, None))
    return desk.page(Shipment, paging, market=market, agreement=agreement)


@router.post("/delivery")
async def report_performance(
    market: Code, agreement: Id, command: ReportPerformance, client: Trader, desk: TheDesk
) -> Answer:
    return await _ask(desk, market, agreement, client, command)


@router.post("/voiding")
async def apply_to_void(market: Code, agreement: Id, command: ApplyToVoid, party: Trader, desk: TheDesk) -> Answer:
    return await _ask(desk, market, agreement, party, command)


@router.post("/voiding/decision")
async def decide_voiding(market: Code, agreement: Id, command: DecideVoiding, staff: Staff, desk: TheDesk) -> Answer:
    return await _ask(desk, market, agreement, staff, command)


@router.post("/holdings")
async def confirm_seller_holdings(
    market: Code, agreement: Id, command: ConfirmSellerHoldings, registry: Registry, desk: TheDesk
) -> Answer:
    return await _ask(desk, market, agreement, registry, command)


@router.post("/transfer")
async def confirm_transfer(
    market: Code, agreement: Id, command: ConfirmTransfer, registry: Registry, desk: TheDesk
) -> Answer:
    return await _ask(desk, market, agreement, registry, command)


@router.post("/shipments")
async def report_shipment(
    market: Code, agreement: Id, command: ReportShipment, operator: Registry, desk: TheDesk
) -> Answer:
    return await _ask(desk, market, agreement, operator, command)


async def _ask(desk: Desk, market: str, agreement: str, by: Actor, command: Command) -> Answer:
    party = by.name if by.role == "trading" else None
    await desk.need(Agreement, f"agreement {agreement}", market=market, id=agreement, member=party)
    return await desk.ask(agreement_process(market, agreement), by, command)
