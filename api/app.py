"""Puts the application together."""

from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from typing import Any

from fastapi import FastAPI
from temporalio.client import Client

from api import problems
from api.backend import Backend
from api.fast_path import FastPath
from api.gateway import Gateway
from api.limits import BodyLimit
from api.timing import Timing
from schemas.discovery import defined_as
from schemas.releases import RELEASE
from venue import Venue

_ABOUT = """Every command carries a `ref` of your own. Sending it again returns the first answer, so a retry \
is always safe. Prices and money are strings. A refusal is problem JSON that names every broken clause."""


class _Application(FastAPI):
    def openapi(self) -> dict[str, Any]:
        return self.openapi_schema or problems.described_in(super().openapi())


def create_app(venue: Venue, client: Client) -> FastAPI:
    backend = Backend(venue, Gateway(venue, client))
    routers = list(defined_as("api.routes", "router"))

    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        async with AsyncExitStack() as standing_work:
            for router in routers:
                await standing_work.enter_async_context(router.lifespan_context(app))
            yield
        await backend.gateway.close()

    app = _Application(
        title="Tradehall",
        version=RELEASE,
        description=_ABOUT,
        lifespan=lifespan,
        redoc_url=None,
    )
    app.state.backend = app.state.desk = backend  # Programs of 0.1.0 know it as the desk.
    # Including the routers would have FastAPI build every route again, and match each request twice.
    routes = [route for router in routers for route in router.routes]
    app.router.routes.extend(routes)
    app.add_middleware(FastPath, routes=routes)
    app.add_middleware(BodyLimit)
    app.add_middleware(Timing)
    problems.install(app)
    return app
