"""What members owe: charges and invoices, with their payments and corrections."""

from fastapi import APIRouter

from api.auth import Reader, Staff, whose
from api.backend import Paged, TheBackend
from api.brokerage import Members
from schemas.commands import Answer
from schemas.money.billing import (
    ChargeInterest,
    InvoiceStatus,
    MemberInvoice,
    ProcessingFee,
    RecordInvoicePayment,
    billing_process,
)
from schemas.money.charges import (
    Charge,
    ChargeKind,
    ChargeStatus,
    ChargeSubscription,
    Month,
    SettleCharge,
    dues_process,
)
from schemas.money.receivables import CorrectDebt, RefundDebt, ReversePayment
from schemas.records import Page
from schemas.values import Code

router = APIRouter(prefix="/v1/markets/{market}", tags=["fees and invoices"])


@router.get("/charges")
def list_charges(
    market: Code,
    reader: Reader,
    backend: TheBackend,
    paging: Paged,
    member: Code | None = None,
    month: Month | None = None,
    type: ChargeKind | None = None,
    status: ChargeStatus | None = None,
) -> Page[Charge]:
    where = {"market": market, "member": whose(reader, member), "month": month, "type": type, "status": status}
    return backend.page(Charge, paging, ("charged_at",), **where)


@router.post("/members/{member}/subscriptions", status_code=201)
async def charge_subscription(
    market: Code, member: Code, command: ChargeSubscription, staff: Staff, backend: TheBackend
) -> Answer:
    return await backend.ask_about_member(dues_process(market, member), staff, command)


@router.post("/members/{member}/charge-settlements", status_code=201)
async def settle_charge(market: Code, member: Code, command: SettleCharge, staff: Staff, backend: TheBackend) -> Answer:
    return await backend.ask_about_member(dues_process(market, member), staff, command)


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
    return await backend.ask_about_member(billing_process(market, member), staff, command)


@router.post("/members/{member}/interest-charges", status_code=201)
async def charge_interest(
    market: Code, member: Code, command: ChargeInterest, staff: Staff, backend: TheBackend
) -> Answer:
    return await backend.ask_about_member(billing_process(market, member), staff, command)


@router.post("/members/{member}/debt-corrections", status_code=201)
async def correct_debt(market: Code, member: Code, command: CorrectDebt, staff: Staff, backend: TheBackend) -> Answer:
    return await backend.ask_about_member(command.keeper(market, member), staff, command)


@router.post("/members/{member}/payment-reversals", status_code=201)
async def reverse_payment(
    market: Code, member: Code, command: ReversePayment, staff: Staff, backend: TheBackend
) -> Answer:
    return await backend.ask_about_member(command.keeper(market, member), staff, command)


@router.post("/members/{member}/refunds", status_code=201)
async def refund_debt(market: Code, member: Code, command: RefundDebt, staff: Staff, backend: TheBackend) -> Answer:
    return await backend.ask_about_member(command.keeper(market, member), staff, command)
