"""Auctions of unlike lots, and the deals that come of them."""

import asyncio
import hashlib
from dataclasses import replace
from datetime import time, timedelta
from functools import partial
from typing import Any, Literal

from engine.lot_auction.rules import Announcements, Categories
from engine.money.pricing import quarter_end
from engine.rules.documents import suggest
from scenarios.dialect import Commands, Dialect, Verb
from scenarios.file import Scenario, Step
from scenarios.stage import STAFF, Stage
from schemas.auction.commands import auction_id
from schemas.commands import Actor, Command
from schemas.lot_auction.commands import (
    AnnounceLots,
    ApplyForLots,
    ApproveSellers,
    BidOnLot,
    CancelLotAuction,
    PostponeLotAuction,
    ReportUnpaid,
    ResumeSession,
    SuspendSession,
    WithdrawApplication,
    WithdrawLotAuction,
    lot_auction_process,
)
from schemas.lot_auction.deal import (
    AllowPaper,
    Deal,
    DisposeOfDeposit,
    Paper,
    SignAgreement,
    Signatory,
    SignCertificate,
    deal_process,
)
from schemas.lot_auction.registers import AuctionLot, AveragePrice, LotApplication, LotAuction, LotBid, TradingParty
from schemas.members.admission import Member
from schemas.members.signatures import (
    RegisterSigningCertificate,
    RevokeCertificate,
    Signable,
    TrustIssuer,
    signatories_process,
)
from schemas.values import Code, Day, Model, plain
from store import files
from venue.documents.deal_papers import PDF, filed_paper, to_be_signed
from venue.signing import Identity, signature_of, signed

_DECIDED = "The board so decided"


class _Signing(Model):
    signs: Literal["certificate", "agreement", "nothing"] | None = None
    """What the runner signs, if not what the rules expect."""
    scan: bool | None = None
    """Whether it uploads a scan, if not as the rules expect."""


class _SigningRequest(Model):
    signs: Literal["application", "another", "nothing"] = "application"
    """What the runner signs."""


class _NewKey(Model):
    expires: Day | None = None
    trusted: bool = True
    for_signing: bool = True
    key_of: Code | None = None
    """Register that member's certificate instead of a new one."""
    made_out_to: Code | None = None
    """Whom the new certificate names, if not the sender."""


class _TradingDay(Model):
    date: Day


class LotAuctions(Dialect):
    needs = (Announcements,)

    def __init__(self, scenario: Scenario, stage: Stage) -> None:
        super().__init__(scenario, stage)
        self._announced: dict[str, str] = {}
        """Each auction's id, by its ref and by itself."""
        self._valid = (
            stage.now - timedelta(days=1),
            stage.now + (scenario.until - scenario.start) + timedelta(days=365),
        )
        self._issuer = Identity.made("Scenario authority", *self._valid)
        self._identities: dict[str, Identity] = {}

    async def prepare(self) -> None:
        register = signatories_process(self.stage.market)
        self.stage.send(register, STAFF, TrustIssuer(ref="scenario-issuer", certificate=self._issuer.pem))
        for actor in (STAFF, *(Actor(name=code, role="trading") for code in self.scenario.members)):
            identity = self._identities[actor.name] = Identity.made(actor.name, *self._valid, issuer=self._issuer)
            self.stage.send(register, actor, RegisterSigningCertificate(ref="scenario", certificate=identity.pem))

    def verbs(self) -> dict[str, Verb]:
        plainly = (WithdrawLotAuction, WithdrawApplication, ApproveSellers, ReportUnpaid, BidOnLot)
        return {
            "announce": self._announce,
            "apply": self._apply,
            **{kind.do: partial(self._in_auction, kind) for kind in plainly},
            "postpone": partial(self._in_auction, PostponeLotAuction, reason=_DECIDED),
            **{kind.do: partial(self._in_auction, kind, reason=_DECIDED) for kind in (SuspendSession, ResumeSession)},
            "cancel": partial(self._in_auction, CancelLotAuction, reason=_DECIDED),
            "sign_certificate": partial(self._sign, "certificate"),
            "sign_agreement": partial(self._sign, "agreement"),
            **{kind.do: partial(self._in_deal, kind) for kind in (AllowPaper, DisposeOfDeposit)},
            "register_key": self._register_key,
            "revoke_key": self._revoke_key,
        }

    async def _announce(self, step: Step) -> Commands:
        day, category = step.only("date").read(_TradingDay).date, step.values.get("category")
        listed = self.stage.rules[Categories].listed.get(category) if isinstance(category, str) else None
        goods = next(iter(listed.goods)) if listed else "unlisted"
        if isinstance(lots := step.values.get("lots"), list) and all(isinstance(lot, dict) for lot in lots):
            filled = [{"goods": goods, "warehouse": "The seller's yard", **lot} for lot in lots]
            step = replace(step, values=step.values | {"lots": filled})
        delivery: dict[str, Any] = {"delivery_from": str(day), "delivery_to": str(quarter_end(day))}
        terms = step.command(AnnounceLots, without=("signs",), region="Kyiv", **delivery)
        if terms.repeats:
            terms = terms.model_copy(update={"repeats": self._announced.get(terms.repeats, terms.repeats)})
        auction = auction_id(step.actor, terms.ref)
        for name in (terms.ref, auction):
            if not step.refused or name not in self._announced:
                self._announced[name] = auction
        return self._with_signature(terms, auction, step)

    async def _apply(self, step: Step) -> Commands:
        return self._with_signature(step.command(ApplyForLots, without=("auction", "signs")), self._auction(step), step)

    def _with_signature(self, application: Signable, auction: str, step: Step) -> Commands:
        process, signs = lot_auction_process(self.stage.market, auction), step.only("signs").read(_SigningRequest).signs
        if signs != "nothing" and (identity := self._identities.get(step.actor)):
            application = signed(application, step.actor if signs == "application" else "", process, identity.key)
        return [(process, application)]

    async def _in_auction(self, kind: type[Command], step: Step, **defaults: Any) -> Commands:
        command = step.command(kind, without=("auction",), **defaults)
        return [(lot_auction_process(self.stage.market, self._auction(step)), command)]

    def _auction(self, step: Step) -> str:
        if (name := step.text("auction")) not in self._announced:
            step.reject(f"no earlier step announces '{name}'", suggest(name, self._announced))
        return self._announced[name]

    async def _deals(self, step: Step) -> list[Deal]:
        """The auction's deals that concern the sender, or only those `with` one member."""
        await self.stage.settle()
        with self.stage.registers() as registers:
            deals = registers.select(Deal, market=self.stage.market, auction=self._auction(step))
        members = {step.actor, step.text("with") if "with" in step.values else step.actor} - {STAFF.name}
        return [deal for deal in deals if members <= set(deal.concerns)]

    def _no_deal(self, step: Step, command: Command) -> Commands:
        """A changed rule may leave a step without its deal. It is then refused like any other."""
        return [(deal_process(self.stage.market, f"{self._auction(step)}:0"), command)]

    async def _in_deal(self, kind: type[Command], step: Step) -> Commands:
        command = step.command(kind, without=("auction", "with"), resolution=_DECIDED)
        commands: Commands = [(deal_process(deal.market, deal.id), command) for deal in await self._deals(step)]
        return commands or self._no_deal(step, command)

    async def _sign(self, paper: Paper, step: Step) -> Commands:
        how = step.read(_Signing, without=("auction", "with", "ref"))
        kind, deals = SignCertificate if paper == "certificate" else SignAgreement, await self._deals(step)
        command = partial(step.only("ref").read, kind, ref=f"step-{step.number}")
        # A seller with several buyers signs every agreement that is waiting, and leaves the other deals alone.
        unsigned = [deal for deal in deals if not _has_signed(step.actor, deal, paper)]
        deals = [deal for deal in unsigned if deal.status == f"awaiting_{paper}"] or unsigned or deals
        commands: Commands = [
            (
                deal_process(deal.market, deal.id),
                command(**await asyncio.to_thread(self._signed, deal, paper, step, how)),
            )
            for deal in deals
        ]
        return commands or self._no_deal(step, command(document="0" * 64))

    def _signed(self, deal: Deal, paper: Paper, step: Step, how: _Signing) -> dict[str, Any]:
        venue, identity = self.stage.venue, self._identities.get(step.actor)
        fields = dict(to_be_signed(venue, deal, paper))
        buys = step.actor in (deal.buyer.code, deal.buyer.broker)
        if paper == "agreement" and (deal.on_paper and buys if how.scan is None else how.scan):
            scan = filed_paper(venue, deal, paper).content
            with venue.database.writing() as session:
                name = files.upload_name(step.actor, hashlib.sha256(scan).hexdigest())
                fields["scan"] = files.keep(session, deal.market, name, PDF, scan).sha256
        with self.stage.registers() as registers:
            signer = registers.find(Member, deal.market, step.actor)
        signs = how.signs or ("nothing" if "scan" in fields or (signer and not signer.resident) else paper)
        if signs != "nothing" and identity:
            fields["signature"] = signature_of(filed_paper(venue, deal, signs).content, identity.key)
        return fields

    async def _register_key(self, step: Step) -> Commands:
        """Once it is accepted, the sender signs with the new key."""
        new = step.read(_NewKey)
        expires = self.stage.rules.calendar.moment(new.expires, time()) if new.expires else self._valid[1]
        issuer = self._issuer if new.trusted else Identity.made("Unknown authority", *self._valid)
        since = min(self._valid[0], expires)
        identity = Identity.made(
            new.made_out_to or step.actor, since, expires, issuer=issuer, for_signing=new.for_signing
        )
        identity = self._identities.get(new.key_of or "", identity)
        if not step.refused:
            self._identities[step.actor] = identity
        command = RegisterSigningCertificate(ref=f"step-{step.number}", certificate=identity.pem)
        return [(signatories_process(self.stage.market), command)]

    async def _revoke_key(self, step: Step) -> Commands:
        """`of` is a member, or `issuer`."""
        holder, known = (
            step.text("of") if "of" in step.values else step.actor,
            self._identities | {"issuer": self._issuer},
        )
        if holder not in known:
            step.reject(f"'{holder}' has no key", suggest(holder, known))
        command = step.command(RevokeCertificate, without=("of",), fingerprint=known[holder].fingerprint, reason="Lost")
        return [(signatories_process(self.stage.market), command)]

    def result(self) -> dict[str, Any]:
        market, local = self.stage.market, self.stage.local
        with self.stage.registers() as registers:
            auctions = {auction.id: auction for auction in registers.select(LotAuction, market=market)}
            lots = registers.select(AuctionLot, market=market)
            bids = registers.select(LotBid, market=market)
            applications = registers.select(LotApplication, market=market)
            deals = registers.select(Deal, market=market)
            averages = registers.select(AveragePrice, market=market)

        bids.sort(key=lambda bid: bid.price if auctions[bid.auction].side == "sell" else -bid.price)
        best_bids = {(bid.auction, bid.lot, bid.member): bid for bid in bids}

        def trade(lot: AuctionLot) -> dict[str, Any]:
            auction, bid = auctions[lot.auction], best_bids[lot.auction, lot.ref, str(lot.leader)]
            sides = [(bid.member, bid.ref), (auction.initiator.code, None)]
            (buyer, buy_order), (seller, sell_order) = sides if auction.side == "sell" else sides[::-1]
            return {
                "in": _ref(auction.id),
                "at": local(lot.closes_at),
                "lot": lot.ref,
                "lots": 1,
                "price": plain(lot.price or bid.price),
                **{"buyer": buyer, "seller": seller, "buy_order": buy_order, "sell_order": sell_order},
            }

        return {
            "auctions": [
                {
                    "ref": _ref(lot.auction),
                    "lot": lot.ref,
                    "date": str(auctions[lot.auction].date),
                    "status": lot.status,
                    "opening_price": plain(lot.starting_value),
                    "closed_at": local(lot.closes_at) if _has_closed(lot, auctions[lot.auction]) else None,
                    "reason": auctions[lot.auction].reason,
                }
                for lot in lots
            ],
            "trades": [trade(lot) for lot in lots if lot.status == "accomplished"],
            "applications": [
                {"in": _ref(each.auction), **each.model_dump(include={"member", "lots", "status", "reason"})}
                for each in applications
            ],
            "deals": [
                {"in": _ref(deal.auction), "buyer": deal.buyer.code, "seller": deal.seller.code}
                | {"lots": [lot.ref for lot in deal.lots], "ended_at": local(deal.ended_at)}
                | deal.model_dump(mode="json", include=_DEAL)
                for deal in deals
            ],
            "average_prices": [each.model_dump(mode="json", exclude={"market"}) for each in averages],
        }


_DEAL = {
    *("id", "status", "value", "vat", "agreement_price", "foreign_values", "foreign_prices"),
    *("commission", "deposit", "on_paper", "at_fault", "blocked", "withheld"),
}


def _has_signed(member: str, deal: Deal, paper: Paper) -> bool:
    parties: dict[Signatory, TradingParty] = {"buyer": deal.buyer, "seller": deal.seller}
    sides = [side for side, party in parties.items() if member in (party.code, party.broker)]
    return all(deal.signed(paper, side) for side in sides or ["exchange"])


def _has_closed(lot: AuctionLot, auction: LotAuction) -> bool:
    return lot.status != "open" and (auction.status == "open" or auction.closed_at is not None)


def _ref(auction: str) -> str:
    return auction.partition(".")[2]
