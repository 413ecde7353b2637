"""A short way to the routes that take a command.

FastAPI's routing and dependency injection cost more than deciding a bid does. So a well-formed request for
a plain command route calls that route's own function directly, with the same types and the same key check.
Every other request, and any that fails validation, goes on to FastAPI, which words the errors.
"""

import json
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from inspect import iscoroutinefunction
from typing import Any, get_args, get_type_hints

from fastapi import Request, Response
from fastapi.routing import APIRoute
from pydantic import TypeAdapter
from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from api.auth import KeyOf
from api.backend import TheBackend
from api.problems import EXPECTED, as_trouble
from schemas.commands import Answer

_ANSWERS: dict[Any, TypeAdapter[Any]] = {kind: TypeAdapter(kind) for kind in (Answer, list[Answer])}


@dataclass(frozen=True)
class _Shortcut:
    route: APIRoute
    readers: Mapping[str, Callable[[Any], Any]]
    """For the path's parameters and the body."""
    body: str
    actor: str
    key: KeyOf
    backend: str
    answers: TypeAdapter[Any]

    def arguments(self, path: str, body: bytes) -> dict[str, Any]:
        match = self.route.path_regex.match(path)
        assert match
        given = match.groupdict() | {self.body: json.loads(body)}
        return {name: read(given[name]) for name, read in self.readers.items()}


def _shortcut(route: APIRoute) -> _Shortcut | None:
    """None unless the route takes just its path, one body, a key and the backend, and gives answers."""
    if route.dependencies or route.response_model not in _ANSWERS or len(route.dependant.body_params) != 1:
        return None
    hints = get_type_hints(route.endpoint, include_extras=True)
    del hints["return"]
    body = route.dependant.body_params[0].name
    readers = {name: hints.pop(name) for name in (*route.param_convertors, body) if name in hints}
    backends = [name for name, hint in hints.items() if hint == TheBackend]
    keys = [
        (name, note.dependency)
        for name, hint in hints.items()
        for note in get_args(hint)
        if isinstance(getattr(note, "dependency", None), KeyOf)
    ]
    if (len(hints), len(backends), len(keys)) != (2, 1, 1) or not iscoroutinefunction(route.endpoint):
        return None
    validators = {name: TypeAdapter(hint).validate_python for name, hint in readers.items()}
    return _Shortcut(route, validators, body, *keys[0], backends[0], _ANSWERS[route.response_model])


class FastPath:
    def __init__(self, app: ASGIApp, routes: Iterable[object]) -> None:
        self.app = app
        # All POST routes take part, in FastAPI's order, so that both agree on which one a path means.
        self._routes = [each for each in routes if isinstance(each, APIRoute) and "POST" in (each.methods or ())]
        patterns = (re.sub(r"\(\?P<\w+>", "(?:", route.path_regex.pattern) for route in self._routes)
        self._which = re.compile("|".join(f"({pattern})" for pattern in patterns)).match
        self._shortcuts: dict[int, _Shortcut | None] = {}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if (shortcut := self._shortcut_for(scope)) is None:
            return await self.app(scope, receive, send)
        request = Request(scope, receive)
        scope["route"] = shortcut.route
        try:
            response = await self._answer(shortcut, request)
        except EXPECTED as error:
            response = as_trouble(error).response()
        except ClientDisconnect:
            return None
        if response is not None:
            return await response(scope, receive, send)

        async def again() -> Message:
            return {"type": "http.request", "body": await request.body()}

        await self.app(scope, again, send)

    def _shortcut_for(self, scope: Scope) -> _Shortcut | None:
        if scope.get("method") != "POST" or (b"content-type", b"application/json") not in scope["headers"]:
            return None
        if scope.get("root_path") or not (match := self._which(scope["path"])) or not match.lastindex:
            return None
        if match.lastindex not in self._shortcuts:
            self._shortcuts[match.lastindex] = _shortcut(self._routes[match.lastindex - 1])
        return self._shortcuts[match.lastindex]

    async def _answer(self, shortcut: _Shortcut, request: Request) -> Response | None:
        body = await request.body()
        try:
            arguments = shortcut.arguments(request.scope["path"], body)
        except (ValueError, RecursionError):
            return None
        arguments |= {shortcut.actor: await shortcut.key(request), shortcut.backend: request.app.state.backend}
        content = shortcut.answers.dump_json(await shortcut.route.endpoint(**arguments))
        return Response(content, shortcut.route.status_code or 200, media_type="application/json")
