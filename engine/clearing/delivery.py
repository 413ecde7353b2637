"""Futures that expire: cash settlement, delivery through a spot market, and forfeits."""

from collections import deque
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal

from pydantic import ValidationError

from engine.clearing import instructions
from engine.clearing.cover import accrue, charged, fees, payer
from engine.clearing.facts import DelivererFacts, DeliveryNoticeFacts, ForfeitFacts
from engine.clearing.house import House
from engine.clearing.pricing import money, worth
from engine.clearing.rules import ClearingFees, Deliveries
from engine.clearing.trading import book
from engine.decision import Decision, refuse
from engine.notices import discharge, impose, notify
from engine.rounding import rounded
from schemas.clearing.commands import (
    MAIN_ACCOUNT,
    Deliverable,
    GiveDeliveryNotice,
    RegisterDeliveryAccount,
    ReportDelivery,
)
from schemas.clearing.derivatives import Contract, DeliveryTerms, DerivativeDelivery, DerivativePosition
from schemas.clearing.registers import ZERO, ClearingInstruction, ClearingMember, ClearingTime, Dues
from schemas.members.admission import Member
from schemas.messaging.notices import STAFF
from schemas.securities.commands import RegisterTrade, direct_process
from schemas.securities.registers import Execution
from schemas.values import plain

_UNIT_PRICE_STEP = Decimal("0.000001")


@dataclass
class _Offer:
    """What one section is able to take, or to deliver on the same terms."""

    section: str
    lots: int
    basis: str | None = None
    quality: str | None = None


def register_account(house: House, command: RegisterDeliveryAccount, decision: Decision) -> ClearingMember:
    member = house.member(decision.by.name)
    accounts = {**member.delivery_accounts, command.deliverable: command.trade_account}
    return house.change(member, decision, delivery_accounts=accounts)


def give_notice(house: House, command: GiveDeliveryNotice, decision: Decision) -> ClearingInstruction:
    contract, section = house.contract(command.instrument), house.section(command.section, decision.by.name)
    terms, last_day, rules = contract.terms.delivery, contract.terms.last_day, decision.rules[Deliveries].grain_notices
    if terms is None or terms.deliverable != "grain" or last_day is None or contract.status == "expired":
        refuse("grain-future", f"{contract.instrument} is not a future for which a delivery notice can be given.")
    earlier = sum(
        other.lots
        for _, other in instructions.pending(house, GiveDeliveryNotice)
        if (other.section, other.instrument) == (section.code, contract.instrument)
    )
    facts = DeliveryNoticeFacts(
        now=decision.now,
        deadline=rules.deadline.counted_from(last_day, decision.rules.calendar),
        lots=command.lots,
        least_lots=terms.least_lots,
        sold=max(0, -house.position(section.code, contract.instrument).lots - earlier),
        basis_listed=command.basis in terms.bases,
        quality_listed=command.quality in terms.qualities,
    )
    decision.enforce(rules.checks, facts)
    return instructions.file(house, command.model_copy(update={"section": section.code}), None, decision)


def expire_futures(house: House, clearing: ClearingTime, decision: Decision) -> list[str]:
    """End the futures that have had their last day and have a final price. Returns their codes."""
    ended = []
    for code, contract in sorted(house.contracts.items()):
        if contract.status != "expiring" or (contract.priced_by != clearing.id and house.is_held(code)):
            continue
        positions = house.holders(code)
        if contract.terms.delivery:
            _deliver(house, contract, contract.terms.delivery, positions, decision)
        for position in positions:
            book(house, position.section, contract, -position.lots, contract.price, decision)
            tariff = decision.rules[ClearingFees].execution
            dues = fees(tariff, contract, abs(position.lots), decision, payer(house, position.section, decision))
            accrue(house, position.section, dues, decision)
        house.change(contract, decision, status="expired", losses=())
        ended.append(code)
    return ended


def _deliver(
    house: House,
    contract: Contract,
    terms: DeliveryTerms,
    positions: list[DerivativePosition],
    decision: Decision,
) -> None:
    """Pair those who are able, in the order of their sections. Whoever is left without a partner gets the forfeit."""
    rules = decision.rules[Deliveries]
    at_stake = ForfeitFacts(terms.deliverable, money(max(contract.losses)), worth(contract, contract.price_limit))
    forfeit = charged(rules.forfeit.amount, at_stake, "A forfeit", decision)
    notices: dict[str | None, list[GiveDeliveryNotice]] = {}
    for instruction, notice in instructions.pending(house, GiveDeliveryNotice):
        if notice.instrument == contract.instrument:
            notices.setdefault(notice.section, []).append(notice)
            instructions.conclude(house, instruction, [], decision)
    buyers, sellers = deque[_Offer](), deque[_Offer]()
    for position in positions:
        section, left = position.section, abs(position.lots)
        has_account = _has_account(house, position.member, terms.deliverable, decision)
        breaches = decision.broken(rules.able, DelivererFacts(terms.deliverable, has_account, left, terms.least_lots))
        if not breaches and position.lots < 0 and terms.deliverable == "grain":
            for notice in notices.get(section, []):
                if (lots := min(left, notice.lots)) > 0:
                    sellers.append(_Offer(section, lots, notice.basis, notice.quality))
                    left -= lots
        elif not breaches:
            (buyers if position.lots > 0 else sellers).append(_Offer(section, left))
            left = 0
        why, clause = (
            (breaches[0].message, breaches[0].clause) if breaches else ("No notice covers them.", rules.clause)
        )
        _forfeit(house, section, contract.instrument, -left, forfeit, why, clause, decision)
    number = 0
    while buyers and sellers:
        lots, number = min(buyers[0].lots, sellers[0].lots), number + 1
        _instruct(house, contract, f"{contract.instrument}.{number}", buyers[0], sellers[0], lots, forfeit, decision)
        for queue in (buyers, sellers):
            queue[0].lots -= lots
            if not queue[0].lots:
                queue.popleft()
    for offer in (*buyers, *sellers):
        why = "The other side has failed."
        _forfeit(house, offer.section, contract.instrument, offer.lots, forfeit, why, rules.forfeit.clause, decision)


def _has_account(house: House, member: str, deliverable: Deliverable, decision: Decision) -> bool:
    if deliverable not in house.members[member].delivery_accounts:
        return False
    if deliverable != "securities":
        return True
    admission = decision.find(Member, decision.rules[Deliveries].securities.market, member)
    return admission is not None and admission.status == "admitted"


def _forfeit(
    house: House, section: str, instrument: str, lots: int, each: Decimal, why: str, clause: str, decision: Decision
) -> None:
    """The section receives the forfeit for `lots`, or pays it if they are negative."""
    if lots:
        accrue(house, section, Dues(forfeits=lots * each), decision)
        house.touched.add(section)
        text = f"{abs(lots)} {instrument} under {section} are not delivered. {why} "
        text += f"You {'receive' if lots > 0 else 'pay'} {plain(abs(lots) * each)}."
        notify(decision, house.sections[section].member, topic="forfeit", clause=clause, text=text)


def _instruct(
    house: House,
    contract: Contract,
    name: str,
    buyer: _Offer,
    seller: _Offer,
    lots: int,
    forfeit: Decimal,
    decision: Decision,
) -> None:
    terms, rules = contract.terms.delivery, decision.rules[Deliveries]
    assert terms
    buying, selling = (house.members[house.sections[offer.section].member] for offer in (buyer, seller))
    extra = terms.bases.get(seller.basis or "", ZERO) + terms.qualities.get(seller.quality or "", ZERO)
    delivery = DerivativeDelivery(
        market=house.market,
        id=name,
        at=decision.now,
        instrument=contract.instrument,
        deliverable=terms.deliverable,
        asset=terms.asset,
        lots=lots,
        quantity=lots * terms.units,
        price=rounded(worth(contract, contract.price) / terms.units + extra, _UNIT_PRICE_STEP),
        basis=seller.basis,
        quality=seller.quality,
        buyer=buying.member,
        buyer_section=buyer.section,
        buyer_trade_account=buying.delivery_accounts.get(terms.deliverable, MAIN_ACCOUNT),
        seller=selling.member,
        seller_section=seller.section,
        seller_trade_account=selling.delivery_accounts.get(terms.deliverable, MAIN_ACCOUNT),
        forfeit=forfeit,
    )
    _secure(house, house.keep(delivery, decision), 1, decision)
    goods = f"{delivery.quantity} {terms.asset} at {plain(delivery.price)}"
    for member, verb in ((buying.member, "buy"), (selling.member, "sell")):
        notify(decision, member, topic="delivery", clause=rules.clause, text=f"Delivery {name}: you {verb} {goods}.")
    due_at = rules.outcome.counted_from(decision.today, decision.rules.calendar)
    text = f"See that {selling.member} sells {goods} to {buying.member}, and record the outcome."
    impose(decision, STAFF, f"delivery:{name}", due_at=due_at, clause=rules.outcome.clause, text=text)


def _secure(house: House, delivery: DerivativeDelivery, sign: int, decision: Decision) -> None:
    for code in (delivery.buyer_section, delivery.seller_section):
        section = house.sections[code]
        secured = section.delivery_margin + sign * delivery.lots * delivery.forfeit
        house.change(section, decision, delivery_margin=secured)
        house.touched.add(code)


def follow_up(house: House, decision: Decision) -> None:
    """Have the securities market register each delivery on its day, and note those that it has registered."""
    rules = decision.rules[Deliveries].securities
    for name, delivery in sorted(house.deliveries.items()):
        if delivery.deliverable != "securities" or decision.today <= decision.rules.calendar.day_of(delivery.at):
            continue
        process = direct_process(rules.market, delivery.asset)
        if delivery.spot_ref:
            if decision.select(Execution, market=rules.market, process=str(process), order=delivery.spot_ref):
                report(house, ReportDelivery(ref=delivery.spot_ref, delivery=name), decision)
            continue
        accounts = {"buyer_account": delivery.buyer_trade_account, "seller_account": delivery.seller_trade_account}
        # A trade beyond that market's bounds is left to staff, who have the duty to record its outcome.
        with suppress(ValidationError):
            trade = RegisterTrade(
                ref=f"delivery-{decision.next_ref()}",
                mode=rules.mode,
                **delivery.model_dump(include={"buyer", "seller", "quantity", "price"}),
                **{side: code for side, code in accounts.items() if code != MAIN_ACCOUNT},
            )
            if decision.find(Member, rules.market, delivery.buyer):
                decision.send(process, trade)
                house.change(delivery, decision, spot_ref=trade.ref)


def report(house: House, command: ReportDelivery, decision: Decision) -> DerivativeDelivery:
    delivery = house.deliveries.get(command.delivery)
    if delivery is None:
        refuse("open-delivery", f"No delivery {command.delivery} waits for its outcome.")
    failed_by = sorted(set(command.failed_by))
    lots = command.failed_lots if command.failed_lots is not None else delivery.lots if failed_by else 0
    if not 0 <= lots <= delivery.lots or bool(lots) != bool(failed_by):
        refuse("failed-lots", f"A side that failed did so for 1 to {delivery.lots} contracts.")
    clause = decision.rules[Deliveries].forfeit.clause
    for side, section in (("buy", delivery.buyer_section), ("sell", delivery.seller_section)):
        signed, why = (-lots, "You have failed.") if side in failed_by else (lots, "The other side has failed.")
        _forfeit(house, section, delivery.instrument, signed, delivery.forfeit, why, clause, decision)
    _secure(house, delivery, -1, decision)
    discharge(decision, STAFF, f"delivery:{delivery.id}")
    status = "failed" if lots else "performed"
    return house.change(delivery, decision, status=status, failed_by=failed_by, failed_lots=lots)
