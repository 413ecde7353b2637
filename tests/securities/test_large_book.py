"""A large book on the real server. `LARGE_BOOK=100000 pytest --timeout 0` runs it at full size."""

import asyncio
import os

import pytest
from temporalio.client import WorkflowExecutionStatus

from tests.support.cluster import cluster_in

ORDERS, PRICES = int(os.environ.get("LARGE_BOOK", 5000)), 1000
MARKET, BOOK = "/v1/markets/moex", "/v1/markets/moex/securities/SBER"
SHORT_RUNS = ("--dynamic-config-value", "limit.historyCount.suggestContinueAsNew=60")


@pytest.mark.slow
async def test_resting_orders_keep_their_places_across_continue_as_new_and_a_killed_worker(tmp_path):
    async with cluster_in(tmp_path / "data", "2026-03-03 12:30+03:00", answer_timeout_seconds=100) as cluster:
        await cluster.start_temporal(*SHORT_RUNS)
        worker, _ = await asyncio.gather(cluster.start_worker(), cluster.start_api())
        await cluster.admit("moex", "A", "S")
        await cluster.must("staff", f"{MARKET}/members/A/deposits", {"ref": "d", "amount": str(10**12)})
        await cluster.must("staff", f"{MARKET}/members/S/deposits", {"ref": "d", "amount": "10000", "asset": "SBER"})
        # The worker's start has convened the day, before any order.
        assert (await cluster.request("GET", None, f"{MARKET}/trading-days")).json()["items"][0]["day"] == "2026-03-03"
        first_run = None
        for start in range(0, ORDERS, 500):
            bids = [
                {"ref": str(n), "side": "buy", "lots": 1, "price": f"{290 + n % PRICES // 100}.{n % 100:02}"}
                for n in range(start, start + 500)
            ]
            assert all(each["outcome"] == "accepted" for each in await cluster.must("A", f"{BOOK}/orders/bulk", bids))
            first_run = first_run or (await cluster.client.get_workflow_handle("moex/book/SBER.main-t-plus").describe())
        run = cluster.client.get_workflow_handle(first_run.id, run_id=first_run.run_id)
        assert (await run.describe()).status == WorkflowExecutionStatus.CONTINUED_AS_NEW

        worker.kill()
        await cluster.start_worker()
        at_each_price = ORDERS // PRICES
        await cluster.must("S", f"{BOOK}/orders", {"ref": "s", "side": "sell", "lots": at_each_price + 1})
        fills = (await cluster.request("GET", "A", f"{MARKET}/security-executions?limit=1000")).json()["items"]
        assert [int(each["order"]) for each in fills] == [*range(PRICES - 1, ORDERS, PRICES), PRICES - 2]
        depth = (await cluster.request("GET", "S", f"{BOOK}/depth")).json()
        assert [level["lots"] for level in depth["bids"]] == [at_each_price - 1] + [at_each_price] * 9
        deepest = await cluster.must("A", f"{BOOK}/cancellations", {"ref": "c", "order": "0"})
        assert deepest["result"]["status"] == "cancelled"
