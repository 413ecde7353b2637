import json
import shutil
import sqlite3
from contextlib import closing
from datetime import date
from decimal import Decimal

import pytest
from typer.testing import CliRunner

from activities.archive import archive_before_server_ends
from audit import export as exporting
from audit.bundle import Scope
from audit.verify import verify
from cli.main import application
from schemas.records import registers
from schemas.settings import SHIPPED_RULES
from tests.support.auctions import EVE, bid, open_sale
from tests.support.bundles import Forgery, audit
from tests.support.hall import opened
from tests.support.lots import IBAN
from venue.stop import Stop

SALE = "namex/auction/AGRO.wheat"


def verified(data, out, *options):
    written = audit("export", "--data", data, "--out", out, *options)
    assert written.exit_code == 0, written.output or written.exception
    checked = audit("verify", out, "--complete")
    assert checked.exit_code == 0, checked.output
    return Forgery(out), checked.stdout


def processes(bundle):
    return [head["id"] for head in bundle.rows("processes.jsonl")]


def tampered(traded, tmp_path, statement):
    data = shutil.copytree(traded, tmp_path / "data")
    with closing(sqlite3.connect(data / "tradehall.db")) as database, database:
        assert database.execute(statement).rowcount
    return data


def test_a_kept_scenario_exports_with_its_histories_and_verifies(tmp_path):
    scenario = SHIPPED_RULES / "namex" / "scenarios" / "surveillance-turns.yaml"
    played = CliRunner().invoke(application(), ["simulate", str(scenario), "--keep", str(tmp_path / "kept")])
    assert played.exit_code == 0, played.output
    bundle, _ = verified(tmp_path / "kept", tmp_path / "all.zip")
    runs = {run["workflow_id"]: run["status"] for run in bundle.rows("runs.jsonl")}
    assert (runs["namex/auction/AGRO.a"], runs["namex/surveillance/trades"]) == ("completed", "running")
    name = next(name for name in bundle.files if name.endswith("/surveillance.yaml"))
    assert bundle.files[name] == (SHIPPED_RULES / name.split("/", 2)[2]).read_bytes()


def test_one_process_is_exported_with_its_own_records_and_histories(traded, tmp_path):
    bundle, said = verified(traded, tmp_path / "sale.zip", "--process", SALE)
    assert processes(bundle) == [run["workflow_id"] for run in bundle.rows("runs.jsonl")] == [SALE]
    assert [auction["id"] for auction in bundle.rows("registers/auctions.jsonl")] == ["AGRO.wheat"]
    assert "This is part of a market" in said


def test_balances_that_others_also_wrote_are_left_out_of_a_part(traded, tmp_path):
    bundle, _ = verified(traded, tmp_path / "funds.zip", "--process", "namex/funds/B1")
    assert [name for name in bundle.files if name.startswith("registers/")] == ["registers/postings.jsonl"]
    assert len(bundle.rows("registers/postings.jsonl")) == 4


def test_a_period_takes_each_process_that_was_active_in_it_from_its_first_entry(traded, tmp_path):
    bundle, _ = verified(traded, tmp_path / "day.zip", "--from", "2026-03-03", "--to", "2026-03-03")
    assert processes(bundle) == [SALE, "namex/funds/B1", "namex/funds/B2"]
    assert bundle.rows("journal.jsonl")[0]["entry"]["cause"]["do"] == "propose"
    bundle, _ = verified(traded, tmp_path / "since.zip", "--from", "2026-03-04")
    assert processes(bundle) == ["namex/auction/AGRO.later"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--market", "namx"], "no market 'namx'"),
        (["--process", "AGRO.wheat"], "no process 'AGRO.wheat'"),
        (["--from", "2026-03-05", "--to", "2026-03-01"], "nothing to export"),
        (["--to", "9999-12-31"], "last_day"),
    ],
)
def test_an_export_of_nothing_is_refused_and_leaves_no_file(traded, tmp_path, options, cause):
    error = audit("export", "--data", traded, "--out", tmp_path / "none.zip", *options).exception
    assert isinstance(error, Stop)
    assert cause in str(error)
    assert not list(tmp_path.iterdir())


def test_histories_that_could_not_be_included_are_named_by_export_and_by_verify(traded, tmp_path):
    data = tampered(traded, tmp_path, f"DELETE FROM histories WHERE workflow_id = '{SALE}'")
    out = tmp_path / "all.zip"
    for result in (audit("export", "--data", data, "--out", out), audit("verify", out)):
        assert result.exit_code == 0
        assert f"  {SALE}, run " in result.stdout
        assert "it is not in the archive, and no Temporal was reached" in result.stdout
    assert audit("verify", out, "--complete").exit_code == 1


@pytest.mark.parametrize("options", [[], ["--process", SALE]])
def test_a_register_that_was_edited_in_the_database_is_exported_as_it_is_and_found(traded, tmp_path, options):
    data = tampered(traded, tmp_path, "UPDATE auction_agreements SET lots = 1 WHERE number = 1 AND side = 'buy'")
    audit("export", "--data", data, "--out", tmp_path / "all.zip", *options)
    result = audit("verify", tmp_path / "all.zip")
    assert result.exit_code == 1
    assert "auction_agreements:namex/AGRO.wheat/1/1/buy" in result.stdout


def test_the_command_line_lists_archived_runs_and_prints_a_history(traded):
    run_id, *_, status = audit("history", SALE, "--data", traded).stdout.split()
    events = json.loads(audit("history", SALE, run_id, "--data", traded).stdout)["events"]
    assert (status, events[-1]["eventType"]) == ("completed", "EVENT_TYPE_WORKFLOW_EXECUTION_COMPLETED")


def test_a_configured_key_that_is_no_key_is_refused_and_never_made_up(traded, tmp_path, monkeypatch):
    monkeypatch.setenv("TRADEHALL_AUDIT_KEY_FILE", str(key := tmp_path / "key.pem"))
    assert isinstance(audit("key", "--data", traded).exception, FileNotFoundError)
    key.write_text("not a key")
    assert "no Ed25519 key" in str(audit("key", "--data", traded).exception)


async def test_trading_that_goes_on_during_an_export_is_left_out_of_all_of_it(database_url, tmp_path, monkeypatch):
    async with opened(tmp_path, "namex", EVE, also=["urb"], database_url=database_url) as hall:
        await open_sale(hall)
        await hall.post("staff", "/v1/markets/urb/members", {"ref": "a", "code": "MILL", "name": "Mill"})
        await bid(hall, "B1", "before", 1, "15000")
        await archive_before_server_ends(hall.venue, hall.stage.client)
        fetched = exporting.fetched

        async def after_a_bid(client, run):
            await bid(hall, "B2", "during", 1, "15000")
            return await fetched(client, run)

        monkeypatch.setattr(exporting, "fetched", after_a_bid)
        scopes = {"market": Scope(markets=["namex"]), "day": Scope(first_day=date(2026, 3, 3), markets=["namex"])}
        for name, scope in scopes.items():
            assert not (await exporting.export(hall.venue, tmp_path / f"{name}.zip", scope, hall.stage.client)).gaps
            assert (await verify(tmp_path / f"{name}.zip")).findings == []
        story = await hall.items("auditor", "/v1/audit/story", subject="AGRO.wheat:1:2")
    bundle = Forgery(tmp_path / "market.zip")
    assert [order["ref"] for order in bundle.rows("registers/auction_orders.jsonl")] == ["before"]
    assert not any(b"MILL" in content or "/urb/" in name for name, content in bundle.files.items())
    assert [step["ref"] for step in story] == ["during"]


async def test_an_upload_goes_with_the_application_that_names_it(tmp_path):
    async with opened(tmp_path, "urb", "2026-05-12 10:00") as hall:
        named, spare = [
            (await hall.request("POST", "staff", "/uploads", content=content)).json()["sha256"]
            for content in (b"%PDF-named", b"%PDF-spare")
        ]
        papers = dict.fromkeys(("accession", "public_agreement"), named)
        filing = {
            "ref": "a",
            "code": "MILL",
            "name": "Mill",
            "resident": False,
            "bank_account": IBAN,
            "documents": papers,
        }
        response = await hall.post("staff", "/accreditations", filing)
        assert response.is_success, response.text
        part = Scope(processes=["urb/accreditation/MILL"])
        for out, scope, held in (("all.zip", Scope(), {named, spare}), ("part.zip", part, {named})):
            await exporting.export(hall.venue, tmp_path / out, scope, hall.stage.client)
            assert {row["sha256"] for row in Forgery(tmp_path / out).rows("documents.jsonl")} == held
            assert (await verify(tmp_path / out)).findings == []
    forgery = Forgery(tmp_path / "part.zip")
    del forgery.files["documents.jsonl"], forgery.files[f"documents/{named}.pdf"]
    forgery.resign(tmp_path)
    (finding,) = (await verify(forgery.write(tmp_path / "forged.zip"))).findings
    assert finding.startswith("urb/accreditation/MILL, entry 1 ") and named in finding


def test_every_register_is_sorted_by_the_database_as_verification_expects():
    """A decimal is stored as text, so a key with one would be exported out of order."""
    keys = {kind.model_fields[name].annotation for kind in registers().values() for name in kind.key_fields}
    assert Decimal not in keys
