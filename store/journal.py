"""A process's journal and turns. Journal rows are only ever added."""

from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import Any

from pydantic import TypeAdapter
from sqlalchemy import insert, or_
from sqlmodel import Session, col, select

from schemas.commands import Envelope
from schemas.journal import FIRST_LINK, Entry, link
from schemas.process import ProcessId, Report, Standing
from store.database import lock, table_of, upsert
from store.tables import JournalRow, MessageRow, ProcessRow, TurnRow

_as_json = TypeAdapter(Entry).dump_json


class Journal:
    """One process's journal, locked for a turn."""

    def __init__(self, session: Session, process: ProcessId) -> None:
        self._session = session
        self._process = process
        self._id = str(process)
        lock(session, self._id)
        self.head = session.get(ProcessRow, self._id)
        self.turn = self.head.turns + 1 if self.head else 1
        self.entries = self.head.entries if self.head else 0
        self._hash = self.head.last_hash if self.head else FIRST_LINK
        self._rows: list[dict[str, Any]] = []
        self._by_ref: dict[tuple[str, str], Entry] = {}

    def report_of(self, run_id: str, seq: int) -> Report | None:
        """What the turn reported, if it has been taken already."""
        query = select(TurnRow.report).where(TurnRow.process == self._id, TurnRow.run_id == run_id, TurnRow.seq == seq)
        stored = self._session.exec(query).first()
        return Report.model_validate_json(stored) if stored else None

    def look_up_refs(self, envelopes: Iterable[Envelope]) -> None:
        """Load, in one query, what `earlier` will be asked about."""
        wanted = {(envelope.by.sender, envelope.ref) for envelope in envelopes}
        if not wanted or self.head is None:
            return
        query = select(JournalRow.sender, JournalRow.ref, JournalRow.body).where(
            JournalRow.process == self._id,
            col(JournalRow.sender).in_({sender for sender, _ in wanted}),
            col(JournalRow.ref).in_({ref for _, ref in wanted}),
        )
        for sender, ref, body in self._session.exec(query):
            if sender and ref and (sender, ref) in wanted:
                self._by_ref[sender, ref] = Entry.model_validate_json(body)

    def earlier(self, envelope: Envelope) -> Entry | None:
        """The entry in which the same sender used the same ref."""
        return self._by_ref.get((envelope.by.sender, envelope.ref))

    def append(self, entry: Entry) -> None:
        assert entry.answer.entry == self.entries + 1
        body = _as_json(entry).decode()
        self.entries += 1
        self._hash = link(self._hash, body)
        sender = ref = None
        if isinstance(entry.cause, Envelope):
            sender, ref = entry.cause.by.sender, entry.cause.ref
            self._by_ref[sender, ref] = entry
        row = {"entry": self.entries, "at": entry.answer.at, "sender": sender, "ref": ref, "body": body}
        self._rows.append({"process": self._id, "hash": self._hash, **row})

    def end_turn(self, run_id: str, seq: int, report: Report, at: datetime, edition: str) -> None:
        connection, standing = self._session.connection(), report.standing
        if self._rows:
            connection.execute(insert(table_of(JournalRow)), self._rows)
        turn = {"process": self._id, "turn": self.turn, "run_id": run_id, "seq": seq}
        connection.execute(insert(table_of(TurnRow)), {**turn, "report": report.model_dump_json()})
        connection.execute(upsert(connection, table_of(ProcessRow)), self._head(standing, at, edition))

    def _head(self, standing: Standing, at: datetime, edition: str) -> dict[str, Any]:
        return {
            "id": self._id,
            "market": self._process.market,
            "status": standing.status,
            "turns": self.turn,
            "entries": self.entries,
            "last_hash": self._hash,
            "last_at": at,
            "edition": edition,
            "due_at": standing.deadline.at if standing.deadline else None,
        }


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
    busy = or_(select(ProcessRow).where(col(ProcessRow.due_at) <= now).exists(), select(MessageRow).exists())
    return not session.exec(select(busy)).one()
