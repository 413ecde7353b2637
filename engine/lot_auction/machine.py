"""One lot auction, from its announcement to its deals."""

from collections.abc import Iterator
from typing import assert_never

from pydantic import BaseModel

from engine.decision import Decision, refuse
from engine.led import Due, LedMachine
from engine.lot_auction import admission, announcing, bidding, closing, postponing
from engine.lot_auction.floor import Floor
from engine.lot_auction.rules import Announcements
from schemas.commands import Command
from schemas.lot_auction import (
    AnnounceLots,
    ApplyForLots,
    ApproveSellers,
    BidOnLot,
    CancelLotAuction,
    PostponeLotAuction,
    ReportUnpaid,
    WithdrawApplication,
    WithdrawLotAuction,
)
from schemas.lot_registers import AuctionLot, LotApplication, LotAuction, LotAuctionMoment, LotAuctionStep
from schemas.records import Registers


class LotAuctioneer(LedMachine[LotAuctionMoment, LotAuctionStep]):
    kind = "lot_auction"
    commands = (
        *(AnnounceLots, WithdrawLotAuction, PostponeLotAuction, CancelLotAuction),
        *(ApplyForLots, WithdrawApplication, ApproveSellers, ReportUnpaid, BidOnLot),
    )
    needs = (Announcements,)
    steps = LotAuctionStep

    floor: Floor | None = None

    def restore(self, registers: Registers) -> None:
        market, name = self.process.market, self.process.name
        if auction := registers.find(LotAuction, market, name):
            lots = registers.select(AuctionLot, market=market, auction=name)
            self.floor = Floor(auction, lots, registers.select(LotApplication, market=market, auction=name))

    @property
    def status(self) -> str:
        if self.floor is None:
            return "refused"
        auction = self.floor.auction
        return f"awaiting_{auction.awaits}" if auction.awaits else auction.status

    @property
    def pinned(self) -> bool:
        return self.floor is not None and self.floor.auction.status != "scheduled"

    @property
    def labels(self) -> dict[str, str]:
        return {"Auction": self.process.name}

    def moments(self) -> Iterator[Due[LotAuctionMoment]]:
        if (floor := self.floor) is None:
            return
        auction = floor.auction
        yield Due(LotAuctionMoment.APPLICATIONS_DUE, auction.applications_due, "Applications close")
        yield Due(LotAuctionMoment.APPROVAL_DUE, auction.approval_due, "The approved sellers are admitted")
        yield Due(LotAuctionMoment.START, auction.opens_at, "Bidding opens")
        if floor.clocks:
            yield Due(LotAuctionMoment.LOT_CLOSE, floor.clocks[0][0], "The next lots close")

    def decide(self, command: Command, decision: Decision) -> BaseModel:
        floor = self.floor
        if isinstance(command, AnnounceLots) and floor is None:
            self.floor = announcing.announced(command, decision)
            return self.floor.auction
        if floor is None:
            refuse("known-auction", f"There is no auction {self.process.name}.")
        match command:
            case BidOnLot():
                return bidding.register(floor, command, decision)
            case ApplyForLots():
                return admission.apply(floor, command, decision)
            case WithdrawApplication():
                return admission.leave(floor, command, decision)
            case ApproveSellers():
                admission.approve(floor, command, decision)
            case ReportUnpaid():
                admission.reject_unpaid(floor, command, decision)
            case WithdrawLotAuction():
                announcing.withdraw(floor, decision)
            case PostponeLotAuction():
                postponing.postpone(floor, command, decision)
            case CancelLotAuction():
                closing.cancel(floor, command.reason, decision)
            case _:
                refuse("new-auction", f"The auction {self.process.name} has been announced already.")
        return floor.auction

    def take(self, step: LotAuctionStep, decision: Decision) -> BaseModel | None:
        assert self.floor
        match step:
            case LotAuctionStep.CLOSE_APPLICATIONS:
                admission.close_applications(self.floor, decision)
            case LotAuctionStep.ADMIT_SELLERS:
                admission.admit_sellers(self.floor, decision)
            case LotAuctionStep.OPEN_LOTS:
                admission.screen_again(self.floor, decision)
                bidding.open_lots(self.floor, decision)
            case LotAuctionStep.CLOSE_LOTS:
                return closing.close_due_lots(self.floor, decision)
            case _:
                assert_never(step)
        return None
