"""Each invariant notices a fault that is planted between the stage and the machines."""

from decimal import Decimal
from functools import cache

import pytest
from typer.testing import CliRunner

from engine.machine import answer, machines
from engine.money.ledger import Ledger
from scenarios.file import read_scenario
from scenarios.runner import rules_for
from schemas.auction.registers import Agreement
from schemas.clearing.derivatives import DerivativeTrade
from schemas.clearing.registers import ClearingSection, Dues
from schemas.members.admission import Member
from schemas.messaging.notices import Duty, Notice
from schemas.money.ledger import OUTSIDE, Balance, Posting
from schemas.records import Record
from schemas.securities.offerings import OfferingBid
from schemas.securities.registers import SecurityOrder
from schemas.settings import SHIPPED_RULES
from simulator.__main__ import app
from simulator.judging import clauses_by_invariant, judged
from simulator.playing import play
from simulator.shrinking import thin_out

SECURITIES = """
name: A day of trading
market: moex
start: 2026-03-03 11:00
until: 2026-03-04 12:00
members: {A: {cash: 1000000}, B: {cash: 1000000}, S: {holdings: {SBER: 9000, OFZ26240: 100}}}
steps:
  - {as: staff, do: publish, applies_from: 2026-03-04, changes: {calendar: {days_off: [2026-03-04]}}}
  - &ask {as: S, do: order, ref: iceberg, instrument: SBER, side: sell, lots: 100, visible: 10, price: 300}
  - &bid {at: 11:01, as: B, do: order, ref: first, instrument: SBER, side: buy, lots: 1, price: 300}
  - {at: 11:02, as: staff, do: suspend, member: B}
  - {<<: *bid, at: 11:03, ref: suspended}
  - {at: 11:04, as: staff, do: halt, instrument: SBER}
  - {<<: *bid, at: 11:05, as: A, ref: halted}
  - {at: 11:06, as: staff, do: resume, instrument: SBER}
  - {as: staff, do: reinstate, member: B}
  - {as: staff, do: open_placement, ref: new, instrument: OFZ26240, seller: S, lots: 50, date: 2026-03-03,
     from: 11:10, to: 11:20}
  - {at: 11:11, as: A, do: bid, auction: new, ref: sealed, lots: 5, price: 99}
  - {as: B, do: bid, auction: new, ref: rival, lots: 5, price: 99}
  - {at: 12:01, as: A, do: order, ref: dark, instrument: SBER, mode: block-shares, side: buy, lots: 100}
  - {<<: *bid, at: 12:02, ref: lit, price: 299}
  - {<<: *ask, at: 2026-03-04 11:00, ref: on-holiday}
  - {<<: *bid, at: 11:01, ref: on-holiday}
"""
SHOWN_ELSEWHERE = {
    "every-debt-is-followed-up": SHIPPED_RULES / "namex" / "scenarios" / "corrections.yaml",
    "nothing-is-sold-twice": SHIPPED_RULES / "namex" / "scenarios" / "purchase.yaml",
    "no-close-out-makes-a-debtor": SHIPPED_RULES / "ncc" / "scenarios" / "close-out.yaml",
}


def tampered(change):
    """A fault that alters what a decision keeps."""

    def faulty(machine, cause, decision, led):
        given = answer(machine, cause, decision, led=led)
        change(getattr(cause, "do", None), decision)
        return given

    return lambda monkeypatch: monkeypatch.setattr("simulator.stage.answer", faulty)


def loses(kind, do, **having):
    def change(did, decision):
        for key, record in list(decision.records.items()):
            if did == do and isinstance(record, kind) and having.items() <= vars(record).items():
                del decision.records[key]

    return tampered(change)


def leaks(kind, field, **where):
    def faulty(machine, cause, decision, led):
        given = answer(machine, cause, decision, led=led)
        secret = sum(vars(each)[field] for each in decision.select(kind, market=decision.market, **where))
        return given.model_copy(update={"result": {"leak": secret, **given.result}})

    return lambda monkeypatch: monkeypatch.setattr("simulator.stage.answer", faulty)


@tampered
def overdraws(did, decision):
    if did == "order":
        Ledger(decision).reserve(decision.by.name, Decimal(10**9), "no reason")


@tampered
def inflates_agreements(did, decision):
    for record in list(decision.records.values()):
        if isinstance(record, Agreement):
            decision.keep(record.model_copy(update={"lots": record.lots * 100}))


@tampered
def overcharges_close_outs(did, decision):
    for record in list(decision.records.values()):
        if isinstance(record, DerivativeTrade) and record.kind == "closing":
            decision.keep(record.model_copy(update={"clearing_fee": Decimal(10**6)}))
            section = decision.find(ClearingSection, decision.market, record.section)
            decision.keep(section.model_copy(update={"accrued": section.accrued + Dues(clearing_fees=-(10**6))}))


@tampered
def divides_by_zero(did, decision):
    if did == "order":
        raise ZeroDivisionError


def doubles_orders(monkeypatch):
    def faulty(machine, cause, decision, led):
        if getattr(cause, "do", None) == "order":
            cause = cause.model_copy(update={"fields": cause.fields | {"lots": cause.fields["lots"] * 2}})
        return answer(machine, cause, decision, led=led)

    monkeypatch.setattr("simulator.stage.answer", faulty)


def ignores_new_editions(monkeypatch):
    editions = []

    def faulty(machine, cause, decision, led):
        editions.append(decision.rules)
        decision.rules = editions[0]
        return answer(machine, cause, decision, led=led)

    monkeypatch.setattr("simulator.stage.answer", faulty)


def never_releases(monkeypatch):
    monkeypatch.setattr(Ledger, "release", lambda *_: Decimal(0))


def sets_no_deadline(monkeypatch):
    monkeypatch.setattr(machines()["offering"], "moments", lambda _: ())


def restores_nothing(monkeypatch):
    monkeypatch.setattr(machines()["member"], "restore", lambda *_: None)


PLANTED = {
    "money-and-goods-are-conserved": loses(Posting, "deposit", account=OUTSIDE),
    "nothing-is-spent-twice": overdraws,
    "no-hold-outlives-its-cause": never_releases,
    "every-debt-is-followed-up": loses(Duty, "settle_charge"),
    "nothing-is-sold-twice": inflates_agreements,
    "orders-keep-their-terms": doubles_orders,
    "every-party-has-standing": loses(Member, "suspend"),
    "no-trade-while-closed": ignores_new_editions,
    "no-trade-while-suspended": loses(Record, "halt"),
    "no-close-out-makes-a-debtor": overcharges_close_outs,
    "no-decision-fails": divides_by_zero,
    "every-process-ends-or-has-a-deadline": sets_no_deadline,
    "every-affected-party-has-a-notice": loses(Notice, "halt"),
    "icebergs-stay-hidden": leaks(SecurityOrder, "left"),
    "dark-orders-stay-hidden": leaks(SecurityOrder, "left", mode="block-shares"),
    "sealed-bids-stay-hidden": leaks(OfferingBid, "lots"),
    "funds-stay-hidden": leaks(Balance, "total", account="A"),
    "restoring-changes-nothing": restores_nothing,
}


@pytest.fixture(scope="module")
def securities(tmp_path_factory):
    (file := tmp_path_factory.mktemp("planted") / "securities.yaml").write_text(SECURITIES)
    return file


@cache
def prepared(file):
    return (scenario := read_scenario(file)), rules_for(scenario, SHIPPED_RULES)


@pytest.mark.parametrize("invariant", clauses_by_invariant())
def test_an_invariant_notices_its_planted_fault(invariant, securities, monkeypatch):
    scenario, rules = prepared(SHOWN_ELSEWHERE.get(invariant, securities))
    before = judged(scenario, rules, [invariant]).faults.keys()
    PLANTED[invariant](monkeypatch)
    assert invariant in {fault.invariant for fault in judged(scenario, rules, [invariant]).faults.keys() - before}


def test_thinning_out_leaves_only_what_the_failure_needs():
    assert thin_out(list(range(200)), lambda left: {3, 77, 78, 199} <= set(left)) == [3, 77, 78, 199]


def test_a_fault_is_shrunk_to_a_scenario_file_that_shows_it_until_it_is_mended(tmp_path, monkeypatch):
    only = ["--only", "orders-keep-their-terms"]
    doubles_orders(monkeypatch)
    run = CliRunner().invoke(app, ["run", "--market", "moex", "--steps", "150", *only, "--findings", str(tmp_path)])
    assert (run.exit_code, "BROKEN in 1: orders-keep-their-terms: beyond its lots" in run.output) == (1, True)

    scenario = read_scenario(file := tmp_path / "moex-orders-keep-their-terms-beyond-its-lots.yaml")
    assert scenario.name == "Breaks orders-keep-their-terms: beyond its lots"
    assert ([step.do for step in scenario.steps], len(scenario.members), scenario.seed) == (["order", "order"], 2, None)
    assert CliRunner().invoke(app, ["replay", str(file), *only]).exit_code == 1
    assert CliRunner().invoke(app, ["replay", str(file), "--without", only[1], *only]).exit_code == 2

    monkeypatch.undo()
    assert CliRunner().invoke(app, ["replay", str(file), *only]).exit_code == 0
    assert play(scenario)["passed"]


def test_an_unknown_invariant_or_an_unreadable_file_is_refused(tmp_path):
    misspelt = CliRunner().invoke(app, ["run", "--only", "no-decision-fail"])
    assert (misspelt.exit_code, "no-decision-fails" in misspelt.output) == (2, True)
    missing = CliRunner().invoke(app, ["replay", str(tmp_path / "none.yaml")])
    assert (missing.exit_code, "cannot read the file" in missing.output) == (2, True)
