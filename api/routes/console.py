"""Serves the web console, which is no part of OpenAPI."""

from fastapi import APIRouter
from fastapi.responses import RedirectResponse

from api.console import commands, files, sign_in, tables
from api.console.menu import screens
from api.console.pages import console_router
from api.console.visit import TheVisit
from api.problems import not_found

router = APIRouter(include_in_schema=False)
_elsewhere = console_router()


@router.get("/")
def front_door() -> RedirectResponse:
    return RedirectResponse("/console")


@_elsewhere.get("/{anything:path}")
def no_such_page(_: TheVisit) -> None:
    raise not_found("such page")


# The tables take any page of a market that no screen has taken.
for module in (sign_in, commands, files, *screens(), tables):
    if hasattr(module, "router"):
        router.include_router(module.router)
router.include_router(_elsewhere)
