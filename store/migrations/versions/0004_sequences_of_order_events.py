"""Sequences of order events: their scans and sightings."""

import sqlalchemy as sa
from alembic import op

revision = "0004"
down_revision = "0003"

WORDS = sa.String().with_variant(sa.String(collation="C"), "postgresql")


def upgrade() -> None:
    op.create_table(
        "surveillance_scans",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("scanned_until", sa.DateTime(), nullable=False),
        sa.Column("wanted_until", sa.DateTime(), nullable=False),
        sa.Column("number", sa.BigInteger(), nullable=False),
        sa.Column("edition", WORDS, nullable=False),
        sa.Column("until", sa.DateTime(), nullable=False),
        sa.Column("parts", sa.BigInteger(), nullable=False),
        sa.Column("overdue_at", sa.DateTime(), nullable=True),
        sa.Column("failure", WORDS, nullable=True),
        sa.PrimaryKeyConstraint("market"),
    )
    op.create_table(
        "surveillance_sightings",
        sa.Column("market", WORDS, nullable=False),
        sa.Column("pattern", WORDS, nullable=False),
        sa.Column("last_event", WORDS, nullable=False),
        sa.Column("at", sa.DateTime(), nullable=False),
        sa.Column("events", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("sources", sa.JSON(none_as_null=True), nullable=False),
        sa.Column("scan", sa.BigInteger(), nullable=False),
        sa.Column("alert", WORDS, nullable=True),
        sa.PrimaryKeyConstraint("market", "pattern", "last_event"),
    )
    with op.batch_alter_table("surveillance_sightings", schema=None) as batch_op:
        batch_op.create_index("surveillance_sightings_by_alert", ["market", "alert"], unique=False)
        batch_op.create_index("surveillance_sightings_by_at", ["market", "at"], unique=False)
