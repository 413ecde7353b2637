"""Orders through the bulk route into a book, against the same batches through an update and an empty activity."""

import json
from contextlib import closing
from time import perf_counter
from typing import Any

from bench.baseline import Empty
from bench.matching import flow
from bench.measure import Result, middle_round, p99
from bench.rig import Rig
from schemas.process import MOST_COMMANDS_PER_BATCH

BOOK = "/v1/markets/moex/securities/{}/orders/bulk"
BATCHES, ROUNDS, RESTING = 10, 3, 100_000
BUYER, SELLER = "BUYER", "SELLER"


async def prepare(rig: Rig) -> None:
    await rig.cluster.admit("moex", BUYER, SELLER)
    for member, asset in ((BUYER, None), (SELLER, "SBER"), (SELLER, "GAZP")):
        deposit = {"ref": asset or "cash", "amount": 10**14, "asset": asset}
        await rig.cluster.must("staff", f"/v1/markets/moex/members/{member}/deposits", deposit)


def _batches() -> list[tuple[str, list[dict[str, Any]]]]:
    """The matching benchmark's orders. A bulk request is one member's, so the buyer and the seller take turns."""
    sides: dict[bool, list[dict[str, Any]]] = {True: [], False: []}
    for name, buys, ticks, lots in flow():
        sides[buys].append(
            {"ref": name, "side": "buy" if buys else "sell", "lots": lots, "price": f"{200 + ticks / 100:.2f}"}
        )
    size = MOST_COMMANDS_PER_BATCH
    return [
        (member, sides[member == BUYER][start : start + size])
        for start in range(0, ROUNDS * BATCHES // 2 * size, size)
        for member in (BUYER, SELLER)
    ]


async def bulk_vs_empty(rig: Rig) -> Result:
    batches, rounds, latencies = _batches(), [], []
    with closing(await rig.connection(BUYER)) as buyer, closing(await rig.connection(SELLER)) as seller:
        for start in range(0, len(batches), BATCHES):
            workflow, ours, theirs = await rig.baseline(), 0.0, 0.0
            for member, orders in batches[start : start + BATCHES]:
                began = perf_counter()
                answers = await (buyer if member == BUYER else seller).post(BOOK.format("SBER"), orders)
                between = perf_counter()
                await workflow.execute_update(Empty.take, orders)
                ours, theirs = ours + between - began, theirs + perf_counter() - between
                latencies.append(between - began)
                _need_accepted(answers)
            rounds.append((BATCHES * MOST_COMMANDS_PER_BATCH / ours, BATCHES * MOST_COMMANDS_PER_BATCH / theirs))
    ours, theirs = middle_round(rounds)
    details = {"bulk_p99_ms": p99(latencies) * 1000}
    return Result("bulk_vs_empty", ours / theirs, f"{ours:,.0f} orders/s", f"{theirs:,.0f} orders/s", details)


async def worker_megabytes(rig: Rig) -> float:
    """The worker's resident memory once a book has 100,000 resting orders."""
    with closing(await rig.connection(BUYER)) as buyer:
        for start in range(0, RESTING, MOST_COMMANDS_PER_BATCH):
            numbers = range(start, start + MOST_COMMANDS_PER_BATCH)
            orders = [
                {"ref": f"r{n}", "side": "buy", "lots": 1, "price": f"{120 + n % 1000 / 100:.2f}"} for n in numbers
            ]
            _need_accepted(await buyer.post(BOOK.format("GAZP"), orders))
    return rig.worker.memory_info().rss / 1e6


def _need_accepted(answers: bytes) -> None:
    for answer in json.loads(answers):
        assert answer["outcome"] == "accepted", answer
