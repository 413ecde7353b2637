"""Finds the commands that a process accepted lately, without reading its whole journal."""

from bisect import bisect_left
from datetime import datetime

from pydantic import BaseModel
from sqlalchemy import or_
from sqlmodel import Session, col, select

from schemas.commands import Answer, Envelope
from schemas.process import ProcessId
from store.tables import JournalRow, ProcessRow


class _Command(BaseModel):
    """A journal entry, less the facts."""

    cause: Envelope
    answer: Answer


def accepted(
    session: Session, process: ProcessId, names: tuple[str, ...], since: datetime
) -> list[tuple[Envelope, Answer]]:
    own = select(JournalRow.at).where(JournalRow.process == str(process))
    entries = session.exec(select(ProcessRow.entries).where(ProcessRow.id == str(process))).first() or 0
    # No index has the time, but a process's time never goes back.
    before = bisect_left(
        range(1, entries + 1), since, key=lambda n: session.exec(own.where(JournalRow.entry == n)).one()
    )
    query = select(JournalRow.body).where(
        JournalRow.process == str(process),
        JournalRow.entry > before,
        col(JournalRow.sent_as).is_not(None),
        or_(*(col(JournalRow.body).contains(f'"do":"{name}"') for name in names)),
    )
    read = map(_Command.model_validate_json, session.exec(query.order_by(col(JournalRow.entry))))
    return [(each.cause, each.answer) for each in read if each.cause.do in names and each.answer.outcome == "accepted"]
