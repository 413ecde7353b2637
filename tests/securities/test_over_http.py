"""What members of the securities market can do and see through the API."""

import asyncio
import json

import pytest

from schemas.securities.registers import BookDay
from tests.support.hall import clauses, opened
from tests.support.securities import SBER, fund, order


@pytest.fixture
async def moex(tmp_path, request):
    settings = {"database_url": request.getfixturevalue("postgres_url")} if hasattr(request, "param") else {}
    async with opened(tmp_path, "moex", "2026-03-03 09:51", **settings) as hall:
        await fund(hall, "A", "B", "S")
        yield hall


async def read(hall, who, path, **params):
    response = await hall.get(who, path, **params)
    assert response.status_code == 200, response.text
    return response.json()


async def streamed(hall, who, headers=None, **params):
    response = await hall.request("GET", who, f"{SBER}/stream", params={"seconds": 0, **params}, headers=headers)
    assert response.headers["content-type"].startswith("text/event-stream")
    return [json.loads(line[5:]) for line in response.text.splitlines() if line.startswith("data:")]


@pytest.mark.parametrize("moex", ["postgresql"], indirect=True)
async def test_a_day_in_the_book_shows_members_the_market_and_nothing_of_each_other(moex):
    # Nothing has convened this day, as in a market that was published while the venue ran.
    assert (await read(moex, "A", f"{SBER}/status"))["period"] == "opening-auction"
    await order(moex, "A", "hidden", "buy", 1, "299", f"{SBER}/orders?mode=main")
    assert (await read(moex, "B", f"{SBER}/depth", mode="main"))["bids"] == []
    assert (await read(moex, "staff", f"{SBER}/depth", mode="main"))["bids"] == [{"price": "299", "lots": 1}]

    bids = [{"ref": f"b{n}", "side": "buy", "lots": 1, "price": str(299 - n // 2)} for n in range(24)]
    answers = (await moex.post("B", f"{SBER}/orders/bulk", [*bids, {**bids[0], "ref": "x", "lots": 0}])).json()
    assert [each["outcome"] for each in answers] == ["accepted"] * 24 + ["refused"]
    with moex.stage.registers() as registers:
        state = registers.find(BookDay, "moex", "SBER.main-t-plus")
    paths = (f"{SBER}/updates", f"{SBER}/status", "/security-orders", "/inbox", "/trading-days")
    told = json.dumps([answers, await streamed(moex, "B"), *[await read(moex, "B", path) for path in paths]])
    assert state.ends_at == state.ends_by or f"{state.ends_at:%H:%M:%S}" not in told
    assert (await read(moex, "B", f"{SBER}/status"))["ends_by"] == "2026-03-03T07:00:00Z"

    await moex.at("2026-03-03 10:01")
    assert [day["status"] for day in await moex.items(None, "/trading-days")] == ["main session"]
    await order(moex, "S", "ice", "sell", 100, "301", visible=10)
    depth = await read(moex, "A", f"{SBER}/depth")
    assert depth["bids"] == [{"price": str(299 - n), "lots": 2} for n in range(10)]
    assert depth["asks"] == [{"price": "301", "lots": 10}]

    assert (await order(moex, "A", "first", "buy", 13, "301"))["status"] == "filled"
    (missed,) = await streamed(moex, "A", after=depth["sequence"])
    assert [(each["lots"], each["aggressor"]) for each in missed["trades"]] == [(13, "buy")]
    assert [(each["order"], each["counterparty"]) for each in missed["fills"]] == [("first", None)]
    assert missed["depth"]["asks"] == [{"price": "301", "lots": 7}]
    following = asyncio.create_task(streamed(moex, "B", {"Last-Event-ID": str(missed["sequence"])}, seconds=1))
    await order(moex, "A", "second", "buy", 2)
    live = await following
    live += await streamed(moex, "B", after=live[-1]["sequence"])
    assert [trade["lots"] for update in live for trade in update["trades"]] == [2]
    assert not any(update["fills"] for update in live)

    assert [each["lots"] for each in await moex.items("B", f"{SBER}/trades")] == [13, 2]
    assert [each["side"] for each in await moex.items("S", "/security-executions")] == ["sell", "sell"]
    assert (await moex.get("B", "/security-executions", member="S")).status_code == 403
    owed = {
        each["asset"]: (each["delivers"], each["receives"]) for each in await moex.items("S", "/settlement-obligations")
    }
    assert owed == {"RUB": ("0", "45150"), "SBER": ("150", "0")}
    assert (await moex.post("S", f"{SBER}/reductions", {"ref": "r", "order": "ice", "by": 80})).json()["result"][
        "left"
    ] == 5
    assert (await moex.post("B", f"{SBER}/cancellations", {"ref": "c", "order": "ice"})).status_code == 422
    await moex.post("B", f"{SBER}/cancellations/bulk", [{"ref": f"c{n}", "order": f"b{n}"} for n in range(1, 24)])
    (left,) = await moex.items("B", "/security-orders", live=True)
    assert left["ref"] == "b0" and "place" not in left

    assert (await moex.post("A", "/halts", {"ref": "h", "reason": "Mine"})).status_code == 403
    await moex.post("staff", "/halts", {"ref": "h", "reason": "News", "instrument": "SBER"})
    assert (await read(moex, "A", f"{SBER}/status"))["halted"]
    assert clauses(await moex.post("A", f"{SBER}/orders", {**bids[0]})) == ["1.16.2"]
    await moex.post("staff", "/resumptions", {"ref": "r", "reason": "Read"})

    await moex.at("2026-03-03 18:49")
    update = await read(moex, "A", f"{SBER}/updates")
    assert (update["status"]["period_price"], update["status"]["ask_lots"], update["depth"]["asks"]) == ("301", 5, [])
    for path in ("/securities/NONE/depth", f"{SBER}/depth?mode=none", f"{SBER}/stream?mode=negotiated"):
        assert (await moex.request("GET", "A", path)).status_code == 404


async def test_negotiated_orders_bids_and_packages_are_shown_only_to_those_whom_they_concern(moex):
    terms = {"instrument": "OFZ26240", "lots": 10, "date": "2026-03-03", "from": "10:00", "to": "10:30"}
    assert (await moex.post("staff", "/placements", {"ref": "issue", "seller": "S", **terms})).status_code == 201
    await moex.at("2026-03-03 10:01")

    await moex.post("staff", "/members/A/clients", {"ref": "k", "code": "SECRET", "person": "111"})
    await order(moex, "A", "n", "buy", 5, "300", f"{SBER}/negotiated-orders?mode=negotiated", to="S", client="SECRET")
    await order(moex, "A", "q", "buy", 5, "300", f"{SBER}/negotiated-quotes?mode=negotiated-ccp", to=["S"])
    await order(moex, "A", "all", "buy", 5, "300", f"{SBER}/negotiated-quotes?mode=negotiated-ccp")
    await order(moex, "A", "masked", "buy", 5, "300", f"{SBER}/negotiated-orders?mode=anonymous", reference="x")
    received = await moex.items("S", "/negotiated-orders/received")
    assert [each["ref"] for each in received] == ["n", "q", "all"] and "SECRET" not in json.dumps(received)
    assert [each["ref"] for each in await moex.items("B", "/negotiated-orders/received")] == ["all"]
    assert await moex.items("B", "/member-clients") == []
    await order(moex, "S", "n", "sell", 5, "300", f"{SBER}/negotiated-orders?mode=negotiated", to="A")
    await order(moex, "S", "masked", "sell", 5, "300", f"{SBER}/negotiated-orders?mode=anonymous", reference="x")
    assert [each["counterparty"] for each in await moex.items("S", "/security-executions")] == ["A", None]

    delivery = {"ref": "d", "mode": "derivatives", "buyer": "A", "seller": "S", "quantity": 10, "price": "300"}
    assert (await moex.post("staff", f"{SBER}/trades-without-orders", delivery)).status_code == 201
    assert (await moex.get("B", f"{SBER}/trades", mode="derivatives")).status_code == 403
    assert len(await moex.items("auditor", f"{SBER}/trades", mode="derivatives")) == 1

    package = {"ref": "p", "instrument": "SBER", "side": "buy", "lots": 9, "from": "11:00", "to": "12:00", "orders": 3}
    assert (await moex.post("A", "/order-packages", {**package, "variation_percent": "30"})).status_code == 201
    assert "next_at" not in (await moex.items("A", "/order-packages"))[0]
    assert (await moex.post("B", "/order-packages/p/withdrawal", {"ref": "w"})).status_code == 404
    assert (await moex.post("A", "/order-packages/p/withdrawal", {"ref": "w"})).json()["result"][
        "status"
    ] == "withdrawn"

    for member in "AB":
        await moex.post(member, "/offerings/issue/bids", {"ref": "bid", "lots": 10, "price": "99"})
    assert [each["member"] for each in await moex.items("A", "/offerings/issue/bids")] == ["A"]
    assert await moex.items("S", "/offerings/issue/bids") == []
    await moex.at("2026-03-03 10:31")
    assert [each["member"] for each in await moex.items("S", "/offerings/issue/bids")] == ["A", "B"]
    assert [each["name"] for each in await moex.items("S", "/duties")] == ["cut-off"]
    await moex.post("S", "/offerings/issue/cut-off", {"ref": "cut", "price": "99"})
    assert [each["traded"] for each in await moex.items("B", "/offerings/issue/bids")] == [5]
    assert (await read(moex, None, "/offerings/issue"))["status"] == "accomplished"
