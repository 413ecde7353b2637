"""No more is traded than was offered or ordered, and on no other terms."""

from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from schemas.auction.registers import Agreement, Auction
from schemas.clearing.derivatives import DerivativePosition, DerivativeTrade
from schemas.lot_auction.registers import AuctionLot, LotAuction
from schemas.securities.offerings import Offering
from schemas.securities.registers import Execution
from simulator.decided import Decided
from simulator.invariant import Broken, Invariant
from simulator.stage import MemoryStage

_Order = tuple[str, str, str | None]
"""Its process, member and ref."""


class SoldOnce(Invariant):
    """An auction sells no more than its lots or its registry paper, a lot has one buyer, and long equals short."""

    name = "nothing-is-sold-twice"
    clauses = {"namex": "3.1.1, 3.6", "urb": "6.1, 6.7", "moex": "1.8.7", "ncc": "16"}

    def __init__(self, stage: MemoryStage) -> None:
        super().__init__(stage)
        self._papers: dict[str, Decimal] = {}
        self._sold_lots: set[tuple[str, str]] = set()
        self._open_interest: Counter[str] = Counter()

    def after(self, decided: Decided) -> Iterator[Broken]:
        if decided.did in ("propose", "amend") and (papers := decided.fields.get("papers")):
            self._papers[decided.process.name] = sum(
                (Decimal(each.get("quantity", 0)) for each in papers.values()), Decimal(0)
            )
        for auction in decided.became(Auction, "accomplished"):
            sales = self.rows(Agreement, auction=auction.id, session=auction.session, side="sell")
            if (lots := sum(each.lots for each in sales)) > auction.lots:
                yield Broken("beyond an auction's lots", f"{auction.id} sold {lots} of {auction.lots}")
            if (shown := self._papers.get(auction.id)) and lots * auction.lot_size > shown:
                yield Broken("beyond the registry's paper", f"{auction.id} sold {lots * auction.lot_size} of {shown}")
        for lot in decided.became(AuctionLot, "accomplished"):
            first = lot.auction
            while earlier := self.row(LotAuction, first).repeats:
                first = earlier
            if (first, lot.ref) in self._sold_lots:
                yield Broken("a repeated lot", f"Lot {lot.ref} of {first} is sold again in {lot.auction}")
            self._sold_lots.add((first, lot.ref))
        if decided.process.kind == "offering" and decided.changed(Execution):
            offering = self.row(Offering, decided.process.name)
            lots = sum(each.lots for each in self.rows(Execution, process=str(decided.process), side="buy"))
            if lots > offering.lots:
                yield Broken("beyond an offering's lots", f"{offering.id} filled {lots} of {offering.lots}")
        for before, position in decided.changed(DerivativePosition):
            self._open_interest[position.instrument] += position.lots - (before.lots if before else 0)

    def at_rest(self) -> Iterator[Broken]:
        for instrument, excess in self._open_interest.items():
            if excess:
                yield Broken("long is not short", f"Long exceeds short by {excess} in {instrument}")


class OrderTerms(Invariant):
    """An order trades within its lots and its price, not after its cancellation, and whole if it asks for that."""

    name = "orders-keep-their-terms"
    clauses = {"moex": "1.2.5, 1.2.6.1", "ncc": "13.6"}

    def __init__(self, stage: MemoryStage) -> None:
        super().__init__(stage)
        self._terms: dict[_Order, dict[str, Any]] = {}
        self._left: Counter[_Order] = Counter()

    def after(self, decided: Decided) -> Iterator[Broken]:
        process, fields = decided.process.name, decided.fields
        order: _Order
        if decided.did == "order" and "lots" in fields:
            order = process, decided.by.name, decided.answer.ref
            self._terms[order], self._left[order] = fields, fields["lots"]
        elif decided.did in ("cancel", "reduce") and "order" in fields:
            order = process, decided.by.name, fields["order"]
            self._left[order] -= fields.get("by", self._left[order])
        fills = [((process, each.member, each.order), each) for each in decided.new(Execution)]
        trades = [((process, each.member, each.order_ref), each) for each in decided.new(DerivativeTrade)]
        known: list[tuple[_Order, Execution | DerivativeTrade]] = [*fills, *trades]
        known = [(order, fill) for order, fill in known if order in self._terms]
        for order, fill in known:
            self._left[order] -= fill.lots
        for order, fill in known:
            terms, text = self._terms[order], f"{order[2]} of {fill.member} traded {fill.lots} at {fill.price}"
            if self._left[order] < 0:
                yield Broken("beyond its lots", text)
            if self._left[order] > 0 and terms.get("balance") == "fill_or_kill":
                yield Broken("fill-or-kill in part", text)
            if "price" in terms and (fill.price - Decimal(terms["price"])) * (1 if fill.side == "buy" else -1) > 0:
                yield Broken("beyond its price", text)
