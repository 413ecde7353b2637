"""Lets `rules impact` scan again, so that a draft's sequences search the orders that the draft would have had."""

from datetime import datetime
from functools import cached_property

from engine.decision import Decision
from engine.impact.replay import Replay, _Twins
from engine.rules.edition import Edition
from engine.surveillance.order_events import AcceptedInMemory, Past
from engine.surveillance.scans import has_sequences
from schemas.commands import Answer, Envelope
from schemas.journal import Entry
from schemas.oversight.sequences import OrderScan, ReportSightings
from schemas.process import Deadline, Message
from venue.scanning.reports import SCANNER, reports_of, search_for


class ScanningReplay(Replay):
    """The draft's report takes the places of the recorded one's parts. A scan that failed fails again."""

    _report: tuple[int, list[Envelope]] = (0, [])
    """The number of the draft's latest scan, and its report."""

    @cached_property
    def _accepted(self) -> AcceptedInMemory:
        return AcceptedInMemory()

    def follow(self, entry: Entry, rules: Edition) -> None:
        if entry.answer.at < self._start:
            self._accepted.note(entry.process, entry.cause, entry.answer)
        super().follow(entry, rules)

    def _compare(self, entry: Entry, cause: Envelope, given: Answer) -> None:
        self._accepted.note(entry.process, cause, given)
        super()._compare(entry, cause, given)

    def _counterpart(self, twins: _Twins, entry: Entry) -> Envelope | Deadline | None:
        recorded = entry.cause
        if not isinstance(recorded, Envelope) or recorded.by != SCANNER:
            return super()._counterpart(twins, entry)
        scan = self._registers.find(OrderScan, self._draft.market)
        if scan is None or scan.overdue_at is None or not has_sequences(self._draft):
            return None
        fields = recorded.fields | {"scan": scan.number}
        if recorded.do == ReportSightings.do:
            if (report := self._scanned(scan))[0].do != ReportSightings.do:
                return report[0]
            part, is_last = fields["part"], fields["part"] == fields["parts"]
            in_its_place = report[part - 1 : None if is_last else part]
            fields["matches"] = [match for each in in_its_place for match in each.fields["matches"]]
        return recorded.model_copy(update={"fields": fields})

    def _settle(self, twins: _Twins, at: datetime, actual: Decision | None, drafted: Decision | None) -> None:
        """A scan that only the draft asks for reports at once."""
        super()._settle(twins, at, actual, drafted)
        if (scan := _begun_by(drafted)) and not _begun_by(actual) and scan.number != self._report[0]:
            self._unrecorded += [(Message(to=twins.actual.process, envelope=each), at) for each in self._scanned(scan)]

    def _scanned(self, scan: OrderScan) -> list[Envelope]:
        if scan.number != self._report[0]:
            search = search_for(scan, self._draft, Past(self._registers, self._accepted))
            self._report = scan.number, reports_of(scan, search)
        return self._report[1]


def _begun_by(decision: Decision | None) -> OrderScan | None:
    scan = decision.records.get((OrderScan, (decision.market,))) if decision else None
    return scan if isinstance(scan, OrderScan) and scan.overdue_at and not scan.parts else None
