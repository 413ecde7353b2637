"""Times and logs each request."""

import logging
from http import HTTPMethod
from time import perf_counter

from starlette.types import ASGIApp, Message, Receive, Scope, Send

from venue.telemetry import REQUEST_SECONDS

log = logging.getLogger(__name__)


class Timing:
    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        began = perf_counter()

        async def timed(message: Message) -> None:
            if message["type"] == "http.response.start":
                _note(scope, message["status"], perf_counter() - began)
            await send(message)

        try:
            await self.app(scope, receive, timed)
        except Exception:
            _note(scope, 500, perf_counter() - began)
            raise


def _note(scope: Scope, status: int, seconds: float) -> None:
    # The route's template and not the path, so that a caller cannot invent labels.
    route = getattr(scope.get("route"), "path", "unknown")
    method = scope["method"] if scope["method"] in HTTPMethod.__members__ else "other"
    REQUEST_SECONDS.labels(method, route, status).observe(seconds)
    if log.isEnabledFor(logging.INFO):
        log.info(
            "%s %s %d", method, route, status, extra={"route": route, "status": status, "seconds": round(seconds, 4)}
        )
