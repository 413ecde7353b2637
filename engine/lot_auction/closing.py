"""How an auction ends: its lots close one by one and become deals, or it is called off."""

from engine.deal.rules import deposit_hold
from engine.decision import Decision, refuse
from engine.ledger import Ledger
from engine.lot_auction.floor import Floor
from engine.lot_auction.rules import Announcements, LotBidding
from engine.notices import discharge, notify
from engine.parties import tell
from schemas.auction_registers import AuctionStatus
from schemas.deal import OpenDeal, deal_process
from schemas.lot_registers import LotsClosed
from schemas.notices import PUBLIC

APPROVE = "approve-sellers"
"""The duty of a reverse auction's initiator."""


def close_due_lots(floor: Floor, decision: Decision) -> LotsClosed:
    won = unsold = 0
    while floor.clocks and floor.clocks[0][0] <= decision.now:
        lot = floor.lots[floor.clocks[0][1]]
        floor.change_lot(lot.ref, decision, status="accomplished" if lot.leader else "failed")
        won, unsold = won + bool(lot.leader), unsold + (not lot.leader)
    if floor.clocks:
        return LotsClosed(won=won, unsold=unsold, still_open=len(floor.clocks))

    deals = _conclude(floor, decision)
    status, reason = ("accomplished", None) if deals else ("failed", "Nobody bid.")
    auction = floor.change(decision, status=status, reason=reason, closed_at=decision.now)
    sold = sum(lot.status == "accomplished" for lot in floor.lots.values())
    text = f"Auction {auction.id} has ended. Lots won: {sold} of {auction.lots}."
    notify(decision, PUBLIC, topic="auction-ended", clause=decision.rules[LotBidding].clause, text=text)
    return LotsClosed(won=won, unsold=unsold, still_open=0, deals=deals)


def cancel(floor: Floor, reason: str, decision: Decision) -> None:
    if (status := floor.auction.status) not in ("scheduled", "open"):
        refuse("auction-standing", f"The auction is {status}.")
    clause = decision.rules[Announcements].cancellation_clause
    call_off(floor, "declined" if status == "scheduled" else "cancelled", reason, clause, decision)


def call_off(floor: Floor, status: AuctionStatus, reason: str, clause: str, decision: Decision) -> None:
    """End every lot that is not decided yet. Those that have been won still become deals."""
    was_open = floor.auction.status == "open"
    for lot in list(floor.lots.values()):
        if lot.status in ("scheduled", "open"):
            floor.change_lot(lot.ref, decision, status=status, closes_at=decision.now if was_open else lot.closes_at)
    _conclude(floor, decision)
    closed_at = decision.now if was_open else None
    auction = floor.change(decision, status=status, reason=reason, awaits=None, closed_at=closed_at)
    discharge(decision, auction.initiator.broker, APPROVE, "lapsed")
    tell_everyone(floor, "auction-off", clause, f"Auction {auction.id} is off ({status}). {reason}", decision)


def tell_everyone(floor: Floor, topic: str, clause: str, text: str, decision: Decision) -> None:
    notify(decision, PUBLIC, topic=topic, clause=clause, text=text)
    for party in (floor.auction.initiator, *(application.party for application in floor.standing())):
        tell(decision, party, topic=topic, clause=clause, text=text)


def _conclude(floor: Floor, decision: Decision) -> list[str]:
    """Release every deposit, and at once block again those of won lots, each for its deal."""
    auction, ledger = floor.auction, Ledger(decision)
    forward = auction.side == "sell"
    for account in [each.member for each in floor.standing()] if forward else [auction.initiator.code]:
        ledger.release(account, floor.hold)
    won: dict[str, list[str]] = {}
    for lot in floor.lots.values():
        if lot.status == "accomplished" and lot.leader:
            won.setdefault(lot.leader, []).append(lot.ref)
    deals = []
    for number, (code, lots) in enumerate(won.items(), start=1):
        deals.append(deal := f"{auction.id}:{number}")
        winner = floor.applications[code].party
        buyer, seller = (winner, auction.initiator) if forward else (auction.initiator, winner)
        ledger.reserve(buyer.code, floor.deposit_for(lots), deposit_hold(deal))
        for ref in lots:
            floor.change_lot(ref, decision, deal=deal)
        opening = OpenDeal(ref=decision.next_ref(), auction=auction.id, buyer=buyer, seller=seller)
        decision.send(deal_process(auction.market, deal), opening)
    return deals
