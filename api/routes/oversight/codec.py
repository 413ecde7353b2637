"""Lets Temporal UI show encrypted payloads to staff and auditors.

The UI calls from the browser and cannot add a key of its own. So a person signs in once at /codec,
with the key as the password, and the browser then repeats it.
"""

from typing import Annotated

from cryptography.exceptions import InvalidTag
from fastapi import APIRouter, Depends, Request, Response
from fastapi.responses import PlainTextResponse
from fastapi.security import HTTPBasic
from google.protobuf import json_format
from temporalio.api.common.v1 import Payloads

from api.auth import address_of, authenticated, need_role
from api.backend import Backend, TheBackend
from api.problems import Trouble
from schemas.commands import OVERSEER_ROLES, Actor
from venue.encryption import UnknownKey, data_converter

router = APIRouter(prefix="/codec", include_in_schema=False)

_basic = HTTPBasic(auto_error=False)


async def _overseer(request: Request, backend: TheBackend) -> Actor:
    try:
        if sent := await _basic(request):
            actor = await backend.key_check.admit(sent.password, address_of(request))
        else:
            actor = await authenticated(request)
    except Trouble as trouble:
        if trouble.problem.status == 401:
            trouble.headers = {"WWW-Authenticate": 'Basic realm="Tradehall", charset="UTF-8"'}
        raise
    return need_role(actor, *OVERSEER_ROLES)


def _for_the_ui(backend: Backend) -> dict[str, str]:
    return {
        "Access-Control-Allow-Origin": backend.venue.settings.temporal_ui.rstrip("/"),
        "Access-Control-Allow-Credentials": "true",
        "Access-Control-Allow-Headers": "authorization, content-type, x-namespace",
        "Cache-Control": "no-store",
    }


@router.get("/")
async def sign_in(actor: Annotated[Actor, Depends(_overseer)]) -> PlainTextResponse:
    return PlainTextResponse(f"Temporal UI can now show payloads to {actor.name} in this browser.")


@router.options("/decode")
async def preflight(backend: TheBackend) -> Response:
    return Response(headers=_for_the_ui(backend))


@router.post("/decode", dependencies=[Depends(_overseer)])
async def decode(request: Request, backend: TheBackend) -> Response:
    codec = data_converter(backend.venue.settings).payload_codec
    try:
        sent = json_format.Parse(await request.body(), Payloads())
        opened = Payloads(payloads=await codec.decode(sent.payloads)) if codec else sent
    except (json_format.ParseError, ValueError, UnknownKey, InvalidTag) as error:
        detail = str(error) if isinstance(error, UnknownKey) else "These are not payloads that Tradehall encrypted."
        raise Trouble(422, "malformed", detail, _for_the_ui(backend)) from error
    return Response(json_format.MessageToJson(opened), media_type="application/json", headers=_for_the_ui(backend))
