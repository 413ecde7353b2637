"""The API, the worker and Temporal as separate programs, with faults."""

import asyncio
import sys
from collections import Counter
from contextlib import AsyncExitStack, closing

import httpx
from temporalio.client import WorkflowExecutionStatus
from temporalio.worker import Replayer

from activities.venue import Venue
from cli.servers import free_port, temporal_server
from schemas.auction_registers import Agreement, Order
from schemas.settings import Settings
from store.registers import StoredRegisters
from tests.support.auctions import SALE, TERMS
from tests.support.books import assert_books_agree
from tests.support.programs import ROOT, TRADEHALL, issue_key, running, set_clock
from worker import resume, workflow_runner, workflow_types

MEMBERS, BIDS_EACH = 200, 5
SHORT_RUNS = ["--dynamic-config-value", "limit.historyCount.suggestContinueAsNew=60"]


def issue_keys(venue, roles):
    return {holder: {"Authorization": f"Bearer {issue_key(venue, holder, role)}"} for holder, role in roles.items()}


async def test_200_members_bid_at_once_across_continue_as_new_and_a_killed_worker(tmp_path):
    shared = {"data": tmp_path, "temporal_address": f"127.0.0.1:{free_port()}", "port": free_port()}
    venue = Venue.open_for_trading(Settings(**shared))
    members = [f"M{number}" for number in range(MEMBERS)]
    signed = issue_keys(venue, {"staff": "staff", **dict.fromkeys(["AGRO", *members], "trading")})
    set_clock(venue, "2026-03-02 10:00+03:00")
    worker_command = [sys.executable, ROOT / "worker.py"]

    async with AsyncExitStack() as stack:
        stack.enter_context(closing(venue.database))
        temporal = await stack.enter_async_context(temporal_server(venue.settings, free_port(), SHORT_RUNS))
        worker = stack.enter_context(running(worker_command, tmp_path / "worker.log", "Serving", **shared))
        stack.enter_context(running([TRADEHALL, "api"], tmp_path / "api.log", "running", **shared))
        base = f"http://127.0.0.1:{shared['port']}/v1/markets/namex"
        fresh_connections = httpx.Limits(max_connections=None, max_keepalive_connections=0)
        http = await stack.enter_async_context(httpx.AsyncClient(base_url=base, timeout=90, limits=fresh_connections))

        async def until_answered(who, path, body):
            for _ in range(20):
                response = await http.post(path, json=body, headers=signed[who])
                if response.status_code != 503:
                    break
            assert response.status_code == 201, response.text
            return response.json()

        admissions = [{"ref": "a", "code": code, "name": code, "client": code == "AGRO"} for code in ["AGRO", *members]]
        await asyncio.gather(*(until_answered("staff", "/members", admission) for admission in admissions))
        await until_answered("AGRO", "/auctions", {"ref": "wheat", **TERMS, "lots": 100})
        set_clock(venue, "2026-03-03 11:00+03:00")

        acknowledged = {}

        async def bidder(number, member):
            for turn in range(BIDS_EACH):
                body = {"ref": f"bid-{turn}", "lots": 1, "price": str(15000 + 50 * (turn * MEMBERS + number))}
                answer = await until_answered(member, f"{SALE}/bids", body)
                acknowledged[member, body["ref"]] = answer["result"]["order"]
                if len(acknowledged) == 300:
                    worker.kill()

        bidding = asyncio.gather(*(bidder(number, member) for number, member in enumerate(members)))
        await asyncio.to_thread(worker.wait, 200)
        assert len(acknowledged) < MEMBERS * BIDS_EACH
        relief = running(worker_command, tmp_path / "relief.log", "Serving", **shared)
        await asyncio.to_thread(stack.enter_context, relief)
        await bidding

        # A ref from the first run is still known, though Temporal has forgotten that run's updates.
        again = await until_answered("M0", f"{SALE}/bids", {"ref": "bid-0", "lots": 1, "price": "15000"})
        assert again["result"]["order"] == acknowledged["M0", "bid-0"]

        set_clock(venue, "2026-03-03 12:00+03:00")
        await resume(venue, temporal.client)
        outcome = await temporal.client.get_workflow_handle("namex/auction/AGRO.wheat").result()
        assert outcome["status"] == "accomplished"

        async def runs(query):
            return [run async for run in temporal.client.list_workflows(query)]

        for _ in range(300):
            if await runs("Market = 'namex' AND Auction = 'AGRO.wheat' AND ProcessStatus = 'accomplished'"):
                break
            await asyncio.sleep(0.1)
        else:
            raise AssertionError("the search attributes never showed the result")
        auction_runs = await runs("Auction = 'AGRO.wheat'")
        assert Counter(run.status for run in auction_runs)[WorkflowExecutionStatus.CONTINUED_AS_NEW] >= 1
        replayer = Replayer(
            workflows=workflow_types(), workflow_runner=workflow_runner(), data_converter=temporal.client.data_converter
        )
        for run in auction_runs:
            await replayer.replay_workflow(
                await temporal.client.get_workflow_handle(run.id, run_id=run.run_id).fetch_history()
            )

        with venue.database.reading() as session:
            orders = StoredRegisters(session).select(Order, side="buy")
            purchases = StoredRegisters(session).select(Agreement, side="buy")
        assert len(orders) == len(acknowledged) == MEMBERS * BIDS_EACH
        assert {(order.member, order.ref): order.id for order in orders} == acknowledged
        assert {(each.member, each.order_ref) for each in purchases} == {(code, "bid-4") for code in members[100:]}
        assert_books_agree(venue)


async def test_with_temporal_down_a_command_gets_a_503_and_its_retry_is_applied_once(tmp_path):
    shared = {"data": tmp_path, "temporal_address": f"127.0.0.1:{free_port()}", "port": free_port()}
    venue = Venue.open_for_trading(Settings(**shared))
    signed = issue_keys(venue, {"staff": "staff"})["staff"]
    members = f"http://127.0.0.1:{shared['port']}/v1/markets/namex/members"
    admission = {"ref": "a", "code": "AGRO", "name": "Agro"}

    with running([TRADEHALL, "api"], tmp_path / "api.log", "running", answer_timeout_seconds=5, **shared):
        async with httpx.AsyncClient(headers=signed, timeout=60) as http:
            down = await http.post(members, json=admission)
            assert (down.status_code, down.headers["retry-after"]) == (503, "1")
            assert (await http.get(members)).json()["items"] == []

            async with temporal_server(venue.settings, free_port()):
                with running([sys.executable, ROOT / "worker.py"], tmp_path / "worker.log", "Serving", **shared):
                    for _ in range(20):
                        if (retried := await http.post(members, json=admission)).status_code != 503:
                            break
            assert (retried.status_code, retried.json()["entry"]) == (201, 1)
    venue.database.close()
