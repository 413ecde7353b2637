"""Who wins a lot that closes, and at what price."""

from functools import partial

from engine.allocation.awards import Allocated
from engine.allocation.ranking import Claim
from engine.decision import Decision
from engine.lot_auction.facts import RankedLotBidFacts
from engine.lot_auction.lot_book import LotBook
from engine.lot_auction.rules import LotBidding
from engine.members.parties import tell
from engine.rules.facts import Later
from schemas.lot_auction.registers import AuctionLot, LotBid
from schemas.values import opposite


def awarded(book: LotBook, lot: AuctionLot, decision: Decision) -> AuctionLot:
    """The bids of a party that has lost its standing do not count."""
    rules, is_struck = decision.rules[LotBidding].allocation, partial(_is_struck, book, lot, decision)
    if lot.leader is None or not (rules or is_struck(lot.leader)):
        return lot

    best: dict[str, LotBid] = {}
    bids = decision.select(LotBid, market=lot.market, auction=lot.auction, lot=lot.ref)
    for bid in sorted(bids, key=lambda bid: bid.price, reverse=book.auction.side == "sell"):
        best.setdefault(bid.member, bid)
    if rules is None:
        heir = next((bid for code, bid in best.items() if code != lot.leader and not is_struck(code)), None)
        return book.change_lot(lot.ref, decision, leader=heir and heir.member, price=heir and heir.price)

    claims = [_claim(bid, book, decision) for code, bid in best.items() if not is_struck(code)]
    if claims:
        allocated = Allocated(claims, 1, rules, decision)
        decision.explain((lot, why) for _, why in allocated.losses(decision.rules.zone))
        for bid, _, price in allocated.awards(lot.starting_value):
            return book.change_lot(lot.ref, decision, leader=bid.member, price=price)
    return book.change_lot(lot.ref, decision, leader=None, price=None)


def _is_struck(book: LotBook, lot: AuctionLot, decision: Decision, code: str) -> bool:
    party = book.applications[code].party
    if breaches := book.objections_to(party, "close", decision):
        text = f"The bids of {party.name} on lot {lot.ref} of {lot.auction} do not count. {breaches[0].message}"
        tell(decision, party, topic="bids-struck", clause=breaches[0].clause, text=text)
    return bool(breaches)


def _claim(bid: LotBid, book: LotBook, decision: Decision) -> Claim[LotBid]:
    member, side = Later(partial(decision.member, bid.member)), opposite(book.auction.side)
    facts = RankedLotBidFacts(auction=book.auction, lot=book.lots[bid.lot], bid=bid, member=member)
    return Claim(bid, bid.member, bid.number, side, 1, bid.price, -bid.price if side == "buy" else bid.price, facts)
