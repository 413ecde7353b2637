"""Clearings, margin calls, close-outs and portings."""

from typing import Annotated, Literal

from fastapi import APIRouter, Query

from api.auth import Overseer, Reader, Staff, Trader, whose
from api.desk import Desk, Paged, TheDesk
from api.problems import not_found
from schemas.clearing import ClusterCode
from schemas.clearing_procedures import (
    ApplyForPorting,
    ClearingSession,
    CloseOut,
    ConsentToPorting,
    DeclinePorting,
    ExtendCall,
    MarginCall,
    MarginCallStatus,
    PortedPosition,
    Porting,
    PortingStatement,
    ProcedureStep,
    RevokePorting,
    call_process,
    clearing_process,
    close_out_process,
    porting_process,
)
from schemas.clearing_registers import Cluster
from schemas.commands import OVERSEER_ROLES, Actor, Answer, Command
from schemas.derivatives import DerivativePosition
from schemas.records import Between, Page
from schemas.values import Code, Id

router = APIRouter(prefix="/v1/markets/{market}/clearing", tags=["clearing procedures"])


@router.get("/sessions")
def list_clearings(market: Code, desk: TheDesk, paging: Paged) -> Page[ClearingSession]:
    """Public."""
    return desk.page(ClearingSession, paging, ("began_at",), market=market)


@router.get("/sessions/{clearing}/steps")
def list_clearing_steps(market: Code, clearing: Id, _: Overseer, desk: TheDesk, paging: Paged) -> Page[ProcedureStep]:
    desk.last(ClearingSession, f"clearing {clearing}", market=market, id=clearing)
    return desk.page(ProcedureStep, paging, market=market, process=str(clearing_process(market, clearing)))


@router.get("/margin-calls")
def list_margin_calls(
    market: Code,
    reader: Reader,
    desk: TheDesk,
    paging: Paged,
    member: Code | None = None,
    status: MarginCallStatus | None = None,
) -> Page[MarginCall]:
    return desk.page(MarginCall, paging, ("issued_at",), market=market, member=whose(reader, member), status=status)


@router.post("/margin-calls/{call}/extension")
async def extend_margin_call(market: Code, call: Id, command: ExtendCall, staff: Staff, desk: TheDesk) -> Answer:
    await desk.need(MarginCall, f"margin call {call}", market=market, id=call)
    return await desk.ask(call_process(market, call), staff, command)


@router.get("/close-outs")
def list_close_outs(
    market: Code, reader: Reader, desk: TheDesk, paging: Paged, member: Code | None = None
) -> Page[CloseOut]:
    return desk.page(CloseOut, paging, ("began_at",), market=market, member=whose(reader, member))


@router.get("/close-outs/{close_out}/steps")
def list_close_out_steps(
    market: Code, close_out: Id, reader: Reader, desk: TheDesk, paging: Paged
) -> Page[ProcedureStep]:
    """What each step did, and under which clause."""
    desk.last(CloseOut, f"close-out {close_out}", market=market, id=close_out, member=whose(reader, None))
    return desk.page(ProcedureStep, paging, market=market, process=str(close_out_process(market, close_out)))


@router.get("/portings")
def list_portings(
    market: Code,
    reader: Reader,
    desk: TheDesk,
    paging: Paged,
    party: Annotated[Literal["member", "owner", "receiver"], Query(description="Your part in them.")] = "receiver",
) -> Page[Porting]:
    return desk.page(Porting, paging, ("applied_at",), market=market, **{party: whose(reader, None)})


@router.get("/clusters/{cluster}/porting")
def read_porting_statement(market: Code, cluster: ClusterCode, reader: Reader, desk: TheDesk) -> PortingStatement:
    """The positions and collateral that are to move, for the three parties, while the porting lasts."""
    what = f"porting of {cluster} under way"
    porting = desk.last(Porting, what, market=market, cluster=cluster)
    is_party = reader.role in OVERSEER_ROLES or reader.name in (porting.member, porting.owner, porting.receiver)
    if porting.due_at is None or not is_party:
        raise not_found(what)
    held = desk.last(Cluster, what, market=market, code=cluster)
    with desk.registers() as registers:
        sections = Between(f"{cluster}000", f"{cluster}zzz")
        positions = registers.select(DerivativePosition, market=market, section=sections, open=True)
    listed = [PortedPosition(section=each.section, instrument=each.instrument, lots=each.lots) for each in positions]
    return PortingStatement(porting=porting, cash=held.cash, margin=held.margin, positions=listed)


@router.post("/clusters/{cluster}/porting", status_code=201)
async def apply_for_porting(
    market: Code, cluster: ClusterCode, command: ApplyForPorting, owner: Trader, desk: TheDesk
) -> Answer:
    return await _to_porting(desk, market, cluster, owner, command)


@router.post("/clusters/{cluster}/porting/consent")
async def consent_to_porting(
    market: Code, cluster: ClusterCode, command: ConsentToPorting, receiver: Trader, desk: TheDesk
) -> Answer:
    return await _to_porting(desk, market, cluster, receiver, command)


@router.post("/clusters/{cluster}/porting/revocation")
async def revoke_porting(
    market: Code, cluster: ClusterCode, command: RevokePorting, owner: Trader, desk: TheDesk
) -> Answer:
    return await _to_porting(desk, market, cluster, owner, command)


@router.post("/clusters/{cluster}/porting/declination")
async def decline_porting(
    market: Code, cluster: ClusterCode, command: DeclinePorting, staff: Staff, desk: TheDesk
) -> Answer:
    return await _to_porting(desk, market, cluster, staff, command)


async def _to_porting(desk: Desk, market: str, cluster: str, by: Actor, command: Command) -> Answer:
    await desk.need(Cluster, f"cluster {cluster}", market=market, code=cluster)
    return await desk.ask(porting_process(market, cluster), by, command)
