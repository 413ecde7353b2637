"""The turn's promises, on both databases."""

from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from itertools import count

import pytest
from sqlalchemy.exc import OperationalError

from activities.turns import Turns
from engine.auction import bidding
from engine.decision import Decision
from engine.money.funds import Funds
from engine.money.ledger import Ledger
from schemas.auction.commands import Bid, Propose, auction_process
from schemas.auction.registers import Auction, Order
from schemas.commands import Actor, Envelope
from schemas.members.admission import Admit, Member, member_process
from schemas.money.ledger import Balance, Deposit, PayOut, Posting, funds_process
from schemas.process import MOST_BYTES_PER_BATCH, Batch, Delivery, Message
from schemas.settings import Settings
from store import outbox
from store.journal import Journal, stored_report
from store.registers import StoredRegisters
from tests.support.auctions import TERMS
from tests.support.books import assert_books_agree
from venue import Venue

STAFF = Actor(name="clerk", role="staff")
SALE = auction_process("namex", "AGRO.wheat")
EVE, OPEN, CLOSED = "2026-03-02 10:00", "2026-03-03 11:01", "2026-03-03 15:00"
numbers = count(1)


def batch(process, at, *sent):
    commands = [Envelope.of(command, by) for by, command in sent]
    stamp = datetime.fromisoformat(f"{at}+03:00")
    return Batch(process=process, seq=next(numbers), stamped_at=stamp, commands=commands)


def bid(member, ref, lots=1, price=15000):
    return Actor(name=member, role="trading"), Bid(ref=ref, lots=lots, price=price)


def outcomes(report):
    return [answer.outcome for answer in report.answers]


def stored(venue, kind, **where):
    with venue.database.reading() as session:
        return StoredRegisters(session).select(kind, **where)


@pytest.fixture
def venue(database_url):
    venue = Venue.open_for_trading(Settings(database_url=database_url))
    turns = Turns(venue)
    for code in ("AGRO", "B1", "B2"):
        admission = Admit(ref="a", code=code, name=code, client=code == "AGRO")
        turns.take(batch(member_process("namex", code), EVE, (STAFF, admission)), "run")
    proposal = Propose.model_validate({"ref": "wheat", **TERMS})
    turns.take(batch(SALE, EVE, (Actor(name="AGRO", role="trading"), proposal)), "run")
    yield venue
    assert_books_agree(venue)
    venue.database.close()


def test_a_retried_turn_returns_its_stored_report_even_after_later_turns(venue):
    turns, first = Turns(venue), batch(SALE, OPEN, bid("B1", "a"))
    report = turns.take(first, "run")
    turns.take(batch(SALE, OPEN, bid("B2", "b")), "run")
    assert turns.take(first, "run") == Turns(venue).take(first, "run") == report
    assert len(stored(venue, Order)) == 2


def test_a_sequence_number_used_again_at_another_time_is_a_new_turn(venue):
    turns, first = Turns(venue), batch(SALE, OPEN, bid("B1", "a"))
    turns.take(first, "run")
    after_restore = batch(SALE, "2026-03-03 11:02", bid("B2", "b")).model_copy(update={"seq": first.seq})
    assert [answer.ref for answer in turns.take(after_restore, "run").answers] == ["b"]


def test_a_worker_does_not_trust_its_memory_after_another_took_a_turn(venue):
    one, other = Turns(venue), Turns(venue)
    one.take(batch(SALE, OPEN, bid("B1", "a", lots=4)), "run")
    other.take(batch(SALE, OPEN, bid("B1", "b", lots=4)), "run")
    assert outcomes(one.take(batch(SALE, OPEN, bid("B1", "c", lots=4)), "run")) == ["refused"]


def test_a_failed_commit_leaves_nothing_in_the_database_or_in_memory(venue, monkeypatch):
    turns, whole = Turns(venue), batch(SALE, OPEN, bid("B1", "a", lots=10))

    def disk_full(*_):
        raise OperationalError("commit", None, Exception("disk full"))

    with monkeypatch.context() as patch, pytest.raises(OperationalError):
        patch.setattr(Journal, "end_turn", disk_full)
        turns.take(whole, "run")
    assert stored(venue, Order) == []
    assert outcomes(turns.take(whole, "run")) == ["accepted"]


def test_a_command_that_crashes_halfway_fails_alone(venue, monkeypatch):
    register = bidding.register

    def crashing(auction, book, command, *rest):
        registered = register(auction, book, command, *rest)
        assert command.ref != "poison"
        return registered

    monkeypatch.setattr(bidding, "register", crashing)
    report = Turns(venue).take(batch(SALE, OPEN, bid("B1", "a"), bid("B2", "poison", 10), bid("B2", "b", 10)), "run")
    assert outcomes(report) == ["accepted", "failed", "accepted"]
    assert [(order.number, order.ref) for order in stored(venue, Order)] == [(1, "a"), (2, "b")]


def test_a_command_of_the_wrong_role_or_shape_is_refused_and_its_batch_goes_on(venue):
    viewer = Actor(name="B1", role="viewing")
    sent = batch(SALE, OPEN, (viewer, bid("B1", "a")[1]), bid("B1", "b"), bid("B1", "c"), bid("B1", "d"))
    sent.commands[1].fields["lots"] = "many"
    sent.commands[2] = sent.commands[2].model_copy(update={"do": "dance"})
    answers = Turns(venue).take(sent, "run").answers
    assert [[each.rule for each in answer.breaches] for answer in answers] == [
        ["role"],
        ["format"],
        ["known-command"],
        [],
    ]


def test_overdue_deadlines_fall_first_and_at_their_own_times(venue):
    report = Turns(venue).take(batch(SALE, CLOSED, bid("B1", "late")), "run")
    assert (report.events[0].name, outcomes(report)) == ("open", ["refused"])
    assert stored(venue, Auction)[0].opens_at == report.events[0].at


def test_a_report_too_large_for_a_history_is_left_in_the_database(venue):
    hopeless = [bid("AGRO", "ж" * 58 + str(number), lots=11, price=-1) for number in range(900)]
    report = Turns(venue).take(batch(SALE, OPEN, *hopeless), "run")
    assert report.answers is None
    assert len(report.model_dump_json()) < MOST_BYTES_PER_BATCH
    with venue.database.reading() as session:
        assert len(stored_report(session, SALE, report.turn).answers) == 900


def test_processes_that_run_at_once_cannot_spend_the_same_money(monkeypatch, venue):
    Turns(venue).take(batch(funds_process("namex", "B1"), EVE, (STAFF, Deposit(ref="in", amount=50))), "run")
    decide = Funds.decide

    def from_the_same_account(self, command, decision):
        if isinstance(command, Deposit):
            return decide(self, command, decision)
        ledger = Ledger(decision)
        if ledger.balance("B1").free >= command.amount:
            ledger.reserve("B1", command.amount, self.process.name)
        return None

    def spend(number):
        sent = batch(funds_process("namex", f"P{number}"), EVE, (STAFF, PayOut(ref="out", amount=10)))
        return Turns(venue).take(sent, "run")

    monkeypatch.setattr(Funds, "decide", from_the_same_account)
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(spend, range(24)))
    assert [(each.total, each.blocked) for each in stored(venue, Balance, account="B1")] == [(50, 50)]
    assert_books_agree(venue)


def test_a_record_that_no_column_can_hold_fails_its_command_alone(venue, monkeypatch):
    decide = Funds.decide

    def overflowing(self, command, decision):
        result = decide(self, command, decision)
        if command.ref == "huge":
            posting = next(each for each in decision.records.values() if isinstance(each, Posting))
            decision.keep(posting.model_copy(update={"line": 2**63}))
        return result

    monkeypatch.setattr(Funds, "decide", overflowing)
    sent = [(STAFF, Deposit(ref=ref, amount=1)) for ref in ("a", "huge", "b")]
    report = Turns(venue).take(batch(funds_process("namex", "B1"), EVE, *sent), "run")
    assert outcomes(report) == ["accepted", "failed", "accepted"]


def test_a_message_cannot_overtake_one_that_a_terminated_workflow_dropped(venue):
    sender, one, other = (
        Actor(name=str(SALE), role="process"),
        funds_process("namex", "B1"),
        funds_process("namex", "B2"),
    )
    with venue.database.writing() as session:
        for turn, to, ref in ((1, one, "first"), (1, other, "aside"), (2, one, "second")):
            outbox.add(session, SALE, turn, [Message(to=to, envelope=Envelope.of(Deposit(ref=ref, amount=1), sender))])
        found = outbox.undecided(session, Delivery(process=SALE, turn=2))
        session.rollback()
    assert [each.envelope.ref for each in found] == ["first", "second"]


def test_a_decision_that_selects_twice_sees_what_the_journal_keeps():
    class Changing:
        answers = iter([[Member.model_construct(market="namex", code="B1")], []])

        def select(self, kind, **where):
            return next(self.answers)

    decision = Decision(SALE, 1, now=None, stamped_at=None, by=STAFF, rules=None, outside=Changing())
    first = decision.select(Member, market="namex")
    assert decision.select(Member, market="namex") == first == decision.facts["members?market=namex"]
