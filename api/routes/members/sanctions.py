"""Members' violations, and the sanctions and measures against them."""

from fastapi import APIRouter

from api.auth import Reader, Staff, whose
from api.backend import Paged, TheBackend
from api.brokerage import Members
from schemas.commands import Answer
from schemas.members.sanctions import (
    AnnulMeasure,
    AnnulViolation,
    ApplyMeasure,
    ImposeBan,
    ImposePenalty,
    LiftBan,
    MemberMeasure,
    RecordViolation,
    TradingBan,
    Violation,
    discipline_process,
    measures_process,
)
from schemas.records import Page
from schemas.values import Code

router = APIRouter(prefix="/v1/markets/{market}", tags=["sanctions"])


@router.get("/violations")
def list_violations(
    market: Code, members: Members, backend: TheBackend, paging: Paged, flagged: bool | None = None
) -> Page[Violation]:
    return backend.page(Violation, paging, ("at",), market=market, member=members, flagged=flagged)


@router.post("/members/{member}/violations", status_code=201)
async def record_violation(
    market: Code, member: Code, command: RecordViolation, staff: Staff, backend: TheBackend
) -> Answer:
    return await backend.ask_about_member(discipline_process(market, member), staff, command)


@router.post("/members/{member}/penalties", status_code=201)
async def impose_penalty(
    market: Code, member: Code, command: ImposePenalty, staff: Staff, backend: TheBackend
) -> Answer:
    return await backend.ask_about_member(discipline_process(market, member), staff, command)


@router.post("/members/{member}/bans", status_code=201)
async def impose_ban(market: Code, member: Code, command: ImposeBan, staff: Staff, backend: TheBackend) -> Answer:
    return await backend.ask_about_member(discipline_process(market, member), staff, command)


@router.post("/members/{member}/bans/lifting")
async def lift_ban(market: Code, member: Code, command: LiftBan, staff: Staff, backend: TheBackend) -> Answer:
    return await backend.ask_about_member(discipline_process(market, member), staff, command)


@router.get("/bans")
def list_bans(market: Code, members: Members, backend: TheBackend, paging: Paged) -> Page[TradingBan]:
    return backend.page(TradingBan, paging, ("starts_at",), market=market, member=members)


@router.post("/members/{member}/measures", status_code=201)
async def apply_measure(market: Code, member: Code, command: ApplyMeasure, staff: Staff, backend: TheBackend) -> Answer:
    return await backend.ask_about_member(measures_process(market, member), staff, command)


@router.get("/measures")
def list_measures(
    market: Code, reader: Reader, backend: TheBackend, paging: Paged, member: Code | None = None
) -> Page[MemberMeasure]:
    return backend.page(MemberMeasure, paging, ("at",), market=market, member=whose(reader, member))


@router.post("/members/{member}/violations/annulment", status_code=201)
async def annul_violation(
    market: Code, member: Code, command: AnnulViolation, staff: Staff, backend: TheBackend
) -> Answer:
    return await backend.ask_about_member(discipline_process(market, member), staff, command)


@router.post("/members/{member}/measures/annulment", status_code=201)
async def annul_measure(market: Code, member: Code, command: AnnulMeasure, staff: Staff, backend: TheBackend) -> Answer:
    return await backend.ask_about_member(measures_process(market, member), staff, command)
