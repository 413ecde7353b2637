from fastapi import APIRouter

from api.auth import Reader, Staff, whose
from api.backend import Paged, TheBackend
from schemas.commands import Answer
from schemas.money.ledger import Balance, Deposit, Hold, PayOut, Posting, ReverseTransfer, funds_process
from schemas.records import Page
from schemas.values import Code, Id

router = APIRouter(prefix="/v1/markets/{market}", tags=["ledger"])


@router.post("/members/{member}/deposits", status_code=201)
async def deposit(market: Code, member: Code, command: Deposit, staff: Staff, backend: TheBackend) -> Answer:
    return await backend.ask_about_member(funds_process(market, member), staff, command)


@router.post("/members/{member}/pay-outs", status_code=201)
async def pay_out(market: Code, member: Code, command: PayOut, staff: Staff, backend: TheBackend) -> Answer:
    return await backend.ask_about_member(funds_process(market, member), staff, command)


@router.post("/members/{member}/transfer-reversals", status_code=201)
async def reverse_transfer(
    market: Code, member: Code, command: ReverseTransfer, staff: Staff, backend: TheBackend
) -> Answer:
    return await backend.ask_about_member(funds_process(market, member), staff, command)


@router.get("/balances")
def list_balances(
    market: Code, reader: Reader, backend: TheBackend, paging: Paged, member: Code | None = None
) -> Page[Balance]:
    return backend.page(Balance, paging, market=market, member=whose(reader, member))


@router.get("/holds")
def list_holds(
    market: Code, reader: Reader, backend: TheBackend, paging: Paged, member: Code | None = None
) -> Page[Hold]:
    """Why money or securities are blocked."""
    return backend.page(Hold, paging, market=market, member=whose(reader, member), active=True)


@router.get("/postings")
def list_postings(
    market: Code,
    reader: Reader,
    backend: TheBackend,
    paging: Paged,
    member: Code | None = None,
    account: Id | None = None,
) -> Page[Posting]:
    """An account statement. Each movement has two rows: the payer's and the payee's."""
    return backend.page(Posting, paging, ("at",), market=market, member=whose(reader, member), account=account)
