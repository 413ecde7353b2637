import asyncio
import json

import pytest

from schemas.auction.registers import Agreement, Order
from store.registers import StoredRegisters
from tests.support.auctions import EVE, SALE, TERMS
from tests.support.books import assert_books_agree
from tests.support.cluster import cluster_in, tolerant_of_outages
from tests.support.hall import opened
from venue.servers import free_port

MARKET = "/v1/markets/namex"
MEMBERS = [f"M{number}" for number in range(12)]


def bids_of(number):
    """Three each, of which the last breaks 3.4.6. No two prices are equal, so arrival order decides nothing."""
    price = 15000 + 50 * number
    return [
        {"ref": "first", "lots": 6, "price": str(price)},
        {"ref": "better", "lots": 7, "price": str(price + 1000), "improves": "first"},
        {"ref": "too-much", "lots": 14, "price": str(price)},
    ]


def results(venue):
    with venue.database.reading() as session:
        registers = StoredRegisters(session)
        return (
            sorted(
                (each.member, each.ref, each.status, each.balance_lots) for each in registers.select(Order, side="buy")
            ),
            [(each.id, each.member, each.lots, each.price, each.fee) for each in registers.select(Agreement)],
        )


@pytest.mark.slow
async def test_two_apis_and_two_workers_on_postgresql_give_the_results_of_one(tmp_path, postgres_url, own_rules):
    rules, proposal = tolerant_of_outages(own_rules), {"ref": "wheat", **TERMS, "lots": 20}
    async with opened(tmp_path / "one", "namex", EVE, rules=rules) as hall:
        await hall.admit("AGRO", *MEMBERS, client=True)
        await hall.post("AGRO", "/auctions", proposal)
        await hall.at("2026-03-03 11:01")
        for number, member in enumerate(MEMBERS):
            await hall.post(member, f"{SALE}/bids/bulk", bids_of(number))
        await hall.at("2026-03-03 11:31")
        alone = results(hall.venue)
    assert [(member, lots) for _, member, lots, *_ in alone[1][::2]] == [("M11", 7), ("M10", 7), ("M9", 6)]

    shared = {"database_url": postgres_url, "rules": rules, "own_queues": "namex", "log_format": "json"}
    async with cluster_in(tmp_path / "many", f"{EVE}+03:00", **shared) as cluster:
        await cluster.start_temporal()
        metrics = [free_port(), free_port()]
        *_, api = await asyncio.gather(
            cluster.start_worker(worker_metrics_port=metrics[0]),
            cluster.start_worker(worker_metrics_port=metrics[1], worker_queues="tradehall-namex"),
            cluster.start_api(log_level="INFO"),
            cluster.start_api(log_level="INFO"),
        )
        await cluster.admit("namex", "AGRO", *MEMBERS, client=True)
        await cluster.must("AGRO", f"{MARKET}/auctions", proposal)
        await cluster.move_clock("2026-03-03 11:01+03:00")

        async def bidder(number, member):
            for bid, status in zip(bids_of(number), (201, 201, 422), strict=True):
                # Each bid goes to both APIs at once, as an impatient retry would.
                one, other = await asyncio.gather(
                    *(cluster.post(member, f"{MARKET}{SALE}/bids", bid, n) for n in (0, 1))
                )
                assert (one.status_code, one.json()) == (status, other.json())

        await asyncio.gather(*(bidder(number, member) for number, member in enumerate(MEMBERS)))
        await cluster.move_clock("2026-03-03 11:31+03:00")
        await cluster.post("M0", f"{MARKET}{SALE}/bids", {"ref": "late", "lots": 1, "price": "15000"})
        assert results(cluster.venue) == alone
        assert_books_agree(cluster.venue)

        described = await cluster.client.get_workflow_handle("namex/auction/AGRO.wheat").describe()
        assert described.task_queue == "tradehall-namex"
        for port in metrics:
            assert (
                'tradehall_decisions_total{kind="' in (await cluster.http.get(f"http://127.0.0.1:{port}/metrics")).text
            )
        timed = (await cluster.request("GET", None, "/metrics")).text
        assert 'route="/v1/markets/{market}/auctions/{auction}/bids",status="422"} ' in timed
        logged = [json.loads(line) for line in api.log.read_text().splitlines() if line.startswith("{")]
        assert {line["status"] for line in logged if line.get("route", "").endswith("/bids")} == {201, 422}
        assert not any(key in api.log.read_text() for key in cluster.keys.values())
