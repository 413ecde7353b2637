from fastapi import APIRouter

from api.auth import Overseer, Reader, Staff, whose
from api.backend import Paged, TheBackend
from schemas.commands import Answer
from schemas.members.admission import Admit, Member, Reinstate, Suspend, Terminate, member_process
from schemas.records import Page
from schemas.values import Code

router = APIRouter(prefix="/v1/markets/{market}/members", tags=["members"])


@router.post("", status_code=201)
async def admit(market: Code, command: Admit, staff: Staff, backend: TheBackend) -> Answer:
    return await backend.ask(member_process(market, command.code), staff, command)


@router.get("")
def list_members(market: Code, _: Overseer, backend: TheBackend, paging: Paged) -> Page[Member]:
    return backend.page(Member, paging, market=market)


@router.get("/{member}")
def read_member(market: Code, member: Code, reader: Reader, backend: TheBackend) -> Member:
    return backend.last(Member, f"member {member}", market=market, code=whose(reader, member))


@router.post("/{member}/suspension")
async def suspend(market: Code, member: Code, command: Suspend, staff: Staff, backend: TheBackend) -> Answer:
    return await backend.ask_about_member(member_process(market, member), staff, command)


@router.post("/{member}/reinstatement")
async def reinstate(market: Code, member: Code, command: Reinstate, staff: Staff, backend: TheBackend) -> Answer:
    return await backend.ask_about_member(member_process(market, member), staff, command)


@router.post("/{member}/termination")
async def terminate(market: Code, member: Code, command: Terminate, staff: Staff, backend: TheBackend) -> Answer:
    return await backend.ask_about_member(member_process(market, member), staff, command)
