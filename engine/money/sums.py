"""Sums of money that a rule file's formula gives."""

from decimal import Decimal

from engine.decision import Decision
from engine.notices import inform
from engine.rules.expressions import F, Formula
from schemas.messaging.notices import STAFF


def sum_or_alarm(formula: Formula[F], facts: F, what: str, decision: Decision) -> Decimal:
    """For a step, which cannot be refused. If the formula gives nothing, nothing is charged and staff are told."""
    if (amount := formula.value(facts)) is not None:
        return amount
    text = f"{what} is left at 0, as '{formula}' divides by zero or lacks a fact. Mend the rule, and correct the sum."
    inform(decision, [STAFF], "sum-not-computed", text)
    return Decimal(0)
