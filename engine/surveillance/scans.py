"""Keeps track of the scans of order events, which run outside any decision and report back by commands."""

from datetime import time, timedelta
from typing import Any

from engine.decision import Decision, refuse
from engine.notices import local, notify
from engine.rules.edition import Edition
from engine.surveillance.rules import Surveillance
from schemas.commands import SYSTEM
from schemas.messaging.notices import STAFF
from schemas.oversight.sequences import REPORT_WITHIN, OrderScan, ReportScanFailure, ReportSightings

LONGEST_SCAN = timedelta(days=1)
"""What has piled up is scanned a day at a time."""


class Scans:
    def __init__(self, latest: OrderScan | None = None) -> None:
        self.latest = latest

    def ask(self, decision: Decision) -> None:
        """Have everything scanned up to now, if the rules have sequences."""
        if not has_sequences(decision.rules):
            return
        if self.latest is None:
            midnight = decision.rules.calendar.moment(decision.today, time())
            self.latest = OrderScan(
                market=decision.market,
                scanned_until=midnight,
                wanted_until=midnight,
                edition=decision.rules.hash,
                until=midnight,
            )
        if self._change(decision, wanted_until=decision.now).overdue_at is None:
            self._begin(decision)

    def admit(self, report: ReportSightings | ReportScanFailure) -> OrderScan:
        scan = self.latest
        if scan is None or scan.overdue_at is None or scan.number != report.scan:
            refuse("running-scan", f"Scan {report.scan} of order events is not running.")
        if isinstance(report, ReportSightings) and report.part != scan.parts + 1:
            refuse("running-scan", f"Part {scan.parts + 1} of the report of scan {report.scan} has not come.")
        return scan

    def note(self, report: ReportSightings, decision: Decision) -> None:
        scan = self._change(decision, parts=report.part)
        if report.part == report.parts:
            self._change(decision, scanned_until=scan.until, overdue_at=None)
            if scan.until < scan.wanted_until and has_sequences(decision.rules):
                self._begin(decision)

    def give_up(self, reason: str, decision: Decision) -> OrderScan:
        scan, rules = self._change(decision, overdue_at=None, failure=reason), decision.rules.get(Surveillance)
        text = (
            f"Orders since {local(scan.scanned_until, decision)} have not been searched for sequences. {reason} "
            "The next review tries again."
        )
        notify(decision, STAFF, topic="scan-failed", clause=rules.review.clause if rules else SYSTEM, text=text)
        return scan

    def _begin(self, decision: Decision) -> None:
        assert self.latest
        self._change(
            decision,
            number=self.latest.number + 1,
            edition=decision.rules.hash,
            until=min(self.latest.wanted_until, self.latest.scanned_until + LONGEST_SCAN),
            parts=0,
            overdue_at=decision.stamped_at + REPORT_WITHIN,
            failure=None,
        )

    def _change(self, decision: Decision, **changes: Any) -> OrderScan:
        assert self.latest
        self.latest = decision.keep(self.latest.model_copy(update=changes))
        return self.latest


def has_sequences(edition: Edition) -> bool:
    return (rules := edition.get(Surveillance)) is not None and bool(rules.sequences)
