"""One auction with its lots and applications, as its machine remembers them."""

from collections.abc import Iterable
from datetime import datetime
from decimal import Decimal
from typing import Any

from sortedcontainers import SortedList

from engine.decision import Decision
from engine.members.standing import Occasion, Part, objections
from schemas.commands import Breach
from schemas.lot_auction.registers import AuctionLot, LotApplication, LotAuction, TradingParty
from schemas.values import opposite


class LotBook:
    """Each change is made to the memory and kept in the decision together."""

    def __init__(
        self, auction: LotAuction, lots: Iterable[AuctionLot], applications: Iterable[LotApplication] = ()
    ) -> None:
        self.auction = auction
        self.lots = {lot.ref: lot for lot in lots}
        self.applications = {application.member: application for application in applications}
        self.clocks: SortedList[tuple[datetime, str]] = SortedList(
            (lot.closes_at, lot.ref) for lot in self.lots.values() if lot.status == "open"
        )
        """The open lots, by when they close."""

    @property
    def hold(self) -> str:
        """The reason under which buyers' deposits are blocked."""
        return f"auction {self.auction.id}"

    def standing(self) -> list[LotApplication]:
        return [application for _, application in sorted(self.applications.items()) if application.stands]

    def objections_to(self, party: TradingParty, at: Occasion, decision: Decision) -> list[Breach]:
        auction = self.auction
        initiates = party.code == auction.initiator.code
        part = Part(party.code, auction.side if initiates else opposite(auction.side), initiates, party.broker)
        return objections(part, at, decision, lot_auction=auction)

    def led_by(self, code: str, status: str, but: str) -> int:
        return sum((lot.leader, lot.status) == (code, status) and lot.ref != but for lot in self.lots.values())

    def deposit_for(self, lots: Iterable[str]) -> Decimal:
        return sum((self.lots[ref].deposit for ref in lots), Decimal(0))

    def change(self, decision: Decision, **changes: Any) -> LotAuction:
        self.auction = decision.keep(self.auction.model_copy(update=changes))
        return self.auction

    def change_lot(self, ref: str, decision: Decision, **changes: Any) -> AuctionLot:
        before = self.lots[ref]
        lot = self.lots[ref] = decision.keep(before.model_copy(update=changes))
        self.clocks.discard((before.closes_at, ref))
        if lot.status == "open":
            self.clocks.add((lot.closes_at, ref))
        return lot

    def file(self, application: LotApplication, decision: Decision, **changes: Any) -> LotApplication:
        filed = self.applications[application.member] = decision.keep(application.model_copy(update=changes))
        return filed
