"""The end of a mini-session: the accomplished test, the client's orders and the agreements."""

from engine.auction import dues, reporting
from engine.auction.allocation import allocated
from engine.auction.book import Award, Book, best_orders
from engine.auction.facts import AgreementFacts, CloseFacts, FeeFacts
from engine.auction.orders import NOT_ACCOMPLISHED, OUTBID, Party, ended, new_order
from engine.auction.rates import rate_of
from engine.auction.rules import BestOrders, Closing, Joint
from engine.auction.standing import annul_orders_of_barred, objections_to_clients
from engine.decision import Decision
from engine.rules.facts import Later
from schemas.auction.agreements import Performance
from schemas.auction.registers import Agreement, Auction, Closed, Concluded, Mandate, Order
from schemas.commands import Breach


def close(auction: Auction, book: Book, decision: Decision) -> Closed:
    if breaches := objections_to_clients(auction, "close", decision):
        return fail(book, breaches, decision)

    annul_orders_of_barred(auction, book, decision)
    awards = best_orders(book.live.values(), auction, decision.rules[BestOrders], decision.member, decision)
    facts = CloseFacts(
        auction,
        bidders=sum(map(bool, book.lots_of.values())),
        best_orders=len(awards),
        best_lots=sum(award.lots for award in awards),
        price=(min if auction.side == "sell" else max)((award.price for award in awards), default=None),
        bid_lots=book.lots,
    )
    if breaches := decision.broken(decision.rules[Closing].accomplished, facts):
        return fail(book, breaches, decision)
    _end_orders(book, {award.order.number: award.lots for award in awards}, OUTBID, decision)

    shares = {auction.client: awards}
    if auction.joint:
        shares = allocated(awards, auction.shares(), auction.side, decision.rules[Joint].allocation)
    at_rate = auction.model_copy(update={"rate": rate_of(auction.currency, decision) or auction.rate})
    agreements: list[Concluded] = []
    for code, share in shares.items():
        mandate = decision.find(Mandate, auction.market, auction.id, code)
        assert mandate, "a proposal leaves one for each client"
        client = Party(mandate.client, mandate.name, mandate.key_id)
        for award in share:
            number = len(agreements) + 1
            agreements.append(_conclude(at_rate, award, client, number, book.registered + number, decision))
    return Closed(status="accomplished", agreements=agreements)


def fail(book: Book, breaches: list[Breach], decision: Decision) -> Closed:
    _end_orders(book, {}, NOT_ACCOMPLISHED, decision)
    return Closed(status="failed", breaches=breaches)


def _end_orders(book: Book, won: dict[int, int], reason: str, decision: Decision) -> None:
    for order in list(book.live.values()):
        decision.keep(ended(order, decision, executed_lots=won.get(order.number, 0), reason=reason))
        book.remove(order)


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
    facts = AgreementFacts(auction, decision.member(client.code))
    dues.charge_on_conclusion((buyer, seller), facts, decision)
    reporting.report(buyer, seller, facts, Performance(market=auction.market, agreement=buyer.id), decision)
    return Concluded(id=buyer.id, buyer=buyer.member, seller=seller.member, lots=award.lots, price=award.price)


def _agreement(auction: Auction, number: int, own: Order, other: Order, agreed: Order, decision: Decision) -> Agreement:
    assert auction.rate, "an auction does not open without one"
    name, party = f"{auction.id}:{auction.session}:A{number}", Later(lambda: decision.member(own.member))
    return Agreement(
        market=auction.market,
        id=name,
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
        rate=auction.rate,
        fee=dues.fee_for(name, FeeFacts(auction, own.side, agreed.lots, agreed.value * auction.rate, party), decision),
    )
