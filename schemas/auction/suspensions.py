"""Suspensions of auctions by staff, and outages of the system itself."""

from datetime import date as Date
from enum import StrEnum, auto

from pydantic import ConfigDict, Field

from schemas.commands import Command
from schemas.interventions.suspensions import Suspended, WithCause
from schemas.process import ProcessId
from schemas.records import Record
from schemas.values import Count, Id, Model, Moment, Text, TimeOfDay


def suspensions_process(market: str) -> ProcessId:
    return ProcessId(market=market, kind="auction_suspensions", name="register")


def watch_process(market: str) -> ProcessId:
    return ProcessId(market=market, kind="outage_watch", name="probes")


class SuspendAuctions(WithCause):
    """Running mini-sessions fail, and today's later ones wait. Tomorrow's are held as usual."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "stop-1", "reason": "The network is down"}]})
    do = "suspend_auctions"

    reason: Text
    """It is published."""
    auctions: list[Id] = Field([], max_length=500)
    """The auctions that it concerns; all if it is left out."""


class NewTimes(Model):
    auction: Id
    start: TimeOfDay = Field(alias="from")
    end: TimeOfDay = Field(alias="to")


class ResumeAuctions(WithCause):
    """A suspended auction that was to open before the resumption, and gets no new times, is cancelled."""

    model_config = ConfigDict(
        json_schema_extra={
            "examples": [
                {
                    "ref": "go-1",
                    "resumes_at": "12:00",
                    "schedule": [{"auction": "AGRO.wheat", "from": "12:00", "to": "12:10"}],
                }
            ]
        }
    )
    do = "resume_auctions"

    resumes_at: TimeOfDay
    """Today, in the market's zone."""
    schedule: list[NewTimes] = Field([], max_length=500)
    """New times for today's auctions. One that was interrupted is held again from the start."""
    suspension: Count | None = None
    """The number of the suspension that ends. It is needed where several stand, and the schedule does not tell."""


class EndAuctionDay(WithCause):
    """What is suspended will not resume today."""

    model_config = ConfigDict(json_schema_extra={"examples": [{"ref": "end-1", "reason": "The fault persists"}]})
    do = "end_auction_day"

    reason: Text
    suspension: Count | None = None
    """The number of the suspension that will not end today; all that stand if it is left out."""


class AuctionSuspension(Suspended):
    register_name = "auction_suspensions"
    key_fields = ("market", "date", "number")

    date: Date
    number: int
    """Its place among the day's suspensions."""
    auctions: list[str]
    """Empty if it concerns all."""
    schedule: list[NewTimes] = []
    day_ended: bool = False

    def concerns(self, auction: str) -> bool:
        return not self.auctions or auction in self.auctions


class ReviewSession(Command):
    """Has an auction see whether a suspension or an outage has ended its mini-session."""

    do = "review_session"
    roles = ("process",)


class CallOffSession(Command):
    do = "call_off_session"
    roles = ("process",)

    session: int
    clause: str
    reason: str


class RescheduleSession(Command, NewTimes):
    do = "reschedule_session"
    roles = ("process",)

    session: int


class Probe(Command):
    """Shows, by being decided, that an order could have been too. The API sends it; in a scenario, staff do."""

    do = "probe"
    roles = ("process", "staff")


class LastProbe(Record):
    register_name = "last_probes"
    key_fields = ("market",)

    at: Moment
    clock_offset_seconds: int
    next_due_by: Moment | None
    """When the silence after it becomes too long; None once it has."""


class Silence(Record):
    """A time between two probes that was longer than the tolerance. It is an outage if a mini-session ran."""

    register_name = "probe_silences"
    key_fields = ("market", "until")

    since: Moment
    until: Moment


class OutageMoment(StrEnum):
    PROBE_DUE = "silence"


class OutageStep(StrEnum):
    REVIEW_OPEN_AUCTIONS = auto()
