"""Certificates and agreements, and the certificates of those who sign them."""

import asyncio

from fastapi import APIRouter, Response

from api.auth import Reader, Staff, Trader, whose
from api.backend import Backend, Paged, TheBackend
from api.problems import not_found
from api.routes.members.uploads import A_FILE, TraderOrStaff, download, need_uploads
from schemas.commands import OVERSEER_ROLES, Actor, Answer
from schemas.lot_auction.deal import (
    AgreementSigning,
    AllowPaper,
    CertificateSigning,
    Deal,
    DealConcern,
    DealStatus,
    DisposeOfDeposit,
    FiledPaper,
    Paper,
    SignAgreement,
    SignCertificate,
    deal_process,
)
from schemas.members.signatures import (
    RegisterSigningCertificate,
    RevokeCertificate,
    SigningCertificate,
    TrustedIssuer,
    TrustIssuer,
    signatories_process,
)
from schemas.process import ProcessId
from schemas.records import Page
from schemas.values import Code, Id
from store import files
from venue.documents.deal_papers import filed_paper, to_be_signed

router = APIRouter(prefix="/v1/markets/{market}", tags=["deals"])


@router.get("/deals")
def list_deals(
    market: Code,
    reader: Reader,
    backend: TheBackend,
    paging: Paged,
    member: Code | None = None,
    auction: Id | None = None,
    status: DealStatus | None = None,
) -> Page[Deal]:
    """Those in which you or your clients buy or sell."""
    where = {"market": market, "auction": auction, "status": status}
    if (code := whose(reader, member)) is None:
        return backend.page(Deal, paging, ("issued_at",), **where)
    page = backend.page(DealConcern, paging, ("issued_at",), **where, member=code)
    with backend.registers() as registers:
        deals = {
            deal.id: deal for deal in registers.select(Deal, market=market, id=tuple(each.deal for each in page.items))
        }
    return Page(items=[deals[each.deal] for each in page.items], next=page.next)


@router.get("/deals/{deal}")
def read_deal(market: Code, deal: Id, reader: Reader, backend: TheBackend) -> Deal:
    found = backend.last(Deal, f"deal {deal}", market=market, id=deal)
    if reader.role not in OVERSEER_ROLES and reader.name not in found.concerns:
        raise not_found(f"deal {deal}")
    return found


@router.get("/deals/{deal}/certificate.pdf", **A_FILE)
def read_certificate(market: Code, deal: Id, reader: Reader, backend: TheBackend) -> Response:
    """Sign these bytes. They change only if an official rate is entered before anyone has signed."""
    return download(filed_paper(backend.venue, read_deal(market, deal, reader, backend), "certificate"))


@router.get("/deals/{deal}/agreement.pdf", **A_FILE)
def read_agreement(market: Code, deal: Id, reader: Reader, backend: TheBackend) -> Response:
    """Sign these bytes. They change only if an official rate is entered before anyone has signed."""
    return download(filed_paper(backend.venue, read_deal(market, deal, reader, backend), "agreement"))


@router.get("/deals/{deal}/scan", **A_FILE)
def read_scan(market: Code, deal: Id, reader: Reader, backend: TheBackend) -> Response:
    """The agreement that was signed on paper."""
    scan = read_deal(market, deal, reader, backend).scan
    with backend.venue.database.reading() as session:
        return download(files.hashed(session, market, scan) if scan else None)


@router.post("/deals/{deal}/certificate/signatures", status_code=201)
async def sign_certificate(
    market: Code, deal: Id, signing: CertificateSigning, signer: TraderOrStaff, backend: TheBackend
) -> Answer:
    """The buyer's broker signs for the buyer, and staff for the exchange."""
    filed = await asyncio.to_thread(_filed, backend, market, deal, "certificate", signer)
    return await backend.ask(deal_process(market, deal), signer, SignCertificate(**dict(signing), **dict(filed)))


@router.post("/deals/{deal}/agreement/signatures", status_code=201)
async def sign_agreement(
    market: Code, deal: Id, signing: AgreementSigning, signer: Trader, backend: TheBackend
) -> Answer:
    filed = await asyncio.to_thread(_filed, backend, market, deal, "agreement", signer)
    await asyncio.to_thread(need_uploads, backend, market, signer, [signing.scan] if signing.scan else [])
    return await backend.ask(deal_process(market, deal), signer, SignAgreement(**dict(signing), **dict(filed)))


@router.post("/deals/{deal}/agreement/on-paper")
async def allow_paper(market: Code, deal: Id, command: AllowPaper, staff: Staff, backend: TheBackend) -> Answer:
    return await backend.ask(await _known(backend, market, deal), staff, command)


@router.post("/deals/{deal}/deposit-disposal")
async def dispose_of_deposit(
    market: Code, deal: Id, command: DisposeOfDeposit, staff: Staff, backend: TheBackend
) -> Answer:
    return await backend.ask(await _known(backend, market, deal), staff, command)


@router.post("/trusted-issuers", status_code=201)
async def trust_issuer(market: Code, command: TrustIssuer, staff: Staff, backend: TheBackend) -> Answer:
    return await backend.ask(signatories_process(market), staff, command)


@router.get("/trusted-issuers")
def list_trusted_issuers(market: Code, backend: TheBackend, paging: Paged) -> Page[TrustedIssuer]:
    """Public."""
    return backend.page(TrustedIssuer, paging, market=market)


@router.post("/signing-certificates", status_code=201)
async def register_signing_certificate(
    market: Code, command: RegisterSigningCertificate, holder: TraderOrStaff, backend: TheBackend
) -> Answer:
    return await backend.ask(signatories_process(market), holder, command)


@router.post("/signing-certificates/revocations")
async def revoke_certificate(
    market: Code, command: RevokeCertificate, holder: TraderOrStaff, backend: TheBackend
) -> Answer:
    return await backend.ask(signatories_process(market), holder, command)


@router.get("/signing-certificates")
def list_signing_certificates(
    market: Code, reader: Reader, backend: TheBackend, paging: Paged, member: Code | None = None
) -> Page[SigningCertificate]:
    return backend.page(SigningCertificate, paging, market=market, holder=whose(reader, member))


async def _known(backend: Backend, market: str, deal: str) -> ProcessId:
    await backend.need(Deal, f"deal {deal}", market=market, id=deal)
    return deal_process(market, deal)


def _filed(backend: Backend, market: str, deal: str, paper: Paper, signer: Actor) -> FiledPaper:
    return to_be_signed(backend.venue, read_deal(market, deal, signer, backend), paper)
