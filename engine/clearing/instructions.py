"""What a member asks now and a clearing carries out: transfers, moves, netting rules and restrictions."""

from collections import Counter
from collections.abc import Iterator
from datetime import datetime, timedelta
from decimal import Decimal
from typing import TypeVar

from engine.clearing import registers
from engine.clearing.cover import accrue, covers, fees, payer
from engine.clearing.facts import TransferFacts
from engine.clearing.house import House
from engine.clearing.margin import negated, position_losses
from engine.clearing.pricing import carried, worth
from engine.clearing.rules import ClearingDay, ClearingFees, PositionTransfers, Restrictions
from engine.clearing.trading import shift
from engine.decision import Decision, Refused, refuse
from engine.notices import notify
from schemas.clearing.commands import (
    ChooseNetting,
    InstructRestriction,
    MoveCluster,
    Netting,
    RestrictionTerms,
    TransferPosition,
)
from schemas.clearing.procedures import Finding
from schemas.clearing.registers import ClearingInstruction, ClearingTime
from schemas.commands import Breach, Command

C = TypeVar("C", bound=Command)

TRANSFERS: tuple[type[Command], ...] = (TransferPosition, MoveCluster, ChooseNetting, InstructRestriction)


def file(house: House, command: Command, due_at: datetime | None, decision: Decision) -> ClearingInstruction:
    instruction = ClearingInstruction(
        market=house.market,
        member=decision.by.name,
        ref=command.ref,
        entry=decision.entry,
        do=command.do,
        terms=command.model_dump(mode="json", exclude={"ref"}),
        due_at=due_at,
    )
    return house.keep(instruction, decision)


def pending(house: House, *kinds: type[C], by: ClearingTime | None = None) -> Iterator[tuple[ClearingInstruction, C]]:
    """Earliest first. With `by`, only those that are due in that clearing."""
    known = {kind.do: kind for kind in kinds}
    for each in sorted((each for each in house.instructions.values() if each.do in known), key=lambda each: each.entry):
        if by is None or (each.due_at is not None and each.due_at <= by.at):
            yield each, known[each.do].model_validate({"ref": each.ref, **each.terms})


def conclude(house: House, instruction: ClearingInstruction, breaches: list[Breach], decision: Decision) -> None:
    reason = " ".join(f"{breach.message} ({breach.clause})" for breach in breaches) or None
    house.change(instruction, decision, status="declined" if breaches else "done", reason=reason)
    if breaches:
        text = f"Your instruction {instruction.ref} was not carried out. {reason}"
        notify(decision, instruction.member, topic="instruction-declined", clause=breaches[0].clause, text=text)


def _next_night(decision: Decision) -> datetime:
    clearings = decision.rules[ClearingDay].clearings_after(decision.now, decision.rules.calendar)
    return next(clearing.at for clearing in clearings if clearing.kind == "night")


def ask_to_transfer(house: House, command: TransferPosition, decision: Decision) -> ClearingInstruction:
    _enforce_transfer(house, command, decision.by.name, decision)
    return file(house, command, house.state.next_clearing.at, decision)


def ask_to_move(house: House, command: MoveCluster, decision: Decision) -> ClearingInstruction:
    registers.movable(house, command, decision.by.name)
    return file(house, command, _next_night(decision), decision)


def ask_for_netting(house: House, command: ChooseNetting, decision: Decision) -> ClearingInstruction:
    house.cluster(command.cluster, decision.by.name)
    return file(house, command, _next_night(decision), decision)


def ask_for_restriction(house: House, command: InstructRestriction, decision: Decision) -> ClearingInstruction:
    house.cluster(command.cluster, decision.by.name)
    if command.coefficient < 0:
        refuse("positive-coefficient", "The coefficient cannot be below zero.")
    notice = timedelta(minutes=decision.rules[Restrictions].instructed.notice_minutes)
    return file(house, command, decision.now + notice, decision)


def carry_out(house: House, clearing: ClearingTime, decision: Decision) -> Finding:
    outcomes: Counter[str] = Counter()
    joined: Counter[str] = Counter()
    for instruction, command in pending(house, *TRANSFERS, by=clearing):
        breaches = []
        try:
            match command:
                case TransferPosition():
                    _transfer(house, command, instruction.member, decision)
                case MoveCluster():
                    registers.move_cluster(house, command, instruction.member, joined[command.account], decision)
                    joined[command.account] += 1
                case ChooseNetting():
                    netting = Netting(**command.model_dump(include=set(Netting.model_fields)))
                    house.change(house.cluster(command.cluster), decision, netting=netting)
                case InstructRestriction():
                    _instruct(house, command, decision)
        except Refused as refusal:
            breaches = refusal.breaches
        conclude(house, instruction, breaches, decision)
        outcomes["declined" if breaches else "done"] += 1
    return Finding(
        clause=decision.rules[PositionTransfers].clause,
        text=f"Instructions carried out: {outcomes['done']}. Declined: {outcomes['declined']}.",
        figures={outcome: Decimal(count) for outcome, count in outcomes.items()},
    )


def _enforce_transfer(house: House, command: TransferPosition, member: str, decision: Decision) -> int:
    """Returns the lots with the sign of the position."""
    contract = house.contract(command.instrument)
    source, target = house.section(command.source, member), house.section(command.target, member)
    held = house.position(source.code, contract.instrument).lots
    lots = command.lots if held > 0 else -command.lots
    losses = position_losses(contract, lots, lots * worth(contract, carried(contract)))
    before = covers(house, source.code), covers(house, target.code)
    with house.supposing([(source.code, contract.spread, negated(losses)), (target.code, contract.spread, losses)]):
        after = covers(house, source.code), covers(house, target.code)
    worse = [
        any(old[level].is_worsened_to(new[level]) for old, new in zip(before, after, strict=True)) for level in range(3)
    ]
    clusters = house.clusters[source.cluster], house.clusters[target.cluster]
    same_account = clusters[0].account == clusters[1].account
    facts = TransferFacts(
        lots=command.lots,
        held=abs(held),
        # A main section has no client of its own, so it is for whoever its account is for.
        same_beneficiary=source.client == target.client
        and (source.client is not None or same_account or all(cluster.type == "own" for cluster in clusters)),
        from_liquidation=source.liquidation and same_account,
        to_liquidation=target.liquidation,
        blocked=any(each.frozen or each.porting_bars or house.accounts[each.account].default for each in clusters),
        sections_worse=worse[0],
        clusters_worse=worse[1],
        accounts_worse=worse[2],
    )
    decision.enforce(decision.rules[PositionTransfers].checks, facts)
    if not 0 < command.lots <= abs(held) or source.code == target.code:
        refuse("possible-transfer", "A transfer takes contracts that one section holds to another section.")
    return lots


def _transfer(house: House, command: TransferPosition, member: str, decision: Decision) -> None:
    lots, contract = _enforce_transfer(house, command, member, decision), house.contracts[command.instrument]
    shift(house, contract, command.source, command.target, lots, decision)
    tariff, paying = decision.rules[ClearingFees].transfer, payer(house, command.source, decision)
    accrue(house, command.source, fees(tariff, contract, command.lots, decision, paying), decision)


def _instruct(house: House, command: InstructRestriction, decision: Decision) -> None:
    """What the old instruction imposed is lifted. The same clearing then applies the new one."""
    cluster = house.cluster(command.cluster)
    terms = RestrictionTerms(**command.model_dump(include=set(RestrictionTerms.model_fields)))
    if command.level == "cluster":
        house.change(cluster, decision, cluster_restriction=terms, restricted=None)
        return
    house.change(cluster, decision, sections_restriction=terms)
    for code in house.sections_of(cluster.code):
        house.change(house.sections[code], decision, restricted=None)
