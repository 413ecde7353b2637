"""What the house does for and to the owners of segregated clusters: porting and freezing."""

from typing import Any

from engine.clearing import oversight
from engine.clearing.closing_out import balance, set_off
from engine.clearing.cover import accrue, credit
from engine.clearing.facts import OwnerFacts
from engine.clearing.house import House
from engine.clearing.registers import new_account, new_cluster, new_section, unused_cluster
from engine.clearing.rules import ListedOwners, PortingRules
from engine.clearing.trading import cancel_all, clears_for_itself
from engine.decision import Decision, refuse
from engine.money.ledger import Ledger
from engine.notices import inform, notify
from schemas.clearing.codes import SectionCode
from schemas.clearing.commands import FreezeOwner
from schemas.clearing.procedures import BarForPorting, Finding, PortCluster, PortingReport
from schemas.clearing.registers import NO_DUES, ZERO, AccountOwner, Cluster, Dues
from schemas.values import plain


def bar_for_porting(house: House, command: BarForPorting, decision: Decision) -> None:
    cluster = house.change(house.clusters[command.cluster], decision, porting_bars=command.bars)
    if command.bars == "orders":
        orders, clause = house.orders_in(house.sections_of(cluster.code)), decision.rules[PortingRules].clause
        cancel_all(house, orders, "The cluster is being ported.", clause, decision)


def port(house: House, command: PortCluster, decision: Decision) -> PortingReport:
    """Open the same sections for the receiver, and move positions, collateral and any debt into them."""
    old, ref = house.clusters[command.cluster], decision.next_ref()
    if house.state.clearing:
        return PortingReport(ref=ref, outcome="later")
    receives = command.receiver in house.members and clears_for_itself(house, decision.member(command.receiver))
    if not old.open or old.frozen or not receives:
        return PortingReport(ref=ref, outcome="declined", reason="The cluster is frozen, or the receiver not admitted.")
    code = command.new_cluster or unused_cluster(house, command.receiver)
    if code is None or code in house.clusters:
        return PortingReport(ref=ref, outcome="declined", reason="The code for the new cluster is not free.")
    rules, before = decision.rules[PortingRules], house.accounts[old.account]
    bar_for_porting(house, BarForPorting(ref=ref, cluster=old.code, bars="orders"), decision)
    after = new_account(house, command.receiver, before.type, decision)
    cluster = new_cluster(house, code, "segregated", after, decision)
    house.change(cluster, decision, owner=old.owner, netting=old.netting)
    for currency, amount in sorted(old.cash.items()):
        Ledger(decision, currency).post(before.ledger_account, after.ledger_account, amount, f"porting of {old.code}")
    for source in house.sections_of(old.code):
        section, target = house.sections[source], SectionCode(source).moved_to(code)
        if target not in house.sections:
            new_section(house, target, section.client, decision)
        for currency, amount in sorted(section.cash.items()):
            credit(house, source, currency, -amount, decision)
            credit(house, target, currency, amount, decision)
        _hand_over(house, source, target, decision)
        house.change(house.sections[target], decision, limit=section.limit, delivery_margin=section.delivery_margin)
        house.change(house.sections[source], decision, open=False, margin=ZERO, free=None, delivery_margin=ZERO)
    _readdress(house, old.code, code, decision)
    house.change(house.clusters[old.code], decision, open=False, porting_bars=None, limit=ZERO, margin=ZERO, free=ZERO)
    if house.accounts[before.code].default:
        oversight.call_off(house, before.code, Finding(clause=rules.clause, text="The cluster is ported."), decision)
    house.change(house.accounts[after.code], decision, tax=before.tax, overdue_debt=before.overdue_debt)
    house.change(house.accounts[before.code], decision, open=False, tax=ZERO)
    accrue(house, house.members[command.receiver].main_section, Dues(clearing_fees=-rules.fee), decision)
    house.touched_accounts.add(before.code)
    return PortingReport(ref=ref, outcome="ported", new_cluster=code)


def _readdress(house: House, old: str, new: str, decision: Decision) -> None:
    """Deliveries, delivery notices and applications about options follow the positions."""

    def moved(sections: dict[str, Any]) -> dict[str, str]:
        codes = {name: SectionCode(code) for name, code in sections.items() if code}
        return {name: code.moved_to(new) for name, code in codes.items() if code.cluster == old}

    for delivery in list(house.deliveries.values()):
        house.change(delivery, decision, **moved(delivery.model_dump(include={"buyer_section", "seller_section"})))
    for instruction in list(house.instructions.values()):
        terms = instruction.terms
        house.change(instruction, decision, terms=terms | moved({"section": terms.get("section")}))


def _hand_over(house: House, source: str, target: str, decision: Decision) -> None:
    """Move a section's positions, with all that the next clearing is to settle on them."""
    for position in house.positions_in([source]):
        held = house.position(target, position.instrument)
        lots, booked = held.lots + position.lots, held.booked + position.booked
        written = held.written + position.written
        house.change(position, decision, lots=0, booked=ZERO, written=(), open=False)
        house.change(held, decision, lots=lots, booked=booked, written=written, open=bool(lots or booked))
    accrue(house, target, house.sections[source].accrued, decision)
    house.change(house.sections[source], decision, accrued=NO_DUES)


def freeze(house: House, command: FreezeOwner, decision: Decision) -> AccountOwner:
    """Money and orders stop at once. Positions end in the next clearing, at its prices."""
    rules, owner = decision.rules[ListedOwners], house.owners.get(command.owner)
    if owner is None:
        refuse("known-owner", f"{command.owner} is not an account owner.")
    decision.enforce(rules.checks, OwnerFacts(owner.clearing_member))
    for code in sorted(
        code for code, cluster in house.clusters.items() if cluster.open and cluster.owner == owner.owner
    ):
        cluster = house.change(house.clusters[code], decision, frozen=True)
        cancel_all(house, house.orders_in(house.sections_of(code)), "The cluster is frozen.", rules.clause, decision)
        house.touched_accounts.add(cluster.account)
        text = f"The cluster {code} is frozen, and its positions end in the next clearing. {command.reason}"
        notify(decision, cluster.member, topic="frozen", clause=rules.clause, text=text)
    return house.change(owner, decision, frozen=True)


def frozen_with_obligations(house: House) -> list[Cluster]:
    def is_bound(section: str) -> bool:
        return bool(house.positions_in([section])) or house.sections[section].accrued != NO_DUES

    frozen = (house.clusters[code] for code in sorted(house.clusters) if house.clusters[code].frozen)
    return [cluster for cluster in frozen if any(map(is_bound, house.sections_of(cluster.code)))]


def terminate(house: House, decision: Decision) -> int:
    """End frozen clusters' positions at the settlement prices. What they gain or lose is the member's own."""
    frozen = frozen_with_obligations(house)
    sections = [section for cluster in frozen for section in house.sections_of(cluster.code)]
    total = sum(abs(position.lots) for position in house.positions_in(sections))
    set_off(house, sections, decision)
    for position in house.positions_in(sections):
        if position.lots:
            contract = house.contracts[position.instrument]
            balance(house, position.section, contract, position.lots, contract.price, "termination", decision)
            text = f"{position.lots} {contract.instrument} in {position.section} are ended at {plain(contract.price)}."
            inform(decision, [position.member], "set-off", text)
    for section in sections:
        main = house.members[house.sections[section].member].main_section
        _hand_over(house, section, main, decision)
    return total
