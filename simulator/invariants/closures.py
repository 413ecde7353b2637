"""Nothing trades on a day off, out of hours or under a suspension."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime, time, timedelta

from engine.clearing.rules import ClearingDay, Derivatives
from engine.rules.edition import Edition
from engine.securities.rules import DayPlan
from schemas.auction.registers import Auction, Order
from schemas.interventions.suspensions import OWN_DECISION
from schemas.lot_auction.registers import AuctionLot, LotAuction, LotBid
from simulator.decided import Decided
from simulator.invariant import Broken, Invariant
from simulator.stage import MemoryStage
from simulator.trades import fills_of

_SUSPEND = ("halt", "suspend_auctions", "suspend_session")
_RESUME = ("resume", "resume_auctions", "resume_session")


class Hours(Invariant):
    """By the calendar and the hours of the edition in force, a contract's last day, and an auction's own times."""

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
        for bid in decided.new(LotBid):
            if not self.row(LotAuction, bid.auction).opens_at <= decided.at <= self._closed(bid, decided):
                yield Broken("a bid outside its lot's time", f"{bid.member} bid on lot {bid.lot} of {bid.auction}")
        for order in decided.new(Order):
            auction = self.row(Auction, order.auction, order.session)
            closes_at = next((was.closes_at for was, _ in decided.changed(Auction) if was), auction.closes_at)
            if decided.did == "bid" and not auction.opens_at <= decided.at <= closes_at:
                yield Broken("an order outside its mini-session", f"{order.member} bid in {order.auction}")

    def _closed(self, bid: LotBid, decided: Decided) -> datetime:
        """When the lot was to close, before the bid extended it."""
        return next(earlier.closes_at for earlier, lot in decided.changed(AuctionLot) if earlier and lot.ref == bid.lot)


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
    cause: str
    number: int | None
    announced: bool = False
    exempt: set[str] = field(default_factory=set)

    def covers(self, subject: str, first: datetime, last: datetime) -> bool:
        concerned = subject in self.scope if self.scope else subject not in self.exempt
        return concerned and self.since <= last and first < self.until


class Suspensions(Invariant):
    """Each has a scope and a cause, and ends on its own. A mini-session that one touches concludes nothing."""

    name = "no-trade-while-suspended"
    clauses = {"namex": "6.1, 6.3, 6.5", "urb": "10.4", "moex": "1.16.2"}

    def __init__(self, stage: MemoryStage) -> None:
        super().__init__(stage)
        self._suspensions: list[_Suspension] = []

    def after(self, decided: Decided) -> Iterator[Broken]:
        if decided.did in (*_SUSPEND, *_RESUME):
            self._note(decided)

        opened = {each.id: each.opens_at for each in decided.became(Auction, "accomplished")}
        bids = [(bid.auction, f"{bid.member} bid in {bid.auction}") for bid in decided.new(LotBid)]
        for subject, what in (*bids, *((fill.subject, str(fill)) for fill in fills_of(decided, self.stage.kept))):
            for each in self._suspensions:
                if each.covers(subject, opened.get(subject, decided.at), decided.at):
                    case = f"{decided.process.kind} under {'its own' if each.scope else 'a general'} suspension"
                    yield Broken(case, f"{what}, suspended since {self.stage.local(each.since)}")

    def _note(self, decided: Decided) -> None:
        calendar, fields, now = self.stage.rules.calendar, decided.fields, decided.at
        named = {*fields.get("auctions", ()), *(line["auction"] for line in fields.get("schedule", ()))}
        named |= {fields["instrument"]} if fields.get("instrument") else set()
        named |= {decided.process.name} if decided.process.kind == "lot_auction" else set()

        if decided.did in _SUSPEND:
            today, number = calendar.day_of(now), decided.answer.result.get("number")
            until = calendar.moment(today, time.max) if number else now + timedelta(days=10_000)
            self._suspensions.append(_Suspension(now, named, until, fields.get("cause", OWN_DECISION), number))
            return

        resumes_at = fields.get("resumes_at") and calendar.moment(
            calendar.day_of(now), time.fromisoformat(fields["resumes_at"])
        )
        for each in self._ended_by(decided, named):
            if decided.did == "resume" and named and not each.scope:
                each.exempt |= named
            else:
                each.until, each.announced = resumes_at or now, True

    def _ended_by(self, decided: Decided, named: set[str]) -> list[_Suspension]:
        """As docs/office.md and the markets' pages have it."""
        standing = [each for each in self._suspensions if each.until > decided.at]
        if number := decided.fields.get("suspension"):
            return [each for each in standing if each.number == number]
        if cause := decided.fields.get("cause"):
            standing = [each for each in standing if each.cause == cause]

        general = [each for each in standing if not each.scope]
        if decided.did == "resume_auctions":
            open_ended = {each.cause for each in standing if not each.announced}
            standing = [each for each in standing if each.cause in open_ended] or standing
            standing = (
                [it for it in standing if it in general] or [it for it in standing if it.scope & named] or standing
            )
        elif named:
            standing = [each for each in standing if any(each.covers(it, decided.at, decided.at) for it in named)]
        else:
            standing = general or standing

        if len({each.cause for each in standing}) > 1:
            standing = [each for each in standing if each.cause == OWN_DECISION]
        return [each for each in standing if each.scope & named and decided.did != "resume_auctions"] or standing
