"""The default fund, and the regime in which a member may only close positions."""

from decimal import Decimal
from typing import Literal

from engine.clearing.collateral import need_positive
from engine.clearing.cover import credit, debt_of
from engine.clearing.facts import FundCallFacts, RegimeFacts
from engine.clearing.house import House
from engine.clearing.rules import ClearingDay, DefaultFund
from engine.decision import Decision, refuse
from engine.money.ledger import Ledger
from engine.notices import discharge, impose, notify
from schemas.clearing.commands import CallForFund, ContributeToFund, SetClosingOnly, UseFund
from schemas.clearing.registers import ClearingMember, ClearingTime
from schemas.members.admission import Reinstate, Suspend, member_process
from schemas.money.ledger import OUTSIDE
from schemas.values import plain

FUND = "@default-fund"
_DUTY = "pay-default-fund"


def contribute(house: House, command: ContributeToFund, decision: Decision) -> ClearingMember:
    member = house.member(command.member)
    need_positive(command.amount)
    Ledger(decision).post(OUTSIDE, FUND, command.amount, f"contribution of {member.member}")
    member = house.change(member, decision, fund_contribution=member.fund_contribution + command.amount)
    return _see_if_paid(house, member, decision)


def call_for(house: House, command: CallForFund, decision: Decision) -> ClearingMember:
    member = house.member(command.member)
    decision.enforce(decision.rules[DefaultFund].calls, FundCallFacts(command.amount))
    return _called(house, member, command.amount, decision)


def use(house: House, command: UseFund, decision: Decision) -> ClearingMember:
    """The member is suspended, and called to make its contribution whole."""
    account = house.account(command.account)
    member = house.members[account.member]
    if not (amount := min(debt_of(house, account.code), member.fund_contribution)):
        refuse("debt-and-fund", f"This takes a debt under {account.code}, and a contribution to pay it from.")
    Ledger(decision).post(FUND, account.ledger_account, amount, "debt paid from the default fund")
    currency = house.state.currency
    deepest = min(house.sections_in(account.code), key=lambda code: house.sections[code].cash.get(currency, 0))
    credit(house, deepest, currency, amount, decision)
    required, admission = max(member.fund_required, member.fund_contribution), decision.member(member.member)
    suspends = admission is not None and admission.status == "admitted"
    if suspends:
        _suspend(member, "Its contribution to the default fund was used", decision)
    member = house.change(
        member,
        decision,
        fund_contribution=member.fund_contribution - amount,
        suspended_for_fund=member.suspended_for_fund or suspends,
    )
    return _called(house, member, required, decision)


def _called(house: House, member: ClearingMember, required: Decimal, decision: Decision) -> ClearingMember:
    rules, calendar = decision.rules[DefaultFund], decision.rules.calendar
    member = house.change(member, decision, fund_required=required)
    if required <= member.fund_contribution:
        return _see_if_paid(house, member, decision)
    day = calendar.shifted(decision.today, rules.business_days_to_pay)
    due_at = calendar.moment(day, decision.rules[ClearingDay].night_clearing)
    text = f"Pay {plain(required - member.fund_contribution)} into the default fund."
    impose(decision, member.member, _DUTY, due_at=due_at, clause=rules.clause, text=text)
    notify(decision, member.member, topic="default-fund", clause=rules.clause, text=text)
    return house.change(member, decision, fund_due_at=due_at)


def _see_if_paid(house: House, member: ClearingMember, decision: Decision) -> ClearingMember:
    if member.fund_contribution < member.fund_required:
        return member
    discharge(decision, member.member, _DUTY)
    if member.suspended_for_fund:
        reinstatement = Reinstate(ref=decision.next_ref(), reason="It has replenished the default fund in time")
        decision.send(member_process(house.market, member.member), reinstatement)
    member = house.change(member, decision, fund_due_at=None, suspended_for_fund=False)
    if member.closing_only == "default fund":
        return _set_regime(house, member, None, "Your contribution is paid.", decision)
    return member


def set_closing_only(house: House, command: SetClosingOnly, decision: Decision) -> ClearingMember:
    ground: Literal["staff"] | None = "staff" if command.closing_only else None
    return _set_regime(house, house.member(command.member), ground, command.reason, decision)


def watch(house: House, member: ClearingMember, clearing: ClearingTime, decision: Decision) -> None:
    """In the night clearing: an unpaid call brings the regime, and a regime that lasts brings suspension."""
    if member.fund_due_at and member.fund_due_at <= clearing.at:
        discharge(decision, member.member, _DUTY, "lapsed")
        member = house.change(member, decision, suspended_for_fund=False)
        if member.closing_only is None:
            member = _set_regime(house, member, "default fund", "The call for the default fund is unpaid.", decision)
    if member.closing_only and member.closing_only_since:
        day, days = member.closing_only_since, 0
        while (day := decision.rules.calendar.shifted(day, 1)) <= clearing.day:
            days += 1
        admission = decision.member(member.member)
        suspension = decision.rules[DefaultFund].suspension
        if (
            admission
            and admission.status == "admitted"
            and suspension.when.holds(RegimeFacts(member.closing_only, days))
        ):
            _suspend(member, f"The closing-only regime has lasted {days} business days ({suspension.clause})", decision)


def _suspend(member: ClearingMember, reason: str, decision: Decision) -> None:
    decision.send(member_process(member.market, member.member), Suspend(ref=decision.next_ref(), reason=reason))


def _set_regime(
    house: House,
    member: ClearingMember,
    ground: Literal["staff", "default fund"] | None,
    reason: str,
    decision: Decision,
) -> ClearingMember:
    text = f"You may {'only close' if ground else 'again open'} positions. {reason}"
    notify(decision, member.member, topic="closing-only", clause=decision.rules[DefaultFund].clause, text=text)
    since = member.closing_only_since or decision.today
    return house.change(member, decision, closing_only=ground, closing_only_since=since if ground else None)
