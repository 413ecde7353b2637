"""Changing the rules of a venue that trades."""

import asyncio
from contextlib import closing
from datetime import UTC, datetime

import pytest

from activities.turns import Turns
from engine.rules.edition import editions_in
from schemas.commands import Actor, Envelope
from schemas.members.admission import Admit, member_process
from schemas.members.keys import KeyRequest
from schemas.messaging.notices import PUBLIC, Notice
from schemas.process import Batch
from schemas.settings import Settings
from store import clock, drafts, editions, keys
from store.registers import StoredRegisters
from tests.support.allowances import FIRST, ONE_PRICE, amend, copy_of_example, edit
from tests.support.command_line import run
from tests.support.hall import clauses, opened
from tests.support.programs import issue_key, set_clock
from venue import Venue
from venue.publishing import CannotPublish, Publisher
from venue.rulebooks import read_rule_files

ALICE, BOB = (Actor(name=name, role="staff", key_id=f"k-{name}") for name in ("alice", "bob"))
DEARER = "closing: {fee: {amount: 9}}"


@pytest.fixture
def rules(tmp_path):
    """The example without its scenarios or its July edition. One person may publish."""
    rules = copy_of_example(tmp_path / "rules", scenarios=False)
    (rules / "allowances/2026-07-01/edition.yaml").unlink()
    edit(rules / FIRST / "edition.yaml", "second_person: yes\n  every_rule_fires: yes", "second_person: no")
    return rules


def trading(rules, **settings):
    """A venue that has made a decision, at noon on 2 March 2026."""
    venue = Venue.open(Settings(rules=rules, data=rules.parent / "data", **settings))
    set_clock(venue, "2026-03-02T12:00+01:00")
    with venue.database.writing() as session:
        venue.rulebooks.publish_new_markets(session, rules)
    admission = Envelope.of(Admit(ref="a", code="POWER", name="Power"), ALICE)
    process = member_process("allowances", "POWER")
    Turns(venue).take(Batch(process=process, seq=1, stamped_at=datetime.now(UTC), commands=[admission]), "run")
    return closing(venue.database), venue


@pytest.fixture
def venue(rules):
    closed, venue = trading(rules)
    with closed:
        yield venue


def publish(rules, *options):
    return run("rules", "publish", rules, "--data", rules.parent / "data", *options)


def in_force(venue, moment):
    with venue.database.reading() as session:
        return venue.rulebooks.in_force(session, "allowances", datetime.fromisoformat(f"{moment}+01:00"))


def log(venue):
    with venue.database.reading() as session:
        return editions.log(session, "allowances", clock.now(session))


def test_an_edition_applies_from_its_day_and_the_record_says_who_published_it(rules, venue):
    amend(rules, "2026-03-10", DEARER)
    ran = publish(rules, "--key", issue_key(venue, "alice", "staff"))
    assert "allowances/2026-01-01: unchanged" in ran.out
    assert "in force from 2026-03-10 00:00:00 CET" in ran.out
    assert "closing.fee.amount (7): is now `9`" in ran.err
    assert "no scenario runs on a day when allowances/2026-03-10 applies" in ran.err
    assert [in_force(venue, at).name for at in ("2026-03-09T23:59:59", "2026-03-10T00:00")] == [
        "2026-01-01",
        "2026-03-10",
    ]
    assert [(each.status, each.published_by) for each in log(venue)] == [
        ("in force", "first start"),
        ("to come", "alice"),
    ]
    assert "by alice" in run("rules", "history", "--data", venue.settings.data).out
    assert publish(rules).out.count("unchanged") == 2


def test_the_past_is_not_rewritten(rules, venue):
    before = in_force(venue, "2026-03-02T11:00")
    edit(rules / FIRST / "clearing.yaml", "1.50", "2.50")
    refused = publish(rules)
    assert (refused.status, len(log(venue))) == (1, 1)
    assert "which has passed" in refused.err and "--now" in refused.err
    assert publish(rules, "--now").status == 0
    assert in_force(venue, "2026-03-02T11:59").hash == before.hash != in_force(venue, "2026-03-02T12:30").hash
    assert log(venue)[1].published_by.startswith("login:")
    ran = run("rules", "diff", "allowances@2026-03-01", "allowances@now", "--data", venue.settings.data)
    assert 'is now `if side = "buy" then lots * 2.50 else 0`' in ran.out


def test_an_edition_for_today_applies_from_its_publication_and_its_predecessor_never_comes_back(rules, venue):
    amend(rules, "2026-03-02", DEARER)
    assert publish(rules).status == 0
    assert [in_force(venue, f"2026-03-02T{at}").name for at in ("11:59", "12:30")] == ["2026-01-01", "2026-03-02"]
    edit(rules / FIRST / "bidding.yaml", "50%", "10%")
    ran = run("rules", "publish", rules / FIRST, "--data", venue.settings.data, "--now")
    assert ran.status == 1 and "a later edition is in force" in ran.out
    assert in_force(venue, "2026-03-03T12:00").name == "2026-03-02"


def test_an_edition_that_is_put_off_before_it_begins_does_not_apply_on_its_old_day(rules, venue):
    folder = amend(rules, "2026-03-10", DEARER)
    publish(rules)
    edit(folder / "edition.yaml", "applies_from: 2026-03-10", "applies_from: 2026-03-20")
    publish(rules)
    assert [in_force(venue, f"2026-03-{day}T12:00").name for day in (15, 20)] == ["2026-01-01", "2026-03-10"]
    assert [each.status for each in log(venue)] == ["in force", "replaced", "to come"]


def test_one_mistake_keeps_every_edition_from_going_live(rules, venue):
    amend(rules, "2026-03-10", DEARER)
    amend(rules, "2026-03-11", "closing: {fee: {amount: valeu}}")
    ran = publish(rules)
    assert (ran.status, len(log(venue))) == (1, 1)
    assert (
        f"{rules}/allowances/2026-03-11/edition.yaml:2: amount: unknown fact 'valeu'. Did you mean 'value'?" in ran.err
    )


def test_a_failing_scenario_keeps_an_edition_from_going_live(rules, venue):
    (rules / "allowances/scenarios").mkdir()
    (rules / "allowances/scenarios/one.yaml").write_text(ONE_PRICE.read_text())
    amend(rules, "2026-03-04", DEARER)
    ran = publish(rules)
    assert (ran.status, len(log(venue))) == (1, 1)
    assert 'the closest has buyer_fee "9"' in ran.err and "1 of the 1 scenarios of allowances failed" in ran.err


def test_a_market_can_insist_that_every_rule_fires_and_a_draft_cannot_waive_that(rules):
    edit(rules / FIRST / "edition.yaml", "second_person: no", "every_rule_fires: yes")
    closed, venue = trading(rules)
    with closed:
        amend(rules, "2026-03-10", "publishing: remove")
        ran = publish(rules)
        assert (ran.status, len(log(venue))) == (1, 1)
        assert "bidding.yaml:18: bids.checks.purchase-limit (4) was never broken" in ran.err


def test_a_second_person_must_approve_where_the_rules_in_force_say_so(rules, monkeypatch):
    edit(rules / FIRST / "edition.yaml", "second_person: no", "second_person: yes")
    closed, venue = trading(rules)
    with closed:
        alice, alice_again, bob = (issue_key(venue, name, "staff") for name in ("alice", "Alice", "bob"))
        with venue.database.writing() as session:
            revoked = keys.issue(session, KeyRequest(holder="carol", role="staff"), "test")
            keys.revoke(session, revoked.id, "test")
        amend(rules, "2026-03-10", "publishing: remove")
        assert "each needs a staff key" in publish(rules).err
        monkeypatch.setenv("TRADEHALL_DATA", str(venue.settings.data))
        draft = publish(rules, "--key", alice).out.split("rules approve ")[1][:12]
        assert f"{draft}  allowances/2026-03-10: waits for approval" in run("rules", "history").out
        assert "publishing.second_person (8): is removed" in run("rules", "diff", "allowances@now", draft).out
        for key in (alice, alice_again, revoked.key, issue_key(venue, "auditor", "auditor"), "th_made_up"):
            assert run("rules", "approve", draft, "--key", key).status == 1
        assert run("rules", "approve", draft).status == 1
        assert in_force(venue, "2026-03-10T12:00").name == "2026-01-01"

        monkeypatch.setenv("TRADEHALL_STAFF_KEY", bob)
        assert run("rules", "approve", draft).status == 0
        assert in_force(venue, "2026-03-10T12:00").hash.startswith(draft)
        assert (log(venue)[1].published_by, log(venue)[1].approved_by) == ("alice", "bob")
        assert "No drafts" in run("rules", "approve", draft).err

        amend(rules, "2026-03-11", DEARER, extends="2026-03-10")
        other = publish(rules).out.split("rules approve ")[1][:12]
        assert "rejected by bob" in run("rules", "reject", other).out
        assert run("rules", "approve", other, "--key", alice).status == 1


def submit(venue, rules, by=ALICE):
    edition = editions_in(read_rule_files(rules))[-1]
    with venue.database.writing() as session:
        publisher = Publisher(session, venue.rulebooks)
        publisher.carry_out(publisher.plan(edition, by, at_once=False), by, at_once=False)
    return edition.hash


def test_only_the_latest_draft_of_a_folder_can_be_approved_and_only_before_its_day_has_passed(rules, database_url):
    edit(rules / FIRST / "edition.yaml", "second_person: no", "second_person: yes")
    closed, venue = trading(rules, database_url=database_url)

    def approve(draft):
        with venue.database.writing() as session:
            publisher = Publisher(session, venue.rulebooks)
            publisher.approve(publisher.draft(draft), BOB)

    with closed:
        amend(rules, "2026-03-10", DEARER)
        earlier = submit(venue, rules)
        amend(rules, "2026-03-10", "closing: {fee: {amount: 8}}")
        later = submit(venue, rules)
        with pytest.raises(CannotPublish, match="No drafts"):
            approve(earlier)
        set_clock(venue, "2026-03-11T09:00+01:00")
        with pytest.raises(CannotPublish, match="has passed"):
            approve(later)
        set_clock(venue, "2026-03-10T09:00+01:00")
        approve(later)
        assert [in_force(venue, f"2026-03-10T{at}").hash == later for at in ("08:59", "09:30")] == [False, True]


async def test_a_running_auction_keeps_its_rules_and_the_next_takes_the_new_ones_with_no_restart(rules):
    edit(rules / FIRST / "edition.yaml", "second_person: no", "second_person: yes")
    terms = {"commodity": "allowance", "side": "sell", "date": "2026-03-05", "lots": 100, "lot_size": "500"}
    terms |= {"opening_price": "60", "price_step": "1", "delivery_basis": "Registry", "delivery_terms": "T+1"}
    async with opened(rules.parent / "data", "allowances", "2026-03-02 09:00", rules=rules) as hall:
        await hall.admit("STATE", client=True)
        await hall.admit("POWER")
        for ref, opens in (("running", "09:00"), ("next", "10:00")):
            assert (
                await hall.post("STATE", "/auctions", {"ref": ref, "from": opens, "to": "11:00", **terms})
            ).is_success
        await hall.at("2026-03-05 09:30")
        old = (await hall.get(None, "/rules")).json()["edition"]

        # Another program publishes, so the venue learns of it only through the database.
        sections = ("commodities", "proposals", "bids", "best_orders", "closing", "visibility")
        gone = "\n".join(f"{key}: remove" for key in sections)
        amend(rules, "2026-03-05", gone)
        ran = await asyncio.to_thread(publish, rules, "--key", hall.keys["staff"])
        assert "could not go on without the section 'proposals'" in ran.err
        amend(rules, "2026-03-05", "bids: {checks: [{id: purchase-limit, require: bid.lots <= 10}]}")
        assert (await asyncio.to_thread(publish, rules, "--key", hall.keys["staff"])).status == 0

        (draft,) = (await hall.get("auditor", "/rules/drafts")).json()
        assert "bids.checks.purchase-limit" in [change["rule"] for change in draft["changes"]]
        approval = f"/rules/drafts/{draft['edition']}/approval"
        hall.issue("bob", "staff")
        assert (await hall.get(None, "/rules", edition=draft["edition"])).status_code == 404
        assert (await hall.get("POWER", "/rules/drafts")).status_code == 403
        tries = [
            (await hall.post(who, approval, None)).status_code for who in ("POWER", "auditor", "staff", "bob", "bob")
        ]
        assert tries == [403, 403, 409, 201, 404]

        await hall.at("2026-03-05 10:01")
        bid = {"ref": "a", "lots": 20, "price": "70"}
        assert (await hall.post("POWER", "/auctions/STATE.running/bids", bid)).json()["edition"] == old
        assert clauses(await hall.post("POWER", "/auctions/STATE.next/bids", bid)) == ["4"]

        tables = [(await hall.get(None, "/rules", **asked)).json() for asked in ({}, {"edition": old})]
        said = [[row["says"] for section in table["sections"] for row in section["rows"]] for table in tables]
        assert ["bid.lots <= 10" in each for each in said] == [True, False]
        page = (await hall.get("auditor", "/rules/publications", limit=1)).json()
        (second,) = await hall.items("auditor", "/rules/publications", after=page["next"])
        assert (page["items"][0]["status"], second["status"], second["approved_by"]) == ("ended", "in force", "bob")

        amend(rules, "2026-03-09", DEARER)
        unwanted = submit(hall.venue, rules)
        assert (await hall.request("DELETE", "bob", f"/rules/drafts/{unwanted}")).status_code == 204
        with hall.venue.database.reading() as session:
            assert not drafts.waiting(session)


def test_members_get_a_public_notice_of_an_edition_and_of_what_it_changes(rules, venue):
    amend(rules, "2026-03-10", DEARER)
    publish(rules, "--key", issue_key(venue, "alice", "staff"))
    with venue.database.reading() as session:
        (notice,) = StoredRegisters(session).select(Notice, market="allowances", topic="edition")
    assert notice.to == PUBLIC
    assert "from 2026-03-10 00:00" in notice.text and "closing.fee.amount (7): is now `9`" in notice.text
