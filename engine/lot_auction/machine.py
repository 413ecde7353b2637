"""One lot auction, from its announcement to its deals."""

from collections.abc import Iterator
from typing import assert_never

from pydantic import BaseModel

from engine.decision import Decision, refuse
from engine.led import Due, LedMachine
from engine.lot_auction import admission, announcing, bidding, closing, interruptions
from engine.lot_auction.lot_book import LotBook
from engine.lot_auction.rules import Announcements
from schemas.commands import Command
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
)
from schemas.lot_auction.registers import AuctionLot, LotApplication, LotAuction, LotAuctionMoment, LotAuctionStep
from schemas.records import Registers


class LotAuctioneer(LedMachine[LotAuctionMoment, LotAuctionStep]):
    kind = "lot_auction"
    commands = (
        *(AnnounceLots, WithdrawLotAuction, PostponeLotAuction, CancelLotAuction, SuspendSession, ResumeSession),
        *(ApplyForLots, WithdrawApplication, ApproveSellers, ReportUnpaid, BidOnLot),
    )
    needs = (Announcements,)
    steps = LotAuctionStep

    book: LotBook | None = None

    def restore(self, registers: Registers) -> None:
        market, name = self.process.market, self.process.name
        if auction := registers.find(LotAuction, market, name):
            lots = registers.select(AuctionLot, market=market, auction=name)
            self.book = LotBook(auction, lots, registers.select(LotApplication, market=market, auction=name))

    @property
    def status(self) -> str:
        if self.book is None:
            return "refused"
        auction = self.book.auction
        return f"awaiting_{auction.awaits}" if auction.awaits else auction.status

    @property
    def pinned(self) -> bool:
        return self.book is not None and self.book.auction.status != "scheduled"

    @property
    def labels(self) -> dict[str, str]:
        return {"Auction": self.process.name}

    def moments(self) -> Iterator[Due[LotAuctionMoment]]:
        if (book := self.book) is None:
            return
        auction = book.auction
        yield Due(LotAuctionMoment.APPLICATIONS_DUE, auction.applications_due, "Applications close")
        yield Due(LotAuctionMoment.APPROVAL_DUE, auction.approval_due, "The approved sellers are admitted")
        yield Due(LotAuctionMoment.START, auction.opens_at, "Bidding opens")
        yield Due(
            LotAuctionMoment.SUSPENSION_LAPSES, auction.suspension_lapses_at, "The suspended session is cancelled"
        )
        if book.clocks and not auction.suspended_at:
            yield Due(LotAuctionMoment.LOT_CLOSE, book.clocks[0][0], "The next lots close")

    def decide(self, command: Command, decision: Decision) -> BaseModel:
        book = self.book
        if isinstance(command, AnnounceLots) and book is None:
            self.book = announcing.announced(command, decision)
            return self.book.auction
        if book is None:
            refuse("known-auction", f"There is no auction {self.process.name}.")
        match command:
            case BidOnLot():
                return bidding.register(book, command, decision)
            case ApplyForLots():
                return admission.apply(book, command, decision)
            case WithdrawApplication():
                return admission.leave(book, command, decision)
            case ApproveSellers():
                admission.approve(book, command, decision)
            case ReportUnpaid():
                admission.reject_unpaid(book, command, decision)
            case WithdrawLotAuction():
                announcing.withdraw(book, decision)
            case PostponeLotAuction():
                interruptions.postpone(book, command, decision)
            case SuspendSession():
                interruptions.stop_clocks(book, command, decision)
            case ResumeSession():
                interruptions.restart_clocks(book, command, decision)
            case CancelLotAuction():
                closing.cancel(book, command.reason, decision)
            case _:
                refuse("new-auction", f"The auction {self.process.name} has been announced already.")
        return book.auction

    def take(self, step: LotAuctionStep, decision: Decision) -> BaseModel | None:
        assert self.book
        match step:
            case LotAuctionStep.CLOSE_APPLICATIONS:
                admission.close_applications(self.book, decision)
            case LotAuctionStep.ADMIT_SELLERS:
                admission.admit_sellers(self.book, decision)
            case LotAuctionStep.OPEN_LOTS:
                if not closing.called_off_at("opening", self.book, decision):
                    admission.screen_again(self.book, decision)
                    bidding.open_lots(self.book, decision)
            case LotAuctionStep.CANCEL_SUSPENDED_SESSION:
                interruptions.give_up(self.book, decision)
            case LotAuctionStep.CLOSE_LOTS:
                return closing.close_due_lots(self.book, decision)
            case _:
                assert_never(step)
        return None
