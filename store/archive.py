"""Workflow histories, each as the compressed bytes of Temporal's own message."""

import zlib
from collections.abc import Sequence
from datetime import datetime

from sqlalchemy import LargeBinary, and_, update
from sqlalchemy.orm import defer
from sqlmodel import Field, Session, SQLModel, col, select

from schemas.oversight.archive import ArchivedRun, Run
from store.columns import UtcMoment
from store.database import lock
from store.tables import TurnRow


class HistoryRow(SQLModel, table=True):
    __tablename__ = "histories"

    run_id: str = Field(primary_key=True)
    workflow_id: str = Field(index=True)
    workflow_type: str
    status: str
    started_at: datetime = Field(sa_type=UtcMoment)
    closed_at: datetime | None = Field(sa_type=UtcMoment, index=True)
    removed_at: datetime | None = Field(default=None, sa_type=UtcMoment)
    history: bytes | None = Field(sa_type=LargeBinary)


def add(session: Session, run: ArchivedRun, history: bytes) -> None:
    """The history of a closed run is never replaced."""
    lock(session, f"history {run.run_id}")
    if not closed_among(session, [run]):
        session.merge(HistoryRow(**run.model_dump(), history=zlib.compress(history)))


def closed_among(session: Session, runs: Sequence[Run]) -> set[str]:
    """The ids of those runs that are archived to their end."""
    wanted = col(HistoryRow.run_id).in_([run.run_id for run in runs])
    return set(session.exec(select(HistoryRow.run_id).where(wanted, col(HistoryRow.closed_at).is_not(None))))


def runs(session: Session, workflow_id: str | None = None) -> list[ArchivedRun]:
    """One workflow's runs, or everyone's, from the earliest."""
    query = select(HistoryRow).options(defer(HistoryRow.history))  # type: ignore[arg-type]
    query = query.where(HistoryRow.workflow_id == workflow_id) if workflow_id else query
    rows = session.exec(query.order_by(col(HistoryRow.started_at), col(HistoryRow.run_id)))
    return [ArchivedRun(**{name: getattr(row, name) for name in ArchivedRun.model_fields}) for row in rows]


def history_of(session: Session, run_id: str) -> bytes | None:
    stored = session.exec(select(HistoryRow.history).where(HistoryRow.run_id == run_id)).first()
    return zlib.decompress(stored) if stored else None


def awaited(session: Session) -> list[Run]:
    """The runs that took a turn and are not archived to their end."""
    archived = and_(col(HistoryRow.run_id) == TurnRow.run_id, col(HistoryRow.closed_at).is_not(None))
    query = select(TurnRow.process, TurnRow.run_id).where(~select(HistoryRow.run_id).where(archived).exists())
    return [Run(workflow_id=process, run_id=run_id) for process, run_id in session.exec(query.distinct())]


def remove_closed_before(session: Session, moment: datetime, now: datetime) -> None:
    """The rows stay, so that an export can say what became of their histories."""
    expired = col(HistoryRow.closed_at) < moment, col(HistoryRow.removed_at).is_(None)
    session.connection().execute(update(HistoryRow).where(*expired).values(history=None, removed_at=now))
