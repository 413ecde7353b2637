"""Writes the revision that takes the newest schema to what the tables now are: `make migration`."""

import sys
from tempfile import TemporaryDirectory

from alembic import command
from alembic.script import ScriptDirectory

from store.database import Database
from store.migrations import configured, migrate

with TemporaryDirectory() as folder:
    database = Database(f"sqlite:///{folder}/scratch.db")
    migrate(database)
    with database.writing() as session:
        config = configured(session.connection())
        heads = ScriptDirectory.from_config(config).get_heads()
        command.revision(config, sys.argv[1], autogenerate=True, head=heads[0] if heads else "head")
