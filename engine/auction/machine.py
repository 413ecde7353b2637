"""One proposal, from its receipt to the agreements of its last mini-session."""

from collections.abc import Iterator
from typing import assert_never

from pydantic import BaseModel

from engine.auction import bidding, closing, interruptions, joint, opening, proposals, rates, series, transactions
from engine.auction.book import Book
from engine.auction.ending import announce, cancel, end, reason_of, tell_result
from engine.auction.rules import Proposals
from engine.auction.suspensions import Suspensions
from engine.decision import Decision, refuse
from engine.led import Due, LedMachine
from schemas.auction.agreements import NoteVoiding
from schemas.auction.commands import (
    Amend,
    Bid,
    ClientTransaction,
    Confirm,
    ConfirmHoldings,
    Decline,
    EnterProposal,
    Propose,
    Recall,
    SetLots,
    SetOpeningPrice,
    Withdraw,
    WithdrawBid,
    WithdrawSession,
)
from schemas.auction.registers import Auction, AuctionMoment, AuctionStep, BidTaken, Closed, Order, StandingProposal
from schemas.auction.suspensions import CallOffSession, RescheduleSession, ReviewSession
from schemas.commands import SYSTEM, Breach, Command
from schemas.money.banking import NoteOfficialRate
from schemas.process import ProcessId
from schemas.records import Registers


class Auctioneer(LedMachine[AuctionMoment, AuctionStep]):
    """It remembers the current mini-session only, however many a series has had."""

    kind = "auction"
    commands = (
        *(Propose, Amend, Withdraw, Decline, Confirm, Recall, ConfirmHoldings),
        *(Bid, WithdrawBid, SetOpeningPrice, SetLots, WithdrawSession),
        *(EnterProposal, ReviewSession, CallOffSession, RescheduleSession, NoteOfficialRate, NoteVoiding),
    )
    needs = (Proposals,)
    steps = AuctionStep

    def __init__(self, process: ProcessId) -> None:
        super().__init__(process)
        self.proposal: StandingProposal | None = None
        self.auction: Auction | None = None
        self.book = Book()

    def restore(self, registers: Registers) -> None:
        market, name = self.process.market, self.process.name
        if proposal := registers.find(StandingProposal, market, name):
            self.proposal, self.auction = proposal, registers.find(Auction, market, name, proposal.session)
            self.book = Book(registers.select(Order, market=market, auction=name, session=proposal.session))

    @property
    def status(self) -> str:
        return self.auction.status if self.auction else "refused"

    @property
    def pinned(self) -> bool:
        return self.auction is not None and self.auction.status != "scheduled"

    @property
    def labels(self) -> dict[str, str]:
        return {"Auction": self.process.name}

    def moments(self) -> Iterator[Due[AuctionMoment]]:
        if (auction := self.auction) is None:
            return
        if auction.unconfirmed:
            yield Due(AuctionMoment.CONFIRMATIONS_DUE, auction.confirm_by, "The clients' confirmations are due")
        if auction.postponed_until:
            yield Due(AuctionMoment.POSTPONEMENT_ENDS, auction.postponed_until, "The postponed auction is cancelled")
        else:
            yield Due(AuctionMoment.START, auction.opens_at, "The mini-session opens")
            yield Due(AuctionMoment.IMPROVEMENT, auction.improves_at, "The opening price may improve")
            yield Due(AuctionMoment.CLOSE, auction.closes_at, "The mini-session closes")

    def decide(self, command: Command, decision: Decision) -> BaseModel | None:
        result = self._decide(command, decision)
        self._remember(decision)
        return result

    def _decide(self, command: Command, decision: Decision) -> BaseModel | None:
        proposal, auction = self.proposal, self.auction
        if isinstance(command, Propose) and auction is None:
            return proposals.propose(command, decision)
        if isinstance(command, EnterProposal) and auction is None:
            return proposals.enter(command.proposal, command.client, decision)
        if proposal is None or auction is None:
            refuse("known-auction", f"There is no auction {self.process.name}.")
        match command:
            case Bid():
                return self._bid(auction, command, decision)
            case WithdrawBid():
                return bidding.withdraw(auction, self.book, command, decision)
            case Amend():
                return proposals.amend(proposal, auction, command, decision)
            case Withdraw():
                return proposals.withdraw(proposal, auction, decision)
            case Decline():
                return proposals.decline(auction, command, decision)
            case Confirm():
                return joint.confirm(auction, decision)
            case Recall():
                return joint.recall(proposal, auction, decision)
            case ClientTransaction():
                return transactions.transact(proposal, auction, self.book, command, decision)
            case ConfirmHoldings():
                opening.confirm_holdings(auction, command, decision)
                return None
            case ReviewSession():
                breaches = interruptions.interruptions(auction, decision) if auction.status == "open" else []
                return self._close(proposal, auction, breaches, decision) if breaches else None
            case NoteOfficialRate():
                rates.revalue_agreements(command.date, decision)
                return None
            case NoteVoiding():
                return series.reprice(auction, command.agreement, decision)
            case RescheduleSession():
                return interruptions.reschedule(proposal, auction, command, decision)
            case CallOffSession():
                if (auction.session, auction.status) != (command.session, "scheduled"):
                    refuse("auction-scheduled", "The auction has begun or ended meanwhile.")
                return _call_off(proposal, auction, command.clause, command.reason, decision)
        refuse("new-auction", f"The auction {auction.id} has been proposed already.")

    def take(self, step: AuctionStep, decision: Decision) -> BaseModel | None:
        proposal, auction, result = self.proposal, self.auction, None
        assert proposal and auction
        match step:
            case AuctionStep.DECLINE_UNCONFIRMED:
                joint.decline_unconfirmed(auction, decision)
            case AuctionStep.OPEN_MINI_SESSION:
                if not interruptions.postponed(auction, decision):
                    opening.open_or_cancel(proposal, auction, decision)
            case AuctionStep.CALL_OFF_MINI_SESSION:
                clause = decision.rules[Suspensions].postponed_until.clause if Suspensions in decision.rules else SYSTEM
                _call_off(proposal, auction, clause, "Trading was not resumed.", decision)
            case AuctionStep.IMPROVE_OPENING_PRICE:
                opening.improve(auction, self.book, decision)
            case AuctionStep.CLOSE_MINI_SESSION:
                result = self._close(proposal, auction, interruptions.interruptions(auction, decision), decision)
            case _:
                assert_never(step)
        self._remember(decision)
        return result

    def _bid(self, auction: Auction, bid: Bid, decision: Decision) -> BidTaken:
        if auction.status != "open" and auction.date > decision.today and auction.session > 1:
            # In a series, an order after today's close is late for today's auction, not early for the next.
            previous = decision.find(Auction, auction.market, auction.id, auction.session - 1)
            auction = previous if previous and previous.date == decision.today else auction
        order, closes_at = bidding.register(auction, self.book, bid, decision)
        if closes_at != auction.closes_at:
            decision.keep(auction.model_copy(update={"closes_at": closes_at}))
        return BidTaken(order=order.id, closes_at=closes_at)

    def _close(
        self, proposal: StandingProposal, auction: Auction, interrupted: list[Breach], decision: Decision
    ) -> Closed:
        book = self.book
        closed = closing.fail(book, interrupted, decision) if interrupted else closing.close(auction, book, decision)
        auction, reason = auction.model_copy(update={"interrupted": bool(interrupted)}), reason_of(closed.breaches)
        ended = end(auction, closed.status, reason, decision, bidders=book.lots_of, agreements=closed.agreements)
        if interrupted:
            announce(ended, "auction-interrupted", interrupted[0].clause, "is not accomplished", decision)
        tell_result(ended, book.lots_of, closed.agreements, decision)
        series.follow(proposal, ended, closed.agreements, decision)
        return closed

    def _remember(self, decision: Decision) -> None:
        """Take into memory what a decision that stands has kept."""
        key = (self.process.market, self.process.name)
        if isinstance(proposal := decision.records.get((StandingProposal, key)), StandingProposal):
            if self.proposal and proposal.session != self.proposal.session:
                self.book = Book()
            self.proposal = proposal
        if self.proposal:
            auction = decision.records.get((Auction, (*key, self.proposal.session)))
            self.auction = auction if isinstance(auction, Auction) else self.auction


def _call_off(proposal: StandingProposal, auction: Auction, clause: str, reason: str, decision: Decision) -> Auction:
    cancelled = cancel(auction, [Breach(rule="trading-resumed", clause=clause, message=reason)], decision)
    series.follow(proposal, cancelled, (), decision)
    return cancelled
