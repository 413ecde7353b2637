"""Exchange time is Temporal's time plus an offset, which is zero in production."""

from datetime import UTC, datetime, timedelta

from sqlmodel import Session, select

from store.tables import ClockRow

_OFFSET = select(ClockRow.offset_microseconds)


def offset(session: Session) -> timedelta:
    return timedelta(microseconds=session.connection().execute(_OFFSET).scalar() or 0)


def is_shifted(session: Session) -> bool:
    return session.get(ClockRow, 1) is not None


def shift(session: Session, ahead_by: timedelta, skipped: timedelta = timedelta()) -> None:
    unit = timedelta(microseconds=1)
    session.merge(ClockRow(offset_microseconds=ahead_by // unit, skipped_microseconds=skipped // unit))


def now(session: Session) -> datetime:
    """For showing and for defaults. Decisions take their time from the workflow."""
    ahead = session.exec(select(ClockRow.offset_microseconds + ClockRow.skipped_microseconds)).first()
    return datetime.now(UTC) + timedelta(microseconds=ahead or 0)
