"""One request to the console: who is asking, and the API as that person gets it."""

import asyncio
import hashlib
import hmac
import re
from collections.abc import AsyncIterator
from datetime import date
from typing import Annotated, Any, TypeVar
from urllib.parse import quote
from zoneinfo import ZoneInfo

import httpx
from fastapi import Depends, Request
from pydantic import BaseModel
from starlette.datastructures import FormData

from api.auth import address_of
from api.console.operations import Operation, operation
from api.console.wording import Wording
from api.problems import Problem, Trouble, not_found
from api.routes.markets import Market
from schemas.commands import MEMBER_ROLES, OVERSEER_ROLES, Actor
from store import console as sessions
from store.database import Database

M = TypeVar("M", bound=BaseModel)

COOKIE = "tradehall_console"
MOST_ROWS = 5000
_is_token = re.compile(r"[A-Za-z0-9_-]{43}=").fullmatch


class Declined(Trouble):
    """The API answered with a problem."""

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem.status, "declined", problem.detail)
        self.problem = problem


class Visit:
    """A path that does not start with /v1 is within the market of the page."""

    def __init__(self, request: Request) -> None:
        self.request = request
        self.database: Database = request.app.state.backend.venue.database
        sent = request.cookies.get(COOKIE, "")
        self.token = sent if _is_token(sent) else sessions.new_token()
        """A guest has one too, which the sign-in form's CSRF token is made from."""
        self.actor: Actor | None = None
        self.markets: list[Market] = []
        self.here: Market | None = None
        self._key: str | None = None
        self._api = httpx.ASGITransport(request.app, client=(address_of(request), 0))

    async def begin(self) -> None:
        if key := await asyncio.to_thread(self._session_key):
            try:
                await self.use(key)
            except Declined as error:
                if error.problem.status != 401:
                    raise
                await asyncio.to_thread(self.sign_out)
        self.markets = await self.fetch("/v1/markets")
        if code := self.request.path_params.get("market"):
            self.enter(code)

    async def use(self, key: str) -> Actor:
        """Act with this key from now on, if the API knows it."""
        self._key = key
        try:
            self.actor = await self.read(Actor, "/v1/me")
        except Declined:
            self._key = self.actor = None
            raise
        return self.actor

    def sign_out(self) -> None:
        with self.database.writing() as session:
            sessions.sign_out(session, self.token)

    def enter(self, code: str) -> None:
        self.here = next((market for market in self.markets if market.code == code), None)
        if self.here is None:
            raise not_found("such market")

    @property
    def market(self) -> Market:
        assert self.here, "this page is in no market"
        return self.here

    @property
    def show(self) -> Wording:
        return wording_of(self.here) if self.here else Wording()

    @property
    def today(self) -> date:
        return self.market.now.astimezone(self.show.zone).date()

    @property
    def member(self) -> str | None:
        return self.actor.name if self.actor and self.actor.role in MEMBER_ROLES else None

    @property
    def oversees(self) -> bool:
        return self.actor is not None and self.actor.role in OVERSEER_ROLES

    @property
    def csrf(self) -> str:
        return hmac.new(self.token.encode(), b"csrf", hashlib.sha256).hexdigest()

    def full(self, path: str) -> str:
        return path if path.startswith("/v1/") else f"/v1/markets/{self.market.code}{path}"

    def link(self, page: str) -> str:
        return quote(f"/console/markets/{self.market.code}/{page}", safe="/:")

    def operation(self, path: str, method: str = "GET") -> Operation:
        return operation(method, self.full(path))

    def may(self, path: str, method: str = "GET") -> bool:
        return self.operation(path, method).allows(self.actor)

    async def call(self, method: str, path: str, query: dict[str, Any] | None = None, **body: Any) -> httpx.Response:
        """Raises `Declined` for anything but success."""
        if {".", ".."} & set(path.split("/")):
            raise not_found("such page")
        request = httpx.Request(
            method,
            f"http://console{quote(self.full(path))}",
            params={name: value for name, value in (query or {}).items() if value is not None},
            headers={"Authorization": f"Bearer {self._key}"} if self._key else {},
            **body,
        )
        response = await self._api.handle_async_request(request)
        await response.aread()
        if response.is_error:
            raise Declined(Problem.model_validate_json(response.content))
        return response

    async def fetch(self, path: str, **query: Any) -> Any:
        """What the route gives, as the route's own model."""
        return self.operation(path).answer.validate_json((await self.call("GET", path, query)).content)

    async def read(self, kind: type[M], path: str, **query: Any) -> M:
        return kind.model_validate_json((await self.call("GET", path, query)).content)

    async def rows(self, kind: type[M], path: str, *, most: int = MOST_ROWS, **query: Any) -> list[M]:
        """The rows of a paged route, up to `most`."""
        rows: list[M] = []
        while len(rows) < most:
            page = await self.fetch(path, limit=min(most - len(rows), 1000), **query)
            rows += page.items
            if (after := page.next) is None:
                break
            query["after"] = after
        return rows

    def _session_key(self) -> str | None:
        with self.database.reading() as session:
            return sessions.key_of(session, self.token)


def wording_of(market: Market) -> Wording:
    return Wording(ZoneInfo(market.time_zone), market.now)


async def _visit(request: Request) -> Visit:
    visit = request.state.visit = Visit(request)
    await visit.begin()
    return visit


TheVisit = Annotated[Visit, Depends(_visit)]


async def _posted(visit: TheVisit) -> AsyncIterator[FormData]:
    async with visit.request.form(max_files=50, max_fields=5000) as form:
        own_site = visit.request.headers.get("sec-fetch-site", "same-origin") == "same-origin"
        if not (own_site and hmac.compare_digest(str(form.get("_csrf")).encode(errors="replace"), visit.csrf.encode())):
            advice = "Load the page again. The console needs its cookie, which takes HTTPS except on this machine."
            raise Trouble(403, "forbidden", f"This form did not come from your present session. {advice}")
        yield form


Posted = Annotated[FormData, Depends(_posted)]
"""A form that one of the console's own pages sent, in this session."""
