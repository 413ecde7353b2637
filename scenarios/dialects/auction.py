"""Auctions of identical lots."""

from functools import partial
from typing import Any

from engine.auction.rules import Proposals
from engine.rules.documents import suggest
from scenarios.dialect import Commands, Dialect, Verb
from scenarios.file import Scenario, Step
from scenarios.stage import Stage
from schemas.auction.commands import (
    Amend,
    Bid,
    Confirm,
    ConfirmHoldings,
    Decline,
    Propose,
    Recall,
    SetLots,
    SetOpeningPrice,
    Withdraw,
    WithdrawBid,
    WithdrawSession,
    auction_id,
    auction_process,
)
from schemas.auction.registers import Agreement, Auction, Order, RefusedOrder
from schemas.commands import Command
from schemas.money.banking import SetOfficialRate, treasury_process
from schemas.process import ProcessId
from schemas.values import plain

_DELIVERY: dict[str, Any] = {"delivery_basis": "The seller's warehouse", "delivery_terms": "Within 30 days"}
_PLAIN = (Bid, WithdrawBid, Withdraw, Confirm, Recall, SetOpeningPrice, SetLots, WithdrawSession, ConfirmHoldings)


class Auctions(Dialect):
    needs = (Proposals,)

    def __init__(self, scenario: Scenario, stage: Stage) -> None:
        super().__init__(scenario, stage)
        self._proposed: dict[str, tuple[ProcessId, dict[str, Any]]] = {}
        """Each proposal's process and terms, by its ref and by the auction's id."""

    def verbs(self) -> dict[str, Verb]:
        return {
            "propose": self._propose,
            "amend": self._amend,
            "decline": partial(self._plain, Decline, reason="The exchange so decided"),
            SetOfficialRate.do: self._set_rate,
            **{kind.do: partial(self._plain, kind) for kind in _PLAIN},
        }

    async def _propose(self, step: Step) -> Commands:
        proposal = step.command(Propose, **_DELIVERY)
        process = auction_process(self.stage.market, auction_id(step.actor, proposal.ref))
        known = (process, proposal.model_dump(mode="json", exclude={"ref"}))
        for name in (proposal.ref, process.name):
            if not step.refused or name not in self._proposed:
                self._proposed[name] = known
        return [(process, proposal)]

    async def _amend(self, step: Step) -> Commands:
        """A step gives only the terms that change."""
        process, terms = self._named(step)
        if terms["series"]:
            await self.stage.settle()
            with self.stage.registers() as registers:
                if current := registers.last(Auction, market=process.market, id=process.name):
                    terms.update(current.model_dump(mode="json", include={"date", "opening_price"}))
        amendment = step.command(Amend, without=("auction",), **terms)
        if not step.refused:
            terms.update(amendment.model_dump(mode="json", exclude={"ref"}))
        return [(process, amendment)]

    async def _set_rate(self, step: Step) -> Commands:
        rate = step.command(SetOfficialRate, date=step.at.date())
        return [(treasury_process(self.stage.market), rate)]

    async def _plain(self, kind: type[Command], step: Step, **defaults: Any) -> Commands:
        return [(self._named(step)[0], step.command(kind, without=("auction",), **defaults))]

    def _named(self, step: Step) -> tuple[ProcessId, dict[str, Any]]:
        if (name := step.text("auction")) not in self._proposed:
            step.reject(f"no earlier step proposes '{name}'", suggest(name, self._proposed))
        return self._proposed[name]

    def result(self) -> dict[str, Any]:
        market, local = self.stage.market, self.stage.local
        with self.stage.registers() as registers:
            auctions = registers.select(Auction, market=market)
            orders = registers.select(Order, market=market)
            refusals = registers.select(RefusedOrder, market=market)
            purchases = registers.select(Agreement, market=market, side="buy")
            sales = registers.select(Agreement, market=market, side="sell")
        return {
            "auctions": [
                {
                    **auction.model_dump(mode="json", include={"session", "date", "status", "lots", "reason"}),
                    "opening_price": plain(auction.price_at_start or auction.opening_price),
                    "last_opening_price": plain(auction.opening_price),
                    "ref": _ref(auction.id),
                    "closed_at": local(auction.closed_at),
                }
                for auction in auctions
            ],
            "trades": [
                {
                    "in": _ref(bought.auction),
                    "at": local(bought.registered_at),
                    "buyer": bought.member,
                    "seller": sold.member,
                    "lots": bought.lots,
                    "price": plain(bought.price),
                    "value": plain(bought.value),
                    "currency": bought.currency,
                    "rate": plain(bought.rate),
                    "buy_order": bought.order_ref,
                    "sell_order": sold.order_ref,
                    "buyer_fee": plain(bought.fee),
                    "seller_fee": plain(sold.fee),
                }
                for bought, sold in zip(purchases, sales, strict=True)
            ],
            "orders": [
                {"in": _ref(order.auction), **order.model_dump(mode="json", include=_ORDER)} for order in orders
            ],
            "refused_orders": [
                {"in": _ref(order.auction), "member": order.member, "ref": order.ref}
                | {"clauses": [breach.clause for breach in order.breaches]}
                for order in refusals
            ],
        }


_ORDER = {"member", "ref", "side", "lots", "price", "status", "balance_lots", "annulment_reason"}


def _ref(auction: str) -> str:
    return auction.partition(".")[2]
