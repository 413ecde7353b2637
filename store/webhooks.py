"""Webhooks' addresses and secrets. They are no register, so that no journal, history or bundle holds them."""

from sqlalchemy import BigInteger
from sqlmodel import Field, Session, SQLModel

from schemas.messaging.dispatches import WebhookAddress
from schemas.process import ProcessId
from store.database import lock


class WebhookRow(SQLModel, table=True):
    __tablename__ = "webhooks"

    process: str = Field(primary_key=True)
    entry: int = Field(sa_type=BigInteger)
    """The journal's entry that records its setting."""
    url: str
    secret: str


def address_of(session: Session, queue: ProcessId) -> WebhookRow | None:
    return session.get(WebhookRow, str(queue))


def set_address(session: Session, queue: ProcessId, address: WebhookAddress, entry: int) -> None:
    """A repeat of an older request does not undo a newer one."""
    lock(session, f"webhook {queue}")
    if (current := address_of(session, queue)) is None or current.entry < entry:
        secret = address.secret.get_secret_value()
        session.merge(WebhookRow(process=str(queue), entry=entry, url=address.url, secret=secret))
