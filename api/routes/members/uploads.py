"""Scans that members and staff file. Commands name them by their hashes."""

import asyncio
import hashlib
from collections.abc import Iterable
from typing import Annotated, Any

from fastapi import APIRouter, Request, Response

from api.auth import Reader, having
from api.backend import Backend, TheBackend
from api.problems import Trouble, not_found
from engine.members.signatures import Signatures
from schemas.commands import OVERSEER_ROLES, Actor
from schemas.members.signatures import Sha256, StoredFile
from schemas.values import Code
from store import files

router = APIRouter(prefix="/v1/markets/{market}/uploads", tags=["uploads"])

TraderOrStaff = Annotated[Actor, having("trading", "staff")]

_MARKS = {b"%PDF-": "application/pdf", b"\x89PNG\r\n\x1a\n": "image/png", b"\xff\xd8\xff": "image/jpeg"}
_CONTENT = {"content": {kind: {"schema": {"type": "string", "format": "binary"}} for kind in _MARKS.values()}}
A_FILE: dict[str, Any] = {"response_class": Response, "responses": {200: _CONTENT}}


@router.post("", status_code=201, openapi_extra={"requestBody": {"required": True, **_CONTENT}})
async def upload(market: Code, request: Request, sender: TraderOrStaff, backend: TheBackend) -> StoredFile:
    """The body is the file itself: a PDF, PNG or JPEG."""
    content = await request.body()
    return await asyncio.to_thread(_stored, backend, market, sender, content)


@router.get("/{sha256}", **A_FILE)
def read_upload(market: Code, sha256: Sha256, reader: Reader, backend: TheBackend) -> Response:
    """Your own upload. Staff and auditors read anyone's."""
    with backend.venue.database.reading() as session:
        if reader.role in OVERSEER_ROLES:
            return download(files.hashed(session, market, sha256))
        return download(files.named(session, market, files.upload_name(reader.sender, sha256)))


def download(file: files.FileRow | None) -> Response:
    if file is None:
        raise not_found("such file")
    name = f"{file.sha256[:16]}.{file.media_type.partition('/')[2]}"
    headers = {
        "ETag": f'"{file.sha256}"',
        "Content-Disposition": f'attachment; filename="{name}"',
        "X-Content-Type-Options": "nosniff",
    }
    return Response(file.content, media_type=file.media_type, headers=headers)


def need_uploads(backend: Backend, market: str, sender: Actor, hashes: Iterable[str]) -> None:
    with backend.venue.database.reading() as session:
        for sha256 in hashes:
            if files.named(session, market, files.upload_name(sender.sender, sha256)) is None:
                raise Trouble(422, "malformed", f"You have uploaded no file with the hash {sha256}.")


def _stored(backend: Backend, market: str, sender: Actor, content: bytes) -> StoredFile:
    if Signatures not in backend.rules(market):
        raise not_found(f"use for uploads in the market '{market}'")
    media_type = next((kind for mark, kind in _MARKS.items() if content.startswith(mark)), None)
    if media_type is None:
        raise Trouble(422, "malformed", "Send the file itself as the body: a PDF, PNG or JPEG.")
    name = files.upload_name(sender.sender, hashlib.sha256(content).hexdigest())
    with backend.venue.database.writing() as session:
        file = files.keep(session, market, name, media_type, content)
    return StoredFile(sha256=file.sha256, media_type=media_type, size=len(content))
