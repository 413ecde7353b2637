import shutil
import sqlite3
from contextlib import closing

import pytest

from tests.support.auctions import bid, open_sale
from tests.support.bundles import audit, told
from venue.stop import Stop

SALE = "namex/auction/AGRO.wheat"


def outline(steps):
    return [(step["by"]["name"], step["ref"] or step["do"], step["outcome"]) for step in steps]


def test_an_auction_is_told_in_order_with_rules_editions_and_values(traded):
    steps = told(SALE, traded)
    assert outline(steps) == [
        ("AGRO", "wheat", "accepted"),
        ("clock", "open", "accepted"),
        ("B1", "low", "accepted"),
        ("B2", "high", "accepted"),
        ("B2", "greedy", "refused"),
        ("B1", "higher", "accepted"),
        ("B1", "again", "refused"),
        ("clock", "close", "accepted"),
    ]
    assert told("AGRO.wheat", traded) == steps
    high, greedy, close = steps[3], steps[4], steps[7]
    volume = {"live_lots": "0", "replaced_lots": "0", "bid.lots": "8", "auction.lots": "10"}
    assert volume.items() <= next(each for each in high["passed"] if each["clause"] == "3.4.6")["values"].items()
    assert [(each["clause"], each["values"]["live_lots"]) for each in greedy["breaches"]] == [("3.4.6", "8")]
    assert "3.4.6" not in [each["clause"] for each in greedy["passed"]]
    assert (close["local_time"], close["edition_folder"][:6]) == ("2026-03-03 11:30:00 MSK", "namex/")
    assert {"bidders": "2"}.items() <= next(c for c in close["passed"] if c["rule"] == "two-bidders")["values"].items()


def test_an_order_is_told_from_its_filing_to_the_refused_attempt_to_improve_it_again(traded):
    filed, replaced, refused = steps = told("AGRO.wheat:1:1", traded)
    assert outline(steps) == [("B1", "low", "accepted"), ("B1", "higher", "accepted"), ("B1", "again", "refused")]
    assert [(each["new"], each["fields"]["status"]) for each in filed["changes"]] == [(True, "live")]
    assert [(each["new"], each["fields"]["status"]) for each in replaced["changes"]] == [(False, "annulled")]
    assert "price" not in replaced["changes"][0]["fields"]
    assert refused["breaches"][0]["clause"] == "3.4.7"


def test_an_agreement_is_told_from_the_order_that_won_it(traded):
    assert outline(told("AGRO.wheat:1:A1", traded)) == [("B2", "high", "accepted"), ("clock", "close", "accepted")]


def test_a_balance_is_shown_as_it_changed_whoever_wrote_it_before(traded):
    (deposit,) = told("namex/funds/B2", traded)
    (outside,) = [each for each in deposit["changes"] if each["key"] == "namex/@outside/RUB"]
    assert (outside["new"], outside["fields"]) == (False, {"total": "-1470"})


def test_a_record_with_no_id_is_told_by_its_key_with_every_process_that_wrote_it(traded):
    steps = told("balances:namex/@outside/RUB", traded)
    assert [(step["process"], [each["fields"]["total"] for each in step["changes"][:1]]) for step in steps] == [
        ("namex/funds/B1", ["-500"]),
        ("namex/funds/B1", ["-570"]),
        ("namex/funds/B2", ["-1470"]),
    ]
    (posting,) = told("postings:namex/namex/funds/B1/2/1/B1", traded)
    assert posting["ref"] == "second"


def test_the_story_reads_as_text(traded):
    text = audit("show", SALE, "--data", traded).stdout
    assert "B2 sent bid 'greedy' as trading, key k" in text
    assert "    broke   3.4.6 " in text
    assert "    met     3.6.9 two-bidders: bidders >= 2 [bidders = 2" in text
    assert "    met " not in audit("show", SALE, "--data", traded, "--brief").stdout


def test_a_journal_that_was_tampered_with_is_told_with_a_warning(traded, tmp_path):
    data = shutil.copytree(traded, tmp_path / "data")
    with closing(sqlite3.connect(data / "tradehall.db")) as database, database:
        database.execute("""UPDATE journal SET body = replace(body, '"fields":{"lots":8,', '"fields":{"lots":80,')""")
    assert [step["recomputed"] for step in told(SALE, data)] == [True] * 3 + [False] * 5


@pytest.mark.parametrize(
    ("subject", "folder", "cause"), [("nothing", ".", "no process or record"), (SALE, "x", "--data")]
)
def test_an_unknown_subject_or_folder_is_named(traded, subject, folder, cause):
    error = audit("show", subject, "--data", traded / folder).exception
    assert isinstance(error, Stop)
    assert cause in str(error)
    assert not (traded / "x").exists()


async def test_staff_and_auditors_page_through_a_story_and_members_may_not(namex):
    await open_sale(namex)
    await bid(namex, "B1", "a", 1, "15000")
    first = (await namex.get("auditor", "/v1/audit/story", subject=SALE, limit=2)).json()
    second = (await namex.get("staff", "/v1/audit/story", subject=SALE, limit=2, after=first["next"])).json()
    assert [[step["do"] for step in page["items"]] for page in (first, second)] == [["propose", "open"], ["bid"]]
    assert second["next"] is None
    workflow = "http://127.0.0.1:8233/namespaces/default/workflows/namex%2Fauction%2FAGRO.wheat"
    assert [(each["status"], each["temporal_url"]) for each in first["processes"]] == [("open", workflow)]
    assert first["items"][0]["temporal_url"] == f"{workflow}/{first['items'][0]['run_id']}/history"

    members = (await namex.get("staff", "/v1/audit/processes", market="namex", kind="member", limit=2)).json()
    rest = await namex.items("staff", "/v1/audit/processes", kind="member", after=members["next"])
    assert [each["id"] for each in members["items"] + rest] == [f"namex/member/{code}" for code in ("AGRO", "B1", "B2")]

    assert (await namex.get("auditor", "/v1/audit/story", subject=SALE, market="urb")).status_code == 404
    for odd in (f"auctions:namex/AGRO.wheat/{10**30}", "a/1e999999999/0001-01-01T00:00+23:00", "auctions:", "a/" * 200):
        assert (await namex.get("auditor", "/v1/audit/story", subject=odd)).status_code == 404
    for path in ("story", "processes", "runs", "runs/any/history"):
        assert (await namex.get("B1", f"/v1/audit/{path}", subject=SALE, process=SALE)).status_code == 403


def test_a_loser_s_story_cites_the_ranking_and_the_values_that_were_compared(traded):
    (why,) = told("AGRO.wheat:1:3", traded)[-1]["breaches"]
    assert (why["clause"], why["values"]) == ("3.5.3 to 3.5.6", {"best price": "15100 against 15200"})
    assert why["message"].startswith("Bid 3 of B1 won 2 of 4 lots.")
    assert told("AGRO.wheat:1:2", traded)[-1]["breaches"] == []
