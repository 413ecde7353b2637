"""How an auction ends: its lots close one by one and become deals, or it is called off."""

from engine.deal.rules import deposit_hold
from engine.decision import Decision, refuse
from engine.lot_auction.lot_book import LotBook
from engine.lot_auction.rules import Announcements, LotBidding
from engine.members.parties import tell
from engine.messaging.notices import discharge, notify
from engine.money.ledger import Ledger
from schemas.auction.registers import AuctionStatus
from schemas.lot_auction.deal import OpenDeal, deal_process
from schemas.lot_auction.registers import LotsClosed
from schemas.messaging.notices import PUBLIC

APPROVE = "approve-sellers"
"""The duty of a reverse auction's initiator."""


def close_due_lots(book: LotBook, decision: Decision) -> LotsClosed:
    won = unsold = 0
    while book.clocks and book.clocks[0][0] <= decision.now:
        lot = book.lots[book.clocks[0][1]]
        book.change_lot(lot.ref, decision, status="accomplished" if lot.leader else "failed")
        won, unsold = won + bool(lot.leader), unsold + (not lot.leader)
    if book.clocks:
        return LotsClosed(won=won, unsold=unsold, still_open=len(book.clocks))

    deals = _conclude(book, decision)
    status, reason = ("accomplished", None) if deals else ("failed", "Nobody bid.")
    auction = book.change(decision, status=status, reason=reason, closed_at=decision.now)
    sold = sum(lot.status == "accomplished" for lot in book.lots.values())
    text = f"Auction {auction.id} has ended. Lots won: {sold} of {auction.lots}."
    notify(decision, PUBLIC, topic="auction-ended", clause=decision.rules[LotBidding].clause, text=text)
    return LotsClosed(won=won, unsold=unsold, still_open=0, deals=deals)


def cancel(book: LotBook, reason: str, decision: Decision) -> None:
    if (status := book.auction.status) not in ("scheduled", "open"):
        refuse("auction-standing", f"The auction is {status}.")
    clause = decision.rules[Announcements].cancellation_clause
    call_off(book, "declined" if status == "scheduled" else "cancelled", reason, clause, decision)


def call_off(book: LotBook, status: AuctionStatus, reason: str, clause: str, decision: Decision) -> None:
    """End every lot that is not decided yet. Those that have been won still become deals."""
    was_open = book.auction.status == "open"
    for lot in list(book.lots.values()):
        if lot.status in ("scheduled", "open"):
            book.change_lot(lot.ref, decision, status=status, closes_at=decision.now if was_open else lot.closes_at)
    _conclude(book, decision)
    closed_at = decision.now if was_open else None
    auction = book.change(decision, status=status, reason=reason, awaits=None, closed_at=closed_at)
    discharge(decision, auction.initiator.broker, APPROVE, "lapsed")
    tell_everyone(book, "auction-off", clause, f"Auction {auction.id} is off ({status}). {reason}", decision)


def tell_everyone(book: LotBook, topic: str, clause: str, text: str, decision: Decision) -> None:
    notify(decision, PUBLIC, topic=topic, clause=clause, text=text)
    for party in (book.auction.initiator, *(application.party for application in book.standing())):
        tell(decision, party, topic=topic, clause=clause, text=text)


def _conclude(book: LotBook, decision: Decision) -> list[str]:
    """Release every deposit, and at once block again those of won lots, each for its deal."""
    auction, ledger = book.auction, Ledger(decision)
    forward = auction.side == "sell"
    for account in [each.member for each in book.standing()] if forward else [auction.initiator.code]:
        ledger.release(account, book.hold)
    won: dict[str, list[str]] = {}
    for lot in book.lots.values():
        if lot.status == "accomplished" and lot.leader:
            won.setdefault(lot.leader, []).append(lot.ref)
    deals = []
    for number, (code, lots) in enumerate(won.items(), start=1):
        deals.append(deal := f"{auction.id}:{number}")
        winner = book.applications[code].party
        buyer, seller = (winner, auction.initiator) if forward else (auction.initiator, winner)
        ledger.reserve(buyer.code, book.deposit_for(lots), deposit_hold(deal))
        for ref in lots:
            book.change_lot(ref, decision, deal=deal)
        opening = OpenDeal(ref=decision.next_ref(), auction=auction.id, buyer=buyer, seller=seller)
        decision.send(deal_process(auction.market, deal), opening)
    return deals
