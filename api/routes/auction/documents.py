"""Files: proposals that clients upload, and the extracts and reports that members download."""

import asyncio
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query, Response, UploadFile

from api.auth import Reader, Trader, having, whose
from api.backend import Backend, Paged, TheBackend
from api.gateway import Unavailable
from api.problems import Trouble
from api.sheets.cells import DecimalMark
from api.sheets.grids import Encoding
from api.sheets.proposals import GUIDE, TEMPLATE, proposals_in
from schemas.auction.commands import UploadProposals, upload_process
from schemas.auction.extracts import ExtractKind, RegisterExtract, RequestOrderReport, order_report_process
from schemas.auction.registers import StandingProposal
from schemas.commands import MEMBER_ROLES, Actor, Answer
from schemas.records import Page
from schemas.values import Code, Id, Ref
from venue.documents.extracts import table_of
from venue.documents.spreadsheets import FORMATS, Suffix, as_csv, as_xlsx

router = APIRouter(prefix="/v1/markets/{market}", tags=["auction documents"])

AnyMember = Annotated[Actor, having(*MEMBER_ROLES)]
_CONTENT: dict[str, Any] = {each.media_type: {} for each in FORMATS.values()}
_A_FILE: dict[str, Any] = {"response_class": Response, "responses": {200: {"content": _CONTENT}}}


@router.get("/proposal-template", **_A_FILE)
def proposal_template(market: Code, backend: TheBackend, format: Literal["xlsx", "csv"] = "xlsx") -> Response:
    """Public. The workbook's second sheet explains each column."""
    backend.rules(market)
    return _download("proposals", format, as_xlsx(TEMPLATE, GUIDE) if format == "xlsx" else as_csv(TEMPLATE))


@router.post("/proposal-files", status_code=201)
async def upload_proposals(
    market: Code,
    file: UploadFile,
    ref: Annotated[Ref, Query(description="Your own name for this upload.", examples=["march-1"])],
    client: Trader,
    backend: TheBackend,
    encoding: Annotated[Encoding | None, Query(description="For a CSV file whose encoding is unclear.")] = None,
    decimal_mark: Annotated[DecimalMark | None, Query(description="Settles numbers such as 1,250.")] = None,
) -> Answer:
    """An XLSX or CSV file with one proposal in each row. If any row is bad or refused, none is taken."""
    rows = await asyncio.to_thread(proposals_in, await file.read(), client.name, encoding, decimal_mark)
    answer = await backend.ask(upload_process(market, client.name), client, UploadProposals(ref=ref, rows=rows))
    await _until_listed(backend, market, tuple(answer.result["auctions"]))
    return answer


@router.get("/extracts")
def list_extracts(
    market: Code,
    reader: Reader,
    backend: TheBackend,
    paging: Paged,
    member: Code | None = None,
    type: ExtractKind | None = None,
) -> Page[RegisterExtract]:
    return backend.page(RegisterExtract, paging, ("issued_at",), market=market, member=whose(reader, member), type=type)


@router.get("/extracts/{extract}", **_A_FILE)
def download_extract(
    market: Code, extract: Id, reader: Reader, backend: TheBackend, format: Suffix = "xlsx", member: Code | None = None
) -> Response:
    """Such as orders-2026-03-03 or agreements-2026-03-03. Staff and auditors name the member."""
    if (owner := whose(reader, member)) is None:
        raise Trouble(422, "malformed", "Name the member whose extract you want.")
    issued = backend.last(RegisterExtract, f"extract {extract}", market=market, member=owner, id=extract)
    with backend.venue.database.reading() as session:
        table = table_of(issued, backend.venue, session)
    return _download(issued.id, format, FORMATS[format].write(table))


@router.post("/order-reports", status_code=201)
async def request_order_report(
    market: Code, command: RequestOrderReport, member: AnyMember, backend: TheBackend
) -> Answer:
    """The answer has the report's id, under which it is among your extracts."""
    return await backend.ask(order_report_process(market, member.name), member, command)


def _download(name: str, suffix: Suffix, content: bytes) -> Response:
    headers = {"Content-Disposition": f'attachment; filename="{name}.{suffix}"', "X-Content-Type-Options": "nosniff"}
    return Response(content, media_type=FORMATS[suffix].media_type, headers=headers)


async def _until_listed(backend: Backend, market: str, auctions: tuple[str, ...]) -> None:
    """Each auction is started by a message. The client should find them all once it has its answer."""

    def listed() -> int:
        with backend.registers() as registers:
            return len(registers.select(StandingProposal, market=market, auction=auctions))

    try:
        async with asyncio.timeout(backend.venue.settings.answer_timeout_seconds):
            while await asyncio.to_thread(listed) < len(auctions):  # noqa: ASYNC110 - another process commits them
                await asyncio.sleep(0.1)
    except TimeoutError:
        raise Unavailable("The file was accepted, and its auctions are still being listed.") from None
