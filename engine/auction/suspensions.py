"""Staff suspend the day's auctions, and then resume them on a new schedule or end the day."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import Annotated

from engine.auction.facts import Now
from engine.decision import Decision, Refused, refuse
from engine.interventions.suspensions import cause_of, clause_for, meant, resume
from engine.machine import Machine
from engine.notices import notify
from engine.rules.calendar import DueTime
from engine.rules.checks import Checks
from engine.rules.sections import Cited, Section
from schemas.auction.commands import auction_process
from schemas.auction.registers import Auction
from schemas.auction.suspensions import (
    AuctionSuspension,
    CallOffSession,
    EndAuctionDay,
    RescheduleSession,
    ResumeAuctions,
    ReviewSession,
    SuspendAuctions,
)
from schemas.commands import Command
from schemas.messaging.notices import PUBLIC


@dataclass(slots=True)
class ResumptionFacts:
    """Staff announce when trading resumes."""

    now: Now
    resumes_at: Annotated[datetime, "When it is to resume."]


@dataclass(slots=True)
class NewTimesFacts:
    """One line of the new schedule."""

    id: Annotated[str, "The auction that it names."]
    auction: Annotated[Auction | None, "That auction, if it has a mini-session today."]
    resumes_at: Annotated[datetime, "When trading is to resume."]
    opens_at: Annotated[datetime, "The new start."]
    closes_at: Annotated[datetime, "The new end."]


class Resumption(Cited):
    checks: Checks[ResumptionFacts]
    each_auction: Checks[NewTimesFacts]
    """What each line of the new schedule must satisfy."""


class Suspensions(Section, Cited):
    """Suspending auctions. A mini-session that is running is not accomplished."""

    key = "auction_suspensions"
    needs = ("proposals",)

    postponed_until: DueTime
    """When a postponed auction is cancelled, if staff have neither resumed trading nor ended the day."""
    resumption: Resumption
    end_of_day: Cited
    """The clause under which staff end the day's trading."""


class Suspender(Machine):
    kind = "auction_suspensions"
    commands = (SuspendAuctions, ResumeAuctions, EndAuctionDay)
    needs = (Suspensions,)

    def decide(self, command: Command, decision: Decision) -> AuctionSuspension:
        suspensions = decision.select(AuctionSuspension, market=decision.market, date=decision.today)
        # In key order, so that the last mini-session of each proposal stands.
        auctions = {each.id: each for each in decision.select(Auction, market=decision.market, date=decision.today)}
        if isinstance(command, SuspendAuctions):
            return _suspend(command, len(suspensions) + 1, auctions, decision)

        assert isinstance(command, ResumeAuctions | EndAuctionDay)
        standing = [each for each in suspensions if each.lasts_past(decision.now) and not each.day_ended]
        ending = _ended_by(command, standing)
        waiting = [
            auction
            for auction in auctions.values()
            if auction.status == "scheduled" and any(each.concerns(auction.id) for each in ending)
        ]
        if isinstance(command, ResumeAuctions):
            others = [each for each in standing if each not in ending]
            return _resume(command, ending, others, auctions, waiting, decision)

        clause = decision.rules[Suspensions].end_of_day.clause
        _call_off(waiting, clause, f"Trading has ended for the day: {command.reason}", decision)
        text = f"The suspended trading will not resume today: {command.reason}"
        notify(decision, PUBLIC, topic="trading-ended", clause=clause, text=text)
        return resume(ending, decision, resumes_at=None, day_ended=True)[-1]


def _ended_by(command: ResumeAuctions | EndAuctionDay, standing: list[AuctionSuspension]) -> list[AuctionSuspension]:
    """A resumption that names no suspension ends that of all auctions, or else those of the auctions it schedules."""
    if not standing:
        refuse("suspended", "No suspension stands: there was none today, or trading has resumed or ended.")
    if command.suspension:
        ending = [each for each in standing if each.number == command.suspension]
    elif isinstance(command, EndAuctionDay):
        ending = meant(standing, command.cause) if command.cause else standing
    else:
        # Another resumption may have been announced for a time that is still to come.
        causes = {each.cause for each in standing if each.resumes_at is None}
        ending = (
            meant(standing, command.cause)
            if command.cause
            else [it for it in standing if it.cause in causes] or standing
        )
        if len({frozenset(each.auctions) for each in ending}) > 1:
            scheduled = {line.auction for line in command.schedule}
            of_all = [each for each in ending if not each.auctions]
            ending = of_all or [each for each in ending if scheduled.intersection(each.auctions)]
        ending = ending and meant(ending, command.cause)
    if not ending:
        numbers = ", ".join(str(each.number) for each in standing)
        refuse("standing-cause", f"Name the suspension that ends. These stand: {numbers}.")
    return ending


def _suspend(
    command: SuspendAuctions, number: int, auctions: dict[str, Auction], decision: Decision
) -> AuctionSuspension:
    if unknown := [name for name in command.auctions if name not in auctions]:
        refuse("known-auction", f"{unknown[0]} is not among today's auctions.")
    suspension = AuctionSuspension(
        market=decision.market,
        date=decision.today,
        number=number,
        since=decision.now,
        reason=command.reason,
        cause=cause_of(command, decision),
        auctions=command.auctions,
    )
    review_open_auctions(decision)
    text = f"Trading is suspended in {', '.join(command.auctions) or 'all auctions'}: {command.reason}"
    clause = clause_for(suspension.cause, decision.rules[Suspensions].clause, decision)
    notify(decision, PUBLIC, topic="trading-suspended", clause=clause, text=text)
    return decision.keep(suspension)


def _resume(
    command: ResumeAuctions,
    ending: list[AuctionSuspension],
    others: list[AuctionSuspension],
    auctions: dict[str, Auction],
    waiting: list[Auction],
    decision: Decision,
) -> AuctionSuspension:
    rules, calendar, today = decision.rules[Suspensions].resumption, decision.rules.calendar, decision.today
    resumes_at = calendar.moment(today, command.resumes_at)
    lines = [
        NewTimesFacts(
            each.auction,
            auctions.get(each.auction),
            resumes_at,
            calendar.moment(today, each.start),
            calendar.moment(today, each.end),
        )
        for each in command.schedule
    ]
    breaches = decision.broken(rules.checks, ResumptionFacts(decision.now, resumes_at))
    if breaches := breaches + [breach for line in lines for breach in decision.broken(rules.each_auction, line)]:
        raise Refused(breaches)
    named = {line.id for line in lines}
    if len(named) < len(lines) or not all(
        line.auction and decision.now <= line.opens_at < line.closes_at for line in lines
    ):
        refuse("possible-schedule", "The schedule must name each of today's auctions once at most, with times to come.")

    for line in lines:
        if held := [each.number for each in others if each.concerns(line.id) and each.lasts_past(line.opens_at)]:
            refuse("standing-cause", f"{line.id} would still be under suspension {held[0]} at its new start.")

    for each in command.schedule:
        moved = RescheduleSession(ref=decision.next_ref(), session=auctions[each.auction].session, **dict(each))
        decision.send(auction_process(decision.market, each.auction), moved)
    undecided = [each for each in others if each.resumes_at is None]
    dropped = [
        auction
        for auction in waiting
        if auction.id not in named
        and auction.opens_at < resumes_at
        and not any(it.concerns(auction.id) for it in undecided)
    ]
    _call_off(dropped, rules.clause, "The new schedule has no place for it.", decision)
    times = "".join(f" {each.auction}: {each.start:%H:%M} to {each.end:%H:%M}." for each in command.schedule)
    text = f"Trading resumes at {command.resumes_at:%H:%M}.{times}"
    notify(decision, PUBLIC, topic="trading-resumes", clause=rules.clause, text=text)
    return resume(ending, decision, resumes_at=resumes_at, schedule=command.schedule)[-1]


def review_open_auctions(decision: Decision) -> None:
    for auction in decision.select(Auction, market=decision.market, status="open"):
        decision.send(auction_process(decision.market, auction.id), ReviewSession(ref=decision.next_ref()))


def _call_off(auctions: Iterable[Auction], clause: str, reason: str, decision: Decision) -> None:
    for auction in auctions:
        command = CallOffSession(ref=decision.next_ref(), session=auction.session, clause=clause, reason=reason)
        decision.send(auction_process(decision.market, auction.id), command)
