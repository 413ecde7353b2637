"""Staff move an auction that has not opened, and with it the deadlines that are counted from its day."""

from engine.decision import Decision, refuse
from engine.lot_auction.admission import ask_for_approval
from engine.lot_auction.closing import tell_everyone
from engine.lot_auction.facts import PostponementFacts
from engine.lot_auction.lot_book import LotBook
from engine.lot_auction.rules import Announcements, SellerApproval, applications_due
from engine.members.parties import local
from schemas.lot_auction.commands import PostponeLotAuction


def postpone(book: LotBook, to: PostponeLotAuction, decision: Decision) -> None:
    before, rules, calendar = book.auction, decision.rules, decision.rules.calendar
    opens_at = calendar.moment(to.date, to.start)
    facts = PostponementFacts(before, to, opens_at, calendar.is_business_day(to.date))
    decision.enforce(rules[Announcements].postponement, facts)
    if before.status != "scheduled" or opens_at <= before.opens_at:
        refuse("possible-postponement", "Only an auction that has not opened can be moved, and only to a later time.")

    book.change(decision, date=to.date, start=to.start, opens_at=opens_at)
    for lot in list(book.lots.values()):
        book.change_lot(lot.ref, decision, closes_at=lot.closes_at + (opens_at - before.opens_at))
    # A reverse auction does not go back to a stage that it has passed.
    if before.side == "sell" or before.awaits == "applications":
        book.change(decision, applications_due=applications_due(before.side, to.date, rules))
    if before.awaits:
        book.change(decision, approval_due=rules[SellerApproval].approval.deadline.counted_from(to.date, calendar))
    if before.awaits == "approval" and before.approved_at is None:
        ask_for_approval(book, decision)
    text = f"Auction {before.id} is postponed to {local(opens_at, decision)}. {to.reason}"
    tell_everyone(book, "auction-postponed", rules[Announcements].cancellation_clause, text, decision)
