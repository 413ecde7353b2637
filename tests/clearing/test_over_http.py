import asyncio
from decimal import Decimal
from random import Random

import pytest

from activities import messages
from engine.clearing import sessions
from schemas.clearing.commands import house_process
from schemas.securities.registers import Execution
from tests.support.clearing import IN_SMALL_PARTS
from tests.support.hall import clauses, opened

ORDER = {"instrument": "INDEX", "lots": 5, "price": "110000"}


@pytest.fixture
async def ncc(tmp_path, own_rules, request):
    """A test can name a text in the edition's head, and what is to replace it."""
    head = next(own_rules.glob("ncc/*/edition.yaml"))
    head.write_text(head.read_text().replace(*getattr(request, "param", ("", ""))))
    async with opened(tmp_path / "data", "ncc", "2026-03-03 10:30", rules=own_rules) as hall:
        yield hall


async def must(hall, who, path, **body):
    response = await hall.post(who, path, {"ref": path.replace("/", ".").lstrip("."), **body})
    assert response.is_success, response.text
    return response.json()["result"]


async def funded(hall, **cash):
    await hall.admit(*cash)
    await asyncio.gather(*(must(hall, "staff", f"/members/{code}/deposits", amount=str(cash[code])) for code in cash))
    await hall.stage.settle()


async def long_and_short(hall):
    """The day clearing takes 10,000 and 15 in fees from LONG, which leaves it 9,015 short."""
    await funded(hall, LONG=61000, SHORT=500000)
    await must(hall, "SHORT", "/clearing/orders", **ORDER, side="sell")
    await must(hall, "LONG", "/clearing/orders", **ORDER, side="buy")
    await must(hall, "staff", "/clearing/settlement-prices", instrument="INDEX", price="108000")


async def test_a_member_trades_is_called_and_is_closed_out_and_nobody_else_sees_it(ncc):
    await long_and_short(ncc)
    quoted = (await ncc.post("LONG", "/clearing/margin-quotes", {"ref": "q", **ORDER, "side": "buy", "lots": 1})).json()
    assert [quoted["account"][name] for name in ("margin_before", "margin_after", "free_after")] == [
        "60000",
        "72000",
        "-11000",
    ]
    assert [breach["clause"] for breach in quoted["breaches"]] == ["14.3.3", "14.3.4"]
    foreign = {"ref": "q", **ORDER, "side": "buy", "section": "SH00000"}
    for path in ("/clearing/margin-quotes", "/clearing/orders"):
        assert clauses(await ncc.post("LONG", path, foreign)) == ["system"]
    assert (
        await ncc.post("LONG", "/clearing/settlement-prices", {"ref": "p", "instrument": "INDEX", "price": "1"})
    ).status_code == 403

    await ncc.at("2026-03-03 15:00")
    (call,) = await ncc.items("LONG", "/clearing/margin-calls")
    assert (call["amount"], call["due_at"], call["status"]) == ("9015", "2026-03-03T15:05:00Z", "open")
    assert [duty["name"] for duty in await ncc.items("LONG", "/duties")] == ["meet-margin-call"]
    assert [notice["topic"] for notice in await ncc.items("LONG", "/inbox")] == ["funds", "margin-call"]
    (report,) = await ncc.items("LONG", "/clearing/reports", level="account")
    assert (report["dues"]["variation_margin"], report["net"], report["free"]) == ("-10000", "-10015", "-9015")
    await must(ncc, "staff", f"/clearing/margin-calls/{call['id']}/extension", to="18:20", reason="Bank outage")
    await must(ncc, "SHORT", "/clearing/orders", **ORDER | {"ref": "bid", "price": "107000", "visible": 2}, side="buy")
    assert (await ncc.get(None, "/clearing/contracts/INDEX/depth")).json()["bids"] == [{"price": "107000", "lots": 2}]

    await ncc.at("2026-03-03 18:21")
    (close_out,) = await ncc.items("LONG", "/clearing/close-outs")
    steps = await ncc.items("LONG", f"/clearing/close-outs/{close_out['id']}/steps")
    assert [step["step"] for step in steps] == ["default", "cancellation", "book", "balancing", "currency"]
    assert steps[2]["figures"] == {"INDEX": "1"}
    history = await ncc.stage.client.get_workflow_handle(f"ncc/close_out/{close_out['id']}").fetch_history()
    told = b"".join(event.SerializeToString() for event in history.events).decode(errors="ignore")
    assert all(step["text"] in told for step in steps)
    closing = (await ncc.items("LONG", "/clearing/trades"))[-1]
    assert (closing["kind"], closing["exchange_fee"], closing["clearing_fee"]) == ("closing", "10", "5")
    assert [trade["lots"] for trade in await ncc.items(None, "/clearing/contracts/INDEX/trades")] == [5, 1]

    for register in ("accounts", "clusters", "sections", "positions", "orders", "trades", "members", "reports",
                     "position-reports", "margin-calls", "close-outs", "instructions", "deliveries"):  # fmt: skip
        assert "LONG" not in (await ncc.get("SHORT", f"/clearing/{register}")).text
        assert (await ncc.get("SHORT", f"/clearing/{register}", member="LONG")).status_code == 403
    assert await ncc.items("SHORT", "/clearing/positions", cluster="LO00") == []
    assert (await ncc.get("SHORT", f"/clearing/close-outs/{close_out['id']}/steps")).status_code == 404
    assert (await ncc.get("SHORT", "/clearing/sessions/2026-03-03.day/steps")).status_code == 403


async def test_of_orders_sent_at_once_into_different_books_only_those_that_the_collateral_covers_stand(ncc):
    await funded(ncc, ALFA=13000)
    books = {"INDEX": "110000", "INDEX-FAR": "112500", "USDRUB": "80000"}
    orders = [
        {"ref": code, "instrument": code, "side": "buy", "lots": 1, "price": price} for code, price in books.items()
    ]
    responses = await asyncio.gather(
        *(ncc.post("ALFA", "/clearing/orders", order) for order in orders),
        ncc.post("staff", "/members/ALFA/pay-outs", {"ref": "out", "amount": "6000"}),
    )
    assert sorted(response.status_code for response in responses) == [201, 422, 422, 422]


@pytest.mark.parametrize("ncc", [IN_SMALL_PARTS], indirect=True)
async def test_a_clearing_that_is_killed_halfway_resumes_and_pays_nobody_twice(ncc, monkeypatch):
    await long_and_short(ncc)
    post, halfway, killed = messages.post, asyncio.Event(), asyncio.Event()

    async def lose_the_first_report(venue, client, process, envelopes):
        if not killed.is_set() and any(envelope.do == "step_taken" for envelope in envelopes):
            halfway.set()
            return await killed.wait()
        await post(venue, client, process, envelopes)

    monkeypatch.setattr(messages, "post", lose_the_first_report)
    clock = asyncio.ensure_future(ncc.at("2026-03-03 14:00"))
    await asyncio.wait_for(halfway.wait(), 60)
    cash = {each["account"]: each["total"] for each in await ncc.items("staff", "/balances")}
    assert (cash["LONG"], cash["SHORT"]) == ("50985", "500000")
    for process in (str(house_process("ncc")), "ncc/clearing/2026-03-03.day"):
        await ncc.stage.client.get_workflow_handle(process).terminate()
    killed.set()
    await messages.on_start(ncc.venue, ncc.stage.client)
    await clock
    cash = {each["account"]: each["total"] for each in await ncc.items("staff", "/balances")}
    assert [cash[each] for each in ("LONG", "SHORT", sessions.POOL, "@exchange")] == ["50985", "509985", "0", "20"]
    assert [each["status"] for each in await ncc.items(None, "/clearing/sessions")] == ["done"]
    assert len(await ncc.items("staff", "/clearing/margin-calls")) == 1


async def test_an_owner_reads_its_cluster_and_ports_it(ncc):
    await funded(ncc, BROKER=1, RESCUE=5000, PENSION=1, OTHER=500000)
    await must(ncc, "staff", "/clearing/owners", owner="PENSION")
    await must(ncc, "BROKER", "/clearing/clusters", cluster="BR01", type="segregated", owner="PENSION")
    await must(ncc, "PENSION", "/clearing/owner-signatures", cluster="BR01")
    await must(ncc, "staff", "/clearing/collateral", section="BR01000", amount="70000")
    await must(ncc, "OTHER", "/clearing/orders", **ORDER, side="sell")
    await must(ncc, "BROKER", "/clearing/orders", **ORDER, side="buy", section="BR01000")
    assert [each["lots"] for each in await ncc.items("PENSION", "/clearing/positions", cluster="BR01")] == [5]
    assert clauses(await ncc.post("PENSION", "/clearing/orders", {"ref": "o", **ORDER, "side": "buy"}))[-1] == "14.3.5"

    porting = "/clearing/clusters/BR01/porting"
    await must(ncc, "PENSION", porting, receiver="RESCUE", ground="The broker's licence is revoked")
    statement = (await ncc.get("RESCUE", porting)).json()
    assert (statement["cash"], statement["margin"], len(statement["positions"])) == ({"RUB": "70000"}, "60000", 1)
    assert (await ncc.get("OTHER", porting)).status_code == 404
    await must(ncc, "RESCUE", f"{porting}/consent")
    await ncc.at("2026-03-03 18:51")
    await must(ncc, "RESCUE", f"{porting}/consent", ref="final", final=True)
    await ncc.at("2026-03-03 19:06")
    (cluster,) = await ncc.items("PENSION", "/clearing/clusters", owned=True)
    assert (cluster["code"], cluster["member"], cluster["free"]) == ("RE01", "RESCUE", "9985")
    assert [each["status"] for each in await ncc.items("RESCUE", "/clearing/portings")] == ["ported"]


async def test_a_share_future_is_delivered_by_a_trade_in_the_securities_market(tmp_path, own_rules):
    with next(own_rules.glob("ncc/*/contracts.yaml")).open("a") as contracts:
        contracts.write(
            "    SBER-F: {tick: 1, tick_value: 1, settlement_price: 30000, risk_range: 3000, price_limit: 1500,\n"
            "      last_day: 2026-03-03, delivery: {deliverable: securities, asset: SBER, units: 100}}\n"
        )
    async with opened(tmp_path / "data", "ncc", "2026-03-03 18:00", also=("moex",), rules=own_rules) as hall:
        await funded(hall, BUYER=10000, SELLER=10000)
        for code, side, means in (
            ("BUYER", "buy", {"amount": "70000"}),
            ("SELLER", "sell", {"amount": "200", "asset": "SBER"}),
        ):
            await must(hall, "staff", "/v1/markets/moex/members", code=code, name=code)
            await must(hall, "staff", f"/v1/markets/moex/members/{code}/deposits", **means)
            await must(hall, code, "/clearing/delivery-accounts", deliverable="securities")
            await must(hall, code, "/clearing/orders", instrument="SBER-F", side=side, lots=2, price="30000")
        await must(hall, "staff", "/clearing/settlement-prices", instrument="SBER-F", price="30150")
        await hall.at("2026-03-04 10:01")
        assert [(each["limit"], each["margin"]) for each in await hall.items("BUYER", "/clearing/accounts")] == [
            ("10300", "6000")
        ]
        with hall.stage.registers() as registers:
            trades = [(each.member, each.side, each.quantity, str(each.price)) for each in registers.select(Execution)]
        assert trades == [("BUYER", "buy", 200, "301.5"), ("SELLER", "sell", 200, "301.5")]
        await hall.at("2026-03-04 14:01")
        assert [each["status"] for each in await hall.items("BUYER", "/clearing/deliveries")] == ["performed"]
        assert [each["margin"] for each in await hall.items("staff", "/clearing/accounts")] == ["0", "0"]
        assert await hall.items("staff", "/duties") == []


async def test_a_seeded_crash_over_many_members_leaves_no_call_open_and_nothing_unaccounted(ncc):
    chance = Random(6)
    lots = {f"{number:02}": chance.randint(1, 9) for number in range(12)}
    await funded(ncc, BEAR=10**7, **{code: held * chance.randint(12100, 22000) for code, held in lots.items()})
    await must(ncc, "BEAR", "/clearing/orders", **ORDER | {"lots": sum(lots.values())}, side="sell")
    await asyncio.gather(
        *(must(ncc, code, "/clearing/orders", **ORDER | {"lots": lots[code]}, side="buy") for code in lots)
    )
    await must(ncc, "staff", "/clearing/settlement-prices", instrument="INDEX", price="101000")
    await ncc.at("2026-03-03 16:00")
    calls = await ncc.items("staff", "/clearing/margin-calls")
    payers = chance.sample(calls, len(calls) // 2)
    await asyncio.gather(
        *(
            must(ncc, "staff", f"/members/{each['member']}/deposits", ref="call", amount=each["amount"])
            for each in payers
        )
    )
    await must(ncc, "BEAR", "/clearing/orders", **ORDER | {"ref": "bid", "lots": 4, "price": "100000"}, side="buy")
    await ncc.at("2026-03-03 18:10")
    outcomes = {each["member"]: each["status"] for each in await ncc.items("staff", "/clearing/margin-calls")}
    assert outcomes == {each["member"]: "met" if each in payers else "closed_out" for each in calls}
    assert len(calls) > 6
    assert sum(each["lots"] for each in await ncc.items("staff", "/clearing/positions")) == 0
    assert all(Decimal(each["free"]) >= 0 for each in await ncc.items("staff", "/clearing/accounts"))
    assert [each["total"] for each in await ncc.items("staff", "/balances") if each["account"] == sessions.POOL] == [
        "0"
    ]
