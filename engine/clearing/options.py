"""Exercise and assignment."""

from collections import Counter, deque

from engine.clearing import instructions
from engine.clearing.contracts import expires_by
from engine.clearing.cover import accrue, fees, payer
from engine.clearing.facts import ExerciseFacts, ExpiringOptionFacts
from engine.clearing.house import House
from engine.clearing.pricing import intrinsic
from engine.clearing.rules import ClearingFees, OptionExercise
from engine.clearing.trading import Party, book, trade
from engine.decision import Decision, refuse
from engine.notices import notify
from schemas.clearing.commands import Exercise, RefuseExercise
from schemas.clearing.derivatives import Contract
from schemas.clearing.registers import ZERO, ClearingInstruction, ClearingTime


def apply(house: House, command: Exercise | RefuseExercise, decision: Decision) -> ClearingInstruction:
    contract, section = house.contract(command.instrument), house.section(command.section, decision.by.name)
    if contract.terms.option is None or contract.status != "trading":
        refuse("live-option", f"{contract.instrument} is not an option that can still be exercised.")
    command = command.model_copy(update={"section": section.code})
    earlier = sum(
        other.lots
        for _, other in instructions.pending(house, type(command))
        if (other.section, other.instrument) == (section.code, contract.instrument)
    )
    facts = ExerciseFacts(
        refusal=isinstance(command, RefuseExercise),
        lots=command.lots,
        held=max(0, house.position(section.code, contract.instrument).lots - earlier),
        style=contract.terms.option.style,
        expires_next=expires_by(contract, house.state.next_clearing),
    )
    decision.enforce(decision.rules[OptionExercise].checks, facts)
    return instructions.file(house, command, None if facts.refusal else house.state.next_clearing.at, decision)


def exercise(house: House, clearing: ClearingTime, decision: Decision) -> int:
    """Exercise what holders have claimed and what expires in the money. Returns the number of options."""
    claimed: dict[str, Counter[str]] = {}
    for instruction, claim in instructions.pending(house, Exercise, by=clearing):
        claimed.setdefault(claim.instrument, Counter())[claim.section or ""] += claim.lots
        instructions.conclude(house, instruction, [], decision)
    refused: Counter[tuple[str | None, str]] = Counter()
    for instruction, refusal in instructions.pending(house, RefuseExercise):
        if house.contracts[refusal.instrument].status == "expiring":
            refused[refusal.section, refusal.instrument] += refusal.lots
            instructions.conclude(house, instruction, [], decision)
    total = 0
    for code, contract in sorted(house.contracts.items()):
        option, expiring = contract.terms.option, contract.status == "expiring"
        if option is None or not (expiring or code in claimed):
            continue
        gain = ExpiringOptionFacts(intrinsic(option, house.contracts[option.future].price))
        automatic = expiring and decision.rules[OptionExercise].automatic.when.holds(gain)
        claims = {}
        for position in house.holders(code):
            unrefused = position.lots - refused[position.section, code] if automatic else 0
            if (lots := min(position.lots, max(claimed.get(code, Counter())[position.section], unrefused))) > 0:
                claims[position.section] = lots
        total += _assign(house, contract, claims, decision)
        if expiring:
            for position in house.holders(code):
                book(house, position.section, contract, -position.lots, ZERO, decision)
            house.change(contract, decision, status="expired", price=ZERO, priced_by=clearing.id, losses=())
    return total


def _assign(house: House, contract: Contract, claims: dict[str, int], decision: Decision) -> int:
    """Each option ends at no price, and its holder and writer conclude the future at the strike."""
    assert contract.terms.option
    option, future = contract.terms.option, house.contracts[contract.terms.option.future]
    written = (
        (each.entry, each.line, position.section, each.lots)
        for position in house.holders(contract.instrument)
        for each in position.written
    )
    writers = deque((section, lots) for *_, section, lots in sorted(written))
    assigned: Counter[str] = Counter()
    for holder, left in claims.items():
        while left:
            writer, lots = writers.popleft()
            if lots > left:
                writers.appendleft((writer, lots - left))
                lots = left
            left -= lots
            assigned[writer] += lots
            parties = (Party(holder, "exercise"), Party(writer, "exercise"))
            buyer, seller = parties if option.type == "call" else parties[::-1]
            trade(house, future, buyer, seller, lots, option.strike, decision)
    rules, tariff = decision.rules[OptionExercise], decision.rules[ClearingFees].execution
    for section, lots in (*((holder, -lots) for holder, lots in claims.items()), *assigned.items()):
        book(house, section, contract, lots, ZERO, decision)
        accrue(house, section, fees(tariff, contract, abs(lots), decision, payer(house, section, decision)), decision)
        topic, what = ("assignment", "assigned") if lots > 0 else ("exercise", "exercised")
        text = f"{abs(lots)} {contract.instrument} under {section} are {what}, and become {future.instrument}."
        notify(decision, house.sections[section].member, topic=topic, clause=rules.clause, text=text)
    return assigned.total()
