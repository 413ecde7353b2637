"""One market's surveillance: the daily review, its scans and alerts, and the explanations that staff ask for."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any, Literal

from pydantic import BaseModel

from engine.decision import Decision, refuse
from engine.led import Due, LedMachine
from engine.notices import discharge, impose, notify
from engine.surveillance.matches import confirming, on_record, recorded, worded
from engine.surveillance.patterns import Sighting, sightings
from engine.surveillance.rules import ExplanationFacts, Surveillance
from engine.surveillance.scans import Scans
from engine.surveillance.tapes import tapes_of
from schemas.commands import Command
from schemas.messaging.notices import STAFF
from schemas.oversight.sequences import OrderScan, ReportScanFailure, ReportSightings, SightingsNoted
from schemas.oversight.surveillance import (
    Alert,
    CloseAlert,
    Explain,
    Inquiry,
    RequestExplanation,
    Reviewed,
    ReviewedTrade,
    ReviewTrades,
    SurveillanceMoment,
    SurveillanceStep,
    Watch,
)
from schemas.process import ProcessId
from schemas.records import Between, Registers

MOST_TRADES_PER_ALERT = 100


class Surveillant(LedMachine[SurveillanceMoment, SurveillanceStep]):
    kind = "surveillance"
    commands = (ReviewTrades, RequestExplanation, Explain, CloseAlert, ReportSightings, ReportScanFailure)
    needs = (Surveillance,)
    steps = SurveillanceStep

    def __init__(self, process: ProcessId) -> None:
        super().__init__(process)
        self.watch: Watch | None = None
        self.trades: dict[str, ReviewedTrade] = {}
        self.open_alerts: dict[tuple[str, ...], Alert] = {}
        self.open_inquiries: dict[str, Inquiry] = {}
        self.scans = Scans()

    def restore(self, registers: Registers) -> None:
        market = self.process.market
        if watch := registers.find(Watch, market):
            self.watch = watch
            trades = registers.select(ReviewedTrade, market=market, day=Between(watch.remembers_from))
            self.trades = {each.trade: each for each in trades}
            self.open_alerts = {_matter(each): each for each in registers.select(Alert, market=market, status="open")}
            self.open_inquiries = {each.id: each for each in registers.select(Inquiry, market=market, status="open")}
            self.scans = Scans(registers.find(OrderScan, market))

    @property
    def status(self) -> str:
        return "watching" if self.watch and self.watch.next_review_at else "idle"

    def moments(self) -> Iterator[Due[SurveillanceMoment]]:
        if inquiry := self._first_inquiry():
            summary = f"The explanation of {inquiry.member} is due ({inquiry.clause})"
            yield Due(SurveillanceMoment.EXPLANATION_DUE, inquiry.due_at, summary, inquiry.id)
        if self.watch:
            yield Due(SurveillanceMoment.REVIEW, self.watch.next_review_at, "The day's trades are reviewed")
        if scan := self.scans.latest:
            yield Due(SurveillanceMoment.SCAN_OVERDUE, scan.overdue_at, f"Scan {scan.number} of orders is overdue")

    def decide(self, command: Command, decision: Decision) -> BaseModel:
        match command:
            case RequestExplanation():
                return self._ask(command, decision)
            case Explain():
                return self._take_explanation(command, decision)
            case CloseAlert():
                return self._close(command, decision)
            case ReportSightings():
                return self._take_sightings(command, decision)
            case ReportScanFailure():
                self.scans.admit(command)
                return self.scans.give_up(command.reason, decision)
        return self._review(decision)

    def take(self, step: SurveillanceStep, decision: Decision) -> BaseModel | None:
        if step is SurveillanceStep.REPORT_MISSING_EXPLANATION:
            unanswered = self._first_inquiry()
            assert unanswered
            inquiry = self._end(unanswered, "lapsed", decision)
            text = f"{inquiry.member} gave no explanation in time for {inquiry.alert}."
            notify(decision, STAFF, topic="explanation-missing", clause=inquiry.clause, text=text)
            return inquiry
        if step is SurveillanceStep.REPORT_OVERDUE_SCAN:
            return self.scans.give_up("The scan did not report in time.", decision)
        if Surveillance in decision.rules:
            return self._review(decision)
        self._move_on(decision, next_review_at=None)
        return None

    def _first_inquiry(self) -> Inquiry | None:
        return min(self.open_inquiries.values(), key=lambda each: (each.due_at, each.id), default=None)

    def _review(self, decision: Decision) -> Reviewed:
        rules, today = decision.rules[Surveillance], decision.today
        horizon = today - timedelta(days=rules.review.looks_back_days)
        if self.watch is None:
            self.watch = Watch(market=decision.market, remembers_from=horizon, reviewed_on=horizon, next_review_at=None)
        # The day of the last review is read again, for what was traded or committed after it.
        tapes = tapes_of(decision.rules) if rules.reviews_trades else []
        read = [trade for tape in tapes for trade in tape(decision, self.watch.reviewed_on)]
        new = {trade.trade: decision.keep(trade) for trade in read if trade.trade not in self.trades}
        remembers_from = max(horizon, self.watch.remembers_from)
        seen = {name: trade for name, trade in self.trades.items() if trade.day >= remembers_from} | new
        raised = [self._note(each, decision) for each in sightings(seen.values(), new, rules, decision.rules.zone)]
        self.trades = {name: trade for name, trade in seen.items() if trade.day >= remembers_from}
        self._move_on(decision, remembers_from=remembers_from, reviewed_on=today, next_review_at=_next_review(decision))
        self.scans.ask(decision)
        return Reviewed(trades=len(new), alerts=[alert.id for alert in raised if alert])

    def _take_sightings(self, report: ReportSightings, decision: Decision) -> SightingsNoted:
        scan, noted, raised, unconfirmed = self.scans.admit(report), 0, [], set()
        for match in report.matches:
            if (sequence := confirming(match, decision)) is None:
                unconfirmed.add(match.pattern)
            elif not on_record(sequence.id, match.events[-1], decision):
                alert = None
                if sighting := worded(match, sequence, decision):
                    raised.append(self._note(sighting, decision))
                    alert = self.open_alerts[_matter(sighting)].id
                decision.keep(recorded(match, sequence, scan, alert))
                noted += 1
        # Under a later edition a match may rightly fail. Under its own, the search was at fault.
        if unconfirmed and scan.edition == decision.rules.hash:
            self.scans.give_up(f"A match of '{min(unconfirmed)}' does not meet its conditions.", decision)
        else:
            self.scans.note(report, decision)
        return SightingsNoted(sightings=noted, alerts=[alert.id for alert in raised if alert])

    def _note(self, sighting: Sighting, decision: Decision) -> Alert | None:
        """Raise an alert, or bring the open one up to date."""
        assert self.watch
        earlier = self.open_alerts.get(_matter(sighting))
        trades = list(dict.fromkeys([*(earlier.trades if earlier else ()), *sighting.trades]))
        alert = Alert(
            **vars(sighting) | {"trades": trades[-MOST_TRADES_PER_ALERT:]},
            market=decision.market,
            id=earlier.id if earlier else f"alert-{self._move_on(decision, alerts=self.watch.alerts + 1).alerts}",
            raised_at=earlier.raised_at if earlier else decision.now,
            seen_at=decision.now,
        )
        self.open_alerts[_matter(alert)] = decision.keep(alert)
        if earlier:
            return None
        notify(decision, STAFF, topic="surveillance-alert", clause=alert.clause, text=f"{alert.text} See {alert.id}.")
        return alert

    def _ask(self, command: RequestExplanation, decision: Decision) -> Inquiry:
        alert, deadline = _open_alert(command.alert, decision), decision.rules[Surveillance].explanations.deadline
        if decision.member(command.member) is None:
            refuse("known-member", f"{command.member} is not a member of this market.")
        if (due_at := deadline.counted_from(decision.today, decision.rules.calendar)) <= decision.now:
            refuse("time-to-explain", "The time that the rules give for an explanation has passed for today.")
        assert self.watch
        inquiry = Inquiry(
            market=decision.market,
            id=f"inquiry-{self._move_on(decision, inquiries=self.watch.inquiries + 1).inquiries}",
            alert=alert.id,
            member=command.member,
            clause=deadline.clause,
            question=command.question,
            asked_at=decision.now,
            due_at=due_at,
        )
        self.open_inquiries[inquiry.id] = decision.keep(inquiry)
        text = f"The exchange asks for an explanation in {inquiry.id}: {inquiry.question}"
        impose(decision, inquiry.member, _duty(inquiry), due_at=due_at, clause=inquiry.clause, text=text)
        notify(decision, inquiry.member, topic="explanation-requested", clause=inquiry.clause, text=text)
        return inquiry

    def _take_explanation(self, command: Explain, decision: Decision) -> Inquiry:
        inquiry = decision.find(Inquiry, decision.market, command.inquiry)
        if inquiry is None or inquiry.member != decision.by.name:
            refuse("own-inquiry", f"You have no {command.inquiry}.")
        if inquiry.status in ("answered", "withdrawn"):
            refuse("open-inquiry", f"The inquiry has been {inquiry.status} already.")
        decision.enforce(decision.rules[Surveillance].explanations.checks, ExplanationFacts(decision.now, inquiry))
        text = f"{inquiry.member} answered {inquiry.id}, for {inquiry.alert}."
        notify(decision, STAFF, topic="explanation-given", clause=inquiry.clause, text=text)
        answered = inquiry.model_copy(update={"explanation": command.text, "answered_at": decision.now})
        return self._end(answered, "answered", decision)

    def _close(self, command: CloseAlert, decision: Decision) -> Alert:
        alert = _open_alert(command.alert, decision)
        for name in sorted(name for name, each in self.open_inquiries.items() if each.alert == alert.id):
            self._end(self.open_inquiries[name], "withdrawn", decision)
        del self.open_alerts[_matter(alert)]
        closure = {"status": "closed", "closed_by": decision.by.name, "closed_at": decision.now}
        return decision.keep(alert.model_copy(update=closure | {"finding": command.finding, "reason": command.reason}))

    def _end(self, inquiry: Inquiry, status: Literal["answered", "lapsed", "withdrawn"], decision: Decision) -> Inquiry:
        self.open_inquiries.pop(inquiry.id, None)
        discharge(decision, inquiry.member, _duty(inquiry), "lapsed" if status == "lapsed" else "done")
        return decision.keep(inquiry.model_copy(update={"status": status}))

    def _move_on(self, decision: Decision, **changes: Any) -> Watch:
        assert self.watch
        self.watch = decision.keep(self.watch.model_copy(update=changes))
        return self.watch


def _matter(alert: Alert | Sighting) -> tuple[str, ...]:
    return alert.pattern, alert.product, *alert.members


def _duty(inquiry: Inquiry) -> str:
    return f"explain-{inquiry.id}"


def _open_alert(name: str, decision: Decision) -> Alert:
    alert = decision.find(Alert, decision.market, name)
    if alert is None or alert.status != "open":
        refuse("open-alert", f"There is no open alert {name}.")
    return alert


def _next_review(decision: Decision) -> datetime:
    """After an outage one review makes up for all that were missed."""
    calendar, at = decision.rules.calendar, decision.rules[Surveillance].review.at
    day = calendar.day_of(decision.stamped_at)
    if not calendar.is_business_day(day) or calendar.moment(day, at) <= decision.stamped_at:
        day = calendar.shifted(day, 1)
    return calendar.moment(day, at)
