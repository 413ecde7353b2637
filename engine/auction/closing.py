"""The end of a mini-session: the accomplished test, the client's orders and the agreements."""

from decimal import Decimal

from engine.auction.book import Award, Book, best_orders
from engine.auction.facts import CloseFacts, FeeFacts
from engine.auction.orders import NOT_ACCOMPLISHED, OUTBID, Party, ended, new_order
from engine.auction.rules import BestOrders, Closing
from engine.decision import Decision
from schemas.auction_registers import Agreement, Auction, Closed, Concluded, Mandate, Order


def close(auction: Auction, book: Book, decision: Decision) -> Closed:
    awards = best_orders(book.live.values(), auction, decision.rules[BestOrders])
    facts = CloseFacts(auction, len(book.lots_of), len(awards), sum(award.lots for award in awards))
    breaches = decision.broken(decision.rules[Closing].accomplished, facts)
    won = {} if breaches else {award.order.number: award.lots for award in awards}
    for order in list(book.live.values()):
        reason = NOT_ACCOMPLISHED if breaches else OUTBID
        decision.keep(ended(order, decision, executed_lots=won.get(order.number, 0), reason=reason))
        book.remove(order)
    if breaches:
        return Closed(status="failed", breaches=breaches)

    mandate = decision.find(Mandate, auction.market, auction.id, auction.client)
    assert mandate, "a proposal always leaves one"
    client = Party(mandate.client, mandate.name, mandate.key_id)
    agreements = [
        _conclude(auction, award, client, number, book.registered + number, decision)
        for number, award in enumerate(awards, start=1)
    ]
    return Closed(status="accomplished", agreements=agreements)


def _conclude(
    auction: Auction, award: Award, client: Party, number: int, order_number: int, decision: Decision
) -> Concluded:
    """File the client's order that accepts a best order, and register their agreement."""
    offer = award.order
    acceptance = new_order(
        auction,
        decision,
        number=order_number,
        ref=None,
        by=client,
        to=Party(offer.member, offer.member_name),
        side=auction.side,
        lots=award.lots,
        price=award.price,
    )
    decision.keep(ended(acceptance, decision, executed_lots=award.lots))
    rows = {
        own.side: decision.keep(_agreement(auction, number, own, other, acceptance, decision))
        for own, other in ((offer, acceptance), (acceptance, offer))
    }
    buyer, seller = rows["buy"], rows["sell"]
    return Concluded(id=buyer.id, buyer=buyer.member, seller=seller.member, lots=award.lots, price=award.price)


def _agreement(auction: Auction, number: int, own: Order, other: Order, agreed: Order, decision: Decision) -> Agreement:
    fee = decision.rules[Closing].fee.amount.value(FeeFacts(auction, own.side, agreed.lots, agreed.value))
    return Agreement(
        market=auction.market,
        id=f"{auction.id}:{auction.session}:A{number}",
        auction=auction.id,
        session=auction.session,
        number=number,
        exchange=own.exchange,
        auction_side=auction.side,
        date=decision.today,
        registered_at=decision.now,
        side=own.side,
        member=own.member,
        member_name=own.member_name,
        key_id=own.key_id,
        order=own.id,
        order_ref=own.ref,
        counterparty=other.member,
        counterparty_name=other.member_name,
        commodity=auction.commodity,
        commodity_name=auction.commodity_name,
        delivery_basis=auction.delivery_basis,
        delivery_terms=auction.delivery_terms,
        lots=agreed.lots,
        quantity=agreed.quantity,
        unit=auction.unit,
        price=agreed.price,
        value=agreed.value,
        currency=auction.currency,
        rate=Decimal(1),
        fee=fee or Decimal(0),
    )
