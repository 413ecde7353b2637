"""One proposal, from its receipt to its agreements."""

from pydantic import BaseModel

from engine.auction import bidding, closing, proposals
from engine.auction.book import Book
from engine.auction.rules import Proposals
from engine.decision import Decision, refuse
from engine.machine import Machine
from schemas.auction import Amend, Bid, Decline, Propose, Withdraw
from schemas.auction_registers import Auction, BidTaken, Order
from schemas.commands import Command
from schemas.process import Deadline, ProcessId
from schemas.records import Registers


class Auctioneer(Machine):
    kind = "auction"
    commands = (Propose, Amend, Withdraw, Decline, Bid)
    needs = (Proposals,)

    def __init__(self, process: ProcessId) -> None:
        super().__init__(process)
        self.auction: Auction | None = None
        self.book = Book()

    def restore(self, registers: Registers) -> None:
        market, name = self.process.market, self.process.name
        if sessions := registers.select(Auction, market=market, id=name):
            self.auction = sessions[-1]
            self.book = Book(registers.select(Order, market=market, auction=name, session=self.auction.session))

    @property
    def status(self) -> str:
        return self.auction.status if self.auction else "refused"

    @property
    def pinned(self) -> bool:
        return self.auction is not None and self.auction.status != "scheduled"

    @property
    def labels(self) -> dict[str, str]:
        return {"Auction": self.process.name}

    @property
    def deadline(self) -> Deadline | None:
        if self.auction and self.auction.status == "scheduled":
            return Deadline(name="open", at=self.auction.opens_at, summary="The mini-session opens")
        if self.auction and self.auction.status == "open":
            return Deadline(name="close", at=self.auction.closes_at, summary="The mini-session closes")
        return None

    def decide(self, command: Command, decision: Decision) -> BaseModel:
        auction = self.auction
        if isinstance(command, Propose) and auction is None:
            return self._keep(proposals.proposed(command, decision), decision)
        if auction is None:
            refuse("known-auction", f"There is no auction {self.process.name}.")
        match command:
            case Bid():
                order, closes_at = bidding.register(auction, self.book, command, decision)
                if closes_at != auction.closes_at:
                    self._keep(auction.model_copy(update={"closes_at": closes_at}), decision)
                return BidTaken(order=order.id, closes_at=closes_at)
            case Amend():
                return self._keep(proposals.amended(auction, command, decision), decision)
            case Withdraw():
                return self._keep(proposals.withdrawn(auction, decision), decision)
            case Decline():
                return self._keep(proposals.declined(auction, command, decision), decision)
        refuse("new-auction", f"The auction {auction.id} has been proposed already.")

    def expire(self, deadline: Deadline, decision: Decision) -> BaseModel | None:
        assert self.auction
        if deadline.name == "open":
            self._keep(self.auction.model_copy(update={"status": "open", "edition": decision.rules.hash}), decision)
            return None
        closed = closing.close(self.auction, self.book, decision)
        reason = " ".join(f"{breach.message} ({breach.clause})" for breach in closed.breaches) or None
        changes = {"status": closed.status, "closed_at": decision.now, "reason": reason}
        self._keep(self.auction.model_copy(update=changes), decision)
        return closed

    def _keep(self, auction: Auction, decision: Decision) -> Auction:
        self.auction = decision.keep(auction)
        return auction
