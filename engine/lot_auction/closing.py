"""How an auction ends: its lots close one by one and become deals, or it is called off."""

from engine.deal.rules import deposit_hold
from engine.decision import Decision, refuse
from engine.interventions.suspensions import resume, unended
from engine.lot_auction.awarding import awarded
from engine.lot_auction.facts import LotOpeningFacts
from engine.lot_auction.lot_book import LotBook
from engine.lot_auction.rules import Announcements, LotBidding
from engine.members.parties import tell
from engine.members.standing import Occasion
from engine.money.ledger import Ledger
from engine.notices import discharge, inform, notify, some_of
from schemas.auction.registers import AuctionStatus
from schemas.lot_auction.deal import OpenDeal, deal_process
from schemas.lot_auction.registers import LotsClosed
from schemas.messaging.notices import PUBLIC, STAFF

APPROVE = "approve-sellers"
"""The duty of a reverse auction's initiator."""
RESUME = "resume-session"
"""The duty of staff while a session is suspended."""


def close_due_lots(book: LotBook, decision: Decision) -> LotsClosed:
    if called_off_at("close", book, decision):
        return LotsClosed(won=0, unsold=0, still_open=0)

    won = unsold = 0
    while book.clocks and book.clocks[0][0] <= decision.now:
        lot = awarded(book, book.lots[book.clocks[0][1]], decision)
        book.change_lot(lot.ref, decision, status="accomplished" if lot.leader else "failed")
        won, unsold = won + bool(lot.leader), unsold + (not lot.leader)
    if book.clocks:
        return LotsClosed(won=won, unsold=unsold, still_open=len(book.clocks))

    deals = _conclude(book, decision)
    status, reason = ("accomplished", None) if deals else ("failed", "Nobody bid.")
    if not deals and any(lot.bids for lot in book.lots.values()):
        reason = "No bid counts."
    auction = book.change(decision, status=status, reason=reason, closed_at=decision.now)
    sold = sum(lot.status == "accomplished" for lot in book.lots.values())
    text = f"Auction {auction.id} has ended. Lots won: {sold} of {auction.lots}."
    notify(decision, PUBLIC, topic="auction-ended", clause=decision.rules[LotBidding].clause, text=text)
    for party in (auction.initiator, *(application.party for application in book.standing())):
        own = [lot.ref for lot in book.lots.values() if lot.status == "accomplished" and lot.leader == party.code]
        result = text if party == auction.initiator else f"{text} {party.name} won {some_of(own) or 'none'}."
        inform(decision, (party.code, party.broker), "auction-result", result)
    return LotsClosed(won=won, unsold=unsold, still_open=0, deals=deals)


def called_off_at(at: Occasion, book: LotBook, decision: Decision) -> bool:
    """Calls the auction off if its initiator has lost its standing, or if it may not open."""
    auction, opening = book.auction, decision.rules[LotBidding].opening
    breaches = book.objections_to(auction.initiator, at, decision)
    if at == "opening" and opening:
        breaches += decision.broken(
            opening, LotOpeningFacts(auction, decision.rules.calendar.is_business_day(auction.date))
        )
    if breaches:
        call_off(book, "cancelled", breaches[0].message, breaches[0].clause, decision)
    return bool(breaches)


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
    if book.auction.suspended_at:
        resume(unended(decision, "auction", book.auction.id), decision)
        book.change(decision, suspended_at=None, suspension_lapses_at=None)
        discharge(decision, STAFF, RESUME, "lapsed")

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
