"""During the mini-session: registering and withdrawing orders, and prolonging."""

from datetime import datetime, timedelta

from engine.auction.book import Book, best_orders
from engine.auction.facts import BidFacts, BidWithdrawalFacts, LateBidFacts
from engine.auction.orders import IMPROVED, WITHDRAWN, Party, clients_of, ended, new_order, refused_order
from engine.auction.rules import BestOrders, Bids, Prolonging, Visibility
from engine.decision import Decision, Refused, refuse
from engine.money.ledger import Ledger
from engine.rules.facts import Later
from schemas.auction.commands import Bid, WithdrawBid
from schemas.auction.registers import Agreement, Auction, Order
from schemas.values import opposite


def register(auction: Auction, book: Book, bid: Bid, decision: Decision) -> tuple[Order, datetime]:
    """Put the order in the book. Returns it, and the closing time that now holds."""
    replaced = book.live.get((decision.by.name, bid.improves)) if bid.improves else None
    try:
        order = _admitted(auction, book, bid, replaced, decision)
    except Refused as refusal:
        raise Refused(refusal.breaches, [refused_order(auction, bid, refusal.breaches, decision)]) from None

    if not _in_last_step(auction, decision):
        _enter(book, order, replaced, decision)
        return order, auction.closes_at
    ranking = decision.rules[BestOrders]
    beats, before = book.is_beaten_by(order), book.best_lots(auction, ranking, decision.member)
    _enter(book, order, replaced, decision)
    best = Later(lambda: best_orders(book.live.values(), auction, ranking, decision.member))
    wins = Later(lambda: any(award.order.number == order.number for award in best.value))
    late = LateBidFacts(auction, order, beats, before, book.best_lots(auction, ranking, decision.member), wins)
    return order, _prolonged(auction, decision) if decision.rules[Prolonging].when.holds(late) else auction.closes_at


def withdraw(auction: Auction, book: Book, command: WithdrawBid, decision: Decision) -> Order:
    if (checks := decision.rules[Bids].withdrawal) is None:
        refuse("offered", "In this market an order cannot be withdrawn.")
    if (order := book.live.get((decision.by.name, command.order))) is None:
        refuse("live-order", f"You have no live order {command.order} in this mini-session.")
    decision.enforce(checks, BidWithdrawalFacts(decision.now, decision.member(), auction, order))
    book.remove(order)
    return decision.keep(ended(order, decision, reason=WITHDRAWN))


def _admitted(auction: Auction, book: Book, bid: Bid, replaced: Order | None, decision: Decision) -> Order:
    member = decision.member()
    facts = BidFacts(
        now=decision.now,
        member=member,
        auction=auction,
        bid=bid,
        replaced=replaced,
        replaced_lots=replaced.lots if replaced else 0,
        live_lots=book.lots_of[decision.by.name],
        best_price=book.best_price,
        cash=Later(lambda: Ledger(decision).balance(decision.by.name).free),
        lots_today=Later(lambda: _lots_today(decision)),
    )
    sealed = decision.rules[Visibility].of(decision.by.name, auction) == "nothing"
    decision.enforce(decision.rules[Bids].checks, facts, unseen=["best_price"] if sealed else [])
    if auction.status != "open":
        refuse("auction-open", f"The auction is {auction.status}.")
    if member is None or bid.price is None or not bid.lots or bid.lots < 0 or (bid.improves and not replaced):
        refuse(
            "possible-order",
            "An order needs a member, a price, lots, and a live order to improve if it names one.",
        )
    return new_order(
        auction,
        decision,
        number=book.registered + 1,
        ref=bid.ref,
        by=Party(member.code, member.name, decision.by.key_id),
        to=clients_of(auction),
        side=opposite(auction.side),
        lots=bid.lots,
        price=bid.price,
    )


def _lots_today(decision: Decision) -> int:
    made = decision.select(Agreement, market=decision.market, member=decision.by.name, date=decision.today)
    return sum(agreement.lots for agreement in made)


def _enter(book: Book, order: Order, replaced: Order | None, decision: Decision) -> None:
    if replaced:
        book.remove(replaced)
        decision.keep(ended(replaced, decision, reason=IMPROVED))
    book.add(decision.keep(order))


def _in_last_step(auction: Auction, decision: Decision) -> bool:
    if auction.prolong is None or Prolonging not in decision.rules:
        return False
    return decision.now >= auction.closes_at - timedelta(minutes=auction.prolong.step_minutes)


def _prolonged(auction: Auction, decision: Decision) -> datetime:
    assert auction.prolong
    start = auction.closes_at if decision.rules[Prolonging].step_added_to == "closing time" else decision.now
    scheduled_end = decision.rules.calendar.moment(auction.date, auction.end)
    return min(
        start + timedelta(minutes=auction.prolong.step_minutes),
        scheduled_end + timedelta(minutes=auction.prolong.period_minutes),
    )
