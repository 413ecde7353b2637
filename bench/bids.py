"""Bids over HTTP: many members at once, and one alone."""

import asyncio
from contextlib import closing
from time import perf_counter
from typing import Any

from bench.baseline import Empty
from bench.measure import Result, median_ms, middle_round, p99
from bench.rig import Rig
from tests.support.auctions import TERMS

MARKET = "/v1/markets/namex"
MEMBERS = [f"M{number}" for number in range(200)]
BIDS_EACH, BASELINE_BIDS, IN_FLIGHT, LONE_BIDS, ROUNDS = 50, 320, 8, 200, 3


async def prepare(rig: Rig) -> None:
    """Before the deadline for proposals."""
    await rig.cluster.admit("namex", "AGRO", *MEMBERS, client=True)
    for ref in ("lone", *(f"{name}-{number}" for name in ("crowd", "fast", "routed") for number in range(ROUNDS))):
        await rig.cluster.must("AGRO", f"{MARKET}/auctions", {"ref": ref, **TERMS, "to": "18:00", "lots": 1000})


def _bid(number: int) -> dict[str, Any]:
    return {"ref": f"bid-{number}", "lots": 1, "price": str(15000 + 50 * number)}


async def http_vs_unbatched(rig: Rig) -> Result:
    latencies: list[float] = []
    rounds = [(await _crowd(rig, f"crowd-{number}", latencies), await _unbatched(rig)) for number in range(ROUNDS)]
    ours, theirs = middle_round(rounds)
    details = {"crowd_median_ms": median_ms(latencies), "crowd_p99_ms": p99(latencies) * 1000}
    return Result("http_vs_unbatched", ours / theirs, f"{ours:,.0f} bids/s", f"{theirs:,.0f} bids/s", details)


async def fast_path_vs_routing(rig: Rig) -> Result:
    """By the API's own processor time. On shared cores, bids a second are bound by the worker and Temporal."""

    async def microseconds(auction: str, *, routed: bool) -> float:
        assert rig.api
        before = sum(rig.api.cpu_times()[:2])
        await _crowd(rig, auction, [], routed=routed)
        return (sum(rig.api.cpu_times()[:2]) - before) / (len(MEMBERS) * BIDS_EACH) * 1e6

    rounds = [
        (await microseconds(f"fast-{number}", routed=False), await microseconds(f"routed-{number}", routed=True))
        for number in range(ROUNDS)
    ]
    ours, theirs = middle_round(rounds)
    return Result("fast_path_vs_routing", theirs / ours, f"{ours:.0f} µs a bid", f"{theirs:.0f} µs", {})


async def _crowd(rig: Rig, auction: str, latencies: list[float], *, routed: bool = False) -> float:
    connections = [await rig.connection(member) for member in MEMBERS]
    for connection in connections if routed else ():
        connection.avoid_fast_path()

    async def member(index: int) -> None:
        with closing(connections[index]) as connection:
            for number in range(BIDS_EACH):
                sent = perf_counter()
                await connection.post(f"{MARKET}/auctions/AGRO.{auction}/bids", _bid(number))
                latencies.append(perf_counter() - sent)

    began = perf_counter()
    await asyncio.gather(*map(member, range(len(MEMBERS))))
    return len(MEMBERS) * BIDS_EACH / (perf_counter() - began)


async def _unbatched(rig: Rig) -> float:
    workflow = await rig.baseline()

    async def sender() -> None:
        for number in range(BASELINE_BIDS // IN_FLIGHT):
            await workflow.execute_update(Empty.take, _bid(number))

    began = perf_counter()
    await asyncio.gather(*(sender() for _ in range(IN_FLIGHT)))
    return BASELINE_BIDS / (perf_counter() - began)


async def lone_bid_vs_empty(rig: Rig) -> Result:
    workflow, ours, theirs = await rig.baseline(), [], []
    with closing(await rig.connection(MEMBERS[0])) as connection:
        for number in range(LONE_BIDS):
            began = perf_counter()
            await connection.post(f"{MARKET}/auctions/AGRO.lone/bids", _bid(number))
            between = perf_counter()
            await workflow.execute_update(Empty.take, _bid(number))
            ours.append(between - began)
            theirs.append(perf_counter() - between)
    mine, empty = median_ms(ours), median_ms(theirs)
    return Result(
        "lone_bid_vs_empty", mine / empty, f"{mine:.1f} ms", f"{empty:.1f} ms", {"lone_p99_ms": p99(ours) * 1000}
    )
