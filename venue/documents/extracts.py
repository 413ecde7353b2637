"""The rows of an issued extract, for a download or a mail."""

from datetime import datetime

from sqlmodel import Session

from schemas.auction.extracts import RegisterExtract
from schemas.auction.registers import Agreement, Order, RefusedOrder
from schemas.records import Between
from store.registers import StoredRegisters
from venue import Venue
from venue.documents.spreadsheets import Table, Value

_ORDER = (
    *("exchange", "auction", "session", "auction_side", "client", "client_name", "id", "ref", "type", "filed_at"),
    *("ended_at", "member", "member_name", "key_id", "side", "commodity_name", "lots", "quantity", "balance_lots"),
    *("price", "value", "currency", "status", "annulment_reason", "counterparty", "counterparty_name"),
)
_AGREEMENT = (
    *("exchange", "auction", "session", "auction_side", "id", "date", "registered_at", "member", "member_name"),
    *("key_id", "side", "order", "order_ref", "commodity", "commodity_name", "delivery_basis", "delivery_terms"),
    *("lots", "quantity", "unit", "price", "value", "currency", "rate", "fee", "counterparty", "counterparty_name"),
)
_FILED = ("id", "filed_at", "auction", "session", "ref", "key_id", "lots", "price")


def table_of(extract: RegisterExtract, venue: Venue, session: Session) -> Table:
    registers, zone = (
        StoredRegisters(session),
        venue.rulebooks.in_force(session, extract.market, extract.issued_at).zone,
    )
    own = {"market": extract.market, "member": extract.member, "date": Between(extract.since, extract.until)}
    by_then = Between(None, extract.issued_at)

    def values(record: object, names: tuple[str, ...]) -> list[Value]:
        found = (getattr(record, name) for name in names)
        return [value.astimezone(zone) if isinstance(value, datetime) else value for value in found]

    if extract.type == "agreements":
        agreements = sorted(
            registers.select(Agreement, **own, registered_at=by_then), key=lambda row: row.registered_at
        )
        return Table("Agreements", _AGREEMENT, [values(row, _AGREEMENT) for row in agreements])
    orders = sorted(registers.select(Order, **own, filed_at=by_then), key=lambda row: row.filed_at)
    if extract.type == "orders":
        return Table("Orders", _ORDER, [values(row, _ORDER) for row in orders])
    filed: list[Order | RefusedOrder] = [*orders, *registers.select(RefusedOrder, **own, filed_at=by_then)]
    rows = [[*values(row, _FILED), *_verdict(row)] for row in sorted(filed, key=lambda row: row.filed_at)]
    return Table("Filed orders", (*_FILED, "status", "refusal_reason"), rows)


def _verdict(order: Order | RefusedOrder) -> list[Value]:
    if isinstance(order, Order):
        return ["registered", None]
    return ["not registered", " ".join(f"{breach.message} ({breach.clause})" for breach in order.breaches)]
