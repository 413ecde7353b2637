"""Whoever a decision binds, stops or enriches is told of it."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from schemas.auction.registers import Agreement, Auction
from schemas.clearing.derivatives import DerivativeOrder, DerivativeTrade
from schemas.clearing.procedures import CloseOut, MarginCall
from schemas.lot_auction.deal import Deal
from schemas.lot_auction.registers import LotApplication, LotAuction
from schemas.members.sanctions import Violation
from schemas.messaging.notices import PUBLIC, STAFF, Notice
from schemas.money.charges import Charge
from schemas.securities.negotiation import NegotiatedOrder
from schemas.securities.offerings import OfferingBid
from schemas.securities.registers import Funded, SecurityOrder
from simulator.decided import Decided
from simulator.invariant import Broken, Invariant
from simulator.stage import MemoryStage

_PROMPTLY = timedelta(seconds=30)
_ABOUT_A_MEMBER = {
    **dict.fromkeys(("suspend", "reinstate", "terminate"), "admission"),
    **dict.fromkeys(("deposit", "pay_out", "refund_debt"), "funds"),
    **dict.fromkeys(("impose_penalty", "charge_interest"), "invoice"),
    **dict.fromkeys(("reverse_transfer", "correct_debt", "reverse_payment"), "correction"),
    **dict.fromkeys(("annul_violation", "annul_measure"), "correction"),
    "apply_measure": "warning fine suspension termination",
    "impose_ban": "suspension",
    "lift_ban": "suspension-ended",
}
"""Commands whose process is named for the member, and the topics that may tell of each."""
_ABOUT_THE_MARKET = {
    "halt": "halt",
    "resume": "resume",
    "suspend_auctions": "trading-suspended",
    "resume_auctions": "trading-resumes",
    "end_auction_day": "trading-ended",
    "call_discrete_auction": "discrete-auction",
}
_TOPICS = {
    **_ABOUT_A_MEMBER,
    **_ABOUT_THE_MARKET,
    "auction declined": "auction-declined auction-off",
    "auction cancelled": "auction-cancelled auction-off",
    "recall": "client-recalled",
    "auction failed": "auction-result",
    "agreement concluded": "auction-result",
    "lot auction ended": "auction-result",
    "violation": "violation",
    "charge": "invoice auction-result",
    "postpone, to an applicant": "auction-postponed",
    "cancel, to an applicant": "auction-off",
    "application rejected": "application-rejected",
    "deal awaiting_certificate": "certificate-issued sign-certificate",
    "deal registered": "agreement-registered",
    "deal cancelled": "deal-cancelled",
    "order removed": "orders-withdrawn",
    "order cancelled": "orders-cancelled",
    "margin call": "margin-call",
    "close-out": "close-out",
    "close-out, to staff": "default",
    "balancing trade": "balancing-trade",
    "termination trade": "set-off balancing-trade",
}
_FUNDED: tuple[type[Funded], ...] = (SecurityOrder, NegotiatedOrder, OfferingBid)


class Notices(Invariant):
    """It takes a notice on that topic within half a minute. The sender of a command has its answer, and needs none."""

    name = "every-affected-party-has-a-notice"
    clauses = {"namex": "2.16, 3.1.7, 6.4", "urb": "10.4, 11.1, 15.3", "moex": "1.16.2", "ncc": "24.3, 24.6, 25"}

    def __init__(self, stage: MemoryStage) -> None:
        super().__init__(stage)
        self._untold: list[tuple[datetime, str, str, Decided]] = []
        self._last_told: dict[tuple[str, str], datetime] = {}
        """By reader and topic."""
        self._recalled: set[str] = set()
        """Joint auctions whose clients have been told of the end in advance."""

    def after(self, decided: Decided) -> tuple[()]:
        self._last_told |= {(each.to, each.topic): decided.at for each in decided.new(Notice)}
        for reader, event in self._affected(decided):
            if reader != decided.by.name:
                self._untold.append((decided.at + _PROMPTLY, reader, event, decided))
        self._untold = [each for each in self._untold if not self._was_told(*each[:3])]
        return ()

    def _was_told(self, due: datetime, reader: str, event: str) -> bool:
        told = (self._last_told.get((reader, topic)) for topic in _TOPICS[event].split())
        return any(at and due - 2 * _PROMPTLY < at <= due for at in told)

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
        if decided.did == "recall":
            self._recalled.add(decided.process.name)
            yield from ((client, "recall") for client in self.rows(Auction, id=decided.process.name)[-1].clients)
        for auction in decided.became(Auction, "declined", "cancelled", "failed"):
            if auction.status != "cancelled" or auction.id not in self._recalled:
                yield from ((client, f"auction {auction.status}") for client in auction.clients or [auction.client])
        yield from ((charge.member, "charge") for charge in decided.new(Charge) if charge.amount)
        yield from ((violation.member, "violation") for violation in decided.new(Violation))
        for agreement in decided.new(Agreement):
            yield agreement.member, "agreement concluded"
        for sale in decided.became(LotAuction, "cancelled", "declined"):
            yield sale.initiator.broker, f"auction {sale.status}"
        for sale in decided.became(LotAuction, "accomplished"):
            yield sale.initiator.broker, "lot auction ended"
            for application in self.rows(LotApplication, auction=sale.id, status="admitted"):
                yield application.broker, "lot auction ended"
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
