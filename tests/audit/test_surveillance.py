from datetime import UTC, date, datetime, timedelta
from decimal import Decimal

import pytest

from engine.rules.documents import Mistakes
from engine.rules.edition import Edition
from engine.surveillance.patterns import sightings
from engine.surveillance.rules import Surveillance
from schemas.oversight.surveillance import ReviewedTrade
from schemas.settings import SHIPPED_RULES
from tests.support.auctions import EVE, bid, open_sale
from tests.support.hall import opened
from venue.rulebooks import read_rule_files
from venue.startup import surveillance

FOLDER = "namex/2025-05-27"
FILE = f"{FOLDER}/surveillance.yaml"


@pytest.fixture(scope="module")
def rules():
    return Edition(FOLDER, read_rule_files(SHIPPED_RULES, ["namex"]))[Surveillance]


def sales(*winners, bidders="ABC", price=16000):
    """Auctions an hour apart. Each letter is a member that won a lot."""
    return [
        ReviewedTrade(
            market="namex",
            trade=f"{number}{winner}",
            day=date(2026, 3, 3),
            at=datetime(2026, 3, 3, tzinfo=UTC) + timedelta(hours=number),
            product="wheat",
            buyer=winner,
            seller="AGRO",
            quantity=Decimal(100),
            price=Decimal(price),
            contest=str(number),
            opening_price=Decimal(15000),
            winner=winner,
            bidders=list(bidders),
        )
        for number, together in enumerate(winners)
        for winner in together
    ]


def found(rules, trades, new=None):
    new = {trade.trade for trade in trades} if new is None else new
    return [(each.pattern, "".join(each.members)) for each in sightings(trades, new, rules, UTC)]


@pytest.mark.parametrize(
    ("winners", "expected"),
    [
        ("A B A B", [("taking-turns", "AB")]),
        ("C C B A B A", [("taking-turns", "AB")]),
        ("A B A B B", [("taking-turns", "AB")]),
        ("A B A", []),
        ("A B B A", []),
        ("A B C A B", []),
        ("A B AB B A", []),
        ("A A A A", []),
    ],
)
def test_only_four_strict_turns_are_a_pattern(rules, winners, expected):
    assert found(rules, sales(*winners.split())) == expected


def test_turns_count_only_where_both_bid_for_the_same_product(rules):
    *earlier, last = sales(*"ABAB")
    assert found(rules, [*earlier, last.model_copy(update={"product": "corn"})]) == []
    assert found(rules, [*earlier, last.model_copy(update={"bidders": ["B", "C"]})]) == []


def test_a_pattern_among_trades_that_were_reviewed_is_not_found_again(rules):
    assert found(rules, sales(*"ABABC"), new={"4C"}) == []


def test_always_winning_is_cover_bidding_only_near_the_opening_price(rules):
    assert found(rules, sales(*"AAAA", bidders="AB", price=15075)) == [("cover-bidding", "AB")]
    assert found(rules, sales(*"AAAA", bidders="AB", price=15080)) == []


def test_two_patterns_cannot_share_an_id():
    files = read_rule_files(SHIPPED_RULES, ["namex"])
    with pytest.raises(Mistakes, match="2 patterns have the id 'taking-turns'"):
        Edition(FOLDER, files | {FILE: files[FILE].replace("there-and-back", "taking-turns")})


async def test_a_worker_starts_the_review_and_staff_follow_up_an_alert_that_members_never_see(tmp_path, own_rules):
    edited = own_rules / FILE
    edited.write_text(edited.read_text().replace("turns >= 4", "turns >= 1"))
    async with opened(tmp_path / "data", "namex", EVE, rules=own_rules) as hall:
        await surveillance.on_start(hall.venue, hall.stage.client)
        await open_sale(hall)
        await bid(hall, "B1", "a", 10, "15000")
        await bid(hall, "B2", "a", 10, "15050")
        await hall.at("2026-03-03 20:59")
        assert await hall.items("staff", "/surveillance/alerts") == []
        await hall.at("2026-03-03 21:01")
        (alert,) = await hall.items("auditor", "/surveillance/alerts", status="open")
        assert (alert["id"], alert["members"], alert["values"]) == ("alert-1", ["B1", "B2"], {"turns": "1"})
        assert "surveillance-alert" in [notice["topic"] for notice in await hall.items("staff", "/inbox")]

        path, closure = "/surveillance/alerts/alert-1", {"ref": "c", "finding": "unfounded", "reason": "Chance"}
        for member in ("B1", "B2"):
            question = {"ref": member, "member": member, "question": "Why?\nSend the papers."}
            assert (await hall.post("staff", f"{path}/inquiries", question)).status_code == 201
        for refused in (
            await hall.get("B1", "/surveillance/alerts"),
            await hall.get("B1", path),
            await hall.get("B1", "/surveillance/inquiries", member="B2"),
            await hall.post("auditor", f"{path}/closure", closure),
        ):
            assert refused.status_code == 403
        assert "turns >= 1" not in (await hall.get("B1", "/rules")).text
        assert [each["id"] for each in await hall.items("B1", "/surveillance/inquiries")] == ["inquiry-1"]
        assert "explain-inquiry-1" in [duty["name"] for duty in await hall.items("B1", "/duties")]
        explanation = ("/surveillance/inquiries/inquiry-1/explanation", {"ref": "e", "text": "Freight."})
        assert (await hall.post("B2", *explanation)).status_code == 404
        assert (await hall.post("B1", *explanation)).status_code == 200

        closed = (await hall.post("staff", f"{path}/closure", closure)).json()["result"]
        assert (closed["status"], closed["closed_by"], closed["finding"]) == ("closed", "staff", "unfounded")
        assert await hall.items("staff", "/surveillance/alerts", status="open") == []
        assert [each["status"] for each in await hall.items("staff", "/surveillance/inquiries")] == [
            "answered",
            "withdrawn",
        ]
        assert not [duty for duty in await hall.items("staff", "/duties") if duty["name"].startswith("explain")]
        again = await hall.post("staff", "/surveillance/reviews", {"ref": "again"})
        assert again.json()["result"] == {"trades": 0, "alerts": []}
        story = await hall.items("auditor", "/v1/audit/story", subject="alert-1")
        assert [step["do"] for step in story] == ["review", *["request_explanation"] * 2, "explain", "close_alert"]
