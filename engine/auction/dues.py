"""The exchange's fee: a yearly subscription with its fixed part, and a variable part for each agreement."""

from collections.abc import Iterable
from datetime import date, timedelta
from decimal import Decimal

from pydantic import Field

from engine.auction.facts import AgreementFacts
from engine.decision import Decision, refuse
from engine.machine import Machine
from engine.money.pricing import month_start
from engine.rules.calendar import DueTime
from engine.rules.expressions import Condition
from engine.rules.sections import Cited, Section
from schemas.auction.dues import Charge, ChargeKind, ChargeSubscription, SettleCharge
from schemas.auction.registers import Agreement
from schemas.commands import Command
from schemas.values import Figure


class Subscription(Cited):
    amount: Figure = Field(ge=0)
    """For one calendar year."""
    due: DueTime
    """Counted from the day of charging."""


class VariableFee(Cited):
    charged_on_conclusion: Condition[AgreementFacts]
    """The agreements that are charged whatever becomes of them. Others are charged once they are delivered."""
    due_monthly: DueTime
    """For those, counted from the last day of the month of the agreement."""
    due_after_delivery: DueTime
    """For the others, counted from the day on which the delivery is reported."""


class ExchangeFee(Section):
    """When the fee is charged. `closing` says how much its variable part is."""

    key = "exchange_fee"
    needs = ("proposals",)

    subscription: Subscription
    variable: VariableFee


class Dues(Machine):
    kind = "member_dues"
    commands = (ChargeSubscription, SettleCharge)
    needs = (ExchangeFee,)

    @property
    def labels(self) -> dict[str, str]:
        return {"Member": self.process.name}

    def decide(self, command: Command, decision: Decision) -> Charge:
        member = self.process.name
        if decision.member(member) is None:
            refuse("known-member", f"{member} is not a member of this market.")
        if isinstance(command, ChargeSubscription):
            return _subscribe(member, command.year, decision)
        assert isinstance(command, SettleCharge)
        found = decision.find(Charge, decision.market, member, command.charge)
        if found is None or found.status not in ("due", "refundable"):
            refuse("open-charge", f"{member} has no charge {command.charge} that is due or refundable.")
        return decision.keep(found.model_copy(update={"status": "paid" if found.status == "due" else "cancelled"}))


def charge(
    decision: Decision,
    member: str,
    kind: ChargeKind,
    name: str,
    amount: Decimal,
    clause: str,
    due: DueTime,
    start: date,
) -> Charge:
    """Bill it, unless it has been billed. `due` is counted from `start`."""
    return decision.find(Charge, decision.market, member, name) or decision.keep(
        Charge(
            market=decision.market,
            member=member,
            id=name,
            type=kind,
            clause=clause,
            amount=amount,
            charged_at=decision.now,
            month=f"{decision.today:%Y-%m}",
            due_at=due.counted_from(start, decision.rules.calendar),
        )
    )


def charge_on_conclusion(rows: Iterable[Agreement], facts: AgreementFacts, decision: Decision) -> None:
    if ExchangeFee not in decision.rules:
        return
    rules = decision.rules[ExchangeFee].variable
    at_once, month_end = rules.charged_on_conclusion.holds(facts), month_start(decision.today, 1) - timedelta(days=1)
    for row in rows:
        _subscribe(row.member, row.date.year, decision)
        if at_once:
            charge(decision, row.member, "variable_fee", _fee(row), row.fee, rules.clause, rules.due_monthly, month_end)


def charge_on_delivery(rows: Iterable[Agreement], decision: Decision) -> None:
    if ExchangeFee not in decision.rules:
        return
    rules, today = decision.rules[ExchangeFee].variable, decision.today
    for row in rows:
        charge(decision, row.member, "variable_fee", _fee(row), row.fee, rules.clause, rules.due_after_delivery, today)


def cancel_fees(rows: Iterable[Agreement], decision: Decision) -> None:
    for row in rows:
        if found := decision.find(Charge, decision.market, row.member, _fee(row)):
            decision.keep(found.model_copy(update={"status": "refundable" if found.status == "paid" else "cancelled"}))


def _subscribe(member: str, year: int, decision: Decision) -> Charge:
    rules, name = decision.rules[ExchangeFee].subscription, f"subscription:{year}"
    return charge(decision, member, "subscription", name, rules.amount, rules.clause, rules.due, decision.today)


def _fee(row: Agreement) -> str:
    return f"fee:{row.id}"
