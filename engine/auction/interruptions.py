"""What a suspension or an outage does to one auction."""

from datetime import datetime, time, timedelta

from engine.auction import series
from engine.auction.outages import Outages, longest_outage
from engine.auction.suspensions import Suspensions
from engine.decision import Decision, refuse
from engine.rules.calendar import Calendar
from schemas.auction.registers import Auction, LaterChange, StandingProposal
from schemas.auction.suspensions import AuctionSuspension, RescheduleSession
from schemas.commands import Breach
from schemas.records import Between


def interruptions(auction: Auction, decision: Decision) -> list[Breach]:
    """Why the mini-session, as far as it has run, cannot count."""
    rules, breaches = decision.rules, []
    if any(each.since < auction.closes_at for each in _suspensions(auction, decision)):
        message = "Trading was suspended during the mini-session."
        breaches.append(Breach(rule="not-suspended", clause=rules[Suspensions].clause, message=message))
    if Outages in rules:
        seconds, tolerance = longest_outage(auction, decision).total_seconds(), rules[Outages].tolerance_seconds
        if seconds > tolerance:
            message = f"The trading system could not be reached for more than {tolerance} seconds."
            breaches.append(Breach(rule="no-outage", clause=rules[Outages].clause, message=message))
    return breaches


def postponed(auction: Auction, decision: Decision) -> Auction | None:
    """The auction, kept waiting, if trading is suspended at its start."""
    if not any(each.since <= auction.opens_at for each in _suspensions(auction, decision)):
        return None
    until = decision.rules[Suspensions].postponed_until.counted_from(auction.date, decision.rules.calendar)
    return decision.keep(auction.model_copy(update={"postponed_until": max(until, decision.now)}))


def reschedule(proposal: StandingProposal, current: Auction, command: RescheduleSession, decision: Decision) -> Auction:
    calendar = decision.rules.calendar
    if (current.session, current.status) == (command.session, "scheduled"):
        return decision.keep(_moved(current, command, calendar))
    stopped = decision.find(Auction, current.market, current.id, command.session)
    if not (stopped and stopped.interrupted and (current.session == stopped.session or current.date > stopped.date)):
        refuse("auction-scheduled", "The auction has begun or ended since the schedule was made.")

    # It is held again as a new mini-session. In a series that takes the place of the next, which then follows it.
    session, changes = max(current.session, stopped.session + 1), proposal.changes
    if current.session > stopped.session:
        _, usual = series.next_of(proposal.model_copy(update={"changes": []}), stopped, stopped.opening_price, calendar)
        if current != usual:
            changes = [LaterChange(since=calendar.shifted(stopped.date, 1), auction=current, lasting=False), *changes]
    decision.keep(proposal.model_copy(update={"session": session, "changes": changes}))
    afresh = {
        **dict.fromkeys(("price_at_start", "closed_at", "reason", "rate")),
        "session": session,
        "status": "scheduled",
        "interrupted": False,
        "opening_price": stopped.price_at_start,
    }
    return decision.keep(_moved(stopped.model_copy(update=afresh), command, calendar))


def _suspensions(auction: Auction, decision: Decision) -> list[AuctionSuspension]:
    """Those that concern the auction and were not over by its start."""
    if Suspensions not in decision.rules:
        return []
    days = Between(auction.date, decision.today)
    found = decision.select(AuctionSuspension, market=decision.market, date=days)
    return [each for each in found if each.concerns(auction.id) and each.lasts_past(auction.opens_at)]


def _moved(auction: Auction, times: RescheduleSession, calendar: Calendar) -> Auction:
    """The period of improvement keeps its place in the mini-session."""
    shift = calendar.moment(auction.date, times.start) - auction.opens_at
    improve = auction.improve and auction.improve.model_copy(
        update={
            "start": _later(auction, auction.improve.start, shift),
            "end": _later(auction, auction.improve.end, shift),
        }
    )
    changes = {"start": times.start, "end": times.end, "improve": improve, "postponed_until": None}
    return series.dated(auction.model_copy(update=changes), auction.date, calendar)


def _later(auction: Auction, at: time, shift: timedelta) -> time:
    moved = datetime.combine(auction.date, at) + shift
    return moved.time() if moved.date() == auction.date else time(23, 59, 59)
