"""Issues extracts from the registers after a trading day, and reports on filed orders on request."""

from collections.abc import Iterator
from datetime import date, datetime, timedelta
from typing import Literal, Self

from pydantic import Field, model_validator

from engine.decision import Decision, refuse
from engine.led import Due, LedMachine
from engine.machine import Machine
from engine.notices import notify
from engine.rules.calendar import DueTime
from engine.rules.sections import MarketHead, Section
from engine.rules.validation import Advice
from schemas.auction.extracts import (
    ExtractDay,
    ExtractKind,
    ExtractsMoment,
    ExtractsStep,
    RegisterExtract,
    RequestOrderReport,
    SessionEnded,
)
from schemas.auction.registers import UNFINISHED, Auction
from schemas.commands import Command
from schemas.messaging.dispatches import Enqueue, mail_process
from schemas.messaging.notices import STAFF
from schemas.records import Registers


class Extracts(Section):
    """What members are given of the registers."""

    key = "register_extracts"
    needs = ("proposals",)

    issued_after_minutes: int = Field(ge=0, le=1440)
    """How long after the day's last mini-session the extracts are issued."""
    due: DueTime
    """When they are due, counted from the trading day."""
    due_after_minutes: int = Field(ge=0, le=1440)
    """They are never due sooner than this after the day's last mini-session."""
    order_report_due: DueTime
    """When a report on filed orders is due, counted from the request. It is issued at once."""
    mailed_as: list[Literal["xlsx", "csv", "json"]] = Field(min_length=1)
    """What is attached to the mail, for a member who has given an address."""

    @model_validator(mode="after")
    def _issued_in_time(self) -> Self:
        if self.issued_after_minutes > self.due_after_minutes:
            raise Advice("extracts could be issued after they are due", "Lower 'issued_after_minutes'.")
        return self


class DayExtracts(LedMachine[ExtractsMoment, ExtractsStep]):
    kind = "register_extracts"
    commands = (SessionEnded,)
    needs = (Extracts,)
    steps = ExtractsStep

    day: ExtractDay | None = None

    def restore(self, registers: Registers) -> None:
        self.day = registers.find(ExtractDay, self.process.market, date.fromisoformat(self.process.name))

    @property
    def status(self) -> str:
        if self.day and self.day.issue_at:
            return "waiting"
        return "trading" if self.day and self.day.bidders else "issued"

    @property
    def pinned(self) -> bool:
        return self.status == "waiting"

    def moments(self) -> Iterator[Due[ExtractsMoment]]:
        if self.day:
            yield Due(ExtractsMoment.ISSUE, self.day.issue_at, "If trading has ended, extracts are issued")

    def decide(self, command: Command, decision: Decision) -> None:
        assert isinstance(command, SessionEnded)
        day = self.day
        ended_at = max(command.ended_at, day.ended_at) if day else command.ended_at
        bidders = sorted({*command.bidders, *(day.bidders if day else ())})
        issue_at = max(ended_at + timedelta(minutes=decision.rules[Extracts].issued_after_minutes), decision.now)
        self.day = decision.keep(
            ExtractDay(
                market=decision.market,
                date=date.fromisoformat(self.process.name),
                ended_at=ended_at,
                bidders=bidders,
                parties=sorted({*command.parties, *(day.parties if day else ())}),
                issue_at=issue_at if bidders else None,
            )
        )

    def take(self, step: ExtractsStep, decision: Decision) -> None:
        assert self.day
        changes: dict[str, object] = {"issue_at": None}
        # If an auction is still to end, its own message will set the time again.
        if not decision.select(Auction, market=decision.market, date=self.day.date, status=UNFINISHED):
            _issue_day(self.day, decision)
            changes |= {"bidders": [], "parties": []}
        self.day = decision.keep(self.day.model_copy(update=changes))


class OrderReports(Machine):
    kind = "order_report"
    commands = (RequestOrderReport,)
    needs = (Extracts,)

    @property
    def labels(self) -> dict[str, str]:
        return {"Member": self.process.name}

    def decide(self, command: Command, decision: Decision) -> RegisterExtract:
        assert isinstance(command, RequestOrderReport)
        member, due = self.process.name, decision.rules[Extracts].order_report_due
        if decision.by.name != member or decision.member() is None:
            refuse("known-member", "Only a member of this market has orders in it.")
        if command.since > command.until:
            refuse("possible-period", "The period must not end before it starts.")
        due_at = due.counted_from(decision.today, decision.rules.calendar)
        report = _extract(member, "filed-orders", str(decision.entry), command.since, command.until, due_at, decision)
        _hand_over([report], f"Report on filed orders from {command.since} to {command.until}", due.clause, decision)
        return report


def _issue_day(day: ExtractDay, decision: Decision) -> None:
    rules, calendar = decision.rules[Extracts], decision.rules.calendar
    due_at = max(rules.due.counted_from(day.date, calendar), day.ended_at + timedelta(minutes=rules.due_after_minutes))
    for member in sorted({*day.bidders, *day.parties}):
        kinds: tuple[ExtractKind, ...] = ("orders", "agreements") if member in day.parties else ("orders",)
        until = calendar.day_of(day.ended_at)
        extracts = [_extract(member, kind, str(day.date), day.date, until, due_at, decision) for kind in kinds]
        _hand_over(extracts, f"Extracts from the registers for {day.date}", rules.due.clause, decision)
    if decision.stamped_at > due_at:
        text = f"The extracts for {day.date} were issued after they were due."
        notify(decision, STAFF, topic="extracts-late", clause=rules.due.clause, text=text)


def _extract(
    member: str, kind: ExtractKind, name: str, since: date, until: date, due_at: datetime, decision: Decision
) -> RegisterExtract:
    return decision.keep(
        RegisterExtract(
            market=decision.market,
            member=member,
            id=f"{kind}-{name}",
            type=kind,
            since=since,
            until=until,
            issued_at=decision.stamped_at,
            due_at=due_at,
        )
    )


def _hand_over(extracts: list[RegisterExtract], title: str, clause: str, decision: Decision) -> None:
    code, names = extracts[0].member, [extract.id for extract in extracts]
    notify(decision, code, topic="extract", clause=clause, text=f"{title}: {', '.join(names)}.")
    if (member := decision.member(code)) and member.email:
        body = {
            "to": member.email,
            "subject": f"{title}: {code}",
            "text": f"To {member.name}\n\n{title}: see the attachments.\n\n{decision.rules[MarketHead].exchange}\n",
            "extracts": names,
            "formats": decision.rules[Extracts].mailed_as,
        }
        decision.send(
            mail_process(decision.market, code), Enqueue(ref=decision.next_ref(), topic="extracts", body=body)
        )
