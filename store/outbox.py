"""Commands between processes. One is written with the decision that sends it, and removed with its own."""

from collections.abc import Iterable, Sequence

from sqlalchemy import bindparam, delete, union
from sqlmodel import Session, col, select

from schemas.commands import Envelope
from schemas.process import Delivery, Message, ProcessId
from store import bulk
from store.database import table_of
from store.tables import MessageRow, ProcessRow

_STARTED = union(
    select(ProcessRow.id).where(col(ProcessRow.id).in_(bindparam("names", expanding=True))),
    select(MessageRow.target).where(col(MessageRow.target).in_(bindparam("names", expanding=True))),
)


def add(session: Session, origin: ProcessId, turn: int, messages: Sequence[Message]) -> None:
    rows = [
        {
            "origin": str(origin),
            "turn": turn,
            "target": str(message.to),
            "sender": message.envelope.by.sender,
            "ref": message.envelope.ref,
            "envelope": message.envelope.model_dump_json(),
        }
        for message in messages
    ]
    bulk.insert(session, table_of(MessageRow), rows)


def remove(session: Session, target: ProcessId, decided: Sequence[Envelope]) -> None:
    if keys := [{"who": each.by.sender, "which": each.ref} for each in decided if each.by.role == "process"]:
        table = table_of(MessageRow)
        statement = delete(table).where(
            table.c.target == str(target),
            table.c.sender == bindparam("who"),
            table.c.ref == bindparam("which"),
        )
        session.connection().execute(statement, keys)


def not_yet_started(session: Session, targets: Iterable[ProcessId]) -> list[str]:
    """Those that have taken no turn, and to which no message is on its way."""
    unknown = dict.fromkeys(map(str, targets))
    names = list(unknown)
    for start in range(0, len(names), 1000):
        for name in session.connection().execute(_STARTED, {"names": names[start : start + 1000]}).scalars():
            del unknown[name]
    return list(unknown)


def undecided(session: Session, delivery: Delivery | None = None) -> list[Message]:
    """The messages of one turn, or of all, that their receivers have not decided yet, in order.

    A turn's come after those that the same sender still has for the same receivers. A workflow that was
    terminated may have dropped these, and they must not be overtaken.
    """
    query = select(MessageRow).order_by(col(MessageRow.id))
    if delivery:
        own = MessageRow.origin == str(delivery.process)
        receivers = select(MessageRow.target).where(own, MessageRow.turn == delivery.turn).correlate(None)
        query = query.where(own, MessageRow.turn <= delivery.turn, col(MessageRow.target).in_(receivers))
    return [
        Message(to=ProcessId.parse(row.target), envelope=Envelope.model_validate_json(row.envelope))
        for row in session.exec(query)
    ]
