"""The numbers by which outside operators know a member."""

from fastapi import APIRouter

from api.auth import Reader, Staff, whose
from api.backend import TheBackend
from schemas.auction.agreements import Requisites, SetRequisites, requisites_process
from schemas.commands import Answer
from schemas.values import Code

router = APIRouter(prefix="/v1/markets/{market}", tags=["auction agreements"])


@router.post("/members/{member}/requisites")
async def set_requisites(
    market: Code, member: Code, command: SetRequisites, staff: Staff, backend: TheBackend
) -> Answer:
    return await backend.ask_about_member(requisites_process(market, member), staff, command)


@router.get("/members/{member}/requisites")
def read_requisites(market: Code, member: Code, reader: Reader, backend: TheBackend) -> Requisites:
    return backend.last(
        Requisites, f"record of the requisites of {member}", market=market, member=whose(reader, member)
    )
