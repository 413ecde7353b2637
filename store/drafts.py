"""Editions that wait for a second person's approval, and what became of those that did."""

from datetime import datetime

from sqlmodel import Field, Session, SQLModel, col, select

from schemas.commands import Actor
from store import clock
from store.columns import Serial, UtcMoment

WAITING = "waiting"


class DraftRow(SQLModel, table=True):
    __tablename__ = "rule_drafts"

    id: int | None = Field(default=None, sa_type=Serial, primary_key=True)
    market: str = Field(index=True)
    edition: str
    folder: str
    at_once: bool
    """Whether it may apply from its approval, if its own day has passed by then."""
    status: str = WAITING
    submitted_at: datetime = Field(sa_type=UtcMoment)
    submitted_by: str
    submitted_with: str | None
    """The key's public identifier."""
    ended_at: datetime | None = Field(default=None, sa_type=UtcMoment)
    ended_by: str | None = None
    ended_with: str | None = None


def waiting(session: Session, market: str | None = None) -> list[DraftRow]:
    query = select(DraftRow).where(DraftRow.status == WAITING).order_by(col(DraftRow.id))
    return list(session.exec(query.where(DraftRow.market == market) if market else query))


def submit(session: Session, market: str, edition_hash: str, folder: str, at_once: bool, by: Actor) -> None:
    session.add(
        DraftRow(
            market=market,
            edition=edition_hash,
            folder=folder,
            at_once=at_once,
            submitted_at=clock.now(session),
            submitted_by=by.name,
            submitted_with=by.key_id,
        )
    )


def end(session: Session, draft: DraftRow, status: str, by: Actor) -> None:
    draft.status, draft.ended_at, draft.ended_by, draft.ended_with = status, clock.now(session), by.name, by.key_id
    session.add(draft)
