"""Members' charges, the measures taken against them, and their requisites."""

from fastapi import APIRouter

from api.auth import Reader, Staff, whose
from api.backend import Backend, Paged, TheBackend
from schemas.auction.agreements import Requisites, SetRequisites, requisites_process
from schemas.auction.dues import (
    ApplyMeasure,
    Charge,
    ChargeKind,
    ChargeStatus,
    ChargeSubscription,
    MemberMeasure,
    Month,
    SettleCharge,
    dues_process,
    measures_process,
)
from schemas.commands import Actor, Answer, Command
from schemas.members.admission import Member
from schemas.process import ProcessId
from schemas.records import Page
from schemas.values import Code

router = APIRouter(prefix="/v1/markets/{market}", tags=["auction fees and measures"])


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
    return await _ask(backend, dues_process(market, member), staff, command)


@router.post("/members/{member}/charge-settlements", status_code=201)
async def settle_charge(market: Code, member: Code, command: SettleCharge, staff: Staff, backend: TheBackend) -> Answer:
    return await _ask(backend, dues_process(market, member), staff, command)


@router.post("/members/{member}/measures", status_code=201)
async def apply_measure(market: Code, member: Code, command: ApplyMeasure, staff: Staff, backend: TheBackend) -> Answer:
    return await _ask(backend, measures_process(market, member), staff, command)


@router.get("/measures")
def list_measures(
    market: Code, reader: Reader, backend: TheBackend, paging: Paged, member: Code | None = None
) -> Page[MemberMeasure]:
    return backend.page(MemberMeasure, paging, ("at",), market=market, member=whose(reader, member))


@router.post("/members/{member}/requisites")
async def set_requisites(
    market: Code, member: Code, command: SetRequisites, staff: Staff, backend: TheBackend
) -> Answer:
    return await _ask(backend, requisites_process(market, member), staff, command)


@router.get("/members/{member}/requisites")
def read_requisites(market: Code, member: Code, reader: Reader, backend: TheBackend) -> Requisites:
    return backend.last(
        Requisites, f"record of the requisites of {member}", market=market, member=whose(reader, member)
    )


async def _ask(backend: Backend, process: ProcessId, staff: Actor, command: Command) -> Answer:
    await backend.need(Member, f"member {process.name}", market=process.market, code=process.name)
    return await backend.ask(process, staff, command)
