import os
from uuid import uuid4

import pytest
from typer.testing import CliRunner

from cli.main import application
from tests.support.auctions import EVE, SALE, TERMS
from tests.support.books import assert_books_agree
from tests.support.cluster import cluster_in, tolerant_of_outages
from venue.stop import Stop

MARKET = "/v1/markets/namex"


def tradehall(*arguments, database_url=None):
    environment = {"TRADEHALL_DATABASE_URL": database_url}
    return CliRunner().invoke(application(), list(map(str, arguments)), env=environment, catch_exceptions=False)


@pytest.fixture
def two_databases(database_url, request, monkeypatch):
    if database_url.startswith("sqlite"):
        return {}, {}
    server, name = request.getfixturevalue("postgres_server"), f"restored_{uuid4().hex}"
    monkeypatch.setenv("PATH", f"{server.bin_path}{os.pathsep}{os.environ['PATH']}")
    server.psql(f"CREATE DATABASE {name};")
    return {"database_url": database_url}, {"database_url": server.get_uri(name)}


@pytest.mark.slow
async def test_a_backup_taken_mid_auction_is_restored_and_the_auction_ends(tmp_path, two_databases, own_rules):
    (first, second), backup = two_databases, tmp_path / "backup.zip"
    bid = {"ref": "a", "lots": 4, "price": "15000"}
    async with cluster_in(tmp_path / "lost", f"{EVE}+03:00", rules=tolerant_of_outages(own_rules), **first) as lost:
        await lost.start_temporal()
        await lost.start_in_process()
        await lost.admit("namex", "AGRO", "B1", "B2", client=True)
        await lost.must("AGRO", f"{MARKET}/auctions", {"ref": "wheat", **TERMS})
        await lost.move_clock("2026-03-03 11:01+03:00")
        acknowledged = await lost.must("B1", f"{MARKET}{SALE}/bids", bid)
        tradehall("backup", backup, "--data", tmp_path / "lost", **first)

    tradehall("restore", backup, "--data", tmp_path / "found", **second)
    with pytest.raises(Stop, match="not empty"):
        tradehall("restore", backup, "--data", tmp_path / "found", **second)
    if first:
        # A cluster's Temporal is not in the data folder. It may be lost altogether.
        (tmp_path / "found" / "temporal.db").unlink()

    async with cluster_in(tmp_path / "found", **second) as found:
        found.keys = lost.keys
        await found.start_temporal()
        await found.start_in_process()
        assert await found.must("B1", f"{MARKET}{SALE}/bids", bid) == acknowledged
        await found.must("B2", f"{MARKET}{SALE}/bids", bid)
        await found.move_clock("2026-03-03 11:31+03:00")
        await found.at_rest()
        sold = (await found.request("GET", "AGRO", f"{MARKET}/registers/agreements")).json()["items"]
        assert [(each["counterparty"], each["lots"]) for each in sold] == [("B1", 4), ("B2", 4)]
        assert_books_agree(found.venue)


def test_what_is_no_backup_restores_nothing(tmp_path):
    (tmp_path / "notes.zip").write_text("not a zip")
    with pytest.raises(Stop, match="is no backup"):
        tradehall("restore", tmp_path / "notes.zip", "--data", tmp_path / "new")
    with pytest.raises(Stop, match="no database"):
        tradehall("backup", tmp_path / "backup.zip", "--data", tmp_path / "new")
    assert not (tmp_path / "new").exists()
