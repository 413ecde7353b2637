"""Takes each step out of its workflow in turn. A scenario that passes with it must then fail."""

from datetime import UTC, datetime

import pytest

from engine.clearing import machine as house
from engine.course import Outlook, awaited
from engine.led import LedMachine
from engine.machine import machines
from engine.surveillance.machine import Surveillant
from scenarios.dialects.surveillance import Surveilled
from scenarios.file import read_scenario
from scenarios.runner import run_scenario
from schemas.clearing.procedures import CallOverdue, TakeStep
from schemas.settings import SHIPPED_RULES, Settings
from workflows.catalogue import courses, workflows

NEEDED_BY = {
    "open_books": "moex/matching",
    "settle_trades": "moex/matching",
    "expire_package": "moex/packages",
    "send_next_order": "moex/packages",
    "withdraw_bids": "moex/placements",
    "report_overdue_scan": "moex/spoofing",
    "close_bidding": "moex/redemptions",
    "open_bidding": "moex/redemptions",
    "begin_evening_session": "moex/trading-days",
    "end_trading_day": "moex/trading-days",
    "report_overdue_voiding": "namex/agreements",
    "report_overdue_charge": "namex/corrections",
    "improve_opening_price": "namex/improvement",
    "decline_unconfirmed": "namex/joint",
    "review_open_auctions": "namex/outage",
    "close_mini_session": "namex/purchase",
    "issue_extracts": "namex/purchase",
    "open_mini_session": "namex/purchase",
    "review_trades": "namex/surveillance-prices",
    "report_missing_explanation": "namex/surveillance-turns",
    "call_off_mini_session": "namex/suspension",
    "cancel_active_orders": "ncc/close-out",
    "close_by_balancing": "ncc/close-out",
    "close_in_book": "ncc/close-out",
    "declare_call_overdue": "ncc/close-out",
    "issue_margin_calls": "ncc/close-out",
    "remind_house": "ncc/close-out",
    "report_overdue_step": "ncc/close-out",
    "sell_currency": "ncc/close-out",
    "settle_accounts": "ncc/close-out",
    "execute_expiries": "ncc/listed-owner",
    "ask_for_consent": "ncc/porting",
    "lapse_porting": "ncc/porting",
    "order_transfer": "ncc/porting",
    "ask_again_or_lapse": "ncc/porting-lapses",
    "carry_out_transfers": "ncc/registers",
    "enforce_originals": "urb/accreditation",
    "report_overdue_decision": "urb/accreditation",
    "cancel_deal": "urb/faults",
    "return_unmatched_payment": "urb/payments",
    "admit_sellers": "urb/reverse",
    "close_applications": "urb/reverse",
    "declare_invoice_overdue": "urb/sanctions",
    "end_suspension": "urb/sanctions",
    "invoice_fees": "urb/sanctions",
    "cancel_suspended_session": "urb/standing",
    "close_lots": "urb/unsigned-and-unpaid",
    "open_lots": "urb/unsigned-and-unpaid",
    "refer_to_board": "urb/unsigned-and-unpaid",
    "remind_signatories": "urb/unsigned-and-unpaid",
}
ONLY_AFTER_A_FAULT = {
    "remind_house": lambda patch: fail_once(CallOverdue, patch),
    "report_overdue_step": lambda patch: fail_once(TakeStep, patch),
    "report_overdue_scan": lambda patch: lose_first_report(patch),
}
STEPS = sorted({step for each in machines().values() if issubclass(each, LedMachine) for step in each.step_names()})


class Without:
    """A process as a course would lead it that had neither the step nor the wait for it."""

    def __init__(self, process, course, step):
        self._process, self._course, self._step = process, course, step

    def __getattr__(self, name):
        return getattr(self._process, name)

    async def reaches(self, *moments, during=None):
        return await self._process.reaches(*filter(self._is_still_awaited, moments), during=during)

    def _is_still_awaited(self, moment):
        first = awaited(self._course, Outlook(self.status, ((moment, datetime.min.replace(tzinfo=UTC)),)))
        return first is None or first.step != self._step


def delete(step, monkeypatch):
    for kind, course in courses().items():

        async def lacking(process, course=course):
            await course(Without(process, course, step))

        monkeypatch.setitem(courses(), kind, lacking)
        monkeypatch.setattr(workflows()[kind], "course", lacking)


def fail_once(command, monkeypatch):
    decide, failed = house._DECIDED_BY[command], []

    def unreliable(*arguments):
        if not failed:
            failed.append(True)
            raise RuntimeError("The house has a fault.")
        return decide(*arguments)

    monkeypatch.setitem(house._DECIDED_BY, command, unreliable)


def lose_first_report(monkeypatch):
    take = Surveillant._take_sightings

    def unreliable(self, report, decision):
        if report.scan == 1:
            raise RuntimeError("Surveillance has a fault.")
        return take(self, report, decision)

    monkeypatch.setattr(Surveillant, "_take_sightings", unreliable)
    monkeypatch.setattr(Surveilled, "_scan_ends", lambda self: self.stage.settle())


async def failures_of(name, data):
    market, scenario = name.split("/")
    file = SHIPPED_RULES / market / "scenarios" / f"{scenario}.yaml"
    return (await run_scenario(read_scenario(file), Settings(data=data)))["failures"]


def test_every_step_names_a_scenario_that_needs_it():
    assert sorted(NEEDED_BY) == STEPS


@pytest.mark.slow
@pytest.mark.parametrize("step", STEPS)
async def test_a_scenario_fails_without_the_step(step, tmp_path, monkeypatch):
    if fault := ONLY_AFTER_A_FAULT.get(step):
        with monkeypatch.context() as patch:
            fault(patch)
            assert await failures_of(NEEDED_BY[step], tmp_path / "whole") == []
        fault(monkeypatch)
    delete(step, monkeypatch)
    assert await failures_of(NEEDED_BY[step], tmp_path / "lacking")


@pytest.mark.slow
async def test_deleting_no_step_fails_nothing(tmp_path, monkeypatch):
    delete("no_such_step", monkeypatch)
    assert await failures_of(NEEDED_BY["close_in_book"], tmp_path) == []
