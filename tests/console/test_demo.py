import html
import re
from datetime import UTC, datetime, timedelta
from typing import get_args

import pytest

import demo
from api.console.menu import tabs
from api.console.operations import IN_MARKET, operation
from demo.traders import Act
from engine.rules.edition import editions_in
from schemas.settings import SHIPPED_RULES
from store.journal import entries
from tests.support.console import served, text_of
from tests.support.hall import opened
from venue.rulebooks import read_rule_files


def test_the_demo_starts_at_once_or_at_the_next_hour_that_suits_every_market():
    calendars = [rules.calendar for rules in editions_in(read_rule_files(SHIPPED_RULES))]
    midday = datetime(2026, 3, 3, 10, 20, tzinfo=UTC)
    assert demo.first_start(midday, calendars) == midday
    # Russia does not work from 31 December to 11 January, and 11:00 in Kyiv is 12:00 in Moscow.
    assert demo.first_start(datetime(2025, 12, 30, 22, 5, tzinfo=UTC), calendars) == datetime(
        2026, 1, 12, 9, tzinfo=UTC
    )
    for hours in range(0, 366 * 24, 29):
        now = midday + timedelta(hours=hours)
        assert now <= demo.first_start(now, calendars) < now + timedelta(days=14)


@pytest.mark.parametrize("sheet", [sheet for tab in tabs() for sheet in tab.sheets], ids=lambda sheet: sheet.title)
def test_a_table_names_only_what_the_api_has(sheet):
    def served_by(path, method="GET"):
        return operation(method, path if path.startswith("/v1") else IN_MARKET + path)

    listing = served_by(sheet.path)
    listed = listing.route.response_model
    [row] = get_args(listed) or get_args(listed.model_fields["items"].annotation)
    assert {name for name in sheet.columns.split() if not hasattr(row, name)} <= set(row.model_fields)
    assert {*sheet.filters.split(), *sheet.query} <= set(listing.filters)
    for action in (*sheet.actions, *sheet.row_actions):
        taken = served_by(action.path, action.method)
        assert set(action.given) <= {*taken.filters, *(field.name for field in taken.fields)}
    of_the_row = [sheet.link, *sheet.files.values(), *(f"{each.path} {each.given}" for each in sheet.row_actions)]
    assert set(re.findall(r"\{(\w+)\}", str(of_the_row))) <= set(row.model_fields)


async def crawled(visitor):
    """The text of one page of each shape that links lead to from the front page."""
    pages, waiting = {}, ["/console"]
    while waiting:
        path = waiting.pop(0)
        shape = re.sub(r"\?.*|(?<=auctions/)[^/]+|(?<=members/)[^/]+|(?<=keys/)[^/]+|\b[A-Z][\w-]+", "", path)
        shape = re.sub(r"/v1/markets/\w+|/markets/\w+(?=/(rules|notices|inbox|members|editions|processes)$)", "", shape)
        if shape not in pages:
            response = await visitor.http.get(path, follow_redirects=True)
            assert response.status_code == 200, (path, text_of(response.text)[-300:])
            pages[shape] = text_of(response.text) if "html" in response.headers["content-type"] else ""
            waiting += map(html.unescape, re.findall(r'<a [^>]*href="(/console[^"]*)"', response.text))
    return pages


@pytest.mark.slow
async def test_the_demo_trades_in_four_markets_within_the_rules_and_every_link_leads_to_a_page(tmp_path, monkeypatch):
    async def play(act):
        for _ in range(3):
            await act.step()
        played.append(act.cast.market)

    played = []
    monkeypatch.setattr(Act, "play", play)
    async with (
        opened(tmp_path / "data", "namex", "2026-03-10 12:00", also=("moex", "ncc", "urb")) as hall,
        served(hall) as console,
        demo.running(hall.app.state.backend, console.address) as guide,
    ):
        hall.keys |= re.findall(r"^  (\w+) +(th_\S+)", guide, re.MULTILINE)
        public = await crawled(await console.visitor())
        assert sorted(played) == ["moex", "namex", "ncc", "urb"]
        with hall.venue.database.reading() as session:
            assert [entry.answer.breaches for entry in entries(session) if entry.answer.breaches] == []
        await hall.at("2026-03-10 12:04")
        newcomer, staff = [await crawled(await console.visitor(who)) for who in ("YOU", "staff")]

    assert "Nothing is trading now" not in newcomer["/console"]
    assert "Sign the certificate of deal" in newcomer["/console"]
    for book in ("moex/securities/", "ncc/contracts/"):
        assert "Order book Price Lots Total" in " ".join(text for shape, text in newcomer.items() if book in shape)
    assert "This run in Temporal UI" in staff["/console/markets/urb/story"]
    assert not [shape for shape in public if "/commands" in shape]
    assert not [
        shape for shape, text in newcomer.items() if re.search("Demo (Port|Northern)", text) and "/namex/" not in shape
    ]
