"""Real outages, on the real Temporal server and the real clock."""

import asyncio
from contextlib import AsyncExitStack

import pytest

from api.app import create_app
from schemas.auction.registers import Auction
from schemas.auction.suspensions import LastProbe
from schemas.records import Between
from store.registers import StoredRegisters
from tests.support.auctions import TERMS
from tests.support.books import assert_books_agree
from tests.support.cluster import cluster_in
from tests.support.programs import eventually
from venue.servers import LOOPBACK, http_server, listening
from worker import working

MARKET = "/v1/markets/namex"
TOLERANCE_SECONDS = 5


def impatient(rules):
    path = rules / "namex/2025-05-27/suspensions.yaml"
    text = path.read_text().replace("tolerance_seconds: 60", f"tolerance_seconds: {TOLERANCE_SECONDS}")
    path.write_text(text.replace("probe_every_seconds: 10", "probe_every_seconds: 1"))
    return rules


async def start_api(cluster, stack):
    listener = stack.enter_context(listening(LOOPBACK, 0, "the API"))
    await stack.enter_async_context(http_server(create_app(cluster.venue, cluster.client), listener))
    cluster.apis[:] = [f"http://{LOOPBACK}:{listener.getsockname()[1]}"]


async def found(cluster, kind, **where):
    def last():
        with cluster.venue.database.reading() as session:
            return StoredRegisters(session).last(kind, **where)

    return await asyncio.to_thread(eventually, last, 60)


@pytest.mark.slow
async def test_an_auction_fails_if_the_api_or_the_worker_is_down_for_too_long_and_not_otherwise(tmp_path, own_rules):
    async with (
        cluster_in(tmp_path / "data", "2026-03-02 10:00+03:00", rules=impatient(own_rules)) as cluster,
        AsyncExitStack() as worker,
        AsyncExitStack() as api,
    ):
        await cluster.start_temporal()
        await worker.enter_async_context(working(cluster.venue, cluster.client))
        await start_api(cluster, api)
        await cluster.admit("namex", "AGRO", "B1", client=True)
        times = {"sound": ("11:00", "11:30"), "api": ("12:00", "12:30"), "worker": ("13:00", "13:30")}
        for ref, (start, end) in times.items():
            terms = {**TERMS, "ref": ref, "from": start, "to": end, "min_bidders": 1}
            await cluster.must("AGRO", f"{MARKET}/auctions", terms)

        async def bid_in(ref):
            await cluster.move_clock(f"2026-03-03 {times[ref][0]}+03:00")
            await cluster.must("B1", f"{MARKET}/auctions/AGRO.{ref}/bids", {"ref": "a", "lots": 1, "price": "15000"})
            auction = await found(cluster, Auction, id=f"AGRO.{ref}", status="open")
            await found(cluster, LastProbe, at=Between(auction.opens_at))

        await bid_in("sound")
        await asyncio.sleep(TOLERANCE_SECONDS + 1.5)

        await bid_in("api")
        await found(cluster, Auction, id="AGRO.sound", status="accomplished")
        await api.aclose()
        # Found while the API is still down.
        failed = await found(cluster, Auction, id="AGRO.api", status="failed")
        assert failed.reason == "The trading system could not be reached for more than 5 seconds. (6.3)"
        await start_api(cluster, api)

        await bid_in("worker")
        await worker.aclose()
        await asyncio.sleep(TOLERANCE_SECONDS + 0.5)
        await worker.enter_async_context(working(cluster.venue, cluster.client))
        assert (await found(cluster, Auction, id="AGRO.worker", status="failed")).interrupted

        notices = (await cluster.request("GET", None, f"{MARKET}/notices")).json()["items"]
        assert [notice["topic"] for notice in notices] == ["auction-interrupted"] * 2
        agreements = (await cluster.request("GET", "B1", f"{MARKET}/registers/agreements")).json()["items"]
        assert [each["auction"] for each in agreements] == ["AGRO.sound"]
        await api.aclose()
        await worker.aclose()
        assert_books_agree(cluster.venue)
