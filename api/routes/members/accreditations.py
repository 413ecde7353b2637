import asyncio

from fastapi import APIRouter

from api.auth import Reader, Staff
from api.backend import Backend, Paged, TheBackend
from api.problems import not_found
from api.routes.members.uploads import TraderOrStaff, need_uploads
from schemas.commands import OVERSEER_ROLES, Actor, Answer, Command
from schemas.members.accreditation import (
    Accreditation,
    AccreditationStatus,
    ConfirmOriginals,
    GrantAccreditation,
    RefuseAccreditation,
    RequestDocuments,
    SeekAccreditation,
    SupplyDocuments,
    accreditation_process,
)
from schemas.records import Page
from schemas.values import Code

router = APIRouter(prefix="/v1/markets/{market}/accreditations", tags=["accreditation"])


@router.post("", status_code=201)
async def seek_accreditation(
    market: Code, command: SeekAccreditation, sender: TraderOrStaff, backend: TheBackend
) -> Answer:
    await asyncio.to_thread(need_uploads, backend, market, sender, command.documents.values())
    return await backend.ask(accreditation_process(market, command.code), sender, command)


@router.get("")
def list_accreditations(
    market: Code, reader: Reader, backend: TheBackend, paging: Paged, status: AccreditationStatus | None = None
) -> Page[Accreditation]:
    """Your clients'. Staff and auditors get everyone's."""
    broker = None if reader.role in OVERSEER_ROLES else reader.name
    return backend.page(Accreditation, paging, ("filed_at",), market=market, status=status, broker=broker)


@router.get("/{code}")
def read_accreditation(market: Code, code: Code, reader: Reader, backend: TheBackend) -> Accreditation:
    found = backend.last(Accreditation, f"accreditation of {code}", market=market, code=code)
    if reader.role not in OVERSEER_ROLES and reader.name not in (found.code, found.broker):
        raise not_found(f"accreditation of {code}")
    return found


@router.post("/{code}/document-requests")
async def request_documents(
    market: Code, code: Code, command: RequestDocuments, staff: Staff, backend: TheBackend
) -> Answer:
    return await _about(backend, market, code, staff, command)


@router.post("/{code}/documents")
async def supply_documents(
    market: Code, code: Code, command: SupplyDocuments, sender: TraderOrStaff, backend: TheBackend
) -> Answer:
    await asyncio.to_thread(need_uploads, backend, market, sender, command.documents.values())
    return await _about(backend, market, code, sender, command)


@router.post("/{code}/grant")
async def grant_accreditation(
    market: Code, code: Code, command: GrantAccreditation, staff: Staff, backend: TheBackend
) -> Answer:
    return await _about(backend, market, code, staff, command)


@router.post("/{code}/refusal")
async def refuse_accreditation(
    market: Code, code: Code, command: RefuseAccreditation, staff: Staff, backend: TheBackend
) -> Answer:
    return await _about(backend, market, code, staff, command)


@router.post("/{code}/originals")
async def confirm_originals(
    market: Code, code: Code, command: ConfirmOriginals, staff: Staff, backend: TheBackend
) -> Answer:
    return await _about(backend, market, code, staff, command)


async def _about(backend: Backend, market: str, code: str, sender: Actor, command: Command) -> Answer:
    await asyncio.to_thread(read_accreditation, market, code, sender, backend)
    return await backend.ask(accreditation_process(market, code), sender, command)
