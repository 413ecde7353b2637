"""Members' invoices, violations and sanctions."""

from fastapi import APIRouter

from api.auth import Staff
from api.backend import Backend, Paged, TheBackend
from api.brokerage import Members
from schemas.commands import Actor, Answer, Command
from schemas.members.admission import Member
from schemas.members.sanctions import (
    ImposeBan,
    ImposePenalty,
    LiftBan,
    RecordViolation,
    TradingBan,
    Violation,
    discipline_process,
)
from schemas.money.billing import (
    ChargeInterest,
    InvoiceStatus,
    MemberInvoice,
    ProcessingFee,
    RecordInvoicePayment,
    billing_process,
)
from schemas.process import ProcessId
from schemas.records import Page
from schemas.values import Code

router = APIRouter(prefix="/v1/markets/{market}", tags=["invoices and sanctions"])


@router.get("/processing-fees")
def list_processing_fees(market: Code, members: Members, backend: TheBackend, paging: Paged) -> Page[ProcessingFee]:
    return backend.page(ProcessingFee, paging, ("date",), market=market, member=members)


@router.get("/member-invoices")
def list_member_invoices(
    market: Code, members: Members, backend: TheBackend, paging: Paged, status: InvoiceStatus | None = None
) -> Page[MemberInvoice]:
    return backend.page(MemberInvoice, paging, ("issued_at",), market=market, member=members, status=status)


@router.post("/members/{member}/invoice-payments", status_code=201)
async def record_invoice_payment(
    market: Code, member: Code, command: RecordInvoicePayment, staff: Staff, backend: TheBackend
) -> Answer:
    return await _about_member(backend, billing_process(market, member), staff, command)


@router.post("/members/{member}/interest-charges", status_code=201)
async def charge_interest(
    market: Code, member: Code, command: ChargeInterest, staff: Staff, backend: TheBackend
) -> Answer:
    return await _about_member(backend, billing_process(market, member), staff, command)


@router.get("/violations")
def list_violations(
    market: Code, members: Members, backend: TheBackend, paging: Paged, flagged: bool | None = None
) -> Page[Violation]:
    return backend.page(Violation, paging, ("at",), market=market, member=members, flagged=flagged)


@router.post("/members/{member}/violations", status_code=201)
async def record_violation(
    market: Code, member: Code, command: RecordViolation, staff: Staff, backend: TheBackend
) -> Answer:
    return await _about_member(backend, discipline_process(market, member), staff, command)


@router.post("/members/{member}/penalties", status_code=201)
async def impose_penalty(
    market: Code, member: Code, command: ImposePenalty, staff: Staff, backend: TheBackend
) -> Answer:
    return await _about_member(backend, discipline_process(market, member), staff, command)


@router.post("/members/{member}/bans", status_code=201)
async def impose_ban(market: Code, member: Code, command: ImposeBan, staff: Staff, backend: TheBackend) -> Answer:
    return await _about_member(backend, discipline_process(market, member), staff, command)


@router.post("/members/{member}/bans/lifting")
async def lift_ban(market: Code, member: Code, command: LiftBan, staff: Staff, backend: TheBackend) -> Answer:
    return await _about_member(backend, discipline_process(market, member), staff, command)


@router.get("/bans")
def list_bans(market: Code, members: Members, backend: TheBackend, paging: Paged) -> Page[TradingBan]:
    return backend.page(TradingBan, paging, ("starts_at",), market=market, member=members)


async def _about_member(backend: Backend, process: ProcessId, staff: Actor, command: Command) -> Answer:
    await backend.need(Member, f"member {process.name}", market=process.market, code=process.name)
    return await backend.ask(process, staff, command)
