"""Reads the journal as an auditor does: by process, with each entry's place among all entries."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from typing import TypeVar

from sqlmodel import Session, SQLModel, col, select

from schemas.commands import Actor, Envelope
from schemas.journal import Entry
from schemas.process import Message, ProcessId
from store.database import Database, table_of
from store.files import FileRow
from store.journal import sent_as
from store.tables import JournalRow, ProcessRow, TurnRow

Row = TypeVar("Row", bound=SQLModel)


@dataclass(frozen=True, order=True)
class Place:
    position: int
    """Rises in the order of commits."""
    process: str
    entry: int


@contextmanager
def snapshot(database: Database) -> Iterator[Session]:
    """Every query sees the database as the first one did, and keeps no writer waiting."""
    with database.reading() as session:
        if database.is_sqlite:
            session.connection().exec_driver_sql("BEGIN")
        else:
            session.connection(execution_options={"isolation_level": "REPEATABLE READ"})
        yield session


def rows(session: Session, table: type[Row]) -> Iterator[Row]:
    """A whole table by its key, with little of it in memory at a time."""
    yield from session.exec(select(table).order_by(*table_of(table).primary_key).execution_options(yield_per=500))


def placed_entries(session: Session, process: str) -> Iterator[tuple[Place, Entry]]:
    """Read a part at a time, so that no query stays open while the caller makes others."""
    query = select(JournalRow.id, JournalRow.entry, JournalRow.body).where(JournalRow.process == process)
    last = 0
    while part := session.exec(query.where(JournalRow.entry > last).order_by(col(JournalRow.entry)).limit(500)).all():
        for position, last, body in part:
            yield Place(position or 0, process, last), Entry.model_validate_json(body)


def place_of_command(session: Session, process: ProcessId, envelope: Envelope) -> Place | None:
    """Where a process decided this command, if it has."""
    where = JournalRow.process == str(process), JournalRow.sent_as == sent_as(envelope)
    found = session.exec(select(JournalRow.id, JournalRow.entry).where(*where)).first()
    return Place(found[0] or 0, str(process), found[1]) if found else None


def decided_messages_of(session: Session, process: str) -> list[Message]:
    """It reads the whole journal."""
    sent = col(JournalRow.sent_as).startswith(f"{Actor(name=process, role='process').sender} ", autoescape=True)
    bodies = session.exec(select(JournalRow.body).where(sent).order_by(col(JournalRow.id)))
    entries = map(Entry.model_validate_json, bodies)
    return [Message(to=ProcessId.parse(entry.process), envelope=entry.cause) for entry in entries]


def hears_from_peers(session: Session, process: str, sender: ProcessId) -> bool:
    """Whether the process has also had commands from others of the sender's kind."""
    own, any_peer = (
        Actor(name=str(each), role="process").sender for each in (sender, sender.model_copy(update={"name": ""}))
    )
    sent = col(JournalRow.sent_as)
    peers = sent.startswith(any_peer, autoescape=True), ~sent.startswith(f"{own} ", autoescape=True)
    return session.exec(select(JournalRow.id).where(JournalRow.process == process, *peers).limit(1)).first() is not None


def processes_mentioning(session: Session, market: str, texts: Iterable[str]) -> list[str]:
    """Those with an entry that has all of these texts."""
    query = select(JournalRow.process).where(col(JournalRow.process).startswith(f"{market}/", autoescape=True))
    mentions = (col(JournalRow.body).contains(text, autoescape=True) for text in texts)
    return sorted(session.exec(query.where(*mentions).distinct()))


def processes_named(session: Session, name: str) -> list[str]:
    """Those with this id, or with this as the last part of their id."""
    found = session.exec(select(ProcessRow.id).where(col(ProcessRow.id).endswith(name, autoescape=True)))
    return sorted(each for each in found if name in (each, ProcessId.parse(each).name))


def processes_of(session: Session, market: str) -> list[str]:
    """From the shortest journal to the longest."""
    return list(
        session.exec(select(ProcessRow.id).where(ProcessRow.market == market).order_by(col(ProcessRow.entries)))
    )


def processes_active(session: Session, market: str, start: datetime | None, end: datetime | None) -> list[str]:
    """Those that made a decision from `start` and before `end`."""
    query = select(JournalRow.process).where(col(JournalRow.process).startswith(f"{market}/", autoescape=True))
    query = query.where(JournalRow.at >= start) if start else query
    return list(session.exec((query.where(JournalRow.at < end) if end else query).distinct()))


def stored_files(session: Session, market: str) -> list[tuple[str, str]]:
    """Their names and hashes, without their content."""
    return list(session.exec(select(FileRow.name, FileRow.sha256).where(FileRow.market == market)))


def run_of(session: Session, process: str, turn: int) -> str:
    return session.exec(select(TurnRow.run_id).where(TurnRow.process == process, TurnRow.turn == turn)).first() or ""


def runs_of(session: Session, process: str) -> list[str]:
    """The runs that took the process's turns, from the earliest."""
    turns = select(TurnRow.run_id).where(TurnRow.process == process).order_by(col(TurnRow.turn))
    return list(dict.fromkeys(session.exec(turns)))
