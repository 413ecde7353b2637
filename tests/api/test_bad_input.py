import asyncio
import json

from tests.support.auctions import EVE, SALE, TERMS, bid, open_sale
from tests.support.hall import opened

JSON = {"Content-Type": "application/json"}
MALFORMED_BIDS = [
    ({"ref": "a", "lots": 1, "price": 15000.5}, "price", "as a string"),
    ({"ref": "a", "lots": 1, "price": "15000,5"}, "price", "decimal point"),
    ({"ref": "a", "lots": 1, "price": "NaN"}, "price", "expected a number"),
    ({"ref": "a", "lots": 1, "price": "1e999999"}, "price", "expected a number"),
    ({"ref": "a", "lots": 10**30, "price": "15000"}, "lots", "at most"),
    ({"ref": "a", "lots": True, "price": "15000"}, "lots", "whole number"),
    ({"ref": "a", "lots": 1.5, "price": "15000"}, "lots", "integer"),
    ({"ref": "a\x00", "lots": 1, "price": "15000"}, "ref", "pattern"),
    ({"ref": "a" * 65, "lots": 1, "price": "15000"}, "ref", "64"),
    ({"lots": 1, "price": "15000"}, "ref", "required"),
    ({"ref": "a", "lots": 1, "price": "15000", "prise": "1"}, "prise", "not permitted"),
]
MALFORMED_TERMS = [
    {"date": "10.03.2026"},
    {"date": "9999-12-31"},
    {"date": 0},
    {"from": "11:00+03:00"},
    {"from": 660},
    {"delivery_basis": "two\nlines"},
    {"delivery_basis": "\ud800"},
    {"prolong": {"step_minutes": 0, "period_minutes": 5}},
]


async def test_malformed_input_names_its_field_and_changes_nothing(namex):
    await open_sale(namex)
    for body, field, words in MALFORMED_BIDS:
        response = await namex.post("B1", f"{SALE}/bids", body)
        assert (response.status_code, response.headers["content-type"]) == (422, "application/problem+json"), body
        (error,) = response.json()["errors"]
        assert (error["field"], words in error["message"]) == (field, True), error
    for change in MALFORMED_TERMS:
        content = json.dumps({"ref": "other", **TERMS, **change})
        response = await namex.request("POST", "AGRO", "/auctions", content=content, headers=JSON)
        assert response.json()["errors"][0]["field"].startswith(next(iter(change))), change
    for content in (b"{", b"\xff\xfe", b"[" * 100_000, b'{"\\ud800": 1}', b""):
        response = await namex.request("POST", "B1", f"{SALE}/bids", content=content, headers=JSON)
        assert response.status_code in (400, 422), content[:10]
        assert response.headers["content-type"] == "application/problem+json"

    assert await namex.items("staff", "/registers/orders") == []
    assert (await bid(namex, "B1", "a", 1, "15000")).status_code == 201


async def test_what_does_not_exist_is_a_404_and_starts_no_workflow(namex):
    await namex.admit("B1")
    order = {"ref": "a", "lots": 1, "price": "1"}
    for response in (
        await namex.post("B1", "/auctions/NO.such/bids", order),
        await namex.post("B1", "/v1/markets/atlantis/auctions", {"ref": "a", **TERMS}),
        await namex.get(None, "/v1/markets/atlantis/auctions"),
        await namex.get(None, "/v1/nothing"),
    ):
        assert (response.status_code, response.json()["type"]) == (404, "urn:tradehall:problem:not-found")


async def test_too_large_a_body_or_batch_is_refused_whole(namex):
    await open_sale(namex, lots=1000)

    async def in_chunks():
        for _ in range(20):
            yield b" " * 100_000

    for content in (b" " * (2**20 + 1), in_chunks()):
        response = await namex.request("POST", "B1", f"{SALE}/bids", content=content, headers=JSON)
        assert (response.status_code, response.json()["type"]) == (413, "urn:tradehall:problem:too-large")
    bids = [{"ref": f"r{number}", "lots": 1, "price": "15000"} for number in range(501)]
    assert (await namex.post("B1", f"{SALE}/bids/bulk", bids)).status_code == 413
    assert await namex.items("B1", "/registers/orders") == []
    assert (await namex.post("B1", f"{SALE}/bids/bulk", bids[:500])).status_code == 200


async def test_a_key_that_asks_too_often_waits_and_others_do_not(tmp_path):
    async with opened(tmp_path, "namex", EVE, requests_per_second=0.01, request_burst=3) as hall:
        responses = [await hall.get("staff", "/v1/me") for _ in range(4)]
        assert [response.status_code for response in responses] == [200, 200, 200, 429]
        assert 1 <= int(responses[-1].headers["retry-after"]) <= 100
        assert (await hall.get("auditor", "/v1/me")).status_code == 200


async def test_guessing_keys_is_throttled_without_locking_out_a_key_that_has_worked(tmp_path):
    async with opened(tmp_path, "namex", EVE, failed_sign_ins_per_minute=2) as hall:
        await hall.get("staff", "/v1/me")
        hall.keys["guess"] = "th_guess"
        assert [(await hall.get("guess", "/v1/me")).status_code for _ in range(3)] == [401, 401, 429]
        assert (await hall.get("staff", "/v1/me")).status_code == 200


async def test_a_full_queue_gives_a_503_and_applies_nothing_of_that_request(tmp_path):
    async with opened(tmp_path, "namex", EVE, most_waiting_requests=2) as hall:
        await open_sale(hall, lots=100)
        responses = await asyncio.gather(*(bid(hall, "B1", f"r{number}", 1, "15000") for number in range(30)))
        assert {response.status_code for response in responses} == {201, 503}
        taken = {response.json()["ref"] for response in responses if response.status_code == 201}
        assert {order["ref"] for order in await hall.items("B1", "/registers/orders")} == taken


async def test_the_short_way_and_fastapi_give_the_same_answers(namex):
    """Only the plain media type takes the short way."""
    await open_sale(namex)
    namex.issue("B1", "viewing", known_as="viewer")
    order = {"ref": "a", "lots": 1, "price": "15000"}
    for who, path, body, status in [
        ("B1", f"{SALE}/bids", order, 201),
        ("B1", f"{SALE}/bids", order | {"lots": 2}, 409),
        ("B1", f"{SALE}/bids", order | {"ref": "low", "price": "1"}, 422),
        ("B1", f"{SALE}/bids", order | {"lots": "x"}, 422),
        ("B1", f"{SALE}/bids/bulk", [order], 200),
        ("B1", f"{SALE}/bids/bulk", [], 422),
        ("B1", "/auctions/a%20b/bids", order, 422),
        ("B1", "/auctions/none/bids", order, 404),
        ("viewer", f"{SALE}/bids", order, 403),
        (None, f"{SALE}/bids", {}, 401),
    ]:
        short, long = [
            await namex.request("POST", who, path, content=json.dumps(body), headers={"Content-Type": media})
            for media in ("application/json", "application/json; charset=utf-8")
        ]
        assert (short.status_code, short.json(), short.headers) == (status, long.json(), long.headers)
