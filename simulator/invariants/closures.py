"""Nothing trades on a day off, out of hours or under a suspension."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime, time

from engine.clearing.rules import ClearingDay, Derivatives
from engine.rules.edition import Edition
from engine.securities.rules import DayPlan
from schemas.auction.registers import Auction
from simulator.decided import Decided
from simulator.invariant import Broken, Invariant
from simulator.stage import MemoryStage
from simulator.trades import fills_of


class Hours(Invariant):
    """By the calendar and the hours of the edition in force, and a contract's last day."""

    name = "no-trade-while-closed"
    clauses = {"namex": "2.10.1", "urb": "1.3, 14.11", "moex": "1.1.3", "ncc": "11.1, Supplement 1"}

    def after(self, decided: Decided) -> Iterator[Broken]:
        for fill in fills_of(decided, self.stage.kept):
            rules, kind = self.stage.in_force(decided.at), decided.process.kind
            now = rules.calendar.local(decided.at)
            if not rules.calendar.is_business_day(now.date()):
                yield Broken(f"on a day off in {kind}", str(fill))
            elif not _within_hours(now.time(), rules):
                yield Broken(f"out of hours in {kind}", str(fill))
            elif Derivatives in rules and (rules[Derivatives].listed[fill.subject].last_day or now.date()) < now.date():
                yield Broken("after the last day", str(fill))


def _within_hours(now: time, rules: Edition) -> bool:
    if ClearingDay in rules:
        day = rules[ClearingDay]
        return day.trading_opens <= now < day.day_clearing or day.trading_resumes <= now < day.night_clearing
    return DayPlan not in rules or rules[DayPlan].opens <= now <= rules[DayPlan].closes


@dataclass
class _Suspension:
    since: datetime
    scope: set[str]
    """Empty for the whole market."""
    until: datetime
    exempt: set[str] = field(default_factory=set)

    def covers(self, subject: str, first: datetime, last: datetime) -> bool:
        concerned = subject in self.scope if self.scope else subject not in self.exempt
        return concerned and self.since <= last and first < self.until


class Suspensions(Invariant):
    """Each suspension has a scope and ends on its own. A mini-session that one touches concludes nothing.

    A resumption ends the suspensions of what it names. One that names nothing ends those of the whole market, or all
    if there is no such suspension.
    """

    name = "no-trade-while-suspended"
    clauses = {"namex": "6.1, 6.3, 6.5", "moex": "1.16.2"}

    def __init__(self, stage: MemoryStage) -> None:
        super().__init__(stage)
        self._suspensions: list[_Suspension] = []

    def after(self, decided: Decided) -> Iterator[Broken]:
        if decided.did in ("halt", "resume", "suspend_auctions", "resume_auctions", "end_auction_day"):
            self._note(decided)
        opened = {each.id: each.opens_at for each in decided.became(Auction, "accomplished")}
        for fill in fills_of(decided, self.stage.kept):
            for each in self._suspensions:
                if each.covers(fill.subject, opened.get(fill.subject, decided.at), decided.at):
                    case = f"{decided.process.kind} under {'its own' if each.scope else 'a general'} suspension"
                    yield Broken(case, f"{fill}, suspended since {self.stage.local(each.since)}")

    def _note(self, decided: Decided) -> None:
        calendar, fields, now = self.stage.rules.calendar, decided.fields, decided.at
        today, never = calendar.day_of(now), now.replace(year=now.year + 100, day=1)
        midnight = calendar.moment(today, time.max)
        named = {*fields.get("auctions", ()), *(line["auction"] for line in fields.get("schedule", ()))}
        named |= {fields["instrument"]} if fields.get("instrument") else set()
        standing = [each for each in self._suspensions if each.until > now]
        general, own = [each for each in standing if not each.scope], [each for each in standing if each.scope & named]
        match decided.did:
            case "halt" | "suspend_auctions":
                self._suspensions.append(_Suspension(now, named, never if decided.did == "halt" else midnight))
            case "end_auction_day":
                for each in standing:
                    each.until = midnight
            case "resume_auctions":
                for each in [*general, *own] or standing:
                    each.until = calendar.moment(today, time.fromisoformat(fields["resumes_at"]))
            case "resume" if named and not own:
                for each in general:
                    each.exempt |= named
            case "resume":
                for each in own or general or standing:
                    each.until = now
