"""A whole venue on the time-skipping server, reached over HTTP."""

from contextlib import asynccontextmanager, closing
from datetime import datetime

import httpx

from activities.messages import on_start
from api.app import create_app
from engine.rules.edition import editions_in
from scenarios.runner import publish_all
from scenarios.temporal import staged
from schemas.members.keys import KeyRequest
from schemas.settings import Settings
from store import keys
from tests.support.books import assert_books_agree
from venue import Venue
from venue.rulebooks import read_rule_files


class Hall:
    """Paths that do not start with /v1 are within the market. `who` holds a key, or is None."""

    def __init__(self, stage, app, http):
        self.stage, self.venue, self.app, self.http = stage, stage.venue, app, http
        self.keys = {}
        for role in ("staff", "auditor", "registry"):
            self.issue(role, role)

    def issue(self, holder, role="trading", known_as=None):
        with self.venue.database.writing() as session:
            self.keys[known_as or holder] = keys.issue(session, KeyRequest(holder=holder, role=role), "test").key

    async def admit(self, *codes, **particulars):
        for code in codes:
            admission = {"ref": "admit", "code": code, "name": f"{code} LLC", **particulars}
            response = await self.post("staff", "/members", admission)
            assert response.status_code == 201, response.text
            self.issue(code)

    async def at(self, local):
        """Move the clock on to a time in the market's zone."""
        await self.stage.advance(_moment(self.stage.rules, local))

    async def request(self, method, who, path, *, headers=None, **options):
        path = path if path.startswith("/v1") else f"/v1/markets/{self.stage.market}{path}"
        signed = {"Authorization": f"Bearer {self.keys[who]}"} if who else {}
        return await self.http.request(method, path, headers=signed | (headers or {}), **options)

    async def post(self, who, path, body):
        return await self.request("POST", who, path, json=body)

    async def get(self, who, path, **params):
        return await self.request("GET", who, path, params=params)

    async def items(self, who, path, **params):
        response = await self.get(who, path, **params)
        assert response.status_code == 200, response.text
        return response.json()["items"]


def clauses(response):
    """The clauses under which a command was refused."""
    assert response.status_code == 422, response.text
    return [breach["clause"] for breach in response.json()["breaches"]]


def _moment(rules, local):
    when = datetime.fromisoformat(local)
    return rules.calendar.moment(when.date(), when.time())


@asynccontextmanager
async def opened(data, market, start, *, also=(), **settings):
    """The clock stands at `start`, and runs on in real time. At the end the books must agree."""
    venue = Venue.open(Settings(data=data, **{"answer_timeout_seconds": 120, **settings}))
    with closing(venue.database):
        for code in (*also, market):
            editions = editions_in(read_rule_files(venue.settings.rules, [code]))
            rules = publish_all(venue, editions, datetime.fromisoformat(start).date())
        async with reached(venue, rules, start) as hall:
            yield hall


@asynccontextmanager
async def reached(venue, rules, start):
    async with staged(venue, rules, _moment(rules, start)) as stage:
        await on_start(venue, stage.client)
        await stage.advance(stage.now)
        app = create_app(venue, stage.client)
        async with httpx.AsyncClient(transport=httpx.ASGITransport(app), base_url="http://hall") as http:
            yield Hall(stage, app, http)
        await app.state.backend.gateway.close()
    assert_books_agree(venue)
