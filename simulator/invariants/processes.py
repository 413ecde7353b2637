"""Every decision is made, and nothing waits for ever."""

import traceback
from collections.abc import Iterator
from typing import Any

from schemas.auction.registers import Auction, Order
from schemas.clearing.procedures import ClearingSession, CloseOut, MarginCall, Porting
from schemas.lot_auction.deal import Deal
from schemas.lot_auction.registers import AuctionLot, LotAuction
from schemas.members.accreditation import Accreditation
from schemas.messaging.notices import Duty
from schemas.money.banking import BankPayment, Remittance
from schemas.process import ProcessId
from schemas.records import Key, Record
from schemas.securities.commands import LIVE
from schemas.securities.negotiation import NegotiatedOrder
from schemas.securities.offerings import Offering, OfferingBid
from schemas.securities.packages import OrderPackage
from schemas.securities.registers import SecurityOrder
from simulator.decided import Decided
from simulator.invariant import Broken, Invariant
from simulator.stage import MemoryStage

_UNFINISHED: dict[type[Record], dict[str, Any]] = {
    **{kind: {"status": ("scheduled", "open")} for kind in (Auction, LotAuction, AuctionLot)},
    **{kind: {"status": LIVE} for kind in (SecurityOrder, NegotiatedOrder, OfferingBid)},
    **{kind: {"ended_at": None} for kind in (Deal, ClearingSession, CloseOut)},
    Order: {"status": "live"},
    Accreditation: {"status": ("under_review", "awaiting_originals")},
    BankPayment: {"status": "unmatched"},
    Remittance: {"status": "ordered"},
    Offering: {"status": ("scheduled", "open", "awaiting cut-off")},
    OrderPackage: {"status": ("scheduled", "running")},
    MarginCall: {"status": "open"},
    Porting: {"status": ("awaiting_draft_consent", "awaiting_close", "awaiting_consent", "awaiting_transfer")},
}


class NoException(Invariant):
    """No command or deadline raises an exception."""

    name = "no-decision-fails"

    def after(self, decided: Decided) -> Iterator[Broken]:
        if decided.error:
            place = traceback.extract_tb(decided.error.__traceback__)[-1]
            text = f"{decided.process}, '{decided.answer.ref}': {decided.error!r} at line {place.lineno}"
            yield Broken(f"{type(decided.error).__name__} in {place.name}", text)


class Deadlines(Invariant):
    """The process that keeps an unfinished record has a deadline, or has given someone a duty."""

    name = "every-process-ends-or-has-a-deadline"
    clauses = {"namex": "3.5.7, 6.6", "urb": "3.10, 9.9, 11.5, 11.15", "moex": "1.8.7.2, 1.21", "ncc": "24.3, 25, 36"}

    def __init__(self, stage: MemoryStage) -> None:
        super().__init__(stage)
        self._writers: dict[tuple[type[Record], Key], ProcessId] = {}

    def after(self, decided: Decided) -> tuple[()]:
        for kind, changes in decided.changes.items():
            if kind in _UNFINISHED:
                self._writers.update(((kind, record.key()), decided.process) for _, record in changes)
        return ()

    def at_rest(self) -> Iterator[Broken]:
        for kind, unfinished in _UNFINISHED.items():
            for record in self.rows(kind, **unfinished):
                process = self._writers[kind, record.key()]
                if not self.stage.deadline_of(process) and not self.rows(Duty, process=str(process), status="open"):
                    status = vars(record)["status"]
                    yield Broken(f"{kind.register_name}: {status}", f"{process} is {status}, and waits for nothing")
