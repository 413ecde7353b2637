"""Pages that are made from a route's own models: a tab of tables, and one record with its commands."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode

from fastapi import Response
from pydantic import BaseModel
from pydantic.alias_generators import to_snake

from api.console.actions import Action
from api.console.commands import title
from api.console.fields import Field
from api.console.menu import Sheet, tabs_of
from api.console.operations import commands_of
from api.console.pages import market_router, page
from api.console.visit import TheVisit, Visit
from api.console.wording import label
from api.problems import not_found
from schemas.records import Page

router = market_router()

ROWS_PER_PAGE = 50


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    prefix: str
    """Starts the names of its parameters, as a page may have several tables."""
    columns: list[str]
    rows: list[Any]
    filters: list[Field]
    following: str | None
    """The query for its next page."""


async def table_of(visit: Visit, sheet: Sheet, prefix: str) -> Table:
    asked, known = visit.request.query_params, visit.operation(sheet.path).filters
    filters = [known[name] for name in sheet.filters.split() if name != "member" or visit.oversees]
    chosen = {name: asked[prefix + name] for name in (*sheet.filters.split(), "after") if asked.get(prefix + name)}
    usual = {"limit": ROWS_PER_PAGE, "newest_first": sheet.newest_first, "market": visit.market.code}
    query = {name: value for name, value in usual.items() if name in known} | dict(sheet.query) | chosen
    columns = [name for name in sheet.columns.split() if not (name == "member" and sheet.own and visit.member)]
    listed = await visit.fetch(sheet.path, **query)
    if not isinstance(listed, Page):
        return Table(sheet, prefix, columns, listed, filters, None)
    following = urlencode({**asked, f"{prefix}after": listed.next}) if listed.next else None
    return Table(sheet, prefix, columns, listed.items, filters, following)


@router.get("/records/{path:path}")
async def record(path: str, visit: TheVisit) -> Response:
    route = visit.operation(f"/{path}").route
    if not (isinstance(route.response_model, type) and issubclass(route.response_model, BaseModel)):
        raise not_found("such record")
    actions = [
        Action(title(each), f"/{path}/{step}", method=each.method)
        for each in commands_of(visit.market.processes)
        for step in [each.route.path.removeprefix(f"{route.path}/")]
        if "{" not in step
    ]
    return await record_page(visit, f"/{path}", actions)


async def record_page(
    visit: Visit, path: str, actions: list[Action], tables: Sequence[Table] = (), tab: str = ""
) -> Response:
    shown = await visit.fetch(path)
    facts = {name: value for name, value in shown if name != "market" and value is not None}
    lists = {name: facts.pop(name) for name, value in list(facts.items()) if _is_table(value)}
    return await page(
        visit,
        "record",
        title=f"{label(to_snake(type(shown).__name__))} {path.rpartition('/')[2]}",
        facts=facts,
        lists={name: (rows, list(type(rows[0]).model_fields)) for name, rows in lists.items()},
        actions=actions,
        tables=tables,
        tab=tab,
    )


@router.get("/{slug}")
async def tables(slug: str, visit: TheVisit) -> Response:
    if not ((tab := tabs_of(visit.market).get(slug)) and tab.sheets):
        raise not_found("such page")
    # The first is asked for in any case, so that it is the API that turns a visitor away.
    sheets = [tab.sheets[0], *(sheet for sheet in tab.sheets[1:] if visit.may(sheet.path))]
    made = [await table_of(visit, sheet, f"t{number}.") for number, sheet in enumerate(sheets)]
    return await page(visit, "tables", tab=slug, title=tab.label, tables=made)


def _is_table(value: object) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], BaseModel)
