"""The house's part in a close-out: each step that the close-out's own process asks for."""

from collections import Counter
from datetime import datetime, timedelta
from decimal import ROUND_CEILING, Decimal

from engine.apportionment import pro_rata
from engine.book.matching import Ticket
from engine.clearing import collateral, oversight
from engine.clearing.cover import debt_of, shortfall
from engine.clearing.facts import DefaultFacts
from engine.clearing.house import House
from engine.clearing.pricing import CENT, cents, price_range
from engine.clearing.registers import is_segregated, liquidation_section
from engine.clearing.relief import fewest_to_close
from engine.clearing.rules import ClearingDay, CloseOutRules, Debts
from engine.clearing.trading import Party, cancel_all, match, trade
from engine.decision import Decision
from engine.notices import inform, notify
from engine.rounding import rounded
from schemas.clearing.codes import SectionCode
from schemas.clearing.derivatives import Contract, TradeKind
from schemas.clearing.procedures import Finding, StepTaken
from schemas.clearing.registers import Default
from schemas.messaging.notices import STAFF
from schemas.values import plain

_WHILE_A_CLEARING_ENDS = timedelta(minutes=1)


def take_step(house: House, close_out: str, step: str, decision: Decision) -> StepTaken | None:
    """None if that close-out has been called off meanwhile."""
    code = close_out.rpartition(".")[0]
    house.touched_accounts.add(code)
    oversight.review(house, decision)
    default = house.accounts[code].default
    if default is None or default.close_out != close_out:
        return None
    wait = _wait(house, code, default, decision) if step in ("book", "balancing") else None
    oversight.note_default(house, code, decision, waiting=wait is not None)
    if wait:
        return StepTaken(ref=decision.next_ref(), step=step, finding=wait[1], finished=False, wait_until=wait[0])
    finding = _STEPS[step](house, code, default, decision)
    return StepTaken(ref=decision.next_ref(), step=step, finding=finding)


def _wait(house: House, code: str, default: Default, decision: Decision) -> tuple[datetime, Finding] | None:
    rules, earliest = decision.rules[CloseOutRules], decision.now
    finding = Finding(clause=rules.clause, text="Positions can be closed only while trading is open.")
    facts = DefaultFacts(default.ground, is_segregated(house, code), debt_of(house, code))
    if earliest < default.owner_waits_until and rules.owners_wait.when.holds(facts):
        earliest = default.owner_waits_until
        finding = Finding(clause=rules.owners_wait.clause, text="The segregated cluster's owner has time to port it.")
    elif house.state.clearing:
        earliest += _WHILE_A_CLEARING_ENDS
    until = decision.rules[ClearingDay].next_trading(earliest, decision.rules.calendar)
    return (until, finding) if until > decision.now and _plan(house, code, default, decision) else None


def _cancel_orders(house: House, code: str, default: Default, decision: Decision) -> Finding:
    clause, orders = decision.rules[CloseOutRules].clause, house.orders_in(house.sections_in(code))
    if default.ground == "delivery":
        orders = [order for order in orders if order.instrument in default.instruments]
    count = cancel_all(house, orders, "The account is being closed out.", clause, decision)
    oversight.note_default(house, code, decision, cancelled_orders=default.cancelled_orders + count)
    text = f"Active orders cancelled: {count}. The account may now only close positions."
    return Finding(clause=clause, text=text, figures={"orders": Decimal(count)})


def _close_in_book(house: House, code: str, default: Default, decision: Decision) -> Finding:
    _cancel_orders(house, code, default, decision)
    if default.ground == "suspension":
        allowed = [each for each in house.clusters_in(code) if each.type in decision.rules[CloseOutRules].set_off_in]
        set_off(house, [section for cluster in allowed for section in house.sections_of(cluster.code)], decision)
    return _close(house, code, default, decision, in_book=True)


def _balance(house: House, code: str, default: Default, decision: Decision) -> Finding:
    if default.ground == "delivery":
        text = "No balancing trades are made for a failure to deliver. What is left pays the forfeit."
        return Finding(clause=decision.rules[CloseOutRules].clause, text=text)
    _cancel_orders(house, code, default, decision)
    return _close(house, code, default, decision, in_book=False)


def _close(house: House, code: str, default: Default, decision: Decision, *, in_book: bool) -> Finding:
    """Closing costs money too, so the plan is made again until it is empty or nothing more of it can be done."""
    closed: Counter[str] = Counter()
    short = shortfall(house, code, decision)
    while plan := _plan(house, code, default, decision):
        before = closed.total()
        for section, contract, lots in plan:
            if in_book:
                closed[contract.instrument] += _take_from_book(house, section, contract, lots, decision)
            else:
                price = price_range(contract)[lots < 0]
                closed[contract.instrument] += balance(house, section, contract, lots, price, "closing", decision)
        if closed.total() == before:
            break
    oversight.note_default(house, code, decision, closed_lots=default.closed_lots + closed.total())
    left = sum(abs(lots) for *_, lots in plan)
    why = {
        "margin call": f"The account was {plain(short)} short." if short > 0 else "The account is covered.",
        "suspension": "All of a suspended member's positions are closed.",
        "delivery": "The member has no account for delivery.",
    }[default.ground]
    where = "in the book, within the price limit" if in_book else "by balancing trades at the price limit"
    return Finding(
        clause=decision.rules[CloseOutRules].clause,
        text=f"{why} Contracts closed {where}: {closed.total()}. Still to close: {left}.",
        figures={instrument: Decimal(lots) for instrument, lots in closed.most_common(100) if lots},
    )


def _plan(house: House, code: str, default: Default, decision: Decision) -> list[tuple[str, Contract, int]]:
    """Sections and contracts, with the signed lots to close. A frozen cluster's positions end another way."""
    sections = [each for each in house.sections_in(code) if not house.clusters[SectionCode(each).cluster].frozen]
    positions = [position for position in house.positions_in(sections) if position.lots]
    if default.ground != "margin call":
        wanted = [
            each for each in positions if default.ground == "suspension" or each.instrument in default.instruments
        ]
        return [(each.section, house.contracts[each.instrument], each.lots) for each in wanted]
    if (short := shortfall(house, code, decision)) <= 0:
        return []
    held: Counter[str] = Counter()
    for position in positions:
        held[position.instrument] += position.lots
    portfolio, plan = house.risk_of(house.clusters_in(code)).whole, []
    relief = cents(rounded(short, CENT, ROUND_CEILING))
    for instrument, lots in fewest_to_close(portfolio, held, house.contracts, relief).items():
        sign = 1 if lots > 0 else -1
        alike = [each for each in positions if each.instrument == instrument and each.lots * sign > 0]
        for position in sorted(alike, key=lambda each: -abs(each.lots)):
            if part := sign * min(abs(lots), abs(position.lots)):
                plan.append((position.section, house.contracts[instrument], part))
                lots -= part
    return plan


def set_off(house: House, sections: list[str], decision: Decision) -> None:
    """End opposite positions in these sections against each other, at the settlement price."""
    positions, shorts = house.positions_in(sections), dict[str, list[str]]()
    for position in positions:
        if position.lots < 0:
            shorts.setdefault(position.instrument, []).append(position.section)
    for position in positions:
        contract = house.contracts[position.instrument]
        left, sellers = position.lots, shorts.get(position.instrument, [])
        while left > 0 and sellers:
            sold = -house.position(sellers[-1], position.instrument).lots
            buyer = Party(sellers.pop() if sold <= left else sellers[-1], "termination")
            trade(
                house,
                contract,
                buyer,
                Party(position.section, "termination"),
                min(left, sold),
                contract.price,
                decision,
            )
            text = f"{min(left, sold)} {contract.instrument} in {position.section} and {buyer.section} are set off."
            inform(decision, [house.sections[position.section].member], "set-off", text)
            left -= sold


def _take_from_book(house: House, section: str, contract: Contract, lots: int, decision: Decision) -> int:
    limit = int(price_range(contract)[lots < 0] / contract.terms.tick)
    ticket = Ticket("close-out", "sell" if lots > 0 else "buy", limit, abs(lots))
    match(house, contract, ticket, "kill_balance", Party(section, "closing"), decision)
    return abs(lots) - ticket.lots


def balance(
    house: House, section: str, contract: Contract, lots: int, price: Decimal, kind: TradeKind, decision: Decision
) -> int:
    """Close signed `lots` against the accounts that are net on the other side. Returns how many they took.

    Members in good standing come first, as far as their positions go.
    """
    own, net, largest = house.account_of(section), Counter[str](), dict[str, tuple[int, str]]()
    for position in house.holders(contract.instrument):
        account, opposite = house.account_of(position.section).code, -position.lots if lots > 0 else position.lots
        net[account] += opposite
        largest[account] = max(largest.get(account, (0, "")), (opposite, position.section))
    holders = {code: opposite for code, opposite in sorted(net.items()) if opposite > 0 and code != own.code}
    sound = {
        code: opposite
        for code, opposite in holders.items()
        if house.accounts[code].default is None
        and house.accounts[code].member != own.member
        and not house.clusters[SectionCode(largest[code][1]).cluster].frozen
    }
    shares = _shared(abs(lots), sound)
    shares |= _shared(abs(lots) - sum(shares.values()), {code: holders[code] for code in holders if code not in sound})
    for code, share in shares.items():
        taker = liquidation_section(house, house.sections[largest[code][1]].cluster, decision)
        parties = (Party(taker, "balancing" if kind == "closing" else kind), Party(section, kind))
        buyer, seller = parties if lots > 0 else parties[::-1]
        trade(house, contract, buyer, seller, share, price, decision)
        text = f"You {'buy' if lots > 0 else 'sell'} {share} {contract.instrument} at {plain(price)}, under {taker}."
        clause = decision.rules[CloseOutRules].clause
        notify(decision, house.accounts[code].member, topic="balancing-trade", clause=clause, text=text)
    return sum(shares.values())


def _shared(lots: int, holders: dict[str, int]) -> dict[str, int]:
    """Nobody takes more than it holds."""
    shares = pro_rata(min(lots, sum(holders.values())), list(holders.values()))
    return {code: share for code, share in zip(holders, shares, strict=True) if share}


def _sell_currency(house: House, code: str, default: Default, decision: Decision) -> Finding:
    """The last step, with which the account's regime and its margin call end."""
    debt, sold = debt_of(house, code), collateral.sell_currency(house, code, decision)
    account = house.accounts[code]
    if account.margin_call and (default.call_overdue or default.has_forced):
        short = shortfall(house, code, decision)
        text = f"Contracts closed by force: {default.closed_lots}."
        text += f" The account is still {plain(short)} short." if short > 0 else " The account is covered."
        finding = Finding(clause=decision.rules[CloseOutRules].clause, text=text, figures={"shortfall": short})
        oversight.end_call(house, code, "closed_out", finding, decision)
    house.change(house.accounts[code], decision, default=None)
    house.touched_accounts.add(code)
    if left := debt_of(house, code):
        inform(
            decision, [STAFF], "default", f"The close-out of {code} has ended, and {account.member} owes {plain(left)}."
        )

    text = f"The debt was {plain(debt)}, and is {plain(debt_of(house, code))} after the sale of currency."
    return Finding(
        clause=decision.rules[Debts].currency_sale.clause,
        text=text if debt else "The account has no debt, so no currency is sold.",
        figures=sold,
    )


_STEPS = {"cancellation": _cancel_orders, "book": _close_in_book, "balancing": _balance, "currency": _sell_currency}
