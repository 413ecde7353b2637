"""What the members do in each market, on Friday 27 March 2026. Times are Moscow's; Kyiv is an hour behind."""

import asyncio
from itertools import count

import httpx

from tests.support.auctions import TERMS

NOTICE_DAY, DAY = "2026-03-20 11:00+03:00", "2026-03-27"
MEMBERS = [f"M{number}" for number in range(6)]
HOURS = range(11, 18)
"""Each of these hours has a commodity auction and a timber auction."""
LOTS = ["oak", "pine"]


class Members:
    """They send each command until it is answered, and remember the answer."""

    def __init__(self, cluster):
        self.cluster = cluster
        self.answered = {}
        """Each command's outcome and, if it was accepted, its journal entry, by sender and ref."""
        self.retries = 0
        self.hour = HOURS[0]
        self._refs = count()

    async def send(self, who, market, path, body):
        body = {"ref": f"chaos-{next(self._refs)}", **body}
        for _ in range(1500):
            try:
                response = await self.cluster.request("POST", who, f"/v1/markets/{market}{path}", json=body)
                if response.status_code != 503:
                    break
            except httpx.TransportError:
                pass
            self.retries += 1
            await asyncio.sleep(0.3)
        answer = response.json()
        assert response.is_success or answer["type"].endswith(":refused"), (path, body, answer)
        self.answered[who, body["ref"]] = (answer.get("outcome", "refused"), answer.get("entry"))
        return answer

    async def must(self, who, market, path, body):
        answer = await self.send(who, market, path, body)
        assert answer.get("outcome") == "accepted", (path, answer)

    async def prepare(self):
        for who in ("staff", "SELLER", *MEMBERS):
            self.cluster.key(who)
        await asyncio.gather(*map(self._join, ("namex", "urb", "moex", "ncc")))
        await asyncio.gather(*map(self._announce, HOURS))
        await self.cluster.move_clock("2026-03-26 12:00+03:00")
        await asyncio.gather(*(self._apply(member, hour) for member in MEMBERS[:3] for hour in HOURS))

    async def _join(self, market):
        await self.cluster.admit(market, "SELLER", *MEMBERS, client=True)
        for number, member in enumerate(MEMBERS if market != "namex" else ()):
            # Two clearing members are thinly funded, so that the pre-trade check has work to do.
            cash = 40_000 if market == "ncc" and number < 2 else 50_000_000
            await self.must("staff", market, f"/members/{member}/deposits", {"amount": cash})
            if market == "moex":
                await self.must("staff", market, f"/members/{member}/deposits", {"amount": 10**6, "asset": "SBER"})

    async def _announce(self, hour):
        session = {"date": DAY, "from": f"{hour}:00", "to": f"{hour}:30", "lots": 500}
        await self.must("SELLER", "namex", "/auctions", {"ref": f"at{hour}", **TERMS, **session})
        announcement = {
            "ref": f"at{hour}",
            "category": "untreated_timber",
            "side": "sell",
            "date": DAY,
            "from": f"{hour - 1}:00",
            "step": "1000",
            "region": "Zhytomyr",
            "delivery_from": DAY,
            "delivery_to": "2026-03-31",
            "lots": [
                {"ref": lot, "goods": lot, "quantity": 20, "unit_price": 5000, "warehouse": "Yard"} for lot in LOTS
            ],
        }
        await self.must("SELLER", "urb", "/lot-auctions", announcement)

    async def _apply(self, member, hour):
        await self.must(member, "urb", f"/lot-auctions/SELLER.at{hour}/applications", {"lots": LOTS})

    async def trade(self, market, chance, stop):
        """One of these runs for each market, twice over, until `stop` is set."""
        resting = []
        for turn in count():
            if stop.is_set():
                return
            who, side = chance.choice(MEMBERS), chance.choice(["buy", "sell"])
            if market == "namex":
                bid = {"lots": chance.randint(1, 3), "price": 14950 + 50 * chance.randint(0, 40)}
                await self.send(who, market, f"/auctions/SELLER.at{self.hour}/bids", bid)
            elif market == "urb":
                bid = {"lot": chance.choice(LOTS), "price": 100_000 + 1000 * (turn + chance.randint(0, 3))}
                await self.send(chance.choice(MEMBERS[:4]), market, f"/lot-auctions/SELLER.at{self.hour}/bids", bid)
            else:
                book = "/securities/SBER" if market == "moex" else "/clearing"
                if resting and chance.random() < 0.2:
                    who, ref = resting.pop(chance.randrange(len(resting)))
                    await self.send(who, market, f"{book}/cancellations", {"order": ref})
                    continue
                ticks = chance.randint(-5, 5)
                terms = (
                    {"price": str(300 + ticks)}
                    if market == "moex"
                    else {"instrument": "INDEX", "price": 110_000 + 10 * ticks}
                )
                answer = await self.send(
                    who, market, f"{book}/orders", {"side": side, "lots": chance.randint(1, 3), **terms}
                )
                resting.append((who, answer["ref"]))
            await asyncio.sleep(chance.random() * 0.3)
