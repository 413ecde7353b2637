"""`make bench`: prints a table, and writes build/bench.json."""

import json
import logging
import os
import platform
from pathlib import Path
from tempfile import TemporaryDirectory

import uvloop
from rich.console import Console
from rich.table import Table

from bench import bids, bulk
from bench.growth import tenfold_cost
from bench.matching import matching_vs_peer
from bench.measure import Result
from bench.rig import rigged
from bench.rules import rules_vs_zen

AT_LEAST = {
    "http_vs_unbatched": 30,
    "bulk_vs_empty": 0.4,
    "matching_vs_peer": 1,
    "rules_vs_zen": 5,
    "fast_path_vs_routing": 1.5,
}
AT_MOST = {"lone_bid_vs_empty": 1.25, "tenfold_cost": 12}
OUTPUT = Path("build/bench.json")


async def through_temporal(data: Path) -> list[Result]:
    async with rigged(data, "2026-03-02 10:30+03:00") as rig:
        await bids.prepare(rig)
        await bulk.prepare(rig)
        await rig.cluster.move_clock("2026-03-03 11:00+03:00")
        await rig.cluster.at_rest()
        measures = (bids.lone_bid_vs_empty, bids.http_vs_unbatched, bulk.bulk_vs_empty, bids.fast_path_vs_routing)
        return [await measure(rig) for measure in measures]


async def with_a_large_book(data: Path) -> float:
    """A venue of its own, so that the worker holds nothing else."""
    async with rigged(data, "2026-03-03 11:00+03:00") as rig:
        await bulk.prepare(rig)
        return await bulk.worker_megabytes(rig)


def main() -> None:
    logging.disable(logging.INFO)  # one of the peers turns it on
    with TemporaryDirectory() as data:
        results = uvloop.run(through_temporal(Path(data, "busy")))
        megabytes = uvloop.run(with_a_large_book(Path(data, "large")))
    results += [matching_vs_peer(), rules_vs_zen(), tenfold_cost()]

    table = Table("Key", "Ratio", "Target", "", "Tradehall", "Against")
    for result in results:
        least, most = AT_LEAST.get(result.key), AT_MOST.get(result.key)
        met = result.ratio >= least if least else result.ratio <= AT_MOST[result.key]
        target = f"≥ {least}" if least else f"≤ {most}"
        table.add_row(result.key, f"{result.ratio:.2f}", target, "met" if met else "missed", result.ours, result.theirs)
    details = {name: value for result in results for name, value in result.details.items()} | {"worker_mb": megabytes}
    Console(width=120).print(table, *(f"{name}: {value:.2f}" for name, value in details.items()), sep="\n")

    figures = {result.key: result.ratio for result in results} | details
    machine = f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}"
    OUTPUT.parent.mkdir(exist_ok=True)
    OUTPUT.write_text(
        json.dumps({name: round(value, 3) for name, value in figures.items()} | {"machine": machine}, indent=2)
    )


if __name__ == "__main__":
    main()
