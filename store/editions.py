"""Published editions, as text under their hashes."""

import json
from collections.abc import Mapping
from datetime import date, datetime

from sqlmodel import Session, col, select

from store import clock
from store.tables import EditionRow, PublicationRow


def add(session: Session, edition_hash: str, folder: str, files: Mapping[str, str]) -> None:
    session.merge(EditionRow(hash=edition_hash, folder=folder, files=json.dumps(dict(files), ensure_ascii=False)))
    session.flush()


def publish(session: Session, market: str, edition_hash: str, day: date, at: datetime, by: str) -> None:
    session.add(
        PublicationRow(
            market=market,
            edition=edition_hash,
            applies_from=day,
            applies_at=at,
            published_at=clock.now(session),
            published_by=by,
        )
    )
    session.flush()


def text_of(session: Session, edition_hash: str) -> tuple[str, dict[str, str]]:
    """An edition's folder and files."""
    row = session.get_one(EditionRow, edition_hash)
    return row.folder, json.loads(row.files)


def publications(session: Session, market: str) -> list[PublicationRow]:
    """From the one that applies first to the one that overrides all others."""
    order = col(PublicationRow.applies_at), col(PublicationRow.id)
    return list(session.exec(select(PublicationRow).where(PublicationRow.market == market).order_by(*order)))


def markets(session: Session) -> list[str]:
    return sorted(session.exec(select(PublicationRow.market).distinct()))
