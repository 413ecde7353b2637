"""Suspensions with causes, corrections, and the payments of every debt."""

from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

WORDS = sa.String().with_variant(sa.String(collation="C"), "postgresql")


def upgrade() -> None:
    op.create_table(
        "reversals",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("process", WORDS, nullable=False),
        sa.Column("entry", sa.BigInteger(), nullable=False),
        sa.Column("line", sa.BigInteger(), nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("by", WORDS, nullable=False),
        sa.Column("what", WORDS, nullable=False),
        sa.Column("subject", WORDS, nullable=False),
        sa.Column("member", WORDS, nullable=True),
        sa.Column("amount", sa.String(), nullable=True),
        sa.Column("effect", WORDS, nullable=False),
        sa.Column("reason", WORDS, nullable=False),
        sa.PrimaryKeyConstraint("market", "process", "entry", "line"),
    )
    with op.batch_alter_table("reversals", schema=None) as batch_op:
        batch_op.create_index("reversals_by_member_at", ["market", "member", "at"], unique=False)
        batch_op.create_index("reversals_by_subject", ["market", "subject"], unique=False)

    op.create_table(
        "suspensions",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("since", sa.DateTime(), nullable=False),
        sa.Column("reason", WORDS, nullable=False),
        sa.Column("cause", WORDS, nullable=False),
        sa.Column("resumes_at", sa.DateTime(), nullable=True),
        sa.Column("scope", WORDS, nullable=False),
        sa.Column("subject", WORDS, nullable=False),
        sa.Column("number", sa.BigInteger(), nullable=False),
        sa.Column("spared", sa.JSON(none_as_null=True), nullable=False),
        sa.PrimaryKeyConstraint("market", "scope", "subject", "number"),
    )
    op.create_table(
        "posted_collateral",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("entry", sa.BigInteger(), nullable=False),
        sa.Column("section", WORDS, nullable=False),
        sa.PrimaryKeyConstraint("market", "entry"),
    )
    _add("auction_suspensions", "cause", WORDS, "exchange")
    _add("bank_payments", "reversed", sa.String(), "0")
    _add("duties", "amount", sa.String())
    _add("duties", "overdue", sa.Boolean(), sa.false())
    _add("lot_auctions", "suspended_at", sa.DateTime())
    _add("lot_auctions", "suspension_lapses_at", sa.DateTime())
    _add("lot_auctions", "paused_seconds", sa.BigInteger(), "0")
    _add("member_measures", "annulled", WORDS)
    _add("violations", "annulled", WORDS)
    for table in ("exchange_charges", "member_invoices"):
        _add(table, "payments", sa.JSON(none_as_null=True), "[]")
        _add(table, "cancelled", sa.Boolean(), sa.false())

    # A charge was paid whole or not at all, and only its status said which.
    _add("exchange_charges", "paid", sa.String(), "0")
    op.execute("UPDATE exchange_charges SET paid = amount WHERE status IN ('paid', 'refundable')")
    op.execute("UPDATE exchange_charges SET cancelled = true WHERE status IN ('cancelled', 'refundable')")


def _add(table: str, name: str, kind: sa.types.TypeEngine[Any], default: str | sa.False_ | None = None) -> None:
    op.add_column(table, sa.Column(name, kind, server_default=default, nullable=default is None))
