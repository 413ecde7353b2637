"""One lot auction, from its announcement to its deals."""

from pydantic import BaseModel

from engine.decision import Decision, refuse
from engine.lot_auction import admission, announcing, bidding, closing, postponing
from engine.lot_auction.floor import Floor
from engine.lot_auction.rules import Announcements
from engine.machine import Machine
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
from schemas.lot_registers import AuctionLot, LotApplication, LotAuction
from schemas.process import Deadline
from schemas.records import Registers


class LotAuctioneer(Machine):
    kind = "lot_auction"
    commands = (
        *(AnnounceLots, WithdrawLotAuction, PostponeLotAuction, CancelLotAuction),
        *(ApplyForLots, WithdrawApplication, ApproveSellers, ReportUnpaid, BidOnLot),
    )
    needs = (Announcements,)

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

    @property
    def deadline(self) -> Deadline | None:
        if self.floor is None:
            return None
        auction = self.floor.auction
        if auction.awaits == "applications":
            return Deadline(name="applications", at=auction.applications_due, summary="Sellers' applications close")
        if auction.awaits == "approval" and auction.approval_due:
            return Deadline(name="approval", at=auction.approval_due, summary="The approved sellers are admitted")
        if auction.status == "scheduled":
            return Deadline(name="open", at=auction.opens_at, summary="Bidding opens")
        if self.floor.clocks:
            return Deadline(name="close", at=self.floor.clocks[0][0], summary="The next lots close")
        return None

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

    def expire(self, deadline: Deadline, decision: Decision) -> BaseModel | None:
        assert self.floor
        match deadline.name:
            case "applications":
                admission.close_applications(self.floor, decision)
            case "approval":
                admission.admit_sellers(self.floor, decision)
            case "open":
                admission.screen_again(self.floor, decision)
                bidding.open_lots(self.floor, decision)
            case _:
                return closing.close_due_lots(self.floor, decision)
        return None
