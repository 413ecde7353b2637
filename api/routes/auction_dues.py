"""Members' charges, the measures taken against them, and their requisites."""

from fastapi import APIRouter

from api.auth import Reader, Staff, whose
from api.desk import Desk, Paged, TheDesk
from schemas.auction_agreements import Requisites, SetRequisites, requisites_process
from schemas.auction_dues import (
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
from schemas.members import Member
from schemas.process import ProcessId
from schemas.records import Page
from schemas.values import Code

router = APIRouter(prefix="/v1/markets/{market}", tags=["auction fees and measures"])


@router.get("/charges")
def list_charges(
    market: Code,
    reader: Reader,
    desk: TheDesk,
    paging: Paged,
    member: Code | None = None,
    month: Month | None = None,
    type: ChargeKind | None = None,
    status: ChargeStatus | None = None,
) -> Page[Charge]:
    where = {"market": market, "member": whose(reader, member), "month": month, "type": type, "status": status}
    return desk.page(Charge, paging, ("charged_at",), **where)


@router.post("/members/{member}/subscriptions", status_code=201)
async def charge_subscription(
    market: Code, member: Code, command: ChargeSubscription, staff: Staff, desk: TheDesk
) -> Answer:
    return await _ask(desk, dues_process(market, member), staff, command)


@router.post("/members/{member}/charge-settlements", status_code=201)
async def settle_charge(market: Code, member: Code, command: SettleCharge, staff: Staff, desk: TheDesk) -> Answer:
    return await _ask(desk, dues_process(market, member), staff, command)


@router.post("/members/{member}/measures", status_code=201)
async def apply_measure(market: Code, member: Code, command: ApplyMeasure, staff: Staff, desk: TheDesk) -> Answer:
    return await _ask(desk, measures_process(market, member), staff, command)


@router.get("/measures")
def list_measures(
    market: Code, reader: Reader, desk: TheDesk, paging: Paged, member: Code | None = None
) -> Page[MemberMeasure]:
    return desk.page(MemberMeasure, paging, ("at",), market=market, member=whose(reader, member))


@router.post("/members/{member}/requisites")
async def set_requisites(market: Code, member: Code, command: SetRequisites, staff: Staff, desk: TheDesk) -> Answer:
    return await _ask(desk, requisites_process(market, member), staff, command)


@router.get("/members/{member}/requisites")
def read_requisites(market: Code, member: Code, reader: Reader, desk: TheDesk) -> Requisites:
    return desk.last(Requisites, f"record of the requisites of {member}", market=market, member=whose(reader, member))


async def _ask(desk: Desk, process: ProcessId, staff: Actor, command: Command) -> Answer:
    await desk.need(Member, f"member {process.name}", market=process.market, code=process.name)
    return await desk.ask(process, staff, command)
