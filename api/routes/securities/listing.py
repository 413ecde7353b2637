"""What a securities market trades and when, and what its staff record."""

import asyncio

from fastapi import APIRouter

from api.auth import Reader, Staff, whose
from api.backend import Paged, TheBackend
from api.boards import find_listing, securities_rules
from engine.securities.facts import ModeTerms, Security
from engine.securities.modes import TradingModes
from engine.securities.rules import Securities
from schemas.commands import Answer
from schemas.records import Page
from schemas.securities.clients import (
    AssignFunctions,
    FundAccount,
    MemberClient,
    MemberFunctions,
    OpenAccount,
    RegisterClient,
    TradingAccount,
    clients_process,
)
from schemas.securities.commands import HaltTrading, RegisterTrade, ResumeTrading, direct_process, halts_process
from schemas.securities.registers import SecuritiesDay, TradingHalt
from schemas.values import Code

router = APIRouter(prefix="/v1/markets/{market}", tags=["securities"])

_MECHANISMS = ("book", "negotiation", "offering", "without_orders")


class ListedSecurity(Security):
    code: str
    main_mode: str
    modes: list[str]
    """Every mode that it trades in."""


class TradingMode(ModeTerms):
    code: str
    mechanisms: list[str]


@router.get("/securities")
def list_securities(market: Code, backend: TheBackend) -> list[ListedSecurity]:
    """Public."""
    rules = securities_rules(backend, market)
    return [
        ListedSecurity(
            **dict(security),
            code=code,
            main_mode=rules[Securities].main_mode(security),
            modes=[name for name, mode in rules[TradingModes].modes.items() if mode.admits(security)],
        )
        for code, security in rules[Securities].listed.items()
    ]


@router.get("/trading-modes")
def list_trading_modes(market: Code, backend: TheBackend) -> list[TradingMode]:
    """Public."""
    return [
        TradingMode(
            **{name: getattr(mode, name) for name in ModeTerms.model_fields},
            code=code,
            mechanisms=[name for name in _MECHANISMS if getattr(mode, name)],
        )
        for code, mode in securities_rules(backend, market)[TradingModes].modes.items()
    ]


@router.get("/trading-days")
def list_trading_days(market: Code, backend: TheBackend, paging: Paged) -> Page[SecuritiesDay]:
    """Public."""
    return backend.page(SecuritiesDay, paging, market=market)


@router.post("/halts", status_code=201)
async def halt_trading(market: Code, command: HaltTrading, staff: Staff, backend: TheBackend) -> Answer:
    """Orders stay, and can be cancelled. None is taken, and no auction finds a price."""
    return await backend.ask(halts_process(market), staff, command)


@router.post("/resumptions", status_code=201)
async def resume_trading(market: Code, command: ResumeTrading, staff: Staff, backend: TheBackend) -> Answer:
    return await backend.ask(halts_process(market), staff, command)


@router.get("/halts")
def list_halts(market: Code, backend: TheBackend, paging: Paged) -> Page[TradingHalt]:
    """Each security's latest halt. Public."""
    return backend.page(TradingHalt, paging, market=market)


@router.post("/securities/{instrument}/trades-without-orders", status_code=201)
async def register_trade(
    market: Code, instrument: Code, command: RegisterTrade, staff: Staff, backend: TheBackend
) -> Answer:
    await asyncio.to_thread(find_listing, market, instrument, backend, command.mode)
    return await backend.ask(direct_process(market, instrument), staff, command)


@router.post("/members/{member}/clients", status_code=201)
async def register_client(
    market: Code, member: Code, command: RegisterClient, staff: Staff, backend: TheBackend
) -> Answer:
    return await backend.ask_about_member(clients_process(market, member), staff, command)


@router.post("/members/{member}/functions")
async def assign_functions(
    market: Code, member: Code, command: AssignFunctions, staff: Staff, backend: TheBackend
) -> Answer:
    return await backend.ask_about_member(clients_process(market, member), staff, command)


@router.post("/members/{member}/trading-accounts", status_code=201)
async def open_trading_account(
    market: Code, member: Code, command: OpenAccount, staff: Staff, backend: TheBackend
) -> Answer:
    return await backend.ask_about_member(clients_process(market, member), staff, command)


@router.post("/members/{member}/trading-accounts/transfers", status_code=201)
async def fund_trading_account(
    market: Code, member: Code, command: FundAccount, staff: Staff, backend: TheBackend
) -> Answer:
    return await backend.ask_about_member(clients_process(market, member), staff, command)


@router.get("/member-clients")
def list_member_clients(
    market: Code, reader: Reader, backend: TheBackend, paging: Paged, member: Code | None = None
) -> Page[MemberClient]:
    return backend.page(MemberClient, paging, market=market, member=whose(reader, member))


@router.get("/member-functions")
def list_member_functions(
    market: Code, reader: Reader, backend: TheBackend, paging: Paged, member: Code | None = None
) -> Page[MemberFunctions]:
    return backend.page(MemberFunctions, paging, market=market, member=whose(reader, member))


@router.get("/trading-accounts")
def list_trading_accounts(
    market: Code, reader: Reader, backend: TheBackend, paging: Paged, member: Code | None = None
) -> Page[TradingAccount]:
    """The accounts that members have besides their main ones."""
    return backend.page(TradingAccount, paging, market=market, member=whose(reader, member))
