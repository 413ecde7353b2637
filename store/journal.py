"""A process's journal and turns. Journal rows are only ever added."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import Any

from sqlalchemy import bindparam, or_
from sqlmodel import Session, col, select

from schemas.commands import Actor, Envelope
from schemas.journal import FIRST_LINK, Entry, link
from schemas.process import Batch, ProcessId, Report, Standing
from schemas.releases import RELEASE
from store import bulk
from store.database import lock, table_of
from store.tables import JournalRow, MessageRow, ProcessRow, TurnRow

_HEAD = table_of(ProcessRow).select().where(col(ProcessRow.id) == bindparam("process"))
_TAKEN = select(TurnRow.report).where(
    *(getattr(TurnRow, name) == bindparam(name) for name in ("process", "run_id", "seq", "stamped_at"))
)
_SENT = select(JournalRow.sent_as, JournalRow.body).where(
    col(JournalRow.process) == bindparam("process"), col(JournalRow.sent_as).in_(bindparam("names", expanding=True))
)
_FIRST = select(JournalRow.sent_as).where(col(JournalRow.process) == bindparam("process"), col(JournalRow.entry) == 1)


class Journal:
    """One process's journal, locked for a turn."""

    def __init__(self, session: Session, batch: Batch, run_id: str) -> None:
        self._session = session
        self._market, self._id = batch.process.market, str(batch.process)
        self._turn_name = {"process": self._id, "run_id": run_id, "seq": batch.seq, "stamped_at": batch.stamped_at}
        lock(session, self._id)
        self.head = session.connection().execute(_HEAD, {"process": self._id}).first()
        """The process's row as the turn found it."""
        self.turn: int = self.head.turns + 1 if self.head else 1
        self.entries: int = self.head.entries if self.head else 0
        self.release: str = self.head.release if self.head else RELEASE
        """The release that decided the last entry."""
        self._hash: str = self.head.last_hash if self.head else FIRST_LINK
        self._rows: list[dict[str, Any]] = []
        self._bodies: dict[str, str] = {}

    def report(self) -> Report | None:
        """What the turn reported, if it has been taken already."""
        stored = self._session.connection().execute(_TAKEN, self._turn_name).scalar()
        return Report.model_validate_json(stored) if stored else None

    def look_up_refs(self, envelopes: Iterable[Envelope]) -> None:
        """Load, in one query, what `earlier` will be asked about."""
        if self.head and (names := [sent_as(envelope) for envelope in envelopes]):
            for name, body in self._session.connection().execute(_SENT, {"process": self._id, "names": names}):
                self._bodies[str(name)] = body

    def earlier(self, envelope: Envelope) -> Entry | None:
        """The entry in which the same sender used the same ref."""
        body = self._bodies.get(sent_as(envelope))
        return Entry.model_validate_json(body) if body else None

    def started_by(self) -> str | None:
        """Who sent the process's first command: a member, a person or another process."""
        if self.head and self.head.entries:
            first = self._session.connection().execute(_FIRST, {"process": self._id}).scalar()
        else:
            first = self._rows[0]["sent_as"] if self._rows else None
        return Actor.name_in(first.rpartition(" ")[0]) if first else None

    def append(self, entry: Entry) -> None:
        assert entry.answer.entry == self.entries + 1
        body = entry.model_dump_json()
        self.entries += 1
        self.release = entry.release
        self._hash = link(self._hash, body)
        name = None
        if isinstance(entry.cause, Envelope):
            self._bodies[name := sent_as(entry.cause)] = body
        self._rows.append(
            {
                "process": self._id,
                "entry": self.entries,
                "at": entry.answer.at,
                "sent_as": name,
                "body": body,
                "hash": self._hash,
            }
        )

    def end_turn(self, report_json: str, standing: Standing, at: datetime, edition: str) -> None:
        head = {
            "id": self._id,
            "market": self._market,
            "status": standing.status,
            "turns": self.turn,
            "entries": self.entries,
            "last_hash": self._hash,
            "last_at": at,
            "edition": edition,
            "release": self.release,
            "due_at": standing.deadline.at if standing.deadline else None,
        }
        bulk.insert(self._session, table_of(JournalRow), self._rows)
        bulk.insert(self._session, table_of(TurnRow), [{**self._turn_name, "turn": self.turn, "report": report_json}])
        bulk.upsert(self._session, table_of(ProcessRow), [head])


def sent_as(envelope: Envelope) -> str:
    return f"{envelope.by.sender} {envelope.ref}"


def stored_report(session: Session, process: ProcessId, turn: int) -> Report:
    return Report.model_validate_json(session.get_one(TurnRow, (str(process), turn)).report)


def entries(session: Session, process: ProcessId | None = None) -> Iterator[Entry]:
    """One process's entries, or everyone's, in the order in which they were committed."""
    query = select(JournalRow.body).order_by(col(JournalRow.id)).execution_options(yield_per=1000)
    for body in session.exec(query.where(JournalRow.process == str(process)) if process else query):
        yield Entry.model_validate_json(body)


def waiting_processes(session: Session) -> list[ProcessId]:
    """The processes that have a deadline."""
    query = select(ProcessRow.id).where(col(ProcessRow.due_at).is_not(None))
    return [ProcessId.parse(name) for name in session.exec(query)]


def is_at_rest(session: Session, now: datetime) -> bool:
    """Whether no deadline is due and no message is on its way. One query, as either can become the other."""
    due_at = col(ProcessRow.due_at)
    due = select(ProcessRow).where(due_at.is_not(None), or_(due_at <= now, due_at <= col(ProcessRow.last_at)))
    busy = or_(due.exists(), select(MessageRow).exists())
    return not session.exec(select(busy)).one()
