"""The house's part in a clearing: fixing prices when it begins, and each step that its own process asks for."""

from collections import Counter
from decimal import Decimal

from engine.clearing import collateral, contracts, delivery, fund, instructions, options, oversight, owners
from engine.clearing.cover import charged, credit, debt_of
from engine.clearing.facts import DebtFacts
from engine.clearing.house import House
from engine.clearing.pricing import carried, worth
from engine.clearing.rules import ClearingDay, Debts, Derivatives, MarginCalls, OptionExercise
from engine.clearing.trading import cancel_beyond_range, check_again
from engine.decision import Decision
from engine.money.ledger import Ledger
from engine.notices import inform, notify, some_of
from schemas.clearing.commands import Exercise
from schemas.clearing.procedures import BeginClearing, Finding, StepTaken, clearing_process
from schemas.clearing.registers import (
    NO_DUES,
    ZERO,
    ClearingReport,
    ClearingStep,
    ClearingTime,
    Covered,
    Dues,
    Level,
    PositionReport,
    Underway,
)
from schemas.messaging.notices import STAFF
from schemas.money.ledger import EXCHANGE
from schemas.values import plain

POOL = "@clearing-pool"
"""The other side of every net obligation. It is empty again when a clearing has settled the last account."""
CLEARING_HOUSE = "@clearing-house"


def schedule(house: House, decision: Decision) -> None:
    """Counted from the turn's stamp, so that a venue that was down does not hold every clearing that it missed."""
    day, calendar = decision.rules[ClearingDay], decision.rules.calendar
    following = next(day.clearings_after(decision.stamped_at, calendar))
    opens_at = calendar.moment(following.day, day.trading_opens)
    house.change(
        house.state, decision, next_clearing=following, opens_at=opens_at if opens_at > decision.stamped_at else None
    )


def begin(house: House, decision: Decision) -> Finding:
    time, clause = house.state.next_clearing, decision.rules[Derivatives].point_value.clause
    if house.state.clearing:
        schedule(house, decision)
        return Finding(clause=clause, text=f"Not held, as the clearing {house.state.clearing.id} has not ended.")
    delivery.follow_up(house, decision)
    prices = contracts.fix_prices(house, time, decision)
    contracts.adopt_rules(house, decision, new_rates=time.kind == "night")
    for code in sorted(house.contracts):
        cancel_beyond_range(house, house.contracts[code], decision.rules[Derivatives].clause, decision)
    expiring = any(contract.status == "expiring" for contract in house.contracts.values())
    needed: dict[ClearingStep, object] = {
        "expiry": expiring
        or owners.frozen_with_obligations(house)
        or any(instructions.pending(house, Exercise, by=time)),
        "settlement": True,
        "transfers": any(instructions.pending(house, *instructions.TRANSFERS, by=time)),
        "calls": True,
    }
    steps = [step for step, reason in needed.items() if reason]
    house.change(house.state, decision, clearing=Underway(**vars(time), steps=steps))
    schedule(house, decision)
    skipped = [code for code in sorted(house.contracts) if code not in prices and house.holders(code)]
    text = f"Settlement prices fixed: {len(prices)}."
    if skipped:
        text += (
            f" No price came for {', '.join(skipped[:20])}{' and others' * (len(skipped) > 20)}: no variation margin."
        )
        inform(
            decision,
            [STAFF],
            "price-missing",
            f"The clearing {time.id} has no settlement price for {some_of(skipped)}.",
        )

    finding = Finding(clause=clause, text=text, figures=dict(list(prices.items())[:100]))
    beginning = BeginClearing(ref=decision.next_ref(), time=time, steps=steps, finding=finding)
    decision.send(clearing_process(house.market, time.id), beginning)
    return finding


def take_step(house: House, name: str, step: str, decision: Decision) -> StepTaken | None:
    """The house notes what it has done, so a step that is asked for twice is not taken twice. None for such a one."""
    clearing = house.state.clearing
    if clearing is None or clearing.id != name or step not in clearing.steps:
        return None
    accounts, finished = (
        _next_accounts(house, clearing.after, decision) if step in ("settlement", "calls") else ([], True)
    )
    if step == "expiry":
        finding = _expire(house, clearing, decision)
    elif step == "settlement":
        finding = _settle(house, accounts, clearing, decision)
    elif step == "transfers":
        for member in sorted({each.member for each, _ in instructions.pending(house, *instructions.TRANSFERS)}):
            collateral.catch_up(house, member, decision)
        finding = instructions.carry_out(house, clearing, decision)
    else:
        finding = _call(house, accounts, clearing, decision)
    others = [each for each in clearing.steps if each != step]
    left = clearing.model_copy(update={"steps": others, "after": ""} if finished else {"after": accounts[-1]})
    house.change(house.state, decision, clearing=left if left.steps else None)
    if not left.steps:
        # Money may have come in for an account while the clearing was busy with later ones.
        house.touched_accounts.update(code for code, account in house.accounts.items() if account.margin_call)
    return StepTaken(ref=decision.next_ref(), step=step, finding=finding, finished=finished)


def _next_accounts(house: House, after: str, decision: Decision) -> tuple[list[str], bool]:
    """As many as make one turn's work, and whether they are the last."""
    waiting, work = sorted(code for code, account in house.accounts.items() if code > after and account.open), 0
    for count, code in enumerate(waiting):
        if work >= decision.rules[ClearingDay].rows_per_part:
            return waiting[:count], False
        sections = house.sections_in(code)
        work += 2 + len(sections) + len(house.positions_in(sections)) + len(house.orders_in(sections))
    return waiting, True


def _expire(house: House, clearing: ClearingTime, decision: Decision) -> Finding:
    terminated = owners.terminate(house, decision)
    exercised = options.exercise(house, clearing, decision)
    ended = delivery.expire_futures(house, clearing, decision)
    waiting = sum(contract.status == "expiring" for contract in house.contracts.values())
    text = f"Options exercised: {exercised}. Futures executed: {len(ended)}; waiting for a final price: {waiting}."
    text += f" Contracts of frozen clusters terminated: {terminated}." if terminated else ""
    return Finding(clause=decision.rules[OptionExercise].clause, text=text)


def _settle(house: House, accounts: list[str], clearing: ClearingTime, decision: Decision) -> Finding:
    total, ledger, purpose = NO_DUES, Ledger(decision), f"{clearing.kind} clearing of {clearing.day}"
    marks = {
        code: worth(contract, carried(contract))
        for code, contract in house.contracts.items()
        if contract.upfront or contract.priced_by == clearing.id
    }
    for code in accounts:
        collateral.catch_up(house, house.accounts[code].member, decision)
        overdue = min(house.accounts[code].overdue_debt, debt_of(house, code)) if clearing.kind == "night" else ZERO
        dues = _net(house, code, marks, _fine(overdue, clearing, decision), clearing, decision)
        ledger.post(POOL, house.accounts[code].ledger_account, dues.net, purpose)
        total += dues
        if overdue:
            collateral.sell_currency(house, code, decision)
        if clearing.kind == "night":
            house.change(house.accounts[code], decision, overdue_debt=debt_of(house, code))
        oversight.touch_whole(house, code)
    ledger.post(EXCHANGE, POOL, total.exchange_fees, purpose)
    ledger.post(CLEARING_HOUSE, POOL, total.clearing_fees + total.forfeits + total.fines, purpose)
    debtors = sum(debt_of(house, code) > 0 for code in accounts)
    text = f"Settlement accounts netted and settled: {len(accounts)}. With a debt: {debtors}."
    return Finding(clause=decision.rules[Debts].clause, text=text, figures=dict(vars(total)))


def _fine(overdue: Decimal, clearing: ClearingTime, decision: Decision) -> Decimal:
    if not overdue:
        return ZERO
    days = (clearing.day - decision.rules.calendar.shifted(clearing.day, -1)).days
    return charged(decision.rules[Debts].fine.amount, DebtFacts(overdue, days), "A fine for a debt", decision)


def _net(
    house: House, account: str, marks: dict[str, Decimal], fine: Decimal, clearing: ClearingTime, decision: Decision
) -> Dues:
    """Settle each section in the registers, and return the account's total. The first section bears the fine."""
    total = NO_DUES
    for code in house.sections_in(account):
        dues = house.sections[code].accrued + _mark(house, code, marks, fine, clearing, decision)
        section, net, fine = house.sections[code], dues.net, ZERO
        limit = None if section.limit is None else section.limit + net
        house.change(section, decision, accrued=NO_DUES, settled=dues, limit=limit)
        if (cluster := house.clusters[section.cluster]).set_limit is not None:
            house.change(cluster, decision, set_limit=cluster.set_limit + net)
        credit(house, code, house.state.currency, net, decision)
        total += dues
    return total


def _mark(
    house: House, section: str, marks: dict[str, Decimal], fine: Decimal, clearing: ClearingTime, decision: Decision
) -> Dues:
    """Lots and booked values each sum to zero over a contract's positions, so what is paid here does too."""
    margin = premiums = ZERO
    for position in house.positions_in([section]):
        contract, gain = house.contracts[position.instrument], ZERO
        if position.instrument in marks:
            booked = position.lots * marks[position.instrument]
            gain = booked - position.booked
            house.change(position, decision, booked=booked, open=bool(position.lots))
        report = PositionReport(
            market=house.market,
            clearing=clearing.id,
            section=section,
            instrument=position.instrument,
            member=position.member,
            lots=position.lots,
            price=contract.price if contract.priced_by == clearing.id else None,
            variation_margin=ZERO if contract.upfront else gain,
            premium=gain if contract.upfront else ZERO,
        )
        decision.keep(report)
        margin, premiums = margin + report.variation_margin, premiums + report.premium
    return Dues(variation_margin=margin, premiums=premiums, fines=-fine)


def _call(house: House, accounts: list[str], clearing: ClearingTime, decision: Decision) -> Finding:
    figures: Counter[str] = Counter()
    called = ZERO
    for code in accounts:
        account = house.accounts[code]
        collateral.catch_up(house, account.member, decision)
        if clearing.kind == "night":
            if account.ledger_account == account.member:
                fund.watch(house, house.members[account.member], clearing, decision)
            figures["orders_cancelled"] += check_again(house, code, decision)
        else:
            _close_undeliverable(house, code, clearing, decision)
        oversight.restrict(house, code, decision)
        oversight.see_if_met(house, code, decision)
        if amount := oversight.issue_call(house, code, clearing, decision):
            figures["calls"] += 1
            called += amount
        if debt_of(house, code):
            oversight.hasten(house, code, decision)
        oversight.touch_whole(house, code)
    oversight.review(house, decision)
    for code in accounts:
        _report(house, code, clearing, decision)
    return Finding(
        clause=decision.rules[MarginCalls].clause,
        text=f"Accounts margined: {len(accounts)}. Margin calls: {figures['calls']}, for {plain(called)}.",
        figures={"called": called, **{name: Decimal(count) for name, count in figures.items()}},
    )


def _close_undeliverable(house: House, code: str, clearing: ClearingTime, decision: Decision) -> None:
    if "metal" in house.members[house.accounts[code].member].delivery_accounts:
        return
    held = {position.instrument for position in house.positions_in(house.sections_in(code)) if position.lots}
    if metals := sorted(each for each in held if contracts.is_last_day_for_metal(house.contracts[each], clearing.day)):
        reason = f"The member has registered no account for the delivery of {', '.join(metals)}."
        oversight.declare_default(house, code, "delivery", reason, decision, metals)


def _report(house: House, code: str, clearing: ClearingTime, decision: Decision) -> None:
    """A register with nothing in it and nothing settled gets no report."""

    def keep(level: Level, register: Covered, owner: str | None, dues: Dues, debt: Decimal | None = None) -> Dues:
        if register.cash or register.margin or dues != NO_DUES:
            figures = {name: getattr(register, name) for name in ("code", "member", "cash", "limit", "margin", "free")}
            naming = {"market": house.market, "clearing": clearing.id, "level": level, "owner": owner}
            decision.keep(ClearingReport(**naming, **figures, dues=dues, net=dues.net, debt=debt))
        return dues

    account, total = house.accounts[code], NO_DUES
    for cluster in house.clusters_in(code):
        sections = (house.sections[section] for section in house.sections_of(cluster.code))
        dues = sum((keep("section", section, cluster.owner, section.settled) for section in sections), NO_DUES)
        total += keep("cluster", cluster, cluster.owner, dues)
    keep("account", account, None, total, account.debt)
    if account.debt:
        text = f"The settlement account {code} has a debt of {plain(account.debt)}."
        notify(decision, account.member, topic="debt", clause=decision.rules[Debts].clause, text=text)
