"""The trades of every mechanism, in one shape."""

from collections.abc import Iterator
from dataclasses import dataclass

from schemas.auction.registers import Agreement
from schemas.clearing.derivatives import DerivativeTrade
from schemas.lot_auction.registers import AuctionLot, LotAuction, LotBid
from schemas.securities.registers import Execution
from schemas.values import Side
from simulator.decided import Decided
from simulator.registers import MemoryRegisters


@dataclass(frozen=True)
class Fill:
    """One party's side of a trade."""

    member: str
    broker: str
    side: Side
    subject: str
    """The auction or the instrument."""
    part: str
    """What the party was in it, such as a client or a bidder."""
    counterparty: str | None = None

    def __str__(self) -> str:
        return f"{self.member} {'bought' if self.side == 'buy' else 'sold'} in {self.subject}"


def fills_of(decided: Decided, registers: MemoryRegisters) -> Iterator[Fill]:
    """Not those that a clearing house imposes, which need no standing and keep no hours."""
    for agreement in decided.new(Agreement):
        part = "client" if agreement.side == agreement.auction_side else "bidder"
        yield Fill(agreement.member, agreement.member, agreement.side, agreement.auction, part)
    for lot in decided.became(AuctionLot, "accomplished"):
        auction = registers.find(LotAuction, lot.market, lot.auction)
        bid = registers.last(LotBid, market=lot.market, auction=lot.auction, lot=lot.ref, member=lot.leader)
        assert auction and bid
        initiator = auction.initiator
        yield Fill(initiator.code, initiator.broker, auction.side, lot.auction, "initiator", bid.member)
        side: Side = "buy" if auction.side == "sell" else "sell"
        yield Fill(bid.member, bid.broker, side, lot.auction, "bidder", initiator.code)
    for execution in decided.new(Execution):
        part = f"party in {decided.process.kind}"
        yield Fill(execution.member, execution.member, execution.side, execution.instrument, part)
    for trade in decided.new(DerivativeTrade):
        if trade.kind == "book":
            yield Fill(trade.member, trade.member, trade.side, trade.instrument, "party in book")
