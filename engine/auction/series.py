"""A series: how one mini-session leads to the next, and changes that wait for a later one."""

from collections.abc import Sequence
from datetime import date
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Decimal

from engine.auction.allocation import average_price
from engine.auction.rules import Series
from engine.decision import Decision
from engine.notices import notify
from engine.rounding import rounded
from engine.rules.calendar import Calendar, DueTime
from schemas.auction.agreements import Performance
from schemas.auction.registers import UNFINISHED, Agreement, Auction, Concluded, LaterChange, StandingProposal
from schemas.messaging.notices import PUBLIC
from schemas.records import Between
from schemas.values import plain

_WAYS = {"half up": ROUND_HALF_UP, "down": ROUND_FLOOR, "up": ROUND_CEILING}


def follow(proposal: StandingProposal, ended: Auction, agreements: Sequence[Concluded], decision: Decision) -> None:
    """Schedule the auction after one that has ended, if it belongs to a series."""
    if ended.series and Series in decision.rules:
        price = _opening_price_after(ended, agreements, decision.rules[Series])
        proposal, following = next_of(proposal, ended, price, decision.rules.calendar)
        decision.keep(proposal)
        decision.keep(following)


def next_of(
    proposal: StandingProposal, last: Auction, price: Decimal, calendar: Calendar
) -> tuple[StandingProposal, Auction]:
    day, pattern = calendar.shifted(last.date, 1), proposal.pattern
    following = dated(pattern, day, calendar).model_copy(update={"opening_price": price})
    for change in proposal.changes:
        if change.since <= day and following.status == "scheduled":
            following = dated(change.auction, max(day, change.auction.date), calendar)
            pattern = change.auction if change.lasting else pattern
    session, waiting = last.session + 1, [change for change in proposal.changes if change.since > day]
    return (
        proposal.model_copy(update={"session": session, "pattern": pattern, "changes": waiting}),
        following.model_copy(update={"session": session, "unconfirmed": [], "confirm_by": None}),
    )


def dated(auction: Auction, day: date, calendar: Calendar) -> Auction:
    opens_at, closes_at = calendar.moment(day, auction.start), calendar.moment(day, auction.end)
    return auction.model_copy(update={"date": day, "opens_at": opens_at, "closes_at": closes_at})


def within_reach(
    proposal: StandingProposal, auction: Auction, due: DueTime, decision: Decision
) -> tuple[Auction, date | None]:
    """The first auction that a change is in time for and, unless that is the current one, the day it waits for."""
    rules, calendar, since = decision.rules, decision.rules.calendar, None
    if Series not in rules or rules[Series].late_change == "is refused":
        return auction, None
    while auction.series and auction.status in UNFINISHED:
        if auction.status == "scheduled" and decision.now <= due.counted_from(auction.date, calendar):
            break
        since = calendar.shifted(auction.date, 1)
        proposal, auction = next_of(proposal, auction, auction.opening_price, calendar)
    return auction, since


def change_later(proposal: StandingProposal, since: date, auction: Auction, decision: Decision) -> Auction:
    earlier = [each for each in proposal.changes if each.since < since or each.auction.status != "scheduled"]
    decision.keep(proposal.model_copy(update={"changes": [*earlier, LaterChange(since=since, auction=auction)]}))
    return auction


def reprice(current: Auction, voided: str, decision: Decision) -> Auction | None:
    """The next auction's opening price forgets a void agreement, unless the client has set another meanwhile."""
    market, void = current.market, decision.select(Agreement, market=current.market, id=voided)[0]
    if current.status != "scheduled" or not current.series or Series not in decision.rules:
        return None
    source = decision.find(Auction, market, current.id, void.session)
    rows = decision.select(Agreement, market=market, auction=current.id, session=Between(void.session), side="buy")
    if source is None or any(row.session > void.session for row in rows):
        return None

    states = decision.select(Performance, market=market, agreement=tuple(row.id for row in rows), status="void")
    gone, rules = {each.agreement for each in states}, decision.rules[Series]
    # The auctions so far may have heard of any of the other voidings, or of none.
    known = (
        _opening_price_after(source, [row for row in rows if row.id not in each], rules)
        for each in (gone - {voided}, set())
    )
    price = _opening_price_after(source, [row for row in rows if row.id not in gone], rules)
    if current.opening_price not in known or price == current.opening_price:
        return None

    text = f"Agreement {voided} is void, so {current.id} opens at {plain(price)} on {current.date}."
    for reader in (PUBLIC, *current.clients):
        notify(decision, reader, topic="opening-price", clause=rules.clause, text=text)
    return decision.keep(current.model_copy(update={"opening_price": price}))


def _opening_price_after(ended: Auction, agreements: Sequence[Concluded | Agreement], rules: Series) -> Decimal:
    if not agreements:
        return ended.opening_price
    if ended.series == "best_price":
        return (max if ended.side == "sell" else min)(agreement.price for agreement in agreements)
    average = average_price([(agreement.price, agreement.lots) for agreement in agreements])
    return rounded(average, ended.price_step, _WAYS[rules.average_rounds])
