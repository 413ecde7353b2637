"""Whoever a decision binds, stops or enriches is told of it."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from schemas.auction.registers import Agreement, Auction
from schemas.clearing.derivatives import DerivativeOrder, DerivativeTrade
from schemas.clearing.procedures import CloseOut, MarginCall
from schemas.lot_auction.deal import Deal
from schemas.lot_auction.registers import LotApplication, LotAuction
from schemas.messaging.notices import PUBLIC, STAFF, Duty, Notice
from schemas.money.charges import Charge
from schemas.securities.negotiation import NegotiatedOrder
from schemas.securities.offerings import OfferingBid
from schemas.securities.registers import Funded, SecurityOrder
from simulator.decided import Decided
from simulator.invariant import Broken, Invariant
from simulator.stage import MemoryStage

_PROMPTLY = timedelta(seconds=30)
_ABOUT_A_MEMBER = (
    *(
        "suspend",
        "reinstate",
        "terminate",
        "deposit",
        "pay_out",
        "apply_measure",
    ),
    *("record_violation", "impose_penalty", "impose_ban", "lift_ban", "charge_interest"),
    *("reverse_transfer", "correct_debt", "reverse_payment", "refund_debt", "annul_violation", "annul_measure"),
)
"""Commands whose process is named for the member."""
_ABOUT_THE_MARKET = (
    "halt",
    "resume",
    "suspend_auctions",
    "resume_auctions",
    "end_auction_day",
    "call_discrete_auction",
)
_FUNDED: tuple[type[Funded], ...] = (SecurityOrder, NegotiatedOrder, OfferingBid)


class Notices(Invariant):
    """Any notice or duty within half a minute will do. The sender of a command has its answer, and needs none."""

    name = "every-affected-party-has-a-notice"
    clauses = {"namex": "2.16, 3.1.7, 6.4", "urb": "10.4, 11.1, 15.3", "moex": "1.16.2", "ncc": "24.3, 24.6, 25"}

    def __init__(self, stage: MemoryStage) -> None:
        super().__init__(stage)
        self._untold: list[tuple[datetime, str, str, Decided]] = []
        self._last_told: dict[str, datetime] = {}

    def after(self, decided: Decided) -> tuple[()]:
        told = {each.to for each in decided.new(Notice)} | {each.member for each in decided.became(Duty, "open")}
        self._last_told |= dict.fromkeys(told, decided.at)
        for reader, event in self._affected(decided):
            if (
                reader != decided.by.name
                and decided.at - self._last_told.get(reader, decided.at - _PROMPTLY) >= _PROMPTLY
            ):
                self._untold.append((decided.at + _PROMPTLY, reader, event, decided))
        if told:
            self._untold = [each for each in self._untold if each[1] not in told or each[0] < decided.at]
        return ()

    def at_rest(self) -> Iterator[Broken]:
        for due, reader, event, decided in self._untold:
            if due < self.stage.now:
                yield Broken(event, f"{reader} was not told by {decided.process} at {self.stage.local(decided.at)}")
        self._untold = [each for each in self._untold if each[0] >= self.stage.now]

    def _affected(self, decided: Decided) -> Iterator[tuple[str, str]]:
        """Each reader, and what it must hear of."""
        if decided.did in _ABOUT_A_MEMBER:
            yield decided.process.name, str(decided.did)
        if decided.did in _ABOUT_THE_MARKET:
            yield PUBLIC, str(decided.did)
        for auction in decided.became(Auction, "declined", "cancelled", "failed"):
            yield from ((client, f"auction {auction.status}") for client in auction.clients or [auction.client])
        yield from ((charge.member, "charge") for charge in decided.new(Charge) if charge.amount)
        for agreement in decided.new(Agreement):
            yield agreement.member, "agreement concluded"
        for sale in decided.became(LotAuction, "cancelled", "declined"):
            yield sale.initiator.broker, f"auction {sale.status}"
        if decided.did in ("postpone", "cancel") and decided.by.role == "staff":
            for application in self.rows(LotApplication, auction=decided.process.name, status=("filed", "approved")):
                yield application.broker, f"{decided.did}, to an applicant"
        for application in decided.became(LotApplication, "rejected"):
            yield application.broker, "application rejected"
        for deal in decided.became(Deal, "awaiting_certificate", "registered", "cancelled"):
            yield from ((party.broker, f"deal {deal.status}") for party in (deal.buyer, deal.seller))
        if decided.did == "remove_orders":
            for kind in _FUNDED:
                yield from ((order.member, "order removed") for order in decided.became(kind, "withdrawn"))
        for order in decided.became(DerivativeOrder, "cancelled"):
            yield order.member, "order cancelled"
        for call in decided.new(MarginCall):
            yield call.member, "margin call"
        for close_out in decided.new(CloseOut):
            yield close_out.member, "close-out"
            yield STAFF, "close-out, to staff"
        for trade in decided.new(DerivativeTrade):
            if trade.kind in ("balancing", "termination"):
                yield trade.member, f"{trade.kind} trade"
