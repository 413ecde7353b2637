from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import UTC, datetime, timedelta, timezone
from decimal import Decimal

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from sqlmodel import SQLModel

from schemas.discovery import modules_of
from schemas.money.ledger import Posting
from schemas.records import Between, matches
from store.database import Database
from store.migrations import migrate
from store.registers import StoredRegisters, TurnRegisters
from tests.support.programs import tradehall

NOON = datetime(2026, 3, 3, 12, tzinfo=timezone(timedelta(hours=3)))


@pytest.fixture
def database(database_url):
    with closing(Database(database_url)) as database:
        migrate(database)
        yield database


def posting(entry=1, account="A", **changes):
    fields = {"at": NOON, "amount": Decimal(1), "purpose": "test"} | changes
    return Posting(market="m", process="p", entry=entry, line=1, member=account, account=account, asset="X", **fields)


def keep(database, *records):
    with database.writing() as session:
        registers = TurnRegisters(session)
        registers.keep(((type(record), record.key()), record) for record in records)
        registers.flush()


def test_the_migrations_give_the_tables_that_the_code_expects(database):
    modules_of("store", skip="store.migrations")
    with database.reading() as session:
        assert compare_metadata(MigrationContext.configure(session.connection()), SQLModel.metadata) == []


def test_values_come_back_exactly(database):
    text = "'; DROP TABLE postings; -- 100% «ё» ?"
    keep(database, posting(2**62, amount=Decimal("123456789012345678901234567890.000000001"), purpose=text))
    with database.reading() as session:
        (found,) = StoredRegisters(session).select(Posting, purpose=text)
    assert (found.entry, str(found.amount)) == (2**62, "123456789012345678901234567890.000000001")
    assert (found.at, found.at.tzinfo) == (NOON, UTC)


def test_selections_and_pages_order_and_filter_as_python_does(database):
    records = [
        posting(entry, account, at=NOON + timedelta(seconds=-entry)) for entry in (1, 2, 10) for account in "aBЯ_b"
    ]
    keep(database, *records)
    early = Between(None, NOON - timedelta(seconds=2))
    with database.reading() as session:
        registers = StoredRegisters(session)
        for where in ({}, {"account": ("a", "Я")}, {"entry": Between(2)}, {"at": early}):
            wanted = [record for record in records if matches(record, where)]
            assert registers.select(Posting, **where) == sorted(wanted, key=Posting.key)
        paged, after = [], None
        for _ in range(4):
            page = registers.page(Posting, {}, limit=4, after=after, order=("at",))
            paged, after = paged + page.items, page.next
    assert (paged, after) == (sorted(records, key=lambda record: (record.at, record.key())), None)


def test_programs_that_start_together_migrate_once(database_url):
    with ThreadPoolExecutor(2) as pool:
        results = list(pool.map(lambda name: tradehall("keys", "issue", name, database_url=database_url), "ab"))
    assert [(result.returncode, result.stdout[:3]) for result in results] == [(0, "th_")] * 2


def test_a_servers_stricter_default_isolation_does_not_reach_a_turn(postgres_server, postgres_url):
    database = Database(postgres_url)
    postgres_server.psql(
        f"ALTER DATABASE {database.engine.url.database} SET default_transaction_isolation = 'repeatable read';"
    )
    with database.writing() as session:
        assert session.connection().exec_driver_sql("SHOW transaction_isolation").scalar() == "read committed"
    database.close()
