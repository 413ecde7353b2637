"""What follows from a change to an account: its figures, its restrictions, its margin call and its default."""

from datetime import timedelta
from decimal import Decimal
from typing import Literal, get_args

from engine.clearing import collateral
from engine.clearing.contracts import revalue
from engine.clearing.cover import (
    Cover,
    account_cover,
    cluster_cover,
    debt_of,
    section_cover,
    shortfall,
    shortfall_facts,
    unsettled_loss,
)
from engine.clearing.facts import CoverFacts, InstructedCoverFacts
from engine.clearing.house import House
from engine.clearing.rules import ClearingDay, CloseOutRules, Derivatives, MarginCalls, Restrictions
from engine.clearing.trading import cancel_all, cancel_beyond_range
from engine.decision import Decision, refuse
from engine.money.sums import sum_or_alarm
from engine.notices import inform, notify
from schemas.clearing.commands import LiftRestriction, RestrictionTerms, SetRiskParameters
from schemas.clearing.derivatives import Contract
from schemas.clearing.procedures import (
    BeginCloseOut,
    CallOff,
    CallOverdue,
    EndCall,
    Finding,
    Hasten,
    IssueCall,
    call_process,
    close_out_process,
)
from schemas.clearing.registers import ClearingSection, ClearingTime, Cluster, Default, Ground, SettlementAccount
from schemas.members.admission import MemberChanged
from schemas.messaging.notices import STAFF
from schemas.process import ProcessId
from schemas.values import plain


def review(house: House, decision: Decision) -> None:
    """Bring up to date the registers that the decision has touched. Every decision of the house ends with this."""
    sections = sorted(house.touched)
    clusters = sorted({house.sections[code].cluster for code in sections})
    accounts = sorted({house.clusters[code].account for code in clusters} | house.touched_accounts)
    for member in sorted({house.accounts[code].member for code in accounts}):
        collateral.catch_up(house, member, decision)
    for code in sections:
        if house.sections[code].open:
            _review_part(house, house.sections[code], section_cover(house, code), decision)
    for code in clusters:
        if house.clusters[code].open:
            _review_part(house, house.clusters[code], cluster_cover(house, code), decision)
    for code in accounts:
        _review_account(house, house.accounts[code], decision)
    house.touched.clear()
    house.touched_accounts.clear()


def touch_whole(house: House, account: str) -> None:
    house.touched.update(house.sections_in(account))
    house.touched_accounts.add(account)


def _review_part(house: House, part: ClearingSection | Cluster, cover: Cover, decision: Decision) -> None:
    rules, restricted = decision.rules[Restrictions].instructed, part.restricted
    if restricted and rules.lifted_when.holds(CoverFacts(cover.limit, cover.free)):
        restricted = None
        _tell_of_restriction(part, "is lifted", rules.clause, decision)
    limit, free = (cover.limit, cover.free) if cover.checked or isinstance(part, Cluster) else (None, None)
    house.change(part, decision, limit=limit, margin=cover.margin, free=free, restricted=restricted)


def _review_account(house: House, account: SettlementAccount, decision: Decision) -> None:
    rules, restricted = decision.rules[Restrictions].account, account.restricted
    cover, debt = account_cover(house, account.code), debt_of(house, account.code)
    if restricted and rules.lifted_when.holds(CoverFacts(cover.limit, cover.free)):
        restricted = False
        _tell_of_restriction(account, "is lifted", rules.clause, decision)
    house.change(
        account,
        decision,
        limit=cover.limit,
        margin=cover.margin,
        free=cover.free,
        unsettled_loss=unsettled_loss(house, account.code),
        debt=debt,
        overdue_debt=min(debt, account.overdue_debt),
        restricted=restricted,
    )
    # Halfway through a clearing the figures say nothing yet.
    if house.state.clearing is None:
        see_if_met(house, account.code, decision)
    collateral.hold(house, house.accounts[account.code], decision)


def _tell_of_restriction(
    register: ClearingSection | Cluster | SettlementAccount, what: str, clause: str, decision: Decision
) -> None:
    text = f"A restriction on orders under {register.code} {what}."
    notify(decision, register.member, topic="restriction", clause=clause, text=text)


def restrict(house: House, code: str, decision: Decision) -> None:
    """Impose the restrictions that are due, from the sections up, as cancelled orders may save the level above."""
    for cluster in house.clusters_in(code):
        sections = house.sections_of(cluster.code)
        if cluster.sections_restriction.bars:
            for section in sections:
                if (cover := section_cover(house, section)).checked:
                    _restrict_part(house, house.sections[section], cover, cluster.sections_restriction, decision)
        if cluster.cluster_restriction.bars:
            _restrict_part(house, cluster, cluster_cover(house, cluster.code), cluster.cluster_restriction, decision)
    rules, account, cover = decision.rules[Restrictions].account, house.accounts[code], account_cover(house, code)
    if not account.restricted and rules.imposed_when.holds(CoverFacts(cover.limit, cover.free)):
        house.change(account, decision, restricted=True)
        _tell_of_restriction(account, f"is imposed, as it is {plain(-cover.free)} short", rules.clause, decision)


def _restrict_part(
    house: House, part: ClearingSection | Cluster, cover: Cover, terms: RestrictionTerms, decision: Decision
) -> None:
    rules = decision.rules[Restrictions].instructed
    if part.restricted or not rules.imposed_when.holds(
        InstructedCoverFacts(cover.limit, cover.free, terms.coefficient)
    ):
        return
    house.change(part, decision, restricted=terms.bars)
    _tell_of_restriction(part, f"is imposed, as it is {plain(-cover.free)} short", rules.clause, decision)
    if terms.cancel_orders:
        sections = house.sections_of(part.code) if isinstance(part, Cluster) else [part.code]
        cancel_all(house, house.orders_in(sections), f"{part.code} is restricted.", rules.clause, decision)


def lift_restriction(house: House, command: LiftRestriction, decision: Decision) -> None:
    account, rules = house.account(command.account), decision.rules[Restrictions].account
    if not account.restricted:
        refuse("restricted", f"The account {account.code} is not restricted.")
    cover = account_cover(house, account.code)
    decision.enforce(rules.early_lifting, CoverFacts(cover.limit, cover.free))
    house.change(account, decision, restricted=False)
    _tell_of_restriction(account, "is lifted", rules.clause, decision)


def set_risk_parameters(house: House, command: SetRiskParameters, decision: Decision) -> Contract:
    contract, code = house.contract(command.instrument), command.instrument
    changes = command.model_dump(include={"risk_range", "price_limit", "volatility"}, exclude_none=True)
    if ("risk_range" if contract.terms.option else "volatility") in changes or contract.status == "expired":
        refuse("own-parameters", "Only a live future has a risk range, and only a live option a volatility.")
    if not changes or min(changes.values()) <= 0:
        refuse("positive-parameters", "Give at least one parameter, and each above zero.")
    if house.state.clearing:
        refuse("outside-clearing", "A clearing is under way. Send the parameters again when it has ended.")
    house.change(contract, decision, **changes)
    affected = [other for other, each in house.contracts.items() if other == code or each.spread[2] == code]
    revalue(house, affected, decision)
    cancel_beyond_range(house, house.contracts[code], decision.rules[Derivatives].clause, decision)
    for account in sorted(house.accounts):
        restrict(house, account, decision)
        touch_whole(house, account)
    return house.contracts[code]


def issue_call(house: House, code: str, clearing: ClearingTime, decision: Decision) -> Decimal | None:
    """Returns the amount, if the account is short and has no call yet."""
    account = house.accounts[code]
    if account.margin_call:
        return None

    formula, facts = decision.rules[MarginCalls].shortfall, shortfall_facts(house, code)
    if (amount := sum_or_alarm(formula, facts, f"The shortfall of {code}", decision)) <= 0:
        return None
    notice = timedelta(minutes=decision.rules[MarginCalls].minutes_before_next_clearing)
    # A clearing that ends late does not issue a call whose time has run out.
    following = next(decision.rules[ClearingDay].clearings_after(decision.now + notice, decision.rules.calendar))
    call = f"{code}.{clearing.id}"
    issue = IssueCall(
        ref=decision.next_ref(),
        member=account.member,
        account=code,
        clearing=clearing.id,
        amount=amount,
        due_at=following.at - notice,
        latest_at=following.at,
    )
    decision.send(call_process(house.market, call), issue)
    house.change(account, decision, margin_call=call)
    return amount


def see_if_met(house: House, code: str, decision: Decision) -> None:
    """Cover meets the call until the house has cancelled or closed something. After that the close-out ends it."""
    account = house.accounts[code]
    default = account.default
    if not account.margin_call or shortfall(house, code, decision) > 0:
        return
    if default and default.has_forced:
        if default.ground == "margin call":
            hasten(house, code, decision)
        return
    cover = account_cover(house, code)
    text = f"The account is covered: its limit is {plain(cover.limit)} and its margin {plain(cover.margin)}."
    finding = Finding(clause=decision.rules[MarginCalls].clause, text=text, figures={"free": cover.free})
    end_call(house, code, "met", finding, decision)
    if default and default.ground == "margin call":
        call_off(house, code, finding, decision)


def end_call(
    house: House, code: str, outcome: Literal["met", "closed_out"], finding: Finding, decision: Decision
) -> None:
    account = house.accounts[code]
    assert account.margin_call
    ending = EndCall(ref=decision.next_ref(), outcome=outcome, finding=finding)
    decision.send(call_process(house.market, account.margin_call), ending)
    house.change(account, decision, margin_call=None)
    note_default(house, code, decision, call_overdue=False)


def call_overdue(house: House, command: CallOverdue, decision: Decision) -> None:
    """Money that has reached the ledger by now counts, whether or not the house had heard of it."""
    house.touched_accounts.add(command.account)
    review(house, decision)
    account = house.accounts[command.account]
    if account.margin_call == ProcessId.parse(decision.by.name).name:
        short = plain(shortfall(house, account.code, decision))
        declare_default(house, account.code, "margin call", f"The margin call is overdue by {short}.", decision)


def member_changed(house: House, command: MemberChanged, decision: Decision) -> None:
    member = decision.member(command.member)
    if member is None or command.member not in house.members:
        return
    house.touched.add(house.members[member.code].main_section)
    for account in house.accounts_of(member.code):
        sections, default = house.sections_in(account.code), account.default
        if member.status != "admitted":
            if house.orders_in(sections) or any(position.lots for position in house.positions_in(sections)):
                declare_default(house, account.code, "suspension", f"The member is {member.status}.", decision)
        elif default and default.ground == "suspension":
            finding = Finding(clause=decision.rules[CloseOutRules].clause, text="The member is reinstated.")
            call_off(house, account.code, finding, decision)
            if default.call_overdue:
                declare_default(house, account.code, "margin call", "The margin call is overdue.", decision)


def declare_default(
    house: House, code: str, ground: Ground, reason: str, decision: Decision, instruments: list[str] | None = None
) -> None:
    """Begin a close-out. One on a wider ground takes the place of one on a narrower."""
    rules, calendar, earlier = decision.rules[CloseOutRules], decision.rules.calendar, house.accounts[code].default
    overdue = ground == "margin call" or (earlier is not None and earlier.call_overdue)
    if earlier and get_args(Ground).index(earlier.ground) >= get_args(Ground).index(ground):
        note_default(house, code, decision, call_overdue=overdue)
        return
    if earlier:
        call_off(house, code, Finding(clause=rules.clause, text=f"Another close-out takes over. {reason}"), decision)
    account = house.accounts[code]
    waits_until = calendar.moment(
        calendar.shifted(decision.today, rules.owners_wait.business_days), calendar.local(decision.now).time()
    )
    default = Default(
        close_out=f"{code}.{decision.entry}",
        ground=ground,
        instruments=instruments or [],
        call_overdue=overdue,
        owner_waits_until=earlier.owner_waits_until if earlier else waits_until,
        closed_lots=earlier.closed_lots if earlier and earlier.ground != "delivery" else 0,
    )
    house.change(account, decision, default=default)
    house.touched_accounts.add(code)
    finding = Finding(clause=rules.clause, text=reason)
    begin = BeginCloseOut(ref=decision.next_ref(), member=account.member, account=code, ground=ground, finding=finding)
    decision.send(close_out_process(house.market, default.close_out), begin)
    owners = {cluster.owner for cluster in house.clusters_in(code) if cluster.owner}
    for party in sorted({account.member, *owners}):
        text = f"Positions under the settlement account {code} are to be closed by force. {reason}"
        notify(decision, party, topic="close-out", clause=rules.clause, text=text)
    inform(decision, [STAFF], "default", f"{account.member} is in default on {code}, which is closed out. {reason}")


def hasten(house: House, code: str, decision: Decision) -> None:
    """Have a close-out that waits look again at whether it must."""
    if (default := house.accounts[code].default) and default.waiting:
        decision.send(close_out_process(house.market, default.close_out), Hasten(ref=decision.next_ref()))
        note_default(house, code, decision, waiting=False)


def note_default(house: House, code: str, decision: Decision, **changes: object) -> None:
    if default := house.accounts[code].default:
        house.change(house.accounts[code], decision, default=default.model_copy(update=changes))


def call_off(house: House, code: str, finding: Finding, decision: Decision) -> None:
    account = house.accounts[code]
    assert account.default
    ending = CallOff(ref=decision.next_ref(), finding=finding)
    decision.send(close_out_process(house.market, account.default.close_out), ending)
    house.change(account, decision, default=None)
    house.touched_accounts.add(code)
