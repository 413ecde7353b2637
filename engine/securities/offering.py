"""One placement, redemption or exchange, from its announcement to the offeror's cut-off."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any, assert_never

from pydantic import BaseModel

from engine.decision import Decision, Refused, refuse
from engine.led import Due, LedMachine
from engine.members.standing import Part, barred_among, cited, objections
from engine.notices import discharge, impose, notify
from engine.securities.allotment import Award, allot
from engine.securities.announcement import announced
from engine.securities.blotter import Blotter, Party, part_in, party_of, receipt
from engine.securities.facts import AllotmentFacts, RetractionFacts, SubscriptionFacts
from engine.securities.listing import Listing, listing_of
from engine.securities.registration import Applicant, Application, identity_of, limits_today
from engine.securities.rules import DayPlan, Offerings
from schemas.book import Cancel
from schemas.commands import Breach, Command
from schemas.messaging.notices import PUBLIC
from schemas.process import ProcessId
from schemas.records import Registers
from schemas.securities.commands import RemoveOrders
from schemas.securities.negotiation import RejectOrder
from schemas.securities.offerings import (
    AcceptBid,
    CallOffOffering,
    CutOff,
    Offering,
    OfferingBid,
    OfferingMoment,
    OfferingStep,
    OpenPlacement,
    OpenRedemption,
    Subscribe,
    offering_process,
)
from schemas.securities.registers import Execution, order_id
from schemas.values import opposite

_CUT_OFF = "cut-off"
_RUNNING = ("scheduled", "open", "awaiting cut-off")


class OfferingMachine(LedMachine[OfferingMoment, OfferingStep]):
    kind = "offering"
    commands = (
        *(OpenPlacement, OpenRedemption, CallOffOffering, RemoveOrders),
        *(Subscribe, Cancel),
        *(CutOff, AcceptBid, RejectOrder),
    )
    needs = (Offerings,)
    steps = OfferingStep

    def __init__(self, process: ProcessId) -> None:
        super().__init__(process)
        self._offering: Offering | None = None
        self.bids: dict[str, OfferingBid] = {}
        """The live ones, earliest first."""

    def restore(self, registers: Registers) -> None:
        market, name = self.process.market, self.process.name
        self._offering = registers.find(Offering, market, name)
        live = registers.select(OfferingBid, market=market, board=name, status="active")
        self.bids = {bid.id: bid for bid in sorted(live, key=lambda bid: bid.number)}

    @property
    def offering(self) -> Offering:
        if self._offering is None:
            refuse("known-offering", f"There is no offering {self.process.name}.")
        return self._offering

    @property
    def status(self) -> str:
        return self._offering.status if self._offering else "refused"

    @property
    def pinned(self) -> bool:
        """From its announcement, as its terms are published then."""
        return self._offering is not None

    @property
    def labels(self) -> dict[str, str]:
        return {"Auction": self.process.name}

    def moments(self) -> Iterator[Due[OfferingMoment]]:
        if offering := self._offering:
            yield Due(OfferingMoment.START, offering.opens_at, "Bids begin")
            yield Due(OfferingMoment.END_OF_BIDS, offering.closes_at, "Bids end")
            yield Due(OfferingMoment.CUT_OFF_DUE, offering.cut_off_by, "The offeror's cut-off is due")

    def decide(self, command: Command, decision: Decision) -> BaseModel:
        if isinstance(command, OpenPlacement | OpenRedemption):
            if self._offering:
                refuse("new-offering", f"There is an offering {self.process.name} already.")
            self._offering = decision.keep(announced(command, decision))
            return self._offering
        listing = self._listing(decision)
        blotter, bid = Blotter(decision, listing), None
        match command:
            case Subscribe():
                bid = self._note(blotter.register(self._screened(command, listing, decision)))
            case Cancel():
                decision.enforce(decision.rules[Offerings].cancellation, RetractionFacts(self.offering))
                bid = self._note(blotter.end(self._bid(decision.by.name, command.order), "cancelled"))
            case CutOff():
                self._cut_off(command, listing, blotter, decision)
            case AcceptBid() | RejectOrder():
                self._answer_bid(command, listing, blotter, decision)
            case RemoveOrders():
                for each in [each for each in self.bids.values() if each.member == command.member]:
                    self._note(blotter.end(each, "withdrawn", command.reason))
            case CallOffOffering():
                if self.status not in _RUNNING:
                    refuse("running-offering", f"The offering has ended, as {self.status}.")
                self._close(blotter, decision, called_off=True)
        blotter.post()
        return receipt(bid) if bid else self.offering

    def take(self, step: OfferingStep, decision: Decision) -> Offering:
        offering, clause = self.offering, decision.rules[Offerings].clause
        offeror = Part(offering.offeror, offering.side, initiates=True)
        match step:
            case OfferingStep.OPEN_BIDDING if breaches := objections(offeror, "opening", decision):
                self._close(Blotter(decision, self._listing(decision)), decision, called_off=True)
                text = f"{offering.id} is called off. {breaches[0].message}"
                notify(decision, offering.offeror, topic="offering-ended", clause=breaches[0].clause, text=text)
            case OfferingStep.OPEN_BIDDING:
                self._update(decision, status="open")
            case OfferingStep.CLOSE_BIDDING if self.bids:
                self._update(decision, status="awaiting cut-off")
                text = f"Bids in {offering.id} have ended, and {len(self.bids)} stand. Fill them with your cut-off."
                impose(decision, offering.offeror, _CUT_OFF, due_at=offering.cut_off_by, clause=clause, text=text)
            case OfferingStep.CLOSE_BIDDING | OfferingStep.WITHDRAW_BIDS:
                blotter = Blotter(decision, self._listing(decision))
                discharge(decision, offering.offeror, _CUT_OFF, "lapsed")
                self._close(blotter, decision)
                blotter.post()
            case _:
                assert_never(step)
        return self.offering

    def _listing(self, decision: Decision) -> Listing:
        offering = self.offering
        return listing_of(decision.rules, offering.instrument, offering.mode, decision.today, offering.settlement_code)

    def _screened(self, command: Subscribe, listing: Listing, decision: Decision) -> OfferingBid:
        offering, side = self.offering, opposite(self.offering.side)
        applicant = Applicant(decision, decision.by.name, command.client, command.account)
        price = command.price if command.amount is not None else command.price or offering.price
        needed = command.amount
        if needed is None:
            needed = listing.cover(side, command.lots, price) or Decimal(0)
            if side == "buy" and decision.today < offering.last_date:
                # Interest accrues while the bid waits.
                needed += command.lots * listing.lot * (listing.most_accrued_interest() - listing.accrued_interest)
        value_bid = value_bought = Decimal(0)
        if offering.exchange_for:
            value_bid, value_bought = self._exchanged(offering.exchange_for, listing, decision)
            value_bid += listing.value(command.lots * listing.lot, price or Decimal(0))
        facts = SubscriptionFacts(
            offering=offering,
            bid=command,
            on_business_day=decision.rules.calendar.is_business_day(decision.today),
            for_offeror=offering.offeror in identity_of(applicant).avoids,
            value_bid=value_bid,
            value_bought=value_bought,
            in_hours=_in_hours(decision),
        )
        application = Application(listing, applicant, side, command.lots, price, command.amount, needed)
        broken = decision.broken(decision.rules[Offerings].bids, facts)
        application.screen(decision, limits_today(decision, listing), broken)
        if self.status != "open" or (price is None) == (command.amount is None):
            refuse("tradable", "A bid needs an open offering, and either a price or an amount.")
        return OfferingBid(**application.filed(decision, command.ref), rate=command.rate)

    def _exchanged(self, placement: str, listing: Listing, decision: Decision) -> tuple[Decimal, Decimal]:
        """The value that the sender has bid or sold here, and the value that it bought in the placement."""
        market, member = decision.market, decision.by.name
        own = decision.select(OfferingBid, market=market, member=member, board=self.process.name)
        bought = decision.select(
            Execution, market=market, process=str(offering_process(market, placement)), member=member
        )
        lots = [(bid.traded + bid.left * (bid.status == "active"), bid.price or Decimal(0)) for bid in own]
        value_bid = sum((listing.value(each * listing.lot, price) for each, price in lots), Decimal(0))
        return value_bid, sum((each.value for each in bought if each.side == "buy"), Decimal(0))

    def _cut_off(self, command: CutOff, listing: Listing, blotter: Blotter, decision: Decision) -> None:
        offering, plan = self.offering, listing.mode.offering
        assert plan
        lots = offering.lots - offering.filled_lots if command.lots is None else command.lots
        barred = barred_among(map(part_in, self.bids.values()), "match", decision)
        standing = [bid for bid in self.bids.values() if part_in(bid) not in barred]
        awards, average = allot(offering, standing, command, max(lots, 0), plan, listing, decision)
        self._fill(command, awards, lots, command.price, listing, blotter, decision)
        for bid in list(self.bids.values()):
            if breach := barred.get(part_in(bid)):
                self._note(blotter.end(bid, "withdrawn", cited(breach)))

        self._update(decision, cut_off_price=command.price, cut_off_rate=command.rate, average_price=average)
        self._close(blotter, decision)

    def _answer_bid(
        self, command: AcceptBid | RejectOrder, listing: Listing, blotter: Blotter, decision: Decision
    ) -> None:
        # First, so that the answer tells nobody but the offeror whether such a bid exists.
        decision.enforce(decision.rules[Offerings].allotment, self._allotment(decision, None, 1, faces_own=False))
        bid = self._bid(command.member, command.order)
        if isinstance(command, RejectOrder):
            self._note(blotter.end(bid, "rejected", f"{self.offering.offeror} rejected it."))
            return
        if breaches := objections(part_in(bid), "match", decision):
            raise Refused(breaches)

        lots = bid.left if command.lots is None else min(command.lots, bid.left)
        if bid.price is None:
            refuse("priced-bid", "A bid by amount is filled only by the cut-off.")
        self._fill(command, [Award(bid, lots, bid.price)], lots, bid.price, listing, blotter, decision)
        if self.offering.filled_lots >= self.offering.lots:
            self._close(blotter, decision)

    def _fill(
        self,
        command: CutOff | AcceptBid,
        awards: list[Award],
        lots: int,
        price: Decimal | None,
        listing: Listing,
        blotter: Blotter,
        decision: Decision,
    ) -> None:
        """The offeror's order is checked like any other, and trades with the awards."""
        side = self.offering.side
        offeror = Applicant(decision, decision.by.name, command.client, command.account)
        if offeror.member != self.offering.offeror:
            # A refusal must not tell another member what the bids come to.
            awards = []
        faces_own = any(identity_of(offeror).conflicts(identity_of(award.bid)) for award in awards)
        facts = self._allotment(decision, command if isinstance(command, CutOff) else None, lots, faces_own)
        broken: list[Breach] = decision.broken(decision.rules[Offerings].allotment, facts)
        needed = sum((listing.cover(side, each.lots, each.price) or Decimal(0) for each in awards), Decimal(0))
        application = Application(listing, offeror, side, lots, price, None, Decimal(0) if broken else needed)
        application.screen(decision, limits_today(decision, listing), broken)
        if self.status not in _RUNNING or offeror.member != self.offering.offeror:
            refuse("running-offering", "Only the offeror fills bids, and only until the offering has ended.")
        own = Party(offeror.member, offeror.account, offeror.client, command.ref)
        for bid, given, at in awards:
            buyer, seller = (own, party_of(bid)) if side == "buy" else (party_of(bid), own)
            self._note(blotter.fill(bid, given, at, blotter.trade(buyer, seller, given, at, side)))
        self._update(decision, filled_lots=self.offering.filled_lots + sum(award.lots for award in awards))

    def _allotment(self, decision: Decision, cut_off: CutOff | None, lots: int, faces_own: bool) -> AllotmentFacts:
        on_business_day = decision.rules.calendar.is_business_day(decision.today)
        return AllotmentFacts(
            decision.member(), self.offering, cut_off, on_business_day, lots, faces_own, _in_hours(decision)
        )

    def _close(self, blotter: Blotter, decision: Decision, *, called_off: bool = False) -> None:
        offering = self.offering
        for bid in list(self.bids.values()):
            self._note(blotter.end(bid, "withdrawn", "The offering ended."))
        status = "cancelled" if called_off else "accomplished" if offering.filled_lots else "failed"
        self._update(decision, status=status, closed_at=decision.now)
        discharge(decision, offering.offeror, _CUT_OFF)
        text = f"{offering.id} has ended as {status}, with {offering.filled_lots} of {offering.lots} lots filled."
        notify(decision, PUBLIC, topic="offering-ended", clause=decision.rules[Offerings].clause, text=text)

    def _bid(self, member: str, ref: str) -> OfferingBid:
        if (bid := self.bids.get(order_id(member, ref))) is None:
            refuse("live-order", f"{member} has no live bid {ref} in this offering.")
        return bid

    def _note(self, bid: OfferingBid) -> OfferingBid:
        if bid.status == "active":
            self.bids[bid.id] = bid
        else:
            del self.bids[bid.id]
        return bid

    def _update(self, decision: Decision, **changes: Any) -> None:
        self._offering = decision.keep(self.offering.model_copy(update=changes))


def _in_hours(decision: Decision) -> bool:
    return decision.rules[DayPlan].is_open(decision.now, decision.rules.calendar)
