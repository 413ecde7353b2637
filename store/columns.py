"""Column types that keep values exactly, the same on both databases."""

from datetime import UTC, datetime
from decimal import Decimal

from sqlalchemy import BigInteger, DateTime, Dialect, Integer, String, TypeDecorator

from schemas.values import plain

Serial = BigInteger().with_variant(Integer(), "sqlite")
"""SQLite numbers rows only in a column that is declared INTEGER."""

Words = String().with_variant(String(collation="C"), "postgresql")
"""Text that sorts by code point on both databases, as it does in Python."""


class ExactNumber(TypeDecorator[Decimal]):
    """A decimal as text, because SQLite rounds numeric columns. SQL cannot order or add these."""

    impl = String
    cache_ok = True

    def process_bind_param(self, value: Decimal | None, dialect: Dialect) -> str | None:
        return None if value is None else plain(Decimal(value))

    def process_result_value(self, value: str | None, dialect: Dialect) -> Decimal | None:
        return None if value is None else Decimal(value)


class UtcMoment(TypeDecorator[datetime]):
    impl = DateTime
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return None if value is None else value.astimezone(UTC).replace(tzinfo=None)

    def process_result_value(self, value: datetime | None, dialect: Dialect) -> datetime | None:
        return None if value is None else value.replace(tzinfo=UTC)
