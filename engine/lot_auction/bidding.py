"""The trading session: opening the lots, and bids that may extend them."""

from datetime import datetime, timedelta
from decimal import Decimal

from engine.decision import Decision, Refused, refuse
from engine.lot_auction.facts import LotBidFacts
from engine.lot_auction.lot_book import LotBook
from engine.lot_auction.rules import LotBidding
from engine.money.ledger import Ledger
from engine.notices import inform, under_other_rules
from engine.rules.facts import Later
from schemas.commands import Breach
from schemas.lot_auction.commands import BidOnLot
from schemas.lot_auction.registers import LotAuction, LotBid, LotBidTaken, PublicLot
from schemas.messaging.notices import PUBLIC


def open_lots(book: LotBook, decision: Decision) -> None:
    if book.auction.edition != decision.rules.hash:
        parties = (book.auction.initiator, *(application.party for application in book.standing()))
        readers = (PUBLIC, *(code for party in parties for code in (party.code, party.broker)))
        inform(decision, readers, "other-rules", under_other_rules(book.auction.id, decision))

    auction = book.change(decision, status="open", edition=decision.rules.hash)
    for ref in book.lots:
        book.change_lot(ref, decision, status="open", closes_at=_main_time_ends(auction, decision.rules[LotBidding]))


def register(book: LotBook, bid: BidOnLot, decision: Decision) -> LotBidTaken:
    auction, rules, sender = book.auction, decision.rules[LotBidding], decision.by.name
    if (lot := book.lots.get(bid.lot)) is None:
        raise Refused([Breach(rule="known-lot", clause=rules.clause, message=f"The auction has no lot '{bid.lot}'.")])
    party = bid.client or sender
    application = book.applications.get(party)
    admitted = (
        application is not None
        and (application.status, application.broker) == ("admitted", sender)
        and bid.lot in application.lots
    )
    members = [decision.member(code) for code in dict.fromkeys((party, sender))] if admitted else []
    facts = LotBidFacts(
        auction=auction,
        bid=bid,
        lot=lot,
        admitted=admitted,
        suspended=any(member is None or member.status != "admitted" for member in members),
        gain_on_start=_direction(auction) * (bid.price - lot.starting_value),
        gain_on_last=None if lot.price is None else _direction(auction) * (bid.price - lot.price),
        member=Later(lambda: decision.member(party) if admitted else None),
        cash=Later(lambda: Ledger(decision).balance(party).free if admitted else None),
        lots_led=Later(lambda: book.led_by(party, "open", but=bid.lot) if admitted else None),
        lots_won=Later(lambda: book.led_by(party, "accomplished", but=bid.lot) if admitted else None),
    )
    decision.enforce(rules.checks, facts)
    if auction.suspended_at and rules.suspension:
        message = "The session is suspended. The participants will be told when it resumes."
        raise Refused([Breach(rule="session-not-suspended", clause=rules.suspension.clause, message=message)])
    if application and admitted and (breaches := book.objections_to(application.party, "entry", decision)):
        raise Refused(breaches)
    if lot.status != "open" or not admitted or bid.price <= 0:
        refuse("possible-bid", "A bid needs an open lot, an admitted application and a price above zero.")

    closes_at = _close_after_bid(auction, lot, rules, decision.now)
    leads = {"price": bid.price, "leader": party} if facts.gain_on_last is None or facts.gain_on_last > 0 else {}
    lot = book.change_lot(lot.ref, decision, bids=lot.bids + 1, closes_at=closes_at, **leads)
    decision.keep(
        LotBid(
            market=auction.market,
            auction=auction.id,
            lot=lot.ref,
            number=lot.bids,
            at=decision.now,
            price=bid.price,
            member=party,
            broker=sender,
            key_id=decision.by.key_id,
            ref=bid.ref,
        )
    )
    return LotBidTaken(lot=lot.ref, number=lot.bids, closes_at=closes_at)


def next_price(auction: LotAuction, lot: PublicLot) -> Decimal | None:
    price = lot.starting_value if lot.price is None else lot.price + _direction(auction) * auction.step
    return price if lot.status == "open" and price > 0 else None


def _direction(auction: LotAuction) -> int:
    return 1 if auction.side == "sell" else -1


def _main_time_ends(auction: LotAuction, rules: LotBidding) -> datetime:
    return auction.opens_at + timedelta(minutes=rules.main_minutes, seconds=auction.paused_seconds)


def _close_after_bid(auction: LotAuction, lot: PublicLot, rules: LotBidding, now: datetime) -> datetime:
    if now < _main_time_ends(auction, rules) - timedelta(minutes=rules.last_minutes):
        return lot.closes_at
    start = now if rules.extension_runs_from == "the bid" else lot.closes_at
    return max(lot.closes_at, start + timedelta(minutes=rules.extension_minutes))
