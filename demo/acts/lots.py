"""A seller offers lots of timber. Rivals bid on them, and sign for what they win."""

import asyncio
import random
from datetime import datetime, time, timedelta
from decimal import Decimal
from functools import partial
from itertools import cycle

from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat

from demo.traders import NAMES, NEWCOMER, RIVALS, SELLER, Act, Traders, new_ref
from engine.deal.signing import awaited, missing
from engine.lot_auction.bidding import next_price
from engine.lot_auction.rules import Categories, LotBidding
from engine.money.pricing import quarter_end
from schemas.auction.commands import auction_id
from schemas.lot_auction.commands import AnnounceLots, ApplyForLots, BidOnLot, LotTerms, lot_auction_process
from schemas.lot_auction.deal import Deal, SignAgreement, SignCertificate, deal_process
from schemas.lot_auction.registers import AuctionLot, LotAuction
from schemas.members.signatures import RegisterSigningCertificate, TrustIssuer, signatories_process
from schemas.money.banking import OpenDepositAccount, treasury_process
from venue.documents.deal_papers import filed_paper
from venue.signing import Identity, signature_of

_STEP = Decimal(1000)
_NOTICE_BUSINESS_DAYS = 5


class Lots(Act):
    process = "lot_auction"
    pause_seconds = 3

    def __init__(self, traders: Traders) -> None:
        super().__init__(traders)
        self._category, category = next(iter(traders.rules[Categories].listed.items()))
        self._goods = cycle(category.goods)
        self._identities: dict[str, Identity] = {}
        self._key_file = traders.backend.venue.settings.data / "signing-key.pem"
        self._left_alone = ""
        """An auction that ends soon, and whose first lot the newcomer wins, so that it has a deal to sign."""

    async def open(self) -> None:
        traders, now = self.traders, self.traders.local()
        long_before = self._announcing_time(now) - timedelta(days=1)
        await traders.admit_all(long_before)
        for serial, code in enumerate(NAMES, start=1):
            account = OpenDepositAccount(ref=f"demo-{code}", member=code, bank_account=f"DEMO{serial:016}")
            await traders.does(None, treasury_process(traders.market), account, long_before)
        await asyncio.gather(*(traders.deposit(code, {None: 50_000_000}, long_before) for code in NAMES))
        await self._give_keys(now)

        nearly_over = now - timedelta(minutes=traders.rules[LotBidding].main_minutes - 3)
        _, self._left_alone = await asyncio.gather(self._announce(now, 12), self._announce(nearly_over, 3))
        [first] = await traders.select(AuctionLot, auction=self._left_alone, number=1)
        await self._bid(NEWCOMER, first, first.starting_value)
        next_week = traders.rules.calendar.shifted(now.date(), _NOTICE_BUSINESS_DAYS)
        await self._announce(datetime.combine(next_week, time(11), now.tzinfo), 6, applied=False)

    async def step(self) -> None:
        await self._sign()
        held = await self.traders.select(LotAuction, status="open")
        lots = await self.traders.select(AuctionLot, auction=tuple(each.id for each in held), status="open")
        if len(lots) < 4:
            await self._announce(self.traders.local(), 12)
            return
        lot, rival = random.choice(lots), random.choice(RIVALS)
        price = next_price(next(each for each in held if each.id == lot.auction), lot)
        worth = lot.starting_value + _STEP * random.Random(f"{rival} {lot.auction} {lot.ref}").randint(4, 18)
        spared = lot.auction == self._left_alone and (lot.number == 1 or lot.bids > 0)
        if price is not None and price <= worth and lot.leader != rival and not spared:
            await self._bid(rival, lot, price)

    def invitation(self, address: str, key: str) -> str:
        return f"To sign a deal in {self.traders.market}, choose the key file {self._key_file}."

    def _announcing_time(self, start: datetime) -> datetime:
        calendar = self.traders.rules.calendar
        return calendar.moment(calendar.shifted(start.date(), -_NOTICE_BUSINESS_DAYS), time(10))

    async def _announce(self, start: datetime, lots: int, *, applied: bool = True) -> str:
        """The rules are not bent: the announcement and the applications are dated a week before."""
        terms = [
            LotTerms(
                ref=str(number),
                goods=next(self._goods),
                quantity=Decimal(random.randrange(20, 65, 5)),
                unit_price=Decimal(random.randrange(2400, 6000, 200)),
                warehouse=random.choice(["Upper yard", "Lower yard", "Rail siding"]),
            )
            for number in range(1, lots + 1)
        ]
        announcement = AnnounceLots(
            ref=new_ref("lots"),
            category=self._category,
            side="sell",
            date=start.date(),
            start=start.time().replace(microsecond=0),
            step=_STEP,
            region=random.choice(["Zhytomyr", "Volyn", "Rivne"]),
            delivery_from=start.date(),
            delivery_to=quarter_end(start.date()),
            lots=terms,
        )
        process = lot_auction_process(self.traders.market, auction_id(SELLER, announcement.ref))
        application = ApplyForLots(ref="demo", lots=[lot.ref for lot in terms])
        applications = [(code, application) for code in (*RIVALS, *[NEWCOMER] * applied)]
        await self.traders.do_together(process, [(SELLER, announcement), *applications], self._announcing_time(start))
        return process.name

    async def _bid(self, who: str, lot: AuctionLot, price: Decimal) -> None:
        bid = BidOnLot(ref=new_ref("bid"), lot=lot.ref, price=price)
        await self.traders.tries(who, lot_auction_process(lot.market, lot.auction), bid)

    async def _give_keys(self, now: datetime) -> None:
        made = partial(Identity.made, valid_from=now - timedelta(days=1), valid_until=now + timedelta(days=365))
        issuer = made("Demo authority")
        self._identities = {code: made(name, issuer=issuer) for code, name in NAMES.items()}
        registrations = [
            (code, RegisterSigningCertificate(ref=new_ref("key"), certificate=identity.pem))
            for code, identity in self._identities.items()
        ]
        trust = TrustIssuer(ref=new_ref("issuer"), certificate=issuer.pem)
        await self.traders.do_together(signatories_process(self.traders.market), [(None, trust), *registrations])
        self._key_file.touch(mode=0o600)
        self._key_file.write_bytes(
            self._identities[NEWCOMER].key.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, NoEncryption())
        )

    async def _sign(self) -> None:
        """One signature that a simulated member owes, if any does."""
        for deal in await self.traders.select(
            Deal, status=("awaiting_certificate", "awaiting_agreement"), date=self.traders.local().date()
        ):
            paper = awaited(deal)
            assert paper
            for code in {party.code for party in missing(deal, paper).values()} & {SELLER, *RIVALS}:
                file = await asyncio.to_thread(filed_paper, self.traders.backend.venue, deal, paper)
                kind = SignCertificate if paper == "certificate" else SignAgreement
                signature = signature_of(file.content, self._identities[code].key)
                signing = kind(ref=new_ref("sign"), document=file.sha256, signature=signature)
                await self.traders.tries(code, deal_process(deal.market, deal.id), signing)
                return


ACT = Lots
