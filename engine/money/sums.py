"""Sums of money that a rule file's formula gives."""

from decimal import Decimal

from engine.decision import Decision
from engine.notices import inform, is_sent
from engine.rules.expressions import F, Formula
from schemas.messaging.notices import STAFF


def sum_or_alarm(formula: Formula[F], facts: F, what: str, decision: Decision) -> Decimal:
    """For a step, which cannot be refused. A sum that cannot be right is not charged, and staff are told."""
    amount = formula.value(facts)
    if not (
        (fault := formula.fault_in(amount, getattr(facts, "value", None))) and is_sent("sum-not-computed", decision)
    ):
        return amount or Decimal(0)
    inform(
        decision,
        [STAFF],
        "sum-not-computed",
        f"{what} is left at 0, as '{formula}' {fault}. Mend the rule, and correct the sum.",
    )
    return Decimal(0)
