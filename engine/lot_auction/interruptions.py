"""What a suspension does to a lot auction. Before the opening it moves the start, and after it stops the clocks."""

from datetime import timedelta

from engine.decision import Decision, refuse
from engine.interventions.suspensions import cause_of, clause_for, meant, resume, suspend, unended
from engine.lot_auction.admission import ask_for_approval
from engine.lot_auction.closing import RESUME, call_off, tell_everyone
from engine.lot_auction.facts import PostponementFacts
from engine.lot_auction.lot_book import LotBook
from engine.lot_auction.rules import Announcements, LotBidding, SellerApproval, SessionSuspension, applications_due
from engine.notices import discharge, impose, local
from schemas.lot_auction.commands import PostponeLotAuction, ResumeSession, SuspendSession
from schemas.messaging.notices import STAFF


def postpone(book: LotBook, to: PostponeLotAuction, decision: Decision) -> None:
    """The deadlines that are counted from the auction's day move with it."""
    before, rules, calendar = book.auction, decision.rules, decision.rules.calendar
    opens_at = calendar.moment(to.date, to.start)
    facts = PostponementFacts(before, to, opens_at, calendar.is_business_day(to.date))
    decision.enforce(rules[Announcements].postponement, facts)
    if before.status != "scheduled" or opens_at <= before.opens_at:
        refuse("possible-postponement", "Only an auction that has not opened can be moved, and only to a later time.")

    suspend(
        decision, "auction", before.id, cause_of(to, decision), to.reason, since=before.opens_at, resumes_at=opens_at
    )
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


def stop_clocks(book: LotBook, command: SuspendSession, decision: Decision) -> None:
    auction, rules, cause = book.auction, _rules(decision), cause_of(command, decision)
    if auction.status != "open":
        refuse("auction-open", f"The auction is {auction.status}. Only an open session can be suspended.")
    if any(each.cause == cause for each in unended(decision, "auction", auction.id)):
        refuse("halt", f"The session is suspended already for the cause '{cause}'.")

    suspend(decision, "auction", auction.id, cause, command.reason)
    if auction.suspended_at is None:
        lapses_at = decision.now + timedelta(minutes=rules.lapses_after_minutes)
        auction = book.change(decision, suspended_at=decision.now, suspension_lapses_at=lapses_at)

    assert auction.suspension_lapses_at
    clause, task = clause_for(cause, rules.clause, decision), f"Resume {auction.id}, or its open lots are cancelled."
    impose(decision, STAFF, RESUME, due_at=auction.suspension_lapses_at, clause=clause, text=task)
    tell_everyone(
        book, "trading-suspended", clause, f"Bidding in {auction.id} is suspended: {command.reason}", decision
    )


def restart_clocks(book: LotBook, command: ResumeSession, decision: Decision) -> None:
    """Each open lot gets the time that it had left, and no less than the rules give."""
    auction, rules = book.auction, _rules(decision)
    if auction.suspended_at is None:
        refuse("suspended", "The session is not suspended.")

    ended = resume(meant(unended(decision, "auction", auction.id), command.cause), decision)
    text = f"A suspension of {auction.id} has ended, and another still stands: {command.reason}"
    if not unended(decision, "auction", auction.id):
        pause, least = decision.now - auction.suspended_at, timedelta(minutes=rules.least_minutes_after)
        for closes_at, ref in list(book.clocks):
            book.change_lot(ref, decision, closes_at=max(closes_at + pause, decision.now + least))
        paused = auction.paused_seconds + int(pause.total_seconds())
        book.change(decision, suspended_at=None, suspension_lapses_at=None, paused_seconds=paused)
        discharge(decision, STAFF, RESUME)
        text = f"Bidding in {auction.id} has resumed, and its lots close later: {command.reason}"
    tell_everyone(book, "trading-resumes", clause_for(ended[0].cause, rules.clause, decision), text, decision)


def give_up(book: LotBook, decision: Decision) -> None:
    call_off(book, "cancelled", "The suspended session was not resumed.", _rules(decision).clause, decision)


def _rules(decision: Decision) -> SessionSuspension:
    return decision.rules[LotBidding].suspension or refuse("offered", "This market does not suspend an open session.")
