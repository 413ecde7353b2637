"""The release of each process."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.add_column("processes", sa.Column("release", sa.String(), server_default="0.1.0", nullable=False))
