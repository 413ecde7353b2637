"""Orders of events that are hard to bring about through Temporal."""

import pytest

from schemas.clearing.derivatives import Contract, DerivativeOrder
from schemas.clearing.procedures import (
    ApplyForPorting,
    ClearingSession,
    CloseOut,
    ConsentToPorting,
    DeclinePorting,
    ExtendCall,
    Porting,
    ProcedureStep,
    RevokePorting,
    call_process,
    porting_process,
)
from schemas.clearing.registers import ClearingMember, ClearingReport, Cluster
from schemas.members.admission import Admit, Reinstate, Suspend, member_process
from schemas.messaging.notices import Notice
from schemas.money.ledger import PayOut, funds_process
from tests.support.clearing import FUTURE, IN_SMALL_PARTS, Pit, rules_with

RULES = rules_with({"FUT": FUTURE})
PORTING = porting_process("ncc", "BR01")


def called(rules=RULES, **more):
    """LONG holds ten, and the day clearing leaves it 700 against a margin of 1,000."""
    pit = Pit(rules, LONG=1000, SHORT=100000, **more)
    pit.trade("LONG", "SHORT", "FUT", 10, 1000)
    pit.must("staff", "settlement_price", instrument="FUT", price=970)
    pit.at("15:00")
    return pit


@pytest.mark.parametrize("heard_at_once", [True, False])
@pytest.mark.parametrize("messages_ahead", range(9))
def test_a_deposit_that_races_the_deadline_has_one_outcome_wherever_it_falls(messages_ahead, heard_at_once):
    pit = called()
    pit.at("18:05", deliver=False)
    pit.deliver(messages_ahead)
    closed_before = pit.closing_trades()
    pit.deposit("LONG", 300, deliver=False)
    if heard_at_once:
        pit.mail.rotate(1)
    pit.deliver()
    (call,) = pit.calls()
    assert pit.closing_trades() == closed_before
    assert (call.status, pit.positions("LONG")) == (
        ("closed_out", {"FUT": 7}) if closed_before else ("met", {"FUT": 10})
    )
    assert pit.account("LO-1").default is None
    assert all(each.ended_at for each in pit.select(CloseOut))
    pit.assert_sound()


def test_an_order_that_overtakes_the_news_of_a_pay_out_cannot_spend_that_money():
    pit = Pit(RULES, ALFA=1000)
    pit.send(funds_process("ncc", "ALFA"), "staff", PayOut(ref="out", amount=950), deliver=False)
    news, pit.mail = pit.mail, type(pit.mail)()
    assert pit.do("ALFA", "order", instrument="FUT", side="buy", lots=1, price=1000).outcome == "refused"
    pit.mail = news
    pit.deliver()
    assert pit.account("AL-1").free == 50
    pit.assert_sound()


def test_members_whose_codes_begin_alike_or_in_cyrillic_get_identifiers_of_their_own():
    pit = Pit(RULES, ALFA=1, ALTA=1, X=1)
    pit.send(member_process("ncc", "ЗЕРНО"), "staff", Admit(ref="a", code="ЗЕРНО", name="Зерно"))
    identifiers = {each.member: each.identifier for each in pit.select(ClearingMember)}
    assert identifiers == {"ALFA": "AL", "ALTA": "00", "X": "01", "ЗЕРНО": "02"}


def test_a_clearing_in_parts_pays_once_although_every_step_is_asked_for_twice():
    pit = Pit(rules_with({"FUT": FUTURE}, IN_SMALL_PARTS), AA=1000, BB=1000, CC=1000, SHORT=9000)
    for buyer in ("AA", "BB", "CC"):
        pit.trade(buyer, "SHORT", "FUT", 2, 1000)
    pit.must("staff", "settlement_price", instrument="FUT", price=1010)
    pit.at("14:00", deliver=False)
    pit.deliver(3)
    assert (pit.cash("AA"), pit.cash("BB")) == (1020, 1000)
    pit.at("14:20", deliver=False)
    assert pit.do("AA", "order", instrument="FUT", side="buy", lots=1, price=1000).breaches[0].rule == "trading-is-open"
    assert [pit.cash(each) for each in ("AA", "BB", "CC", "SHORT")] == [1020, 1020, 1020, 8940]
    assert [each.status for each in pit.select(ClearingSession)] == ["done"]
    assert len(pit.select(Notice, to="@staff", topic="step-overdue")) == 1
    assert [each.net for each in pit.select(ClearingReport, level="account")] == [20, 20, 20, -60]
    pit.assert_sound()


def test_after_days_of_downtime_one_clearing_is_held_and_its_call_has_its_full_time():
    pit = Pit(RULES, LONG=1000, SHORT=100000)
    pit.trade("LONG", "SHORT", "FUT", 10, 1000)
    pit.must("staff", "settlement_price", instrument="FUT", price=970)
    pit.at("2026-03-06 18:20", was_down=True)
    assert [each.id for each in pit.select(ClearingSession)] == ["2026-03-03.day"]
    # Friday's 18:05 has passed, and Monday 9 March is a day off.
    assert [(call.status, call.due_at) for call in pit.calls()] == [("open", pit.moment("2026-03-10 13:15"))]


def test_a_call_extended_to_the_clearing_is_not_issued_twice_and_is_closed_out_when_trading_opens():
    pit = called()
    pit.send(call_process("ncc", pit.calls()[0].id), "staff", ExtendCall(ref="x", to="18:50", reason="Bank outage"))
    pit.at("2026-03-04 09:59")
    assert ([call.status for call in pit.calls()], pit.select(CloseOut)[0].status) == (["overdue"], "waiting")
    pit.at("10:00")
    assert ([call.status for call in pit.calls()], pit.closing_trades()) == (["closed_out"], [("FUT", 3, 920)])


def test_the_contract_that_relieves_most_is_closed_first():
    pit = Pit(rules_with({"FUT": FUTURE, "WIDE": {**FUTURE, "risk_range": "300"}}), LONG=1100, SHORT=100000)
    pit.trade("LONG", "SHORT", "FUT", 5, 1000)
    pit.trade("LONG", "SHORT", "WIDE", 2, 1000)
    pit.must("staff", "settlement_price", instrument="FUT", price=860)
    pit.at("18:06")
    assert pit.closing_trades() == [("WIDE", 2, 950), ("FUT", 1, 810)]


def test_rules_that_count_the_cost_of_closing_close_enough_to_bear_it():
    counted = ("shortfall: margin + tax - limit", "shortfall: margin + tax - limit + unsettled_loss + unsettled_fees")
    pit = called(rules_with({"FUT": FUTURE}, counted))
    pit.must("staff", "settlement_price", instrument="FUT", price=970)
    pit.at("19:00")
    # Each contract relieves 100 and loses 50.
    assert (pit.positions("LONG"), [call.status for call in pit.calls()]) == ({"FUT": 4}, ["closed_out"])


def test_a_close_out_ends_by_selling_currency_for_the_debt():
    pit = Pit(RULES, LONG=300, SHORT=100000)
    pit.must("staff", "post_collateral", section="LO00000", currency="USD", amount=10)
    pit.trade("LONG", "SHORT", "FUT", 10, 1000)
    pit.must("staff", "settlement_price", instrument="FUT", price=950)
    pit.at("18:06")
    # A debt of 200 takes 2.56 dollars at 78.40.
    assert {code: str(amount) for code, amount in pit.account("LO-1").cash.items()} == {"RUB": "0.71", "USD": "7.44"}
    steps = pit.select(ProcedureStep, process=f"ncc/close_out/{pit.select(CloseOut)[0].id}")
    assert [(step.step, step.clause) for step in steps] == [
        *((name, "25") for name in ("default", "cancellation", "book", "balancing")),
        ("currency", "26"),
    ]


def segregated():
    """A segregated cluster holds ten with 1,000, and its member is suspended at 11:00."""
    pit = Pit(RULES, BROKER=1, OWNER=1, SHORT=100000)
    pit.must("staff", "register_owner", owner="OWNER")
    pit.must("BROKER", "open_cluster", cluster="BR01", type="segregated", owner="OWNER")
    pit.must("OWNER", "sign_for_cluster", cluster="BR01")
    pit.must("staff", "post_collateral", section="BR01000", amount=1000)
    pit.trade("BROKER", "SHORT", "FUT", 10, 1000, section="BR01000")
    pit.at("11:00")
    pit.send(member_process("ncc", "BROKER"), "staff", Suspend(ref="s", reason="Licence"))
    return pit


def test_a_segregated_cluster_is_closed_out_two_settlement_days_after_its_owner_is_told():
    pit = segregated()
    assert pit.select(Notice, to="OWNER", topic="close-out")
    pit.at("2026-03-05 10:59")
    assert pit.positions("BROKER") == {"FUT": 10}
    pit.at("11:00")
    assert pit.positions("BROKER") == {}


def test_a_debt_ends_the_owners_wait():
    pit = segregated()
    pit.must("staff", "settlement_price", instrument="FUT", price=899)
    pit.at("14:05")
    assert (pit.positions("BROKER"), [call.status for call in pit.calls()]) == ({}, ["closed_out"])


def test_reinstatement_calls_off_a_close_out_but_not_an_overdue_call():
    pit = segregated()
    pit.must("staff", "settlement_price", instrument="FUT", price=990)
    pit.at("18:10")
    pit.send(member_process("ncc", "BROKER"), "staff", Reinstate(ref="r", reason="Licence restored"))
    assert {each.ground: each.status for each in pit.select(CloseOut)} == {
        "suspension": "called_off",
        "margin call": "waiting",
    }
    pit.must("staff", "post_collateral", section="BR01000", amount=100)
    assert ([call.status for call in pit.calls()], {each.status for each in pit.select(CloseOut)}) == (
        ["met"],
        {"called_off"},
    )


def test_a_new_edition_lists_and_changes_contracts_but_not_the_tick_of_one_that_is_held():
    pit = Pit(rules_with({"FUT": FUTURE, "KEPT": FUTURE}), LONG=1000, SHORT=100000)
    pit.trade("LONG", "SHORT", "FUT", 2, 1000)
    pit.trade("LONG", "SHORT", "KEPT", 2, 1000)
    pit.at("20:00")
    pit.rules = rules_with(
        {"FUT": {**FUTURE, "risk_range": "250"}, "KEPT": {**FUTURE, "tick_value": "2"}, "NEW": FUTURE}
    )
    pit.at("2026-03-04 10:00")
    assert {each.instrument: each.point_value for each in pit.select(Contract)} == {"FUT": 1, "KEPT": 1, "NEW": 1}
    assert pit.account("LO-1").margin == 700
    assert len(pit.select(Notice, to="@staff", topic="contract-terms")) == 1


@pytest.mark.parametrize(
    ("change", "clauses"), [({"clearing_fee": "1"}, ["11.1"]), ({"last_day": "2026-03-05"}, [])], ids=["fee", "day"]
)
def test_a_future_that_awaits_its_final_price_trades_again_only_if_an_edition_moves_its_last_day(change, clauses):
    terms = {**FUTURE, "last_day": "2026-03-03"}
    pit = Pit(rules_with({"FUT": terms}), LONG=1000, SHORT=100000)
    pit.trade("LONG", "SHORT", "FUT", 2, 1000)
    pit.at("20:00")
    pit.rules = rules_with({"FUT": {**terms, **change}})
    pit.at("2026-03-04 10:00")
    given = pit.do("LONG", "order", instrument="FUT", side="buy", lots=1, price=1000)
    assert [breach.clause for breach in given.breaches] == clauses


def test_an_order_that_the_price_range_has_passed_cannot_trade_beyond_it():
    pit = Pit(RULES, ALFA=1000)
    pit.must("ALFA", "order", ref="high", instrument="FUT", side="buy", lots=1, price=951)
    pit.must("ALFA", "order", ref="edge", instrument="FUT", side="buy", lots=1, price=950)
    pit.must("staff", "settlement_price", instrument="FUT", price=900)
    pit.at("14:05")
    assert {each.ref: each.status for each in pit.select(DerivativeOrder)} == {"high": "cancelled", "edge": "live"}


def test_a_future_that_expires_by_day_is_settled_in_cash_with_the_fee_for_execution():
    terms = {**FUTURE, "last_day": "2026-03-03", "expires_at": "day", "clearing_fee": "1"}
    pit = called(rules_with({"FUT": terms}))
    assert (pit.positions("LONG"), pit.cash("LONG"), pit.cash("SHORT"), pit.calls()) == ({}, 680, 100280, [])


def porting():
    pit = segregated()
    pit.send(member_process("ncc", "RESCUE"), "staff", Admit(ref="a", code="RESCUE", name="Rescue"))
    pit.send(PORTING, "OWNER", ApplyForPorting(ref="a", receiver="RESCUE", ground="Suspended"))
    return pit


@pytest.mark.parametrize(
    ("who", "command", "status"),
    [("OWNER", RevokePorting(ref="r"), "revoked"), ("staff", DeclinePorting(ref="d", reason="No ground"), "declined")],
)
def test_a_porting_that_is_stopped_lifts_its_bar_on_the_cluster(who, command, status):
    pit = porting()
    pit.send(PORTING, "RESCUE", ConsentToPorting(ref="draft"))
    assert pit.find(Cluster, "ncc", "BR01").porting_bars == "opening"
    assert pit.send(PORTING, "BROKER", RevokePorting(ref="r")).outcome == "refused"
    assert pit.send(PORTING, who, command).result["status"] == status
    assert pit.find(Cluster, "ncc", "BR01").porting_bars is None


def test_a_porting_lapses_when_no_draft_consent_has_come_on_the_second_day():
    pit = porting()
    pit.at("2026-03-04 18:19")
    assert pit.select(Porting)[0].status == "awaiting_draft_consent"
    pit.at("18:20")
    assert pit.select(Porting)[0].status == "lapsed"


def test_a_receiver_that_is_suspended_after_its_consent_gets_nothing():
    pit = porting()
    pit.send(PORTING, "RESCUE", ConsentToPorting(ref="draft"))
    pit.at("18:55")
    pit.send(PORTING, "RESCUE", ConsentToPorting(ref="final", final=True))
    pit.send(member_process("ncc", "RESCUE"), "staff", Suspend(ref="s", reason="Licence"))
    pit.at("19:10")
    assert (pit.select(Porting)[0].status, pit.positions("BROKER")) == ("declined", {"FUT": 10})
    pit.assert_sound()
