"""What a party's loss of standing does to a mini-session."""

from engine.auction.book import Book
from engine.auction.orders import ended
from engine.decision import Decision
from engine.members.standing import Occasion, Part, barred_among, cited
from engine.notices import notify
from schemas.auction.registers import Auction
from schemas.commands import Breach
from schemas.values import opposite


def objections_to_clients(auction: Auction, at: Occasion, decision: Decision) -> list[Breach]:
    """The clients of a joint auction share each agreement's price, so none concludes without the others."""
    clients = (Part(code, auction.side, initiates=True) for code in auction.clients)
    return list(barred_among(clients, at, decision, auction).values())


def annul_orders_of_barred(auction: Auction, book: Book, decision: Decision) -> None:
    """Such a member no longer counts as a bidder."""
    bidders = (Part(code, opposite(auction.side)) for code in sorted(book.lots_of))
    barred = {part.code: breach for part, breach in barred_among(bidders, "close", decision, auction).items()}
    for order in list(book.live.values()) if barred else ():
        if breach := barred.get(order.member):
            decision.keep(ended(order, decision, reason=cited(breach)))
            book.remove(order)

    for code, breach in barred.items():
        text = f"Your orders in {auction.id} are annulled. {breach.message}"
        notify(decision, code, topic="orders-annulled", clause=breach.clause, text=text)
