"""What the console keeps and watches: its sessions, and which markets have decided something."""

import hashlib
from datetime import UTC, datetime, timedelta

from cryptography.fernet import Fernet
from sqlalchemy import delete, func, or_
from sqlmodel import Field, Session, SQLModel, col, select

from schemas.process import ProcessId
from store.columns import UtcMoment
from store.tables import JournalRow

MOST_SESSIONS_PER_KEY = 20


class ConsoleSessionRow(SQLModel, table=True):
    """A person's API key, encrypted under the token in their cookie. Neither gives the key without the other."""

    __tablename__ = "console_sessions"

    digest: str = Field(primary_key=True)
    key_id: str = Field(index=True)
    sealed_key: str
    ends_at: datetime = Field(sa_type=UtcMoment)


def new_token() -> str:
    return Fernet.generate_key().decode()


def sign_in(session: Session, key: str, key_id: str, lasting: timedelta) -> str:
    """Returns the session's token. The key's oldest sessions make room for it."""
    token, now, row = new_token(), datetime.now(UTC), ConsoleSessionRow
    newest_first = select(row.digest).where(row.key_id == key_id).order_by(col(row.ends_at).desc())
    surplus = col(row.digest).in_(newest_first.offset(MOST_SESSIONS_PER_KEY - 1))
    session.exec(delete(row).where(or_(col(row.ends_at) <= now, surplus)))
    sealed = Fernet(token).encrypt(key.encode()).decode()
    session.add(row(digest=_digest(token), key_id=key_id, sealed_key=sealed, ends_at=now + lasting))
    return token


def key_of(session: Session, token: str) -> str | None:
    row = session.get(ConsoleSessionRow, _digest(token))
    if row is None or row.ends_at <= datetime.now(UTC):
        return None
    return Fernet(token).decrypt(row.sealed_key).decode()


def sign_out(session: Session, token: str) -> None:
    session.exec(delete(ConsoleSessionRow).where(col(ConsoleSessionRow.digest) == _digest(token)))


def last_entry(session: Session) -> int:
    return session.exec(select(func.max(JournalRow.id))).one() or 0


def latest_entries(session: Session, after: int) -> dict[str, int]:
    """The journal's last row of each market that has one later than `after`."""
    last = func.max(JournalRow.id)
    query = select(JournalRow.process, last).where(col(JournalRow.id) > after).group_by(JournalRow.process)
    return {ProcessId.parse(process).market: row or 0 for process, row in session.exec(query.order_by(last))}


def _digest(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()
