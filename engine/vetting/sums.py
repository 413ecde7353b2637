"""Tries each formula for a sum on facts that are likely to break it.

In a trial all numbers are equal, but for `value`, which is far larger: a tax or a lot is a small part of it. A fault
that is missed is met when the sum is charged (engine/money/sums.py).
"""

from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC
from decimal import Decimal, localcontext
from itertools import islice, product
from math import ceil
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
    keys = (key for node in nodes_in(formula.tree) if node.op == "lookup" for key in node.value.keys)
    written += [key if isinstance(key, str) else ceil(key) for key in keys]
    numbers = sorted({Decimal(1), _LARGE, *(Decimal(each) for each in written if type(each) is int and each > 0)})
    for number, worth in (
        *((each, each * 100) for each in numbers),
        *((Decimal(1), each) for each in numbers if each >= 100),
        (Decimal(1), _LARGE**2),
    ):
        choices = [
            _values(it, worth if it.name == "value" else number, written, formula.scope) for it in facts.values()
        ]
        for values in islice(product(*choices), _MOST_TRIALS):
            trial = dict(zip(facts, values, strict=True))
            with localcontext(EXACT):
                result = term.read(trial)
            # A least fee may well be more than a tiny trade is worth.
            value = worth if worth == _LARGE**2 else None
            if fault := formula.fault_in(None if result is None else Decimal(result), value):
                where = " and ".join(f"{name} is {shown(each, UTC) or 'not given'}" for name, each in trial.items())
                yield f"{fault} if {where}" if where else fault


def _values(fact: Fact, number: Decimal, written: list[Any], scope: type) -> list[Any]:
    values: list[Any] = [number] if fact.kind == NUMBER else [True, False]
    if fact.kind == TEXT:
        values = [*fact.choices] or [*(each for each in written if isinstance(each, str)), "something else"]
    # A group that may be absent, such as the sender's membership, is there by the time that a sum is charged.
    group = facts_of(scope).get(fact.name.rpartition(".")[0])
    is_given = (group and group.optional) or fact.name in getattr(scope, "always_given", ())
    return [*values, None] if fact.optional and not is_given else values
