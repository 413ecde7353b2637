import os
import shutil
from contextlib import closing
from uuid import uuid4

import pytest
from hypothesis import settings
from sqlalchemy import inspect

from schemas.settings import SHIPPED_RULES
from store.database import Database
from store.migrations import migrate
from tests.support.auctions import EVE
from tests.support.hall import opened
from tests.support.postgres import postgres

settings.register_profile("repeatable", derandomize=True, deadline=None, database=None)
settings.load_profile("repeatable")

# A developer's own settings must not point a test at a real venue.
for name in [name for name in os.environ if name.startswith("TRADEHALL_")]:
    del os.environ[name]


@pytest.fixture(scope="session", autouse=True)
def migrated_once(tmp_path_factory):
    """A venue's new SQLite database starts as a copy of one that was migrated. tests/store migrates from nothing."""
    with closing(Database(f"sqlite:///{tmp_path_factory.mktemp('template')}/template.db")) as template:
        migrate(template)

        def from_template(database):
            if database.is_sqlite and not inspect(database.engine).get_table_names():
                with template.engine.connect() as source, database.engine.connect() as target:
                    source.connection.driver_connection.backup(target.connection.driver_connection)
            else:
                migrate(database)

        with pytest.MonkeyPatch.context() as patch:
            patch.setattr("venue.migrate", from_template)
            yield


@pytest.fixture
async def namex(tmp_path):
    """The commodity market on the morning of Monday 2 March 2026."""
    async with opened(tmp_path / "data", "namex", EVE) as hall:
        yield hall


@pytest.fixture
def own_rules(tmp_path):
    """A copy of the shipped rules, to edit."""
    return shutil.copytree(SHIPPED_RULES, tmp_path / "rules")


@pytest.fixture(scope="session")
def postgres_server():
    with postgres() as server:
        yield server


@pytest.fixture
def postgres_url(postgres_server):
    """An empty database on a real PostgreSQL."""
    name = f"test_{uuid4().hex}"
    postgres_server.psql(f"CREATE DATABASE {name};")
    return postgres_server.get_uri(name)


@pytest.fixture(params=["sqlite", "postgresql"])
def database_url(request, tmp_path):
    if request.param == "sqlite":
        return f"sqlite:///{tmp_path}/tradehall.db"
    return request.getfixturevalue("postgres_url")
