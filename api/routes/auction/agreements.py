"""An agreement after its auction. Only its parties, staff and auditors learn that it exists."""

from fastapi import APIRouter

from api.auth import Reader, Staff, Trader, whose
from api.backend import Backend, Paged, TheBackend
from api.routes.auction.auctions import Registry
from schemas.auction.agreements import (
    ApplyToVoid,
    ConfirmSellerHoldings,
    ConfirmTransfer,
    CorrectDelivery,
    DecideVoiding,
    Performance,
    ReportPerformance,
    ReportShipment,
    Shipment,
    agreement_process,
)
from schemas.auction.registers import Agreement
from schemas.commands import Actor, Answer, Command
from schemas.records import Page
from schemas.values import Code, Id

router = APIRouter(prefix="/v1/markets/{market}/agreements/{agreement}", tags=["auction agreements"])


@router.get("")
def read_performance(market: Code, agreement: Id, reader: Reader, backend: TheBackend) -> Performance:
    """What has become of it. The seller's holdings are not shown to the buyer."""
    row = backend.last(Agreement, f"agreement {agreement}", market=market, id=agreement, member=whose(reader, None))
    with backend.registers() as registers:
        state = registers.find(Performance, market, agreement) or Performance(market=market, agreement=agreement)
    return state if row.side == "sell" else state.model_copy(update={"seller_holdings": None})


@router.get("/shipments")
def list_shipments(market: Code, agreement: Id, reader: Reader, backend: TheBackend, paging: Paged) -> Page[Shipment]:
    backend.last(Agreement, f"agreement {agreement}", market=market, id=agreement, member=whose(reader, None))
    return backend.page(Shipment, paging, market=market, agreement=agreement)


@router.post("/delivery")
async def report_performance(
    market: Code, agreement: Id, command: ReportPerformance, client: Trader, backend: TheBackend
) -> Answer:
    return await _ask(backend, market, agreement, client, command)


@router.post("/delivery/correction")
async def correct_delivery(
    market: Code, agreement: Id, command: CorrectDelivery, staff: Staff, backend: TheBackend
) -> Answer:
    return await _ask(backend, market, agreement, staff, command)


@router.post("/voiding")
async def apply_to_void(
    market: Code, agreement: Id, command: ApplyToVoid, party: Trader, backend: TheBackend
) -> Answer:
    return await _ask(backend, market, agreement, party, command)


@router.post("/voiding/decision")
async def decide_voiding(
    market: Code, agreement: Id, command: DecideVoiding, staff: Staff, backend: TheBackend
) -> Answer:
    return await _ask(backend, market, agreement, staff, command)


@router.post("/holdings")
async def confirm_seller_holdings(
    market: Code, agreement: Id, command: ConfirmSellerHoldings, registry: Registry, backend: TheBackend
) -> Answer:
    return await _ask(backend, market, agreement, registry, command)


@router.post("/transfer")
async def confirm_transfer(
    market: Code, agreement: Id, command: ConfirmTransfer, registry: Registry, backend: TheBackend
) -> Answer:
    return await _ask(backend, market, agreement, registry, command)


@router.post("/shipments")
async def report_shipment(
    market: Code, agreement: Id, command: ReportShipment, operator: Registry, backend: TheBackend
) -> Answer:
    return await _ask(backend, market, agreement, operator, command)


async def _ask(backend: Backend, market: str, agreement: str, by: Actor, command: Command) -> Answer:
    party = by.name if by.role == "trading" else None
    await backend.need(Agreement, f"agreement {agreement}", market=market, id=agreement, member=party)
    return await backend.ask(agreement_process(market, agreement), by, command)
