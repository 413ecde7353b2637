"""Series over long times and changing rules. Most of these take turns with no Temporal."""

from contextlib import closing
from datetime import date, datetime
from itertools import count

import pytest

from activities.turns import Turns
from engine.rules.edition import Edition
from schemas.auction.commands import Amend, Bid, Propose, SetLots, SetOpeningPrice, Withdraw, auction_process
from schemas.auction.registers import Auction
from schemas.auction.suspensions import RescheduleSession, ReviewSession, SuspendAuctions, suspensions_process
from schemas.commands import Actor, Envelope
from schemas.members.admission import Admit, member_process
from schemas.process import Batch
from schemas.settings import SHIPPED_RULES, Settings
from store.registers import StoredRegisters
from tests.support.auctions import EVE, SALE, TERMS, propose_sale
from tests.support.books import assert_books_agree
from venue import Venue
from venue.rulebooks import read_rule_files
from workflows import sequencer

SERIES = {**TERMS, "series": "best_price", "min_bidders": 1}
PROCESS = auction_process("namex", "AGRO.wheat")


class Market:
    def __init__(self, venue):
        self.venue, self.turns, self.numbers = venue, Turns(venue), count(1)
        for code in ("AGRO", "B1"):
            self.send(EVE, "staff", Admit, member_process("namex", code), code=code, name=code, client=True)

    def send(self, at, who=None, kind=None, process=PROCESS, **fields):
        number, stamp = next(self.numbers), datetime.fromisoformat(f"{at}+03:00")
        commands = []
        if kind:
            by = Actor(name=who, role=who if who in ("staff", "process") else "trading")
            commands = [Envelope.of(kind.model_validate({"ref": f"r{number}", **fields}), by)]
        answers = self.turns.take(
            Batch(process=process, seq=number, stamped_at=stamp, commands=commands), "run"
        ).answers
        return answers[0] if answers else None

    def propose(self, **changes):
        return self.send(EVE, "AGRO", Propose, ref="wheat", **SERIES | changes)

    def publish(self, day, text):
        files = read_rule_files(SHIPPED_RULES, ["namex"])
        files["namex/new/all.yaml"] = f"edition: {{title: New, applies_from: {day}, extends: 2026-02-11}}\n{text}"
        with self.venue.database.writing() as session:
            self.venue.rulebooks.publish(session, edition := Edition("namex/new", files), "test")
        return edition

    def sessions(self):
        with self.venue.database.reading() as session:
            return StoredRegisters(session).select(Auction)


@pytest.fixture
def market(tmp_path):
    venue = Venue.open(Settings(data=tmp_path, warm_processes=0))
    with closing(venue.database):
        with venue.database.writing() as session:
            files = read_rule_files(SHIPPED_RULES, ["namex"])
            venue.rulebooks.publish(session, Edition("namex/2026-02-11", files), "test")
        yield Market(venue)
        assert_books_agree(venue)


def test_a_series_runs_for_years_and_a_turn_reads_only_its_current_auction(market, monkeypatch):
    market.propose()
    market.send("2028-03-03 09:00")
    sessions = market.sessions()
    assert 480 < len(sessions) < 510
    assert [each.date for each in sessions[3:5]] == [date(2026, 3, 6), date(2026, 3, 10)]

    read, validate = [], Auction.model_validate
    monkeypatch.setattr(Auction, "model_validate", lambda fields: read.append(fields) or validate(fields))
    assert market.send("2028-03-03 11:01", "B1", Bid, lots=1, price="15000").outcome == "accepted"
    assert len(read) == 1


def test_each_auction_takes_the_edition_of_its_own_day(market):
    market.propose()
    rules = "bids: {checks: [{id: within-auction-volume, require: bid.lots <= 1}]}"
    stricter = market.publish("2026-03-04", f"{rules}\ncommodities: {{listed: {{wheat: {{name: Soft wheat}}}}}}")
    assert market.send("2026-03-03 11:01", "B1", Bid, lots=2, price="15000").outcome == "accepted"
    assert market.send("2026-03-04 11:01", "B1", Bid, lots=2, price="15000").breaches[0].clause == "3.4.6"
    first, second = market.sessions()
    assert first.edition != second.edition == stricter.hash
    assert (first.commodity_name, second.commodity_name) == ("Wheat", "Soft wheat")


@pytest.mark.parametrize(
    ("rules", "reason", "goes_on"),
    [
        ("commodities: {listed: {wheat: remove}}", "Wheat is no longer admitted to trading. (2.13.1)", False),
        ("calendar: {days_off: [2026-03-04]}", "2026-03-04 is no longer a business day. (3.1.1)", True),
        ("auction_series: remove", "This market has no auction series. (system)", False),
    ],
)
def test_an_auction_that_the_new_edition_has_no_place_for_is_cancelled(market, rules, reason, goes_on):
    market.propose()
    market.publish("2026-03-04", rules)
    market.send("2026-03-04 12:00")
    _, cancelled, *later = market.sessions()
    assert (cancelled.status, cancelled.reason, bool(later)) == ("cancelled", reason, goes_on)


def test_a_proposal_cannot_ask_for_what_the_rules_have_no_section_for(market):
    asked = {
        "auction_series": {"series": "best_price"},
        "prolongation": {"prolong": {"step_minutes": 1, "period_minutes": 2}},
        "price_improvement": {"improve": {"from": "11:01", "to": "11:02", "step": "50"}},
        "joint_auctions": {"joint": {"AGRO": 5, "B1": 5}},
        "registered_goods": {"delivery_control": True},
        "auction_currencies": {"currency": "USD"},
    }
    market.publish("2026-03-01", "".join(f"{section}: remove\n" for section in asked))
    answer = market.propose(**{name: value for terms in asked.values() for name, value in terms.items()})
    assert [breach.rule for breach in answer.breaches] == ["offered"] * len(asked)


def test_a_venue_may_refuse_a_change_that_is_too_late_for_the_current_auction(market):
    market.publish("2026-03-01", "auction_series: {late_change: is refused}")
    market.propose()
    assert market.send("2026-03-02 15:01", "AGRO", Withdraw).breaches[0].clause == "3.1.9"


def test_late_amendments_each_wait_for_their_own_day(market):
    market.propose(**{"from": "16:00", "to": "16:10"})
    evening = SERIES | {"from": "16:00", "to": "16:10"}
    market.send("2026-03-03 14:00", "AGRO", Amend, **evening | {"date": "2026-03-04", "lots": 7})
    market.send("2026-03-03 14:30", "AGRO", Amend, **evening | {"date": "2026-03-04", "lots": 8})
    market.send("2026-03-03 16:05", "AGRO", Amend, **evening | {"date": "2026-03-06", "lots": 9, "series": None})
    market.send("2026-03-20 09:00")
    assert [(each.date.day, each.lots) for each in market.sessions()] == [(3, 10), (4, 8), (6, 9)]


def test_holding_an_interrupted_auction_again_keeps_what_the_client_set_for_tomorrow(market):
    market.propose(improve={"from": "11:01", "to": "11:02", "step": "100"})
    market.send("2026-03-03 11:05", "staff", SuspendAuctions, suspensions_process("namex"), reason="A fault")
    market.send("2026-03-03 11:05", "process", ReviewSession)
    market.send("2026-03-03 11:06", "AGRO", SetLots, lots=3)
    times = {"auction": "AGRO.wheat", "from": "23:00", "to": "23:30"}
    market.send("2026-03-03 11:07", "process", RescheduleSession, session=1, **times)
    again = market.sessions()[-1]
    assert (again.date.day, again.lots, again.opening_price, str(again.improve.start)) == (3, 10, 15000, "23:01:00")
    assert market.send("2026-03-03 11:08", "AGRO", SetOpeningPrice, price="1", session=1).outcome == "refused"
    market.send("2026-03-04 12:00")
    assert [(each.date.day, each.lots) for each in market.sessions()] == [(3, 10), (3, 10), (4, 3), (5, 10)]


async def test_the_workflow_of_a_series_continues_as_new_and_misses_no_day(namex, monkeypatch):
    monkeypatch.setattr(sequencer, "MOST_TURNS_PER_RUN", 3)
    await propose_sale(namex, series="best_price")
    workflow = namex.stage.client.get_workflow_handle(str(PROCESS))
    first_run = (await workflow.describe()).run_id
    await namex.at("2026-03-05 12:00")
    assert (await workflow.describe()).run_id != first_run
    assert [each["status"] for each in await namex.items(None, "/auctions")] == ["failed"] * 3 + ["scheduled"]
    assert (await namex.get(None, SALE)).json()["date"] == "2026-03-06"
