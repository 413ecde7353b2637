"""Tries each formula for a sum on facts that are likely to break it.

All numbers in a trial are equal, as two that differ may not be possible together: a tax is never above its value. So a
fault that is found here can really happen. One that is missed is met when the sum is charged (engine/money/sums.py).
"""

from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC
from decimal import Decimal, localcontext
from itertools import islice, product
from operator import itemgetter
from typing import Any

from engine.rounding import EXACT
from engine.rules.documents import Mistake
from engine.rules.edition import Edition
from engine.rules.expressions import Sum, nodes_in, shown
from engine.rules.facts import NUMBER, TEXT, TRUTH, Fact, facts_of
from engine.rules.provisions import provisions
from engine.rules.terms import compiled

_LARGE = Decimal(10**6)
_MOST_TRIALS = 2000


def unsafe_sums(edition: Edition) -> Iterator[Mistake]:
    for provision in provisions(edition):
        if isinstance(formula := provision.value, Sum) and (found := next(_faults(formula), None)):
            advice = "Cover that case with 'if', 'max' or 'is given'. Write a percentage as 0.1%."
            yield Mistake(provision.place(edition), f"{provision.name} {found}", advice)


def _faults(formula: Sum[Any]) -> Iterator[str]:
    facts = {fact.name: fact for fact in formula.reads}
    if any(fact.kind not in (NUMBER, TEXT, TRUTH) for fact in facts.values()):
        return

    term = compiled(
        formula.tree, {name: replace(fact, read=itemgetter(name), optional=True) for name, fact in facts.items()}
    )
    written = [node.value for node in nodes_in(formula.tree) if node.op == "value"]
    for number in sorted({Decimal(1), _LARGE, *(Decimal(each) for each in written if type(each) is int and each > 0)}):
        choices = [_values(fact, number, written, formula.scope) for fact in facts.values()]
        for values in islice(product(*choices), _MOST_TRIALS):
            trial = dict(zip(facts, values, strict=True))
            with localcontext(EXACT):
                result = term.read(trial)
            # A least fee may well be more than a tiny trade is worth.
            value = _LARGE if number == _LARGE and len(facts.keys() & {"value", "lots"}) < 2 else None
            if fault := formula.fault_in(None if result is None else Decimal(result), value):
                where = " and ".join(f"{name} is {shown(each, UTC) or 'not given'}" for name, each in trial.items())
                yield f"{fault} if {where}" if where else fault


def _values(fact: Fact, number: Decimal, written: list[Any], scope: type) -> list[Any]:
    values: list[Any] = [number] if fact.kind == NUMBER else [True, False]
    if fact.kind == TEXT:
        values = [*fact.choices] or [*(each for each in written if isinstance(each, str)), "something else"]
    # A group that may be absent, such as the sender's membership, is there by the time that a sum is charged.
    group = facts_of(scope).get(fact.name.rpartition(".")[0])
    return [*values, None] if fact.optional and not (group and group.optional) else values
