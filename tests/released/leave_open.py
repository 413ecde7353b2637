"""Run by 0.1.0: trades on the real Temporal server, and stops with something of each kind in the middle.

`python leave_open.py DATA RULES`. It is Friday 27 March 2026, 14:15 in Moscow, when it ends.
"""

import asyncio
import sys
from pathlib import Path

from tests.support.auctions import TERMS
from tests.support.cluster import cluster_in
from tests.support.lots import terms

DAY = "2026-03-27"
FUTURE = {"instrument": "INDEX", "lots": 5, "price": "110000"}


async def trade(data, rules):
    async with cluster_in(data, "2026-03-20 11:00+03:00", rules=rules) as cluster:
        await cluster.start_temporal()
        await cluster.start_in_process()

        async def must(who, market, path, **body):
            await cluster.must(who, f"/v1/markets/{market}{path}", {"ref": path.replace("/", ".")[1:], **body})

        async def at(moment):
            await cluster.at_rest()
            await cluster.move_clock(f"{moment}+03:00")
            await cluster.at_rest()

        await cluster.admit("namex", "AGRO", "B1", "B2", client=True)
        await cluster.admit("urb", "FOREST", "MILL")
        await cluster.admit("moex", "B1", "B2")
        await cluster.admit("ncc", "LONG", "SHORT", "BROKER", "OWNER")
        for market, member, amount in (
            *(("urb", "MILL", 1000), ("moex", "B1", 10**6), ("ncc", "LONG", 61000), ("ncc", "SHORT", 10**6)),
        ):
            await must("staff", market, f"/members/{member}/deposits", amount=amount)
        await must("staff", "moex", "/members/B2/deposits", amount=1000, asset="SBER")
        await must(
            "AGRO", "namex", "/auctions", **TERMS | {"ref": "wheat", "date": DAY, "from": "14:10", "to": "14:40"}
        )
        await must("FOREST", "urb", "/lot-auctions", **terms(date=DAY, delivery_from=DAY, delivery_to="2026-03-31"))
        await must("MILL", "urb", "/lot-auctions/FOREST.may/applications", lots=["a"])

        await at(f"{DAY} 11:01")
        await must("MILL", "urb", "/lot-auctions/FOREST.may/bids", lot="a", price="21000")
        await must("B1", "moex", "/securities/SBER/orders", side="buy", lots=1, price="300")
        await must("SHORT", "ncc", "/clearing/orders", **FUTURE | {"side": "sell", "lots": 10})
        await must("LONG", "ncc", "/clearing/orders", **FUTURE, side="buy")
        await must("staff", "ncc", "/clearing/owners", owner="OWNER")
        await must("BROKER", "ncc", "/clearing/clusters", cluster="BR01", type="segregated", owner="OWNER")
        await must("OWNER", "ncc", "/clearing/owner-signatures", cluster="BR01")
        await must("staff", "ncc", "/clearing/collateral", section="BR01000", amount=200_000)
        await must("BROKER", "ncc", "/clearing/orders", **FUTURE, side="buy", section="BR01000")
        await must("staff", "ncc", "/members/BROKER/suspension", reason="Its licence is withdrawn")
        await must("staff", "ncc", "/clearing/settlement-prices", instrument="INDEX", price="108000")

        await at(f"{DAY} 14:15")
        await must("B1", "namex", "/auctions/AGRO.wheat/bids", lots=10, price="15050")
        await cluster.at_rest()


if __name__ == "__main__":
    asyncio.run(trade(*map(Path, sys.argv[1:])))
