"""Puts a story's entries into words, a page at a time."""

from collections import defaultdict
from collections.abc import Iterator
from urllib.parse import quote

from sqlmodel import Session

from audit.stories.retelling import Retold, Witnessed, retold
from audit.stories.scope import StoryScope
from engine.machine import CLOCK
from schemas.commands import Breach, Envelope
from schemas.oversight.stories import Change, ProcessSummary, SentCommand, Step, Story
from schemas.records import Key, Record
from schemas.settings import Settings
from store import trail
from store.tables import ProcessRow
from store.trail import Place
from venue import Venue

MOST_CHANGES_PER_STEP = 200

_Known = dict[tuple[type[Record], Key], Record]


def story(venue: Venue, subject: str, market: str | None = None, *, after: int = 0, limit: int | None = None) -> Story:
    """`subject` is a process's id or name, or a record's id. Raises `UnknownSubject` and `AmbiguousSubject`."""
    with venue.database.reading() as session:
        scope = StoryScope(session, venue.rulebooks, subject, market)
        remaining = sorted(place for place in scope.places if place.position > after)
        page = remaining[:limit]
        wanted: defaultdict[str, set[int]] = defaultdict(set)
        for place in page:
            wanted[place.process].add(place.entry)
        steps: dict[Place, Step] = {}
        for process, entries in wanted.items():
            steps.update(_steps(venue, session, scope, process, frozenset(entries)))
        heads = (session.get_one(ProcessRow, process) for process in dict.fromkeys([*scope.own, *wanted]))
        return Story(
            subject=subject,
            processes=[summary_of(venue.settings, head) for head in heads],
            items=[steps[place] for place in page],
            next=str(page[-1].position) if len(remaining) > len(page) else None,
        )


def summary_of(settings: Settings, head: ProcessRow) -> ProcessSummary:
    return ProcessSummary(
        **head.model_dump(include={"id", "status", "entries", "last_at", "due_at"}),
        temporal_url=_temporal_url(settings, head.id),
    )


def _temporal_url(settings: Settings, *path: str) -> str:
    parts = ("namespaces", settings.temporal_namespace, "workflows", *path)
    return "/".join([settings.temporal_ui.rstrip("/"), *(quote(part, safe="") for part in parts)])


def _steps(
    venue: Venue, session: Session, scope: StoryScope, process: str, entries: frozenset[int]
) -> Iterator[tuple[Place, Step]]:
    known: _Known = {}
    last = max(entries)
    for told in retold(session, venue.rulebooks, process, entries):
        if told.place.entry in entries:
            # Others may have written a shared record meanwhile. The journal has it as this decision found it.
            known.update({(type(record), record.key()): record for record in told.read if record.shared})
            yield told.place, _step(venue, session, scope, told, known)
        if told.place.entry == last:
            return
        known.update(told.decision.records if told.decision else {})


def _step(venue: Venue, session: Session, scope: StoryScope, told: Retold, known: _Known) -> Step:
    entry, cause, answer = told.entry, told.entry.cause, told.entry.answer
    rules = venue.rulebooks.edition(session, answer.edition)
    run_id = trail.run_of(session, entry.process, entry.turn)
    witnessed = told.decision if isinstance(told.decision, Witnessed) else None
    records = scope.shown_records(told)
    command = cause if isinstance(cause, Envelope) else None
    return Step(
        process=entry.process,
        entry=answer.entry,
        at=answer.at,
        local_time=f"{rules.calendar.local(answer.at):%Y-%m-%d %H:%M:%S %Z}",
        by=command.by if command else CLOCK,
        do=cause.do if isinstance(cause, Envelope) else cause.name,
        summary=f"{cause.by.name} sent {cause.do}" if isinstance(cause, Envelope) else cause.summary,
        ref=command.ref if command else None,
        fields=command.fields if command else {},
        outcome=answer.outcome,
        edition=rules.hash,
        edition_folder=rules.folder,
        breaches=answer.breaches or ([*witnessed.breaches, *_reasons(witnessed, records)] if witnessed else []),
        passed=witnessed.passed if witnessed else [],
        result=answer.result,
        changes=[_change(record, known) for record in records[:MOST_CHANGES_PER_STEP]],
        more_changes=len(records[MOST_CHANGES_PER_STEP:]),
        sent=[
            SentCommand(to=str(message.to), do=message.envelope.do, ref=message.envelope.ref)
            for message in scope.shown_messages(told)
        ],
        recomputed=told.decision is not None,
        release=entry.release,
        correction=told.correction,
        run_id=run_id,
        temporal_url=_temporal_url(venue.settings, entry.process, run_id, "history"),
    )


def _reasons(witnessed: Witnessed, records: list[Record]) -> list[Breach]:
    shown = {(type(record), record.key()) for record in records}
    return [why for record, why in witnessed.reasons if (type(record), record.key()) in shown][:MOST_CHANGES_PER_STEP]


def _change(record: Record, known: _Known) -> Change:
    kind, key = type(record), record.key()
    earlier = known.get((kind, key))
    before = earlier.model_dump(mode="json") if earlier else {}
    fields = record.model_dump(mode="json", exclude=set(kind.key_fields))
    return Change(
        register_name=kind.register_name,
        key="/".join(map(str, key)),
        new=earlier is None,
        fields={name: value for name, value in fields.items() if name not in before or before[name] != value},
    )
