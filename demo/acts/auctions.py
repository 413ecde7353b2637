"""A client sells one commodity after another, and rivals outbid each other up to what it is worth to them."""

import json
import random
from datetime import timedelta
from decimal import Decimal
from itertools import cycle

from demo.traders import PLAYING_TIME, RIVALS, SELLER, Act, Traders, new_ref
from engine.auction.book import best_orders
from engine.auction.rules import BestOrders, Commodities, Proposals
from schemas.auction.commands import Bid, Prolongation, Propose, auction_id, auction_process
from schemas.auction.registers import Auction, Order

_OPENING_PRICE, _STEP, _LOTS = Decimal(15000), Decimal(50), 10
_SHORT = timedelta(minutes=5)


class Auctions(Act):
    process = "auction"
    pause_seconds = 4

    def __init__(self, traders: Traders) -> None:
        super().__init__(traders)
        listed = traders.rules[Commodities].listed
        self._commodities = cycle([code for code in listed if listed[code].unit == next(iter(listed.values())).unit])
        self._quiet = ""
        """A long auction in which the rivals bid once, so that the printed bid is good at any time."""

    async def open(self) -> None:
        await self.traders.admit_all()
        await self._contested(_SHORT)
        await self._contested(_SHORT / 2)
        self._quiet = await self._propose(PLAYING_TIME)
        await self._bid(RIVALS[0], self._quiet, 8, _OPENING_PRICE + _STEP)
        await self._propose(timedelta(minutes=30), business_days_ahead=2)

    async def step(self) -> None:
        held = await self.traders.select(Auction, status="open", client=SELLER, date=self.traders.local().date())
        contested = [auction for auction in held if auction.id.startswith(auction_id(SELLER, "demo-"))]
        if len(contested) < 2:
            return await self._contested(_SHORT)
        auction, rival = random.choice(contested), random.choice(RIVALS)
        live = await self.traders.select(Order, auction=auction.id, session=auction.session, status="live")
        own = next((order for order in live if order.member == rival), None)
        awards = best_orders(live, auction, self.traders.rules[BestOrders])
        if own and any(award.order == own and award.lots == own.lots for award in awards):
            return None
        price = min((award.order.price for award in awards), default=_OPENING_PRICE) + _STEP * random.randint(1, 2)
        worth = _OPENING_PRICE + _STEP * random.Random(f"{rival} {auction.id}").randint(20, 40)
        if price <= worth:
            await self._bid(rival, auction.id, own.lots if own else random.randint(4, 6), price, own)

    def invitation(self, address: str, key: str) -> str:
        bid = json.dumps({"ref": "first", "lots": 4, "price": str(_OPENING_PRICE + 2 * _STEP)})
        return (
            f"\nOr outbid {RIVALS[0]} through the API:\n\n"
            f"curl {address}/v1/markets/{self.traders.market}/auctions/{self._quiet}/bids"
            f" -H 'Authorization: Bearer {key}' -H 'Content-Type: application/json' -d '{bid}'\n"
        )

    async def _contested(self, lasting: timedelta) -> None:
        auction = await self._propose(lasting, word="demo")
        for steps, rival in enumerate(RIVALS[:2]):
            await self._bid(rival, auction, 6 - steps, _OPENING_PRICE + steps * _STEP)

    async def _propose(self, lasting: timedelta, business_days_ahead: int = 0, word: str | None = None) -> str:
        now, calendar, commodity = self.traders.local(), self.traders.rules.calendar, next(self._commodities)
        start = now.replace(microsecond=0)
        proposal = Propose(
            ref=new_ref(word or commodity),
            commodity=commodity,
            side="sell",
            date=calendar.shifted(start.date(), business_days_ahead),
            start=start.time(),
            end=(start + lasting).time(),
            lots=_LOTS,
            lot_size=Decimal(100),
            opening_price=_OPENING_PRICE,
            price_step=_STEP,
            delivery_basis="Novorossiysk, CPT",
            delivery_terms="Within 30 days",
            prolong=Prolongation(step_minutes=1, period_minutes=10),
        )
        process = auction_process(self.traders.market, auction_id(SELLER, proposal.ref))
        # The rules are not bent: the proposal is dated to its deadline.
        in_time = min(now, self.traders.rules[Proposals].deadline.counted_from(proposal.date, calendar))
        await self.traders.does(SELLER, process, proposal, in_time)
        return process.name

    async def _bid(self, rival: str, auction: str, lots: int, price: Decimal, own: Order | None = None) -> None:
        bid = Bid(ref=new_ref("bid"), lots=lots, price=price, improves=own.ref if own else None)
        await self.traders.tries(rival, auction_process(self.traders.market, auction), bid)


ACT = Auctions
