"""Renders a page, and gives every response of the console its headers, its cookie and its stream."""

import logging
from collections.abc import Callable, Coroutine
from pathlib import Path
from typing import Any
from urllib.parse import quote, urlencode

import jinja2
from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse
from fastapi.routing import APIRoute
from markupsafe import Markup

from api.console import live, wording
from api.console.board import LEVELS_SHOWN
from api.console.menu import home_of, open_duties, tabs_for, tabs_of
from api.console.typed import rows_in
from api.console.visit import COOKIE, Visit, wording_of
from api.problems import Problem, as_trouble, not_found

log = logging.getLogger(__name__)

HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; font-src 'self'; "
        "connect-src 'self'; form-action 'self'; frame-ancestors 'none'; base-uri 'none'"
    ),
    "Cache-Control": "no-store",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}
_LOOPBACK = ("localhost", "127.0.0.1", "::1")

_templates = jinja2.Environment(
    loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
_templates.filters |= {"label": wording.label, "figure": wording.figure, "cited": wording.cited}
_templates.globals |= {
    "home_of": home_of,
    "wording_of": wording_of,
    "rows_in": rows_in,
    "number_columns": wording.number_columns,
    "suggestions": {},
    "levels": LEVELS_SHOWN,
}


async def page(
    visit: Visit, template: str, *, tab: str = "", status: int = 200, is_live: bool = True, **values: Any
) -> live.Screen:
    """`tab` is the menu's entry that the page belongs to."""
    if tab and visit.here and tab not in tabs_of(visit.here):
        raise not_found("such page in this market")
    regions: dict[str, str] = {}

    def region(name: str, caller: Callable[[], str]) -> Markup:
        regions[name] = caller()
        return Markup('<div data-live="{}">{}</div>').format(name, regions[name])

    html = _templates.get_template(f"{template}.html").render(
        visit=visit,
        market=visit.here,
        show=visit.show,
        tabs=tabs_for(visit),
        tab=tab,
        duties_open=len(await open_duties(visit)) if visit.here and status == 200 else 0,
        live=region,
        is_live=is_live and status == 200,
        sign_in=_sign_in_and_return(visit.request),
        **values,
    )
    return live.Screen(html, status, regions, visit)


class ConsoleRoute(APIRoute):
    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        endpoint = super().get_route_handler()

        async def answered(request: Request) -> Response:
            try:
                return await endpoint(request)
            except Exception as error:
                problem = as_trouble(error).problem
                if problem.status == 500:
                    log.exception("The console failed at %s", self.path)
                return await _trouble(request, problem)

        async def served(request: Request) -> Response:
            if request.method == "GET" and request.headers.get("accept") == live.MEDIA_TYPE:
                response = live.stream(request, await answered(request), lambda: answered(request))
            else:
                response = await answered(request)
            for name, value in HEADERS.items():
                response.headers.setdefault(name, value)
            _keep_token(request, response)
            return response

        return served


def console_router(prefix: str = "") -> APIRouter:
    return APIRouter(prefix=f"/console{prefix}", route_class=ConsoleRoute)


def market_router() -> APIRouter:
    return console_router("/markets/{market}")


async def _trouble(request: Request, problem: Problem) -> Response:
    if problem.status == 401 and request.method == "GET":
        return RedirectResponse(_sign_in_and_return(request), 303)
    if request.headers.get("accept") == "application/json":
        return Response(problem.model_dump_json(), problem.status, media_type="application/json")
    visit = getattr(request.state, "visit", None) or Visit(request)
    return await page(visit, "trouble", status=problem.status, problem=problem)


def _sign_in_and_return(request: Request) -> str:
    here = f"{quote(request.url.path)}?{request.url.query}".rstrip("?")
    return "/console/sign-in" + ("" if here.startswith("/console/sign-") else f"?{urlencode({'next': here})}")


def _keep_token(request: Request, response: Response) -> None:
    visit: Visit | None = getattr(request.state, "visit", None)
    # Another site's form comes without the cookie, and must not replace it with a guest's.
    may_set = request.method == "GET" or response.status_code == 303
    if visit and may_set and visit.token != request.cookies.get(COOKIE):
        # Some browsers keep no secure cookie without HTTPS, even from their own machine.
        on_this_machine = request.url.scheme == "http" and request.url.hostname in _LOOPBACK
        response.set_cookie(COOKIE, visit.token, path="/console", secure=not on_this_machine, httponly=True)
