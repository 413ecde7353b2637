"""One scan: what it reads, and the commands by which it reports to surveillance."""

from collections import Counter
from datetime import time, timedelta

from engine.rules.edition import Edition
from engine.surveillance.order_events import Past, order_events
from engine.surveillance.rules import Surveillance
from engine.surveillance.search import Search
from schemas.commands import Actor, Envelope
from schemas.oversight.sequences import OrderScan, ReportScanFailure, ReportSightings, SequenceSighting
from schemas.records import Between
from venue.scanning.program import ScanFailed, matches_of

MATCHES_PER_PART = 100
"""A part must fit in a batch."""
MOST_MATCHES = 10_000
SCANNER = Actor(name="scanner", role="process")


def search_for(scan: OrderScan, rules: Edition, past: Past) -> Search:
    """The day on which the last scan ended is read again, for what was committed after that scan had read."""
    sequences, calendar = rules[Surveillance].sequences, rules.calendar
    since = calendar.moment(calendar.day_of(scan.scanned_until), time())
    of_events = max((each.within for each in sequences if None in each.sources), default=timedelta())
    of_any = max(each.within for each in sequences)
    recent = past.registers.select(SequenceSighting, market=scan.market, at=Between(since - of_any))
    # A scan that is tried again must give the same parts, although some of them have been taken.
    known = [each for each in recent if each.scan != scan.number]
    return Search(sequences, order_events(past, rules, since - of_events, scan.until), known)


def reports_of(scan: OrderScan, search: Search) -> list[Envelope]:
    try:
        matches = matches_of(search)
    except ScanFailed as failure:
        return [_failure(scan, str(failure))]
    if len(matches) > MOST_MATCHES:
        ((name, times),) = Counter(each.pattern for each in matches).most_common(1)
        return [_failure(scan, f"A scan may have {MOST_MATCHES} sightings, and '{name}' alone has {times}.")]
    parts = [matches[start : start + MATCHES_PER_PART] for start in range(0, len(matches), MATCHES_PER_PART)] or [[]]
    reports = (
        ReportSightings(
            ref=f"scan-{scan.number}.{number}",
            scan=scan.number,
            part=number,
            parts=len(parts),
            events=search.events_read,
            matches=part,
        )
        for number, part in enumerate(parts, start=1)
    )
    return [Envelope.of(report, SCANNER) for report in reports]


def _failure(scan: OrderScan, reason: str) -> Envelope:
    return Envelope.of(ReportScanFailure(ref=f"scan-{scan.number}.failure", scan=scan.number, reason=reason), SCANNER)
