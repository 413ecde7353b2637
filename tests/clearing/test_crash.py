"""Many members do all sorts of things while prices crash. A seed reproduces a failure."""

from collections import Counter
from decimal import Decimal
from random import Random

import pytest

from engine.clearing.pricing import price_range
from schemas.clearing.derivatives import Contract, DerivativeOrder
from schemas.clearing.procedures import CloseOut
from schemas.clearing.registers import ClearingSection, PositionReport
from schemas.members.admission import Suspend, member_process
from schemas.money.ledger import PayOut, funds_process
from tests.support.clearing import FUTURE, HOUSE, IN_SMALL_PARTS, Pit, rules_with

OPTION = {"tick": "1", "tick_value": "1", "settlement_price": "30", "price_limit": "29", "last_day": "2026-03-04"}
CONTRACTS = {
    "NEAR": {**FUTURE, "underlying": "oil", "last_day": "2026-03-04", "exchange_fee": "0.35", "clearing_fee": "0.2"},
    "FAR": {**FUTURE, "underlying": "oil", "risk_range": "110"},
    # A point is worth 1.16667, so that prices round.
    "ODD": {**FUTURE, "tick": "0.3", "tick_value": "0.35", "settlement_price": "999"},
    "PUT": {**OPTION, "option": {"future": "NEAR", "type": "put", "strike": "980", "volatility": "0.9"}},
    "CALL": {
        **OPTION,
        "option": {"future": "FAR", "type": "call", "strike": "700", "volatility": "1", "premium": "margined"},
    },
}
MEMBERS = [f"{number:02}" for number in range(24)]


def act(pit, chance):
    member, contract = chance.choice(MEMBERS), chance.choice(pit.select(Contract))
    sections = [each.code for each in pit.select(ClearingSection, member=member)]
    terms = {"instrument": contract.instrument, "lots": chance.randint(1, 9)}
    match chance.choices(["order", "cancel", "deposit", "pay out", "transfer", "exercise"], [30, 2, 1, 1, 2, 2])[0]:
        case "order":
            lowest, highest = price_range(contract)
            steps = int((highest - lowest) / contract.terms.tick)
            price = lowest + contract.terms.tick * round(chance.triangular(0, steps))
            side, section = chance.choice(["buy", "sell"]), chance.choice(sections)
            shape = chance.choice([{"price": price}] * 4 + [{"price": price, "visible": 1}, {}])
            pit.do(member, "order", **terms, side=side, section=section, **shape)
        case "cancel":
            for order in pit.select(DerivativeOrder, member=member, status="live")[:1]:
                pit.must(member, "reduce", order=order.ref, by=terms["lots"])
        case "deposit":
            pit.deposit(member, chance.randint(1, 1500))
        case "pay out":
            pit.send(funds_process("ncc", member), "staff", PayOut(ref="out", amount=chance.randint(1, 500)))
        case "transfer":
            pit.do(member, "transfer_position", **terms, source=chance.choice(sections), target=chance.choice(sections))
        case "exercise":
            pit.do(member, "exercise", **terms, section=chance.choice(sections))


def crashed(seed, *, forgetful):
    chance = Random(seed)
    pit = Pit(rules_with(CONTRACTS, IN_SMALL_PARTS), **{member: chance.randint(500, 3000) for member in MEMBERS})
    for member in MEMBERS[::3]:
        pit.must(member, "open_section", section=f"{member}00001")
        pit.must(member, "open_cluster", cluster=f"{member}01", type="client")
        pit.must("staff", "post_collateral", section=f"{member}01000", currency="USD", amount=chance.randint(5, 30))
    for period in ("2026-03-03 10:00", "2026-03-03 14:05", "2026-03-04 10:00", "2026-03-04 14:05", "2026-03-05 10:00"):
        pit.at(period)
        pit.assert_sound()
        for number in range(150):
            act(pit, chance)
            if forgetful and number % 50 == 0:
                pit.forget()
        for contract in pit.select(Contract, status=("trading", "expiring")):
            if chance.random() < 0.85:
                factor = Decimal(chance.randint(85, 95) if not contract.terms.option else chance.randint(70, 190)) / 100
                pit.must(
                    "staff", "settlement_price", instrument=contract.instrument, price=round(contract.price * factor, 2)
                )
        pit.assert_sound()
    pit.send(member_process("ncc", MEMBERS[0]), "staff", Suspend(ref="s", reason="Insolvent"))
    pit.at("18:10")
    pit.assert_sound()
    return pit


@pytest.mark.parametrize("seed", [1])
def test_a_crash_ends_with_every_call_met_or_closed_out_and_everything_summing_to_zero(seed):
    pit = crashed(seed, forgetful=False)
    assert {call.status for call in pit.calls()} == {"met", "closed_out"}
    assert len(pit.closing_trades()) > 10
    assert all(each.ended_at for each in pit.select(CloseOut))
    assert pit.positions(MEMBERS[0]) == {}
    for call in pit.calls(clearing="2026-03-05.day"):
        account = pit.account(call.account)
        assert account.free >= 0 or not any(net_positions(pit, account.code).values())
    paid = {}
    for line in pit.select(PositionReport):
        paid[line.clearing, line.instrument] = (
            paid.get((line.clearing, line.instrument), 0) + line.variation_margin + line.premium
        )
    assert set(paid.values()) == {0}
    assert crashed(seed, forgetful=True).records == pit.records


def net_positions(pit, account):
    house, held = pit.machines[HOUSE].house, Counter()
    for position in house.positions_in(house.sections_in(account)):
        held[position.instrument] += position.lots
    return held
