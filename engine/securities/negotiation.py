"""Negotiated orders in one security and mode: they trade when the other side names the same terms."""

from collections import defaultdict
from datetime import datetime
from decimal import Decimal
from typing import Any

from pydantic import BaseModel

from engine.decision import Decision, refuse
from engine.machine import Machine
from engine.members.standing import cited, objections
from engine.notices import notify
from engine.securities.blotter import Blotter, part_in, party_of, receipt
from engine.securities.facts import NegotiationFacts
from engine.securities.listing import Listing, listing_of
from engine.securities.modes import NegotiationPlan
from engine.securities.registration import Applicant, Application, identity_of, limits_today
from engine.securities.rules import NegotiatedOrders
from schemas.book import Cancel
from schemas.commands import Breach, Command
from schemas.messaging.notices import PUBLIC
from schemas.process import Deadline, ProcessId
from schemas.records import Registers
from schemas.securities.commands import OrderStatus, RemoveOrders
from schemas.securities.negotiation import Invite, Negotiate, NegotiatedKind, NegotiatedOrder, RejectOrder
from schemas.securities.registers import order_id
from schemas.values import opposite, plain


class Negotiation(Machine):
    kind = "negotiation"
    commands = (Negotiate, Invite, RejectOrder, Cancel, RemoveOrders)
    needs = (NegotiatedOrders,)
    deadline_steps = {"withdraw": "withdraw_open_orders"}

    def __init__(self, process: ProcessId) -> None:
        super().__init__(process)
        self.instrument, _, self.mode = process.name.partition(".")
        self.live: dict[str, NegotiatedOrder] = {}
        self._alike: defaultdict[tuple[Any, ...], dict[str, None]] = defaultdict(dict)
        """The live orders that have the same terms, earliest first."""

    def restore(self, registers: Registers) -> None:
        live = registers.select(NegotiatedOrder, market=self.process.market, board=self.process.name, status="active")
        for order in sorted(live, key=lambda order: order.number):
            self._note(order)

    @property
    def status(self) -> str:
        return "negotiating" if self.live else "idle"

    @property
    def pinned(self) -> bool:
        return bool(self.live)

    @property
    def labels(self) -> dict[str, str]:
        return {"Instrument": self.instrument}

    @property
    def deadline(self) -> Deadline | None:
        if first := next(iter(self.live.values()), None):
            return Deadline(name="withdraw", at=first.expires_at, summary="The orders that are left are withdrawn")
        return None

    def decide(self, command: Command, decision: Decision) -> BaseModel | None:
        code = command.settlement_code if isinstance(command, Negotiate | Invite) else None
        listing = listing_of(decision.rules, self.instrument, self.mode, decision.today, code)
        blotter, order = Blotter(decision, listing), None
        match command:
            case Negotiate() | Invite():
                order = self._place(command, listing, blotter, decision)
            case RejectOrder():
                self._reject(self._received(command.member, command.order, decision), blotter, decision)
            case Cancel():
                if (own := self.live.get(order_id(decision.by.name, command.order))) is None:
                    refuse("live-order", f"You have no live order {command.order} here.")
                order = self._end(own, "cancelled", None, blotter)
            case RemoveOrders():
                for each in [each for each in self.live.values() if each.member == command.member]:
                    self._end(each, "withdrawn", command.reason, blotter)
        blotter.post()
        return receipt(order) if order else None

    def expire(self, deadline: Deadline, decision: Decision) -> None:
        blotter = Blotter(decision, listing_of(decision.rules, self.instrument, self.mode, decision.today, None))
        for order in list(self.live.values()):
            self._end(order, "withdrawn", "The session ended.", blotter)
        blotter.post()

    def _place(
        self, command: Negotiate | Invite, listing: Listing, blotter: Blotter, decision: Decision
    ) -> NegotiatedOrder:
        if (plan := listing.mode.negotiation) is None:
            refuse("known-mode", f"The mode {self.mode} has no negotiated trades.")
        applicant = Applicant(decision, decision.by.name, command.client, command.account)
        binding = command if isinstance(command, Negotiate) else None
        needed = listing.cover(command.side, command.lots, command.price) if binding else Decimal(0)
        application = Application(listing, applicant, command.side, command.lots, command.price, None, needed)
        session_end = _session_end(plan, listing, decision.now)
        order = NegotiatedOrder(
            **application.filed(decision, command.ref), **_particulars(command), expires_at=session_end or decision.now
        )
        met, barred = self._met_by(order, plan, decision) if binding else ([], [])
        named = [code for code in (order.to, *order.only_for) if code not in (None, PUBLIC)]
        facts = NegotiationFacts(
            member=applicant.admission,
            kind=order.kind,
            kinds_taken=list(plan.takes),
            in_hours=session_end is not None,
            rests=binding is None or binding.balance == "enqueue",
            only_rests=plan.only_rests,
            addressees_admitted=all((each := decision.member(code)) and each.status == "admitted" for code in named),
            reference=order.reference,
            settlement_code=listing.settlement_code,
            client=applicant.particulars,
            meets_own=any(identity_of(order).conflicts(identity_of(other)) for other in met),
            meets_own_account=any(other.account == order.account for other in met),
        )
        broken = decision.broken(decision.rules[NegotiatedOrders].checks, facts)
        application.screen(decision, limits_today(decision, listing), broken)
        if session_end is None:
            refuse("mode-open", "The mode is closed.")
        if binding and binding.counters:
            countered = self._received(binding.to or "", binding.counters, decision)
            if countered not in met:
                self._reject(countered, blotter, decision)
        for other, breach in barred:
            if other.id in self.live:
                self._end(other, "withdrawn", cited(breach), blotter)

        order = self._trade(blotter.register(order), met, blotter)
        if order.status == "active" and not facts.rests:
            return blotter.end(order, "killed", "Nothing more could trade at once.")
        for code in named if order.status == "active" else ():
            what = f"{order.side} {order.left} lots of {order.instrument} at {plain(command.price)}"
            text = f"{order.member} offers to {what} in {self.mode}, as {order.ref}."
            notify(decision, code, topic=f"negotiated-{'order' if binding else 'quote'}", clause=plan.clause, text=text)
        return self._note(order)

    def _met_by(
        self, order: NegotiatedOrder, plan: NegotiationPlan, decision: Decision
    ) -> tuple[list[NegotiatedOrder], list[tuple[NegotiatedOrder, Breach]]]:
        """The orders that it trades with, and those in its way whose members have lost their standing."""
        met, barred, wanted = [], [], order.left
        for name in self._alike.get(_terms(order, mirrored=True), ()):
            other = self.live[name]
            if breaches := objections(part_in(other), "match", decision):
                barred.append((other, breaches[0]))
            elif order.kind == "open" or not plan.lots_must_match or other.left == order.left:
                met.append(other)
                if (wanted := wanted - other.left) <= 0:
                    break
        return met, barred

    def _trade(self, order: NegotiatedOrder, met: list[NegotiatedOrder], blotter: Blotter) -> NegotiatedOrder:
        for other in met:
            assert other.price is not None
            lots, price = min(order.left, other.left), other.price
            buy, sell = (order, other) if order.side == "buy" else (other, order)
            bill = blotter.trade(party_of(buy), party_of(sell), lots, price, order.side)
            self._note(blotter.fill(other, lots, price, bill))
            order = blotter.fill(order, lots, price, bill)
        return order

    def _received(self, member: str, ref: str, decision: Decision) -> NegotiatedOrder:
        order = self.live.get(order_id(member, ref))
        if order is None or order.to != decision.by.name:
            refuse("received-order", f"No live order {ref} from that member is addressed to you.")
        return order

    def _reject(self, order: NegotiatedOrder, blotter: Blotter, decision: Decision) -> None:
        self._end(order, "rejected", f"{decision.by.name} rejected it.", blotter)
        text = f"{decision.by.name} rejected your order {order.ref} in {order.instrument}."
        notify(
            decision, order.member, topic="order-rejected", clause=decision.rules[NegotiatedOrders].clause, text=text
        )

    def _end(
        self, order: NegotiatedOrder, status: OrderStatus, reason: str | None, blotter: Blotter
    ) -> NegotiatedOrder:
        return self._note(blotter.end(order, status, reason))

    def _note(self, order: NegotiatedOrder) -> NegotiatedOrder:
        terms = _terms(order)
        if order.status == "active":
            self.live[order.id], self._alike[terms][order.id] = order, None
        elif self.live.pop(order.id, None):
            del self._alike[terms][order.id]
            if not self._alike[terms]:
                del self._alike[terms]
        return order


def _particulars(command: Negotiate | Invite) -> dict[str, Any]:
    if isinstance(command, Invite):
        return {"kind": "quote", "to": PUBLIC, "only_for": sorted(set(command.to))}
    if command.open and command.to:
        refuse("open-or-addressed", "An open order is for everyone, so it names no member.")
    kind: NegotiatedKind = "open" if command.open else "addressed" if command.to else "anonymous"
    to = PUBLIC if command.open else command.to
    return {"kind": kind, "to": to, "reference": command.reference, "compensation": command.compensation}


def _terms(order: NegotiatedOrder, *, mirrored: bool = False) -> tuple[Any, ...]:
    """All that must agree but the lots. Mirrored, they are the terms of the order that it would trade with."""
    between = (order.member, order.to) if order.kind == "addressed" else ()
    side = opposite(order.side) if mirrored else order.side
    agreed = order.kind, order.price, order.reference, order.compensation, order.settlement_code
    return side, between[::-1] if mirrored else between, agreed


def _session_end(plan: NegotiationPlan, listing: Listing, now: datetime) -> datetime | None:
    """None outside the mode's hours."""
    if listing.rules.calendar.is_business_day(listing.day):
        for hours in (plan.hours, plan.evening if listing.security.evening else None):
            if hours and listing.moment(hours.start) <= now < listing.moment(hours.end):
                return listing.moment(hours.end)
    return None
