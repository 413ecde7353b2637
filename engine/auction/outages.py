"""Finds outages. While a mini-session runs, the API sends probes along the path that orders take.

So one silence covers a fault of the API, of Temporal, of the workers or of the database. A market that has
never been probed, as in a scenario, is not watched.
"""

from collections.abc import Iterator
from datetime import timedelta
from typing import Self

from pydantic import Field, model_validator

from engine.auction.suspensions import review_open_auctions
from engine.decision import Decision
from engine.led import Due, LedMachine
from engine.rules.sections import Cited, Section
from engine.rules.validation import Advice
from schemas.auction.registers import Auction
from schemas.auction.suspensions import LastProbe, OutageMoment, OutageStep, Probe, Silence
from schemas.commands import Command
from schemas.records import Between, Registers


class Outages(Section, Cited):
    """A mini-session during which members could not reach the system is not accomplished."""

    key = "auction_outages"
    needs = ("proposals",)

    tolerance_seconds: int = Field(ge=1, le=10**7)
    """The longest time between two probes that does no harm."""
    probe_every_seconds: int = Field(ge=1, le=3600)
    """How often each API process probes while a mini-session runs."""

    @model_validator(mode="after")
    def _probes_fit(self) -> Self:
        if self.tolerance_seconds < 3 * self.probe_every_seconds:
            raise Advice("one slow probe would count as an outage", "Make the tolerance three probes or more.")
        return self


class Watch(LedMachine[OutageMoment, OutageStep]):
    kind = "outage_watch"
    commands = (Probe,)
    needs = (Outages,)
    steps = OutageStep

    last: LastProbe | None = None

    def restore(self, registers: Registers) -> None:
        self.last = registers.find(LastProbe, self.process.market)

    @property
    def status(self) -> str:
        return "watching" if self.last and self.last.next_due_by else "idle"

    def moments(self) -> Iterator[Due[OutageMoment]]:
        if self.last:
            yield Due(OutageMoment.PROBE_DUE, self.last.next_due_by, "The next probe is overdue")

    def decide(self, command: Command, decision: Decision) -> None:
        tolerance = timedelta(seconds=decision.rules[Outages].tolerance_seconds)
        if self.last and decision.now - self.last.at > tolerance and _same_clock(self.last, decision):
            decision.keep(Silence(market=decision.market, since=self.last.at, until=decision.now))
            review_open_auctions(decision)
        self.last = decision.keep(
            LastProbe(
                market=decision.market,
                at=decision.now,
                clock_offset_seconds=int(decision.clock_offset().total_seconds()),
                next_due_by=decision.now + tolerance + timedelta(seconds=1),
            )
        )

    def take(self, step: OutageStep, decision: Decision) -> None:
        assert self.last
        review_open_auctions(decision)
        self.last = decision.keep(self.last.model_copy(update={"next_due_by": None}))


def longest_outage(auction: Auction, decision: Decision) -> timedelta:
    """Counted from the opening at the earliest. One that covers the close counts to its own end."""
    last = decision.find(LastProbe, decision.market)
    if last is None:
        return timedelta()
    past = decision.select(Silence, market=decision.market, until=Between(auction.opens_at))
    silences = [(each.since, each.until) for each in past]
    if _same_clock(last, decision):
        silences.append((last.at, decision.stamped_at))
    lengths = [until - max(since, auction.opens_at) for since, until in silences if since < auction.closes_at]
    return max(lengths, default=timedelta())


def _same_clock(last: LastProbe, decision: Decision) -> bool:
    """The demo and tests move the clock, which is no outage."""
    moved_seconds = abs(decision.clock_offset().total_seconds() - last.clock_offset_seconds)
    return moved_seconds < 2
