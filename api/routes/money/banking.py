"""Deposit accounts, bank payments into them, remittances out of them, and official rates."""

from decimal import Decimal
from typing import Literal

from fastapi import APIRouter

from api.auth import Reader, Staff, Trader
from api.backend import Paged, TheBackend
from api.brokerage import Members, circle_of
from api.problems import not_found
from engine.rules.sections import MarketHead
from schemas.commands import OVERSEER_ROLES, Answer
from schemas.money.banking import (
    AssignBankPayment,
    BankPayment,
    BankPaymentStatus,
    CancelReturn,
    ConfirmRemittance,
    DepositAccount,
    FundedAccount,
    OfficialRate,
    OpenDepositAccount,
    RecordBankPayment,
    RejectRemittance,
    Remittance,
    ReverseBankPayment,
    SetOfficialRate,
    WithdrawFunds,
    bank_payment_process,
    remittance_process,
    treasury_process,
    withdrawal_id,
)
from schemas.money.ledger import Balance, Posting
from schemas.records import Page
from schemas.values import Code, Day, Id, Ref

router = APIRouter(prefix="/v1/markets/{market}", tags=["banking"])


@router.post("/deposit-accounts", status_code=201)
async def open_deposit_account(market: Code, command: OpenDepositAccount, staff: Staff, backend: TheBackend) -> Answer:
    return await backend.ask(treasury_process(market), staff, command)


@router.get("/deposit-accounts")
def list_deposit_accounts(market: Code, members: Members, backend: TheBackend, paging: Paged) -> Page[FundedAccount]:
    """Your own and your clients'."""
    page = backend.page(DepositAccount, paging, market=market, member=members)
    currency, codes = backend.rules(market)[MarketHead].currency, tuple(account.member for account in page.items)
    with backend.registers() as registers:
        balances = {
            each.account: each for each in registers.select(Balance, market=market, account=codes, asset=currency)
        }

    def funded(account: DepositAccount) -> FundedAccount:
        balance = balances.get(account.member)
        total, blocked = (balance.total, balance.blocked) if balance else (Decimal(0), Decimal(0))
        return FundedAccount(**dict(account), total=total, blocked=blocked)

    return Page(items=[funded(account) for account in page.items], next=page.next)


@router.get("/deposit-accounts/{member}/postings")
def list_account_postings(
    market: Code, member: Code, reader: Reader, backend: TheBackend, paging: Paged
) -> Page[Posting]:
    """The statement of your account, or of a client's."""
    if reader.role not in OVERSEER_ROLES and member not in circle_of(backend, market, reader):
        raise not_found(f"account of {member} among yours")
    return backend.page(Posting, paging, ("at",), market=market, member=member)


@router.post("/bank-payments", status_code=201)
async def record_bank_payment(market: Code, command: RecordBankPayment, staff: Staff, backend: TheBackend) -> Answer:
    return await backend.ask(bank_payment_process(market, command.ref), staff, command)


@router.post("/bank-payments/{payment}/assignment")
async def assign_bank_payment(
    market: Code, payment: Ref, command: AssignBankPayment, staff: Staff, backend: TheBackend
) -> Answer:
    await backend.need(BankPayment, f"payment {payment}", market=market, id=payment)
    return await backend.ask(bank_payment_process(market, payment), staff, command)


@router.post("/bank-payments/{payment}/reversal", status_code=201)
async def reverse_bank_payment(
    market: Code, payment: Ref, command: ReverseBankPayment, staff: Staff, backend: TheBackend
) -> Answer:
    await backend.need(BankPayment, f"payment {payment}", market=market, id=payment)
    return await backend.ask(bank_payment_process(market, payment), staff, command)


@router.get("/bank-payments")
def list_bank_payments(
    market: Code,
    members: Members,
    backend: TheBackend,
    paging: Paged,
    status: BankPaymentStatus | None = None,
) -> Page[BankPayment]:
    return backend.page(BankPayment, paging, ("received_at",), market=market, member=members, status=status)


@router.post("/remittances", status_code=201)
async def withdraw_funds(market: Code, command: WithdrawFunds, member: Trader, backend: TheBackend) -> Answer:
    return await backend.ask(remittance_process(market, withdrawal_id(member.name, command.ref)), member, command)


@router.post("/remittances/{remittance}/confirmation")
async def confirm_remittance(
    market: Code, remittance: Id, command: ConfirmRemittance, staff: Staff, backend: TheBackend
) -> Answer:
    await backend.need(Remittance, f"remittance {remittance}", market=market, id=remittance)
    return await backend.ask(remittance_process(market, remittance), staff, command)


@router.post("/remittances/{remittance}/rejection")
async def reject_remittance(
    market: Code, remittance: Id, command: RejectRemittance, staff: Staff, backend: TheBackend
) -> Answer:
    await backend.need(Remittance, f"remittance {remittance}", market=market, id=remittance)
    return await backend.ask(remittance_process(market, remittance), staff, command)


@router.post("/remittances/{remittance}/cancellation")
async def cancel_return(
    market: Code, remittance: Id, command: CancelReturn, staff: Staff, backend: TheBackend
) -> Answer:
    await backend.need(Remittance, f"remittance {remittance}", market=market, id=remittance)
    return await backend.ask(remittance_process(market, remittance), staff, command)


@router.get("/remittances")
def list_remittances(
    market: Code,
    members: Members,
    backend: TheBackend,
    paging: Paged,
    status: Literal["ordered", "paid", "rejected"] | None = None,
) -> Page[Remittance]:
    return backend.page(Remittance, paging, ("ordered_at",), market=market, member=members, status=status)


@router.post("/official-rates", status_code=201)
async def set_official_rate(market: Code, command: SetOfficialRate, staff: Staff, backend: TheBackend) -> Answer:
    return await backend.ask(treasury_process(market), staff, command)


@router.get("/official-rates")
def list_official_rates(
    market: Code, backend: TheBackend, paging: Paged, date: Day | None = None
) -> Page[OfficialRate]:
    """Public."""
    return backend.page(OfficialRate, paging, market=market, date=date)
