"""Alembic migrations. Every command that opens the database applies those that are due."""

from pathlib import Path

from alembic import command
from alembic.config import Config
from sqlalchemy import Connection

from store.database import Database, lock


def configured(connection: Connection) -> Config:
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(Path(__file__).parent).replace("%", "%%"))
    return config


def migrate(database: Database) -> None:
    with database.writing() as session:
        lock(session, "migrations")
        command.upgrade(configured(session.connection()), "heads")
