"""Signing in with a key, and out."""

import asyncio
import re
from datetime import timedelta

from fastapi import Response
from fastapi.responses import RedirectResponse

from api.console.pages import console_router, page
from api.console.settings import ConsoleSettings
from api.console.visit import Declined, Posted, TheVisit, Visit
from store import console as sessions

router = console_router()

_is_own_page = re.compile(r"/console(/[^\s\\]*)?").fullmatch
_could_be_a_key = re.compile(r"[!-~]{1,200}").fullmatch


@router.get("/sign-in")
async def sign_in_form(visit: TheVisit, next: str = "/console") -> Response:
    return await page(visit, "sign_in", is_live=False, next=next, mistake=None)


@router.post("/sign-in")
async def sign_in(visit: TheVisit, form: Posted) -> Response:
    key, next = str(form.get("key", "")).strip(), str(form.get("next", ""))
    if not _could_be_a_key(key):
        return await page(visit, "sign_in", status=401, next=next, mistake="Paste your whole key. It starts with th_.")
    try:
        actor = await visit.use(key)
    except Declined as error:
        return await page(visit, "sign_in", status=error.problem.status, next=next, mistake=error.problem.detail)
    await asyncio.to_thread(_begin_session, visit, key, str(actor.key_id))
    return RedirectResponse(next if _is_own_page(next) else "/console", 303)


@router.post("/sign-out")
def sign_out(visit: TheVisit, _: Posted) -> Response:
    visit.sign_out()
    visit.token = sessions.new_token()
    return RedirectResponse("/console", 303)


def _begin_session(visit: Visit, key: str, key_id: str) -> None:
    """Under a new token, so that one which was planted or seen before is worth nothing."""
    visit.sign_out()
    with visit.database.writing() as session:
        visit.token = sessions.sign_in(session, key, key_id, timedelta(hours=ConsoleSettings().console_session_hours))
