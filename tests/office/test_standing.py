"""An order that is sent after a suspension was answered, and before its market has heard of it."""

from random import Random

import pytest

from engine.decision import Decision
from engine.machine import answer
from schemas.commands import Envelope
from schemas.members.admission import Suspend, member_process
from schemas.messaging.notices import Notice
from schemas.securities.negotiation import Negotiate, negotiation_process
from schemas.securities.offerings import CutOff, OpenPlacement, Subscribe, offering_process
from schemas.securities.registers import Execution, SecurityOrder
from tests.support import clearing
from tests.support.securities import STAFF, Market, rules_with

WITHOUT_THE_CHECK = ("standing.yaml", 'party.status = "admitted"', "party.code is given")


def suspend_unheard(market, code):
    """The member's record changes, and the messages about it are still on their way."""
    process, suspension = member_process("moex", code), Envelope.of(Suspend(ref="stop", reason="A test"), STAFF)
    decision = Decision(
        process, 99, now=market.now, stamped_at=market.now, by=STAFF, rules=market.rules, outside=market
    )
    assert answer(market.machines[process], suspension, decision).outcome == "accepted"
    for (kind, key), record in decision.records.items():
        market.records.setdefault(kind, {})[key] = record


def sellers(market):
    return [(each.member, each.lots) for each in market.select(Execution, side="sell")]


@pytest.mark.parametrize("edits", [(), (WITHOUT_THE_CHECK,)], ids=["shipped", "without the check"])
@pytest.mark.parametrize("how", [{"price": "301"}, {}, {"price": "301", "balance": "fill_or_kill"}], ids=str)
def test_an_incoming_order_passes_over_a_suspended_member(edits, how):
    market = Market(rules_with(*edits), "11:00", Random(1))
    market.order("S", "sell", 5, "300")
    market.order("B", "sell", 5, "301")
    suspend_unheard(market, "S")

    assert market.order("A", "buy", 5, **how).result["traded"] == 5
    assert sellers(market) == [("B", 5)]
    assert [each.status for each in market.select(SecurityOrder, member="S")] == ["withdrawn"]
    assert len(market.select(Notice, to="S", topic="orders-withdrawn")) == 1


def test_a_suspended_member_behind_an_iceberg_is_passed_over():
    market = Market(rules_with(), "11:00", Random(1))
    market.order("B", "sell", 50, "300", visible=2)
    market.order("S", "sell", 5, "300")
    suspend_unheard(market, "S")

    market.order("A", "buy", 5, "300")
    assert sellers(market) == [("B", 5)]


def test_a_market_order_must_afford_the_orders_that_it_will_really_meet():
    market = Market(rules_with(), "11:00", Random(1), cash=3050)
    market.order("S", "sell", 1, "300")
    market.order("B", "sell", 1, "310")
    suspend_unheard(market, "S")

    assert [breach.clause for breach in market.order("A", "buy", 1).breaches] == ["1.3.1"]


def test_a_call_auction_leaves_a_suspended_member_out():
    market = Market(rules_with(), "09:55", Random(1))
    market.order("S", "sell", 5, "299")
    market.order("B", "sell", 3, "300")
    market.order("A", "buy", 5, "300")
    suspend_unheard(market, "S")

    market.at("10:01")
    assert sellers(market) == [("B", 3)]


def test_a_timed_order_of_a_suspended_member_does_not_become_active():
    market = Market(rules_with(), "11:00", Random(1))
    market.order("A", "buy", 5, "300")
    market.order("S", "sell", 5, "300", active_from="11:05")
    suspend_unheard(market, "S")

    market.at("11:06")
    assert sellers(market) == []


def test_an_anonymous_negotiated_order_does_not_meet_a_suspended_member():
    market, talks = Market(rules_with(), "11:00", Random(1)), negotiation_process("moex", "OFZ26240", "anonymous")
    terms = {"ref": "n", "lots": 5, "price": "99", "reference": "secret"}
    assert market.ask(talks, "S", Negotiate(side="sell", **terms)).outcome == "accepted"
    suspend_unheard(market, "S")

    assert market.ask(talks, "A", Negotiate(side="buy", **terms)).result["traded"] == 0


def test_a_cut_off_fills_no_bid_of_a_suspended_member():
    market, placement = Market(rules_with(), "10:00", Random(1)), offering_process("moex", "p")
    terms = {"instrument": "OFZ26240", "seller": "S", "lots": 10, "date": "2026-03-03", "from": "11:00", "to": "12:00"}
    assert market.ask(placement, STAFF, OpenPlacement(ref="p", **terms)).outcome == "accepted"
    market.at("11:01")
    for bidder in "AB":
        assert market.ask(placement, bidder, Subscribe(ref="b", lots=10, price="99")).outcome == "accepted"
    market.at("12:01")
    suspend_unheard(market, "A")

    assert market.ask(placement, "S", CutOff(ref="c", price="99")).outcome == "accepted"
    assert [(each.member, each.lots) for each in market.select(Execution, side="buy")] == [("B", 10)]


def test_the_clearing_house_cancels_what_it_meets_of_a_suspended_member():
    pit = clearing.Pit(clearing.rules_with({"FUT": clearing.FUTURE}), BUYER=10000, GONE=10000, NEXT=10000)
    pit.must("GONE", "order", instrument="FUT", side="sell", lots=1, price="1000")
    pit.must("NEXT", "order", instrument="FUT", side="sell", lots=1, price="1001")
    pit.send(member_process("ncc", "GONE"), "staff", Suspend(ref="stop", reason="A test"), deliver=False)

    pit.must("BUYER", "order", instrument="FUT", side="buy", lots=1, price="1001")
    assert [pit.positions(code) for code in ("BUYER", "GONE", "NEXT")] == [{"FUT": 1}, {}, {"FUT": -1}]
    pit.assert_sound()
