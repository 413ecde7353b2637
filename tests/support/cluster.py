"""A venue on the real Temporal server, with its worker and API as programs of their own."""

import asyncio
import re
import sys
from contextlib import AsyncExitStack, asynccontextmanager, closing
from datetime import datetime
from itertools import count

import httpx

from api.app import create_app
from schemas.settings import Settings
from store import clock
from store.journal import is_at_rest
from tests.support.programs import ROOT, TRADEHALL, eventually, issue_key, running, set_clock
from venue import Venue
from venue.servers import LOOPBACK, free_port, http_server, listening, temporal_server
from worker import resume, working


class Cluster:
    def __init__(self, stack, settings):
        self.stack, self.settings, self.keys, self.apis = stack, settings, {}, []
        self.venue = Venue.open_for_trading(Settings(**settings))
        stack.enter_context(closing(self.venue.database))
        # Keeping many connections alive makes httpx slow.
        limits = httpx.Limits(max_connections=None, max_keepalive_connections=0)
        self.http = httpx.AsyncClient(timeout=120, limits=limits)
        stack.push_async_callback(self.http.aclose)
        self._numbers = count(1)

    async def start_temporal(self, *flags):
        self.temporal = await self.stack.enter_async_context(temporal_server(self.venue.settings, free_port(), flags))
        self.client = self.temporal.client

    async def start_worker(self, **settings):
        return await self.start("worker", [sys.executable, ROOT / "worker.py"], "Serving", **settings)

    async def start_api(self, **settings):
        port = settings.setdefault("port", free_port())
        program = await self.start("api", [TRADEHALL, "api"], "running", **settings)
        self.apis.append(f"http://127.0.0.1:{port}")
        return program

    async def start_in_process(self):
        """A worker and an API in the test's own process, which start sooner."""
        await self.stack.enter_async_context(working(self.venue, self.client))
        await resume(self.venue, self.client)
        listener = self.stack.enter_context(listening(LOOPBACK, 0, "the API"))
        await self.stack.enter_async_context(http_server(create_app(self.venue, self.client), listener))
        self.apis.append(f"http://{LOOPBACK}:{listener.getsockname()[1]}")

    async def start(self, name, command, ready, **settings):
        log = self.venue.settings.data / f"{name}-{next(self._numbers)}.log"
        program = await asyncio.to_thread(
            self.stack.enter_context, running(command, log, ready, **self.settings | settings)
        )
        program.log = log
        return program

    async def move_clock(self, moment):
        with self.venue.database.reading() as session:
            if clock.now(session) > datetime.fromisoformat(moment):
                return
        set_clock(self.venue, moment)
        await resume(self.venue, self.client)

    async def at_rest(self):
        """Wait until no deadline is due and no message is on its way."""

        def rests():
            with self.venue.database.reading() as session:
                return is_at_rest(session, clock.now(session))

        await asyncio.to_thread(eventually, rests)

    def key(self, holder):
        if holder not in self.keys:
            self.keys[holder] = issue_key(self.venue, holder, holder if holder in ("staff", "auditor") else "trading")
        return self.keys[holder]

    async def request(self, method, who, path, api=0, **options):
        signed = {"Authorization": f"Bearer {self.key(who)}"} if who else {}
        return await self.http.request(method, self.apis[api % len(self.apis)] + path, headers=signed, **options)

    async def post(self, who, path, body, api=0):
        """Send until there is an answer, as a member's program should."""
        for _ in range(30):
            if (response := await self.request("POST", who, path, api, json=body)).status_code != 503:
                break
            await asyncio.sleep(0.5)
        return response

    async def must(self, who, path, body, api=0):
        response = await self.post(who, path, body, api)
        assert response.is_success, response.text
        return response.json()

    async def admit(self, market, *codes, **particulars):
        admissions = [{"ref": "a", "code": code, "name": code, **particulars} for code in codes]
        for start in range(0, len(admissions), 20):
            some = admissions[start : start + 20]
            await asyncio.gather(*(self.must("staff", f"/v1/markets/{market}/members", each) for each in some))


@asynccontextmanager
async def cluster_in(data, start=None, **settings):
    """Nothing runs yet. Whatever the test starts is stopped at the end."""
    data.mkdir(exist_ok=True)
    async with AsyncExitStack() as stack:
        cluster = Cluster(stack, {"data": data, "temporal_address": f"127.0.0.1:{free_port()}", **settings})
        if start:
            set_clock(cluster.venue, start)
        yield cluster


def tolerant_of_outages(rules):
    """For tests that keep programs down for an unknown time, and still want their auction to count."""
    for file in rules.glob("namex/*/suspensions.yaml"):
        file.write_text(re.sub(r"tolerance_seconds: \d+", "tolerance_seconds: 86400", file.read_text()))
    return rules
