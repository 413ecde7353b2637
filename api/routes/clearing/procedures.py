"""Clearings, margin calls, close-outs and portings."""

from typing import Annotated, Literal

from fastapi import APIRouter, Query

from api.auth import Overseer, Reader, Staff, Trader, whose
from api.backend import Backend, Paged, TheBackend
from api.problems import not_found
from schemas.clearing.codes import ClusterCode
from schemas.clearing.derivatives import DerivativePosition
from schemas.clearing.procedures import (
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
from schemas.clearing.registers import Cluster
from schemas.commands import OVERSEER_ROLES, Actor, Answer, Command
from schemas.records import Between, Page
from schemas.values import Code, Id

router = APIRouter(prefix="/v1/markets/{market}/clearing", tags=["clearing procedures"])


@router.get("/sessions")
def list_clearings(market: Code, backend: TheBackend, paging: Paged) -> Page[ClearingSession]:
    """Public."""
    return backend.page(ClearingSession, paging, ("began_at",), market=market)


@router.get("/sessions/{clearing}/steps")
def list_clearing_steps(
    market: Code, clearing: Id, _: Overseer, backend: TheBackend, paging: Paged
) -> Page[ProcedureStep]:
    backend.last(ClearingSession, f"clearing {clearing}", market=market, id=clearing)
    return backend.page(ProcedureStep, paging, market=market, process=str(clearing_process(market, clearing)))


@router.get("/margin-calls")
def list_margin_calls(
    market: Code,
    reader: Reader,
    backend: TheBackend,
    paging: Paged,
    member: Code | None = None,
    status: MarginCallStatus | None = None,
) -> Page[MarginCall]:
    return backend.page(MarginCall, paging, ("issued_at",), market=market, member=whose(reader, member), status=status)


@router.post("/margin-calls/{call}/extension")
async def extend_margin_call(market: Code, call: Id, command: ExtendCall, staff: Staff, backend: TheBackend) -> Answer:
    await backend.need(MarginCall, f"margin call {call}", market=market, id=call)
    return await backend.ask(call_process(market, call), staff, command)


@router.get("/close-outs")
def list_close_outs(
    market: Code, reader: Reader, backend: TheBackend, paging: Paged, member: Code | None = None
) -> Page[CloseOut]:
    return backend.page(CloseOut, paging, ("began_at",), market=market, member=whose(reader, member))


@router.get("/close-outs/{close_out}/steps")
def list_close_out_steps(
    market: Code, close_out: Id, reader: Reader, backend: TheBackend, paging: Paged
) -> Page[ProcedureStep]:
    """What each step did, and under which clause."""
    backend.last(CloseOut, f"close-out {close_out}", market=market, id=close_out, member=whose(reader, None))
    return backend.page(ProcedureStep, paging, market=market, process=str(close_out_process(market, close_out)))


@router.get("/portings")
def list_portings(
    market: Code,
    reader: Reader,
    backend: TheBackend,
    paging: Paged,
    party: Annotated[Literal["member", "owner", "receiver"], Query(description="Your part in them.")] = "receiver",
) -> Page[Porting]:
    return backend.page(Porting, paging, ("applied_at",), market=market, **{party: whose(reader, None)})


@router.get("/clusters/{cluster}/porting")
def read_porting_statement(market: Code, cluster: ClusterCode, reader: Reader, backend: TheBackend) -> PortingStatement:
    """The positions and collateral that are to move, for the three parties, while the porting lasts."""
    what = f"porting of {cluster} under way"
    porting = backend.last(Porting, what, market=market, cluster=cluster)
    is_party = reader.role in OVERSEER_ROLES or reader.name in (porting.member, porting.owner, porting.receiver)
    if porting.due_at is None or not is_party:
        raise not_found(what)
    held = backend.last(Cluster, what, market=market, code=cluster)
    with backend.registers() as registers:
        sections = Between(f"{cluster}000", f"{cluster}zzz")
        positions = registers.select(DerivativePosition, market=market, section=sections, open=True)
    listed = [PortedPosition(section=each.section, instrument=each.instrument, lots=each.lots) for each in positions]
    return PortingStatement(porting=porting, cash=held.cash, margin=held.margin, positions=listed)


@router.post("/clusters/{cluster}/porting", status_code=201)
async def apply_for_porting(
    market: Code, cluster: ClusterCode, command: ApplyForPorting, owner: Trader, backend: TheBackend
) -> Answer:
    return await _to_porting(backend, market, cluster, owner, command)


@router.post("/clusters/{cluster}/porting/consent")
async def consent_to_porting(
    market: Code, cluster: ClusterCode, command: ConsentToPorting, receiver: Trader, backend: TheBackend
) -> Answer:
    return await _to_porting(backend, market, cluster, receiver, command)


@router.post("/clusters/{cluster}/porting/revocation")
async def revoke_porting(
    market: Code, cluster: ClusterCode, command: RevokePorting, owner: Trader, backend: TheBackend
) -> Answer:
    return await _to_porting(backend, market, cluster, owner, command)


@router.post("/clusters/{cluster}/porting/declination")
async def decline_porting(
    market: Code, cluster: ClusterCode, command: DeclinePorting, staff: Staff, backend: TheBackend
) -> Answer:
    return await _to_porting(backend, market, cluster, staff, command)


async def _to_porting(backend: Backend, market: str, cluster: str, by: Actor, command: Command) -> Answer:
    await backend.need(Cluster, f"cluster {cluster}", market=market, code=cluster)
    return await backend.ask(porting_process(market, cluster), by, command)
