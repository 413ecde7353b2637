"""Refuses a body that is too large before any of it is parsed."""

from starlette.datastructures import Headers
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from api.problems import Trouble

MOST_BODY_BYTES = 2**20
_TOO_LARGE = f"A request's body may have at most {MOST_BODY_BYTES} bytes."


class BodyTooLarge(HTTPException):
    """An `HTTPException`, because FastAPI turns any other error in reading a body into a 400."""

    def __init__(self) -> None:
        super().__init__(413, _TOO_LARGE)


class BodyLimit:
    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        if int(Headers(scope=scope).get("content-length", 0)) > MOST_BODY_BYTES:
            return await Trouble(413, "too-large", _TOO_LARGE).response()(scope, receive, send)
        received = 0

        async def counted() -> Message:
            nonlocal received
            message = await receive()
            received += len(message.get("body", b""))
            if received > MOST_BODY_BYTES:
                raise BodyTooLarge
            return message

        return await self.app(scope, counted, send)
