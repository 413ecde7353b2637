"""Files that are signed or filed. One is never changed, since signatures cover its bytes."""

import hashlib

from sqlalchemy import LargeBinary
from sqlmodel import Field, Session, SQLModel, select

from store.database import lock


class FileRow(SQLModel, table=True):
    __tablename__ = "stored_files"

    market: str = Field(primary_key=True)
    name: str = Field(primary_key=True)
    sha256: str = Field(index=True)
    media_type: str
    content: bytes = Field(sa_type=LargeBinary)


def named(session: Session, market: str, name: str) -> FileRow | None:
    return _detached(session, session.get(FileRow, (market, name)))


def hashed(session: Session, market: str, sha256: str) -> FileRow | None:
    query = select(FileRow).where(FileRow.market == market, FileRow.sha256 == sha256).limit(1)
    return _detached(session, session.exec(query).first())


def keep(session: Session, market: str, name: str, media_type: str, content: bytes) -> FileRow:
    """The file of that name: this one, unless another was there first."""
    lock(session, f"file {market} {name}")
    if first := named(session, market, name):
        return first
    row = FileRow(
        market=market, name=name, sha256=hashlib.sha256(content).hexdigest(), media_type=media_type, content=content
    )
    session.add(row)
    session.flush()
    session.expunge(row)
    return row


def upload_name(sender: str, sha256: str) -> str:
    return f"upload/{sender}/{sha256}"


def _detached(session: Session, row: FileRow | None) -> FileRow | None:
    if row:
        session.expunge(row)
    return row
