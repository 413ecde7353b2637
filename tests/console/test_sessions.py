from contextlib import closing
from datetime import timedelta

import httpx
from sqlmodel import select

from api.console.visit import COOKIE
from schemas.settings import Settings
from store import console as sessions
from tests.support.auctions import SALE, open_sale
from tests.support.console import text_of
from venue import Venue


async def test_a_member_signs_in_is_taken_back_to_its_page_and_signs_out_for_good(console, namex):
    await namex.admit("B1")
    visitor = await console.visitor()
    assert (await visitor.http.get("/")).headers["location"] == "/console"
    turned_away = await visitor.get("/funds")
    assert turned_away.headers["location"] == "/console/sign-in?next=%2Fconsole%2Fmarkets%2Fnamex%2Ffunds"
    for wrong, told in [("th_guess", "This key is unknown or revoked."), ("ключ\n", "Paste your whole key.")]:
        refused = await visitor.sign_in(wrong)
        assert (refused.status_code, told in text_of(refused.text)) == (401, True)

    as_guest, key = visitor.http.cookies[COOKIE], namex.keys["B1"]
    signed_in = await visitor.sign_in(f" {key}\n", next="/console/markets/namex/funds")
    assert signed_in.headers["location"] == "/console/markets/namex/funds"
    token = visitor.http.cookies[COOKIE]
    assert token != as_guest
    assert "B1 trading" in await visitor.reads("/funds")
    with namex.venue.database.reading() as session:
        kept = repr(session.exec(select(sessions.ConsoleSessionRow)).one())
    assert not any(secret in kept for secret in (key, token))

    await visitor.http.post("/console/sign-out", data={"_csrf": await visitor.csrf()})
    replayed = await visitor.http.get(visitor.full("/funds"), headers={"Cookie": f"{COOKIE}={token}"})
    assert replayed.status_code == 303

    for elsewhere in ("https://example.com/console", "//example.com", "/console\\example.com"):
        assert (await visitor.sign_in(key, next=elsewhere)).headers["location"] == "/console"


async def test_the_cookie_is_secure_and_pages_allow_nothing_from_elsewhere(namex):
    async with httpx.AsyncClient(transport=httpx.ASGITransport(namex.app), base_url="https://venue.test") as http:
        for path, status in [("/console", 200), ("/console/nowhere", 404), ("/console/markets/none/rules", 404)]:
            http.cookies.clear()
            response = await http.get(path)
            assert (response.status_code, response.headers["content-type"]) == (status, "text/html; charset=utf-8")
            assert {"HttpOnly", "Secure", "SameSite=lax"} <= set(response.headers["set-cookie"].split("; "))
            assert response.headers["content-security-policy"].startswith("default-src 'none'; script-src 'self';")
            assert response.headers["cache-control"] == "no-store"
        assert not [path for path in (await http.get("/openapi.json")).json()["paths"] if "console" in path]


async def test_a_form_from_another_site_or_session_does_nothing(console, namex):
    await open_sale(namex)
    bidder, other, bid = await console.visitor("B1"), await console.visitor("B2"), {"lots": "1", "price": "15000"}
    attempts = [
        await bidder.post(f"{SALE}/bids", {**bid, "_csrf": ""}),
        await bidder.post(f"{SALE}/bids", {**bid, "_csrf": await other.csrf()}),
        await bidder.post(f"{SALE}/bids", bid, {"Sec-Fetch-Site": "same-site"}),
        await bidder.http.post("/console/sign-out"),
        await bidder.http.post("/console/sign-in", data={"key": namex.keys["B2"]}),
    ]
    assert [attempt.status_code for attempt in attempts] == [403] * 5
    assert "set-cookie" not in (await (await console.visitor()).http.post("/console/sign-out")).headers
    assert await namex.items("staff", f"{SALE}/bids") == []
    assert "B1 trading" in await bidder.reads(SALE)


async def test_a_revoked_key_ends_its_session_and_its_streams(console, namex):
    await open_sale(namex)
    bidder, staff = await console.visitor("B1"), await console.visitor("staff")
    key_id = (await namex.get("B1", "/v1/me")).json()["key_id"]
    async with bidder.watching(SALE) as room, bidder.watching("/funds") as funds:
        await anext(room), await anext(funds)
        assert (await staff.sends(f"/console/commands/delete/v1/keys/{key_id}", {}))["outcome"] == "accepted"
        await namex.post("B2", f"{SALE}/bids", {"ref": "after", "lots": 1, "price": "15950"})
        assert [event async for event in room] == [event async for event in funds] == ["ended"]
    assert (await bidder.get("/funds")).status_code == 303
    assert (await bidder.post(f"{SALE}/bids", {"lots": "1", "price": "16000"})).status_code == 401


def test_sessions_run_out_and_one_key_cannot_pile_them_up(database_url):
    venue = Venue.open(Settings(database_url=database_url))
    with closing(venue.database), venue.database.writing() as session:
        assert sessions.key_of(session, sessions.sign_in(session, "th_a", "a", timedelta(seconds=-1))) is None
        tokens = [sessions.sign_in(session, "th_b", "b", timedelta(hours=1, seconds=n)) for n in range(25)]
        assert [sessions.key_of(session, token) for token in tokens] == [None] * 5 + ["th_b"] * 20
