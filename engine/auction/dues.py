"""When an auction's agreements are charged for, and what becomes of those charges."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from decimal import Decimal

from engine.auction.facts import AgreementFacts, FeeFacts
from engine.auction.rules import Closing, ExchangeFee
from engine.decision import Decision
from engine.money.charges import charge, keep_charge, subscribe
from engine.money.pricing import month_start
from engine.money.receivables import restated
from engine.money.sums import sum_or_alarm
from schemas.auction.registers import Agreement
from schemas.money.charges import Charge


def charge_on_conclusion(rows: Iterable[Agreement], facts: AgreementFacts, decision: Decision) -> None:
    if ExchangeFee not in decision.rules:
        return
    rules = decision.rules[ExchangeFee].variable
    at_once, month_end = rules.charged_on_conclusion.holds(facts), month_start(decision.today, 1) - timedelta(days=1)
    for row in rows:
        subscribe(row.member, row.date.year, decision)
        if at_once:
            charge(decision, row.member, "variable_fee", _fee(row), row.fee, rules.clause, rules.due_monthly, month_end)


def charge_on_delivery(rows: Iterable[Agreement], decision: Decision) -> None:
    if ExchangeFee not in decision.rules:
        return
    rules, today = decision.rules[ExchangeFee].variable, decision.today
    for row in rows:
        charge(decision, row.member, "variable_fee", _fee(row), row.fee, rules.clause, rules.due_after_delivery, today)


def cancel_fees(rows: Iterable[Agreement], decision: Decision, charged_after: datetime | None = None) -> None:
    for row in rows:
        found = decision.find(Charge, decision.market, row.member, _fee(row))
        if found and (charged_after is None or found.charged_at > charged_after):
            keep_charge(found.changed(cancelled=True), decision)


def restate_fee(row: Agreement, reason: str, decision: Decision) -> None:
    found = decision.find(Charge, decision.market, row.member, _fee(row))
    if found and not found.cancelled and found.amount != row.fee:
        keep_charge(restated(found, row.fee, reason, decision), decision)


def fee_for(agreement: str, facts: FeeFacts, decision: Decision) -> Decimal:
    what = f"The fee of the {facts.side}er in {agreement}"
    return sum_or_alarm(decision.rules[Closing].fee.amount, facts, what, decision)


def _fee(row: Agreement) -> str:
    return f"fee:{row.id}"
