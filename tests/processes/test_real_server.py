"""The API, the worker and Temporal as separate programs, with faults."""

import asyncio

import pytest
from temporalio.client import WorkflowExecutionStatus
from temporalio.worker import Replayer

from schemas.auction.registers import Agreement, Order
from store.registers import StoredRegisters
from tests.support.auctions import EVE, SALE, TERMS
from tests.support.books import assert_books_agree
from tests.support.cluster import cluster_in, tolerant_of_outages
from workflows.catalogue import workflow_runner, workflow_types

MARKET = "/v1/markets/namex"
MEMBERS, BIDS_EACH = [f"M{number}" for number in range(200)], 5
SHORT_RUNS = ("--dynamic-config-value", "limit.historyCount.suggestContinueAsNew=60")


async def runs(client, query):
    """Temporal lists a run a moment after it changes."""
    for _ in range(300):
        if found := [run async for run in client.list_workflows(query)]:
            break
        await asyncio.sleep(0.1)
    return found


@pytest.mark.slow
async def test_200_members_bid_at_once_across_continue_as_new_and_a_killed_worker(tmp_path, own_rules):
    async with cluster_in(tmp_path / "data", f"{EVE}+03:00", rules=tolerant_of_outages(own_rules)) as cluster:
        await cluster.start_temporal(*SHORT_RUNS)
        worker, _ = await asyncio.gather(cluster.start_worker(), cluster.start_api())
        await cluster.admit("namex", "AGRO", *MEMBERS, client=True)
        await cluster.must("AGRO", f"{MARKET}/auctions", {"ref": "wheat", **TERMS, "lots": 100})
        await cluster.move_clock("2026-03-03 11:00+03:00")
        acknowledged = {}

        async def bidder(number, member):
            for turn in range(BIDS_EACH):
                bid = {"ref": f"bid-{turn}", "lots": 1, "price": str(15000 + 50 * (turn * len(MEMBERS) + number))}
                answer = await cluster.must(member, f"{MARKET}{SALE}/bids", bid)
                acknowledged[member, bid["ref"]] = answer["result"]["order"]
                if len(acknowledged) == 300:
                    worker.kill()

        bidding = asyncio.gather(*(bidder(number, member) for number, member in enumerate(MEMBERS)))
        await asyncio.to_thread(worker.wait, 200)
        assert len(acknowledged) < len(MEMBERS) * BIDS_EACH
        await cluster.start_worker()
        await bidding

        # A ref from the first run is still known, though Temporal has forgotten that run's updates.
        again = await cluster.must("M0", f"{MARKET}{SALE}/bids", {"ref": "bid-0", "lots": 1, "price": "15000"})
        assert again["result"]["order"] == acknowledged["M0", "bid-0"]

        await cluster.move_clock("2026-03-03 11:31+03:00")
        assert await runs(
            cluster.client, "Market = 'namex' AND Auction = 'AGRO.wheat' AND ProcessStatus = 'accomplished'"
        )
        auction_runs = await runs(cluster.client, "WorkflowId = 'namex/auction/AGRO.wheat'")
        assert WorkflowExecutionStatus.CONTINUED_AS_NEW in [run.status for run in auction_runs]
        replayer = Replayer(
            workflows=workflow_types(), workflow_runner=workflow_runner(), data_converter=cluster.client.data_converter
        )
        for run in auction_runs:
            history = await cluster.client.get_workflow_handle(run.id, run_id=run.run_id).fetch_history()
            await replayer.replay_workflow(history)

        with cluster.venue.database.reading() as session:
            orders = StoredRegisters(session).select(Order, side="buy")
            purchases = StoredRegisters(session).select(Agreement, side="buy")
        assert len(orders) == len(acknowledged) == len(MEMBERS) * BIDS_EACH
        assert {(order.member, order.ref): order.id for order in orders} == acknowledged
        assert {(each.member, each.order_ref) for each in purchases} == {(code, "bid-4") for code in MEMBERS[100:]}
        await cluster.at_rest()
        assert_books_agree(cluster.venue)


@pytest.mark.slow
async def test_with_temporal_down_a_command_gets_a_503_and_its_retry_is_applied_once(tmp_path):
    admission = {"ref": "a", "code": "AGRO", "name": "Agro"}
    async with cluster_in(tmp_path) as cluster:
        await cluster.start_api(answer_timeout_seconds=5)
        down = await cluster.request("POST", "staff", f"{MARKET}/members", json=admission)
        assert (down.status_code, down.headers["retry-after"]) == (503, "1")
        assert (await cluster.request("GET", "staff", f"{MARKET}/members")).json()["items"] == []
        assert (await cluster.request("GET", None, "/healthz")).status_code == 200
        unready = await cluster.request("GET", None, "/readyz")
        assert (unready.status_code, "Temporal" in unready.json()["detail"]) == (503, True)

        await cluster.start_temporal()
        await cluster.start_worker()
        assert (await cluster.must("staff", f"{MARKET}/members", admission))["entry"] == 1
        assert (await cluster.request("GET", None, "/readyz")).status_code == 200
