"""The console of a `Hall`, on a real port: reached by plain HTTP, or in Chromium."""

import html
import json
import re
import shutil
import socket
from contextlib import AsyncExitStack, asynccontextmanager
from uuid import uuid4

import httpx
import pytest
from playwright.async_api import async_playwright, expect

from venue.servers import LOOPBACK, http_server

PATIENCE_SECONDS = 60
_QUIET_CHROMIUM = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
]


def text_of(markup):
    """What a page says, without its tags."""
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", markup)).split())


class Visitor:
    """Paths that do not start with /console are within the market."""

    def __init__(self, http, market):
        self.http, self.market = http, market

    def full(self, path):
        return path if path.startswith("/console") else f"/console/markets/{self.market}{path}"

    async def get(self, path):
        return await self.http.get(self.full(path))

    async def reads(self, path):
        response = await self.get(path)
        assert response.status_code == 200, (path, text_of(response.text))
        return text_of(response.text)

    async def csrf(self):
        return re.search(r'name="csrf" content="(\w+)"', (await self.get("/console/sign-in")).text)[1]

    async def sign_in(self, key, **more):
        return await self.http.post("/console/sign-in", data={"_csrf": await self.csrf(), "key": key, **more})

    async def post(self, path, inputs, headers=None, **options):
        """Send a command's form, as the page's script does."""
        path = path if path.startswith("/console") else f"/console/commands/post/v1/markets/{self.market}{path}"
        form = {"_csrf": await self.csrf(), "_ref": uuid4().hex, **inputs}
        return await self.http.post(
            path, data=form, headers={"Accept": "application/json", **(headers or {})}, **options
        )

    async def sends(self, path, inputs, **options):
        response = await self.post(path, inputs, **options)
        assert response.status_code == 200, response.text
        return response.json()

    @asynccontextmanager
    async def watching(self, path):
        """The page's events: each update as its regions' markup, and then "ended" if the server ends it."""

        async def events(response):
            async for line in response.aiter_lines():
                if line == "event: ended":
                    yield "ended"
                elif line.startswith("data: ") and (regions := json.loads(line[6:]).get("regions")):
                    yield "".join(regions.values())

        async with self.http.stream("GET", self.full(path), headers={"Accept": "text/event-stream"}) as response:
            assert response.status_code == 200
            yield events(response)


class Console:
    def __init__(self, hall, address, stack):
        self.hall, self.address, self._stack = hall, address, stack
        self.browser = None
        self.script_errors = []

    async def visitor(self, who=None):
        http = httpx.AsyncClient(base_url=self.address, timeout=PATIENCE_SECONDS, trust_env=False)
        visitor = Visitor(await self._stack.enter_async_context(http), self.hall.stage.market)
        if who:
            assert (await visitor.sign_in(self.hall.keys[who])).status_code == 303
        return visitor

    async def tab(self, who, path, **options):
        """A page in a browser of that person's own, once it is live."""
        if self.browser is None:
            playwright = await self._stack.enter_async_context(async_playwright())
            self.browser = await playwright.chromium.launch(executable_path=chromium(), args=_QUIET_CHROMIUM)
            self._stack.push_async_callback(self.browser.close)
            expect.set_options(timeout=PATIENCE_SECONDS * 1000)
        page = await (await self.browser.new_context(**options)).new_page()
        page.set_default_timeout(PATIENCE_SECONDS * 1000)
        page.on("pageerror", lambda error: self.script_errors.append(str(error)))
        page.on("console", lambda said: "Content Security" in said.text and self.script_errors.append(said.text))
        await page.goto(f"{self.address}/console/sign-in?next=/console/markets/{self.hall.stage.market}{path}")
        await page.get_by_label("Your key").fill(self.hall.keys[who])
        await page.keyboard.press("Enter")
        await expect(page.locator("#link")).to_have_text("Live")
        return page


def chromium():
    found = shutil.which("chromium") or shutil.which("chromium-browser")
    return found or pytest.skip("there is no chromium on PATH")


@asynccontextmanager
async def served(hall):
    async with AsyncExitStack() as stack:
        listener = stack.enter_context(socket.create_server((LOOPBACK, 0)))
        await stack.enter_async_context(http_server(hall.app, listener))
        console = Console(hall, f"http://{LOOPBACK}:{listener.getsockname()[1]}", stack)
        yield console
        assert console.script_errors == []
