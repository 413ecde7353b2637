"""One decision's orders and trades, and what they block, owe and move in the ledger."""

from collections import defaultdict
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple, TypeVar

from engine.decision import Decision
from engine.members.standing import Part
from engine.money.ledger import Ledger
from engine.money.sums import sum_or_alarm
from engine.notices import inform, some_of
from engine.rounding import rounded
from engine.rules.facts import Later
from engine.securities.facts import TradeFeeFacts
from engine.securities.listing import Bill, Listing
from engine.securities.rules import Settling
from schemas.money.ledger import EXCHANGE, owner_of
from schemas.securities.commands import ConveneDay, OrderReceipt, OrderStatus, day_process
from schemas.securities.registers import Execution, Funded, Obligation, SecuritiesDay
from schemas.values import Side, opposite

SETTLEMENT = "@settlement"
"""Every delivery and payment goes through this account, so no statement names a counterparty."""

F = TypeVar("F", bound=Funded)


class Party(NamedTuple):
    """One side of a trade."""

    member: str
    account: str
    client: str | None
    ref: str


def party_of(order: Funded) -> Party:
    return Party(order.member, order.account, order.client, order.ref)


def part_in(order: Funded) -> Part:
    return Part(order.member, order.side)


def receipt(order: Funded) -> OrderReceipt:
    return OrderReceipt(order=order.ref, status=order.status, traded=order.traded, left=order.left, reason=order.reason)


class Blotter:
    """Adds up what it is told, so that `post` touches each balance once however many orders changed."""

    def __init__(self, decision: Decision, listing: Listing) -> None:
        self._decision, self._listing = decision, listing
        self._holds: defaultdict[tuple[str, Side], Decimal] = defaultdict(Decimal)
        self._delivers: defaultdict[tuple[str, str], Decimal] = defaultdict(Decimal)
        self._receives: defaultdict[tuple[str, str], Decimal] = defaultdict(Decimal)
        self._withdrawn: defaultdict[tuple[str, str | None], list[str]] = defaultdict(list)

    def register(self, order: F) -> F:
        self._holds[order.account, order.side] += order.held
        return self._decision.keep(order)

    def change(self, order: F, **changes: Any) -> F:
        if "held" in changes:
            self._holds[order.account, order.side] += changes["held"] - order.held
        return self._decision.keep(order.model_copy(update=changes))

    def end(self, order: F, status: OrderStatus, reason: str | None = None, **changes: Any) -> F:
        if status == "withdrawn":
            self._withdrawn[order.member, reason].append(order.ref)
        return self.change(order, status=status, reason=reason, held=Decimal(0), **changes)

    def fill(self, order: F, lots: int, price: Decimal, bill: Bill, **changes: Any) -> F:
        """The order after its part in a trade."""
        left = max(order.left - lots, 0)
        if order.amount is None:
            held, done = order.held * left / order.left, not left
        else:
            held = order.held - bill.cost
            done = held < self._listing.lot_cost(price) or (order.left > 0 and not left)
        changes |= {"left": left, "traded": order.traded + lots}
        return self.end(order, "filled", **changes) if done else self.change(order, held=held, **changes)

    def trade(
        self,
        buyer: Party,
        seller: Party,
        lots: int,
        price: Decimal,
        aggressor: Side | None = None,
        quantity: int | None = None,
    ) -> Bill:
        decision, listing = self._decision, self._listing
        quantity = quantity or lots * listing.lot
        bill, line = listing.bill(quantity, price), decision.next_line()
        sides: tuple[tuple[Side, Party, Party], ...] = (("buy", buyer, seller), ("sell", seller, buyer))
        fees = {side: self._fee(party, side, aggressor, lots, bill) for side, party, _ in sides}
        for side, party, other in sides:
            execution = Execution(
                market=decision.market,
                process=str(decision.process),
                sequence=decision.entry,
                line=line,
                side=side,
                at=decision.now,
                instrument=listing.instrument,
                mode=listing.mode_code,
                member=party.member,
                account=party.account,
                client=party.client,
                order=party.ref,
                counterparty=other.member if listing.mode.names_counterparty else None,
                aggressor=aggressor,
                lots=lots,
                quantity=quantity,
                price=price,
                value=bill.value,
                accrued_interest=bill.accrued_interest,
                fee=fees[side],
                settlement_code=listing.settlement_code,
                settles_on=listing.settles_on,
            )
            decision.keep(execution)
        self._delivers[buyer.account, listing.currency] += bill._replace(fee=fees["buy"]).cost
        self._receives[buyer.account, listing.instrument] += quantity
        self._delivers[seller.account, listing.instrument] += quantity
        self._receives[seller.account, listing.currency] += bill._replace(fee=fees["sell"]).proceeds
        if earned := fees["buy"] + fees["sell"]:
            self._receives[EXCHANGE, listing.currency] += earned
        return bill

    def _fee(self, party: Party, side: Side, aggressor: Side | None, lots: int, bill: Bill) -> Decimal:
        decision, listing = self._decision, self._listing
        rules = listing.rules[Settling]
        if rules.fee.amount is None:
            return bill.fee
        member, is_maker = Later(lambda: decision.member(party.member)), aggressor == opposite(side)
        facts = TradeFeeFacts(member, listing.security, listing.mode, side, is_maker, lots, bill.value)
        what = f"The fee of {party.member} in {listing.instrument}"
        fee = rounded(sum_or_alarm(rules.fee.amount, facts, what, decision), rules.money_step)
        return min(max(fee, Decimal(0)), bill.fee)

    def post(self) -> None:
        decision = self._decision
        for (member, reason), refs in self._withdrawn.items():
            inform(
                decision,
                [member],
                "orders-withdrawn",
                f"Withdrawn in {decision.process.name}: {some_of(refs)}. {reason}",
            )

        for (account, side), change in self._holds.items():
            if change:
                ledger, reason = Ledger(decision, self._listing.asset(side)), f"orders in {decision.process}"
                if change > 0:
                    ledger.reserve(account, change, reason)
                else:
                    ledger.release(account, reason, -change)
        for key in self._delivers | self._receives:
            self._oblige(*key, self._delivers[key], self._receives[key])
        if self._delivers and self._listing.settles_on > decision.today:
            convene(decision, self._listing.settles_on)

    def _oblige(self, account: str, asset: str, delivers: Decimal, receives: Decimal) -> None:
        decision, day = self._decision, self._listing.settles_on
        ledger = Ledger(decision, asset)
        if day <= decision.today:
            ledger.post(SETTLEMENT, account, receives - delivers, f"trades in {self._listing.instrument}")
            return
        ledger.reserve(account, delivers, _awaiting(day))
        earlier = decision.find(Obligation, decision.market, day, account, asset)
        if earlier and not earlier.settled:
            delivers, receives = delivers + earlier.delivers, receives + earlier.receives
        decision.keep(
            Obligation(
                market=decision.market,
                settles_on=day,
                member=owner_of(account),
                account=account,
                asset=asset,
                delivers=delivers,
                receives=receives,
            )
        )


def settle(decision: Decision, obligation: Obligation) -> None:
    ledger, day = Ledger(decision, obligation.asset), obligation.settles_on
    ledger.release(obligation.account, _awaiting(day))
    ledger.post(SETTLEMENT, obligation.account, obligation.receives - obligation.delivers, f"settlement of {day}")
    decision.keep(obligation.model_copy(update={"settled": True}))


def convene(decision: Decision, day: date) -> None:
    """Make sure that a day has its workflow, also in a market that was published while the venue ran."""
    if decision.find(SecuritiesDay, decision.market, day) is None:
        decision.send(day_process(decision.market, day), ConveneDay(ref=decision.next_ref()))


def _awaiting(day: date) -> str:
    return f"trades that settle on {day}"
