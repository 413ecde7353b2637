"""Published editions, as text under their hashes."""

import json
from collections.abc import Mapping
from datetime import date, datetime

from sqlmodel import Session, col, select

from schemas.oversight.publications import Publication, PublicationStatus
from store import clock
from store.tables import EditionRow, ProcessRow, PublicationRow


def add(session: Session, edition_hash: str, folder: str, files: Mapping[str, str]) -> None:
    session.merge(EditionRow(hash=edition_hash, folder=folder, files=json.dumps(dict(files), ensure_ascii=False)))
    session.flush()


def publish(
    session: Session, market: str, edition_hash: str, day: date, at: datetime, by: str, approved_by: str | None
) -> None:
    session.add(
        PublicationRow(
            market=market,
            edition=edition_hash,
            applies_from=day,
            applies_at=at,
            published_at=clock.now(session),
            published_by=by,
            approved_by=approved_by,
        )
    )
    session.flush()


def text_of(session: Session, edition_hash: str) -> tuple[str, dict[str, str]]:
    """An edition's folder and files."""
    row = session.get_one(EditionRow, edition_hash)
    return row.folder, json.loads(row.files)


def publications(session: Session, market: str) -> list[PublicationRow]:
    """From the one that applies first to the one that overrides all others.

    One that was published again from the same folder before it began is left out: it never applies.
    """
    standing: list[PublicationRow] = []
    replaced_at: dict[str, datetime] = {}
    for row, folder in reversed(history(session, market)):
        if folder not in replaced_at or row.applies_at <= replaced_at[folder]:
            standing.append(row)
        replaced_at[folder] = row.published_at
    return sorted(standing, key=lambda row: (row.applies_at, row.id))


def history(session: Session, market: str) -> list[tuple[PublicationRow, str]]:
    """Every publication with its edition's folder, in the order in which they were made."""
    query = select(PublicationRow, EditionRow.folder).join(EditionRow).where(PublicationRow.market == market)
    return list(session.exec(query.order_by(col(PublicationRow.id))))


def log(session: Session, market: str, now: datetime) -> list[Publication]:
    standing = publications(session, market)
    begun = [row.id for row in standing if row.applies_at <= now]
    statuses: dict[int | None, PublicationStatus] = {row.id: "to come" for row in standing}
    statuses |= {number: "in force" if number == begun[-1] else "ended" for number in begun}
    return [
        Publication(
            number=number,
            folder=folder,
            status=statuses.get(row.id, "replaced"),
            **row.model_dump(exclude={"id", "market"}),
        )
        for number, (row, folder) in enumerate(history(session, market), start=1)
    ]


def hashes_starting(session: Session, start: str) -> list[str]:
    return list(session.exec(select(EditionRow.hash).where(col(EditionRow.hash).startswith(start, autoescape=True))))


def last_decision_at(session: Session, market: str) -> datetime | None:
    query = select(ProcessRow.last_at).where(ProcessRow.market == market).order_by(col(ProcessRow.last_at).desc())
    return session.exec(query.limit(1)).first()


def markets(session: Session) -> list[str]:
    return sorted(session.exec(select(PublicationRow.market).distinct()))
