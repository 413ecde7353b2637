"""The tables that every process shares. store/layouts.py makes one more for each register."""

from datetime import date, datetime

from sqlalchemy import BigInteger, Index, Text, UniqueConstraint
from sqlmodel import Field, SQLModel

from schemas.releases import FIRST_RELEASE
from store.columns import Serial, UtcMoment


class ProcessRow(SQLModel, table=True):
    """Where a process stands after its last turn."""

    __tablename__ = "processes"

    id: str = Field(primary_key=True)
    market: str
    status: str
    turns: int = Field(sa_type=BigInteger)
    entries: int = Field(sa_type=BigInteger)
    last_hash: str
    last_at: datetime = Field(sa_type=UtcMoment)
    edition: str
    due_at: datetime | None = Field(sa_type=UtcMoment, index=True)
    release: str = Field(default=FIRST_RELEASE, sa_column_kwargs={"server_default": FIRST_RELEASE})
    """The release that decided its last entry."""


class TurnRow(SQLModel, table=True):
    """A batch that was committed, so that a retried activity gives the same report.

    The stamp is part of what names it: a Temporal that was restored from a backup uses numbers again.
    """

    __tablename__ = "turns"
    __table_args__ = (UniqueConstraint("process", "run_id", "seq", "stamped_at", name="turns_once"),)

    process: str = Field(primary_key=True)
    turn: int = Field(sa_type=BigInteger, primary_key=True)
    run_id: str
    seq: int = Field(sa_type=BigInteger)
    stamped_at: datetime = Field(sa_type=UtcMoment)
    report: str = Field(sa_type=Text)


class JournalRow(SQLModel, table=True):
    """`body` is a `schemas.journal.Entry`, in the very text that was hashed."""

    __tablename__ = "journal"
    __table_args__ = (
        UniqueConstraint("process", "entry", name="journal_order"),
        UniqueConstraint("process", "sent_as", name="journal_refs"),
    )

    id: int | None = Field(default=None, sa_type=Serial, primary_key=True)
    process: str
    entry: int = Field(sa_type=BigInteger)
    at: datetime = Field(sa_type=UtcMoment)
    sent_as: str | None
    """A command's sender, a space and its ref."""
    body: str = Field(sa_type=Text)
    hash: str


class MessageRow(SQLModel, table=True):
    """A command from one process to another, until the other has decided it."""

    __tablename__ = "messages"
    __table_args__ = (
        Index("messages_by_turn", "origin", "turn"),
        Index("messages_by_ref", "target", "sender", "ref"),
    )

    id: int | None = Field(default=None, sa_type=Serial, primary_key=True)
    origin: str
    turn: int = Field(sa_type=BigInteger)
    target: str
    sender: str
    ref: str
    envelope: str = Field(sa_type=Text)


class EditionRow(SQLModel, table=True):
    __tablename__ = "editions"

    hash: str = Field(primary_key=True)
    folder: str
    files: str = Field(sa_type=Text)


class PublicationRow(SQLModel, table=True):
    """Puts an edition in force from a day. Of two for the same day, the later one holds."""

    __tablename__ = "publications"

    id: int | None = Field(default=None, sa_type=Serial, primary_key=True)
    market: str = Field(index=True)
    edition: str = Field(foreign_key="editions.hash")
    applies_at: datetime = Field(sa_type=UtcMoment)
    applies_from: date
    published_at: datetime = Field(sa_type=UtcMoment)
    published_by: str
    approved_by: str | None = None


class KeyRow(SQLModel, table=True):
    __tablename__ = "keys"

    id: str = Field(primary_key=True)
    digest: str = Field(unique=True)
    holder: str = Field(index=True)
    role: str
    issued_at: datetime = Field(sa_type=UtcMoment)
    issued_by: str
    revoked_at: datetime | None = Field(default=None, sa_type=UtcMoment)
    revoked_by: str | None = None


class ClockRow(SQLModel, table=True):
    """How far exchange time is ahead of Temporal's. Only scenarios and the demo have this row."""

    __tablename__ = "clock"

    id: int = Field(default=1, primary_key=True, sa_column_kwargs={"autoincrement": False})
    offset_microseconds: int = Field(sa_type=BigInteger)
    skipped_microseconds: int = Field(sa_type=BigInteger)
    """How far the time-skipping server is ahead of the machine."""
