"""Type-checks an expression's tree and turns it into closures. Nothing is passed to `eval`.

A value may be absent (None): a fact that is not given, or a division by zero. Whatever is computed
from it is absent too, and a comparison with it is neither true nor false.

A quotient is a fraction, so that `10 / 3 * 3` is exactly 10.
"""

import math
import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from datetime import timedelta
from fractions import Fraction
from functools import partial, reduce
from typing import Any

from engine.rounding import EXACT
from engine.rules.documents import nearest, suggest
from engine.rules.facts import DATE, DURATION, GROUP, KINDS, MOMENT, NUMBER, TEXT, TIME, TRUTH, Fact, list_of
from engine.rules.syntax import Node
from engine.rules.validation import Advice


@dataclass(frozen=True)
class Term:
    kind: str
    read: Callable[[Any], Any]
    optional: bool = False
    choices: tuple[str, ...] = ()
    constant: Any = None
    fractional: bool = False
    """Whether it may give a `Fraction`."""


@dataclass(frozen=True)
class _Operation:
    takes: tuple[str, ...]
    gives: str
    apply: Callable[..., Any]
    may_fail: bool = False
    fractional: bool = False
    """Whether it must be given fractions."""


ORDERED = (NUMBER, DATE, TIME, MOMENT, DURATION)
_SCALARS = (*ORDERED, TEXT, TRUTH)


def _comparing(apply: Callable[..., Any], kinds: tuple[str, ...]) -> list[_Operation]:
    return [_Operation((kind, kind), TRUTH, apply) for kind in kinds]


def _shifting(apply: Callable[..., Any]) -> list[_Operation]:
    shifts = [_Operation((kind, DURATION), kind, apply, may_fail=True) for kind in (DATE, MOMENT, DURATION)]
    return [_Operation((NUMBER, NUMBER), NUMBER, apply), *shifts]


def _rounding(whole: Callable[[Fraction], int]) -> list[_Operation]:
    def to_step(value: Fraction, step: Fraction) -> Fraction:
        return whole(value / abs(step)) * abs(step)

    return [_Operation((NUMBER, NUMBER), NUMBER, to_step, may_fail=True, fractional=True)]


def _nearest(steps: Fraction) -> int:
    """A half goes away from zero."""
    return math.floor(steps + Fraction(1, 2)) if steps >= 0 else -_nearest(-steps)


def _scaled(duration: timedelta, factor: Fraction) -> timedelta:
    return _nearest(duration // timedelta.resolution * factor) * timedelta.resolution


def _ratio(first: timedelta, second: timedelta) -> Fraction:
    return Fraction(first // timedelta.resolution, second // timedelta.resolution)


_dividing = partial(_Operation, may_fail=True, fractional=True)
_OPERATORS = {
    "<": _comparing(operator.lt, ORDERED),
    "<=": _comparing(operator.le, ORDERED),
    ">": _comparing(operator.gt, ORDERED),
    ">=": _comparing(operator.ge, ORDERED),
    "=": _comparing(operator.eq, _SCALARS),
    "!=": _comparing(operator.ne, _SCALARS),
    "in": [_Operation((kind, list_of(kind)), TRUTH, lambda item, items: item in items) for kind in _SCALARS],
    "is a multiple of": [_Operation((NUMBER, NUMBER), TRUTH, lambda a, b: not a % b, may_fail=True)],
    "not": [_Operation((TRUTH,), TRUTH, operator.not_)],
    "+": _shifting(operator.add),
    "-": [*_shifting(operator.sub), *(_Operation((k, k), DURATION, operator.sub) for k in (DATE, MOMENT))],
    "*": [
        _Operation((NUMBER, NUMBER), NUMBER, operator.mul),
        _dividing((DURATION, NUMBER), DURATION, _scaled),
        _dividing((NUMBER, DURATION), DURATION, lambda factor, duration: _scaled(duration, factor)),
    ],
    "/": [
        _dividing((NUMBER, NUMBER), NUMBER, operator.truediv),
        _dividing((DURATION, NUMBER), DURATION, lambda duration, divisor: _scaled(duration, 1 / divisor)),
        _dividing((DURATION, DURATION), NUMBER, _ratio),
    ],
}
FUNCTIONS = {
    "min": [_Operation((kind, kind), kind, min) for kind in ORDERED],
    "max": [_Operation((kind, kind), kind, max) for kind in ORDERED],
    "abs": [_Operation((kind,), kind, abs) for kind in (NUMBER, DURATION)],
    "round": _rounding(_nearest),
    "round_down": _rounding(math.floor),
    "round_up": _rounding(math.ceil),
    "count": [_Operation((list_of(kind),), NUMBER, len) for kind in (*_SCALARS, GROUP)],
}


def compiled(node: Node, facts: Mapping[str, Fact]) -> Term:
    """Raises `Advice` for an unknown name or a mismatch of types."""
    term = _term(node, facts)
    if not term.fractional:
        return term

    def read(scope: Any) -> Any:
        number = term.read(scope)
        return EXACT.divide(number.numerator, number.denominator) if isinstance(number, Fraction) else number

    return replace(term, read=read, fractional=False)


def _term(node: Node, facts: Mapping[str, Fact]) -> Term:
    args = [_term(arg, facts) for arg in node.args]
    match node.op:
        case "value":
            return _constant(KINDS[type(node.value)], node.value)
        case "fact":
            if (fact := facts.get(node.value)) is None:
                raise Advice(f"unknown fact '{node.value}'", _meant(node.value, facts))
            return Term(fact.kind, fact.read, fact.optional, fact.choices, fractional=fact.fractional)
        case "list":
            if any(arg.constant is None or arg.kind != args[0].kind for arg in args):
                raise Advice("a list holds written values of one kind", "Use 'or' to compare with facts.")
            return _constant(list_of(args[0].kind), tuple(arg.constant for arg in args))
        case "is given":
            read = args[0].read
            return Term(TRUTH, lambda scope: read(scope) is not None)
        case "and" | "or":
            return _joined(node.op, *args)
        case "if":
            return _chosen(*args)
        case "call":
            if node.value not in FUNCTIONS:
                raise Advice(f"unknown function '{node.value}'", suggest(node.value, FUNCTIONS))
            if node.value in ("min", "max") and len(args) > 2:
                return reduce(lambda *pair: _applied(node.value, FUNCTIONS[node.value], list(pair)), args)
            return _applied(node.value, FUNCTIONS[node.value], args)
        case _:
            return _applied(node.op, _OPERATORS[node.op], args)


def _meant(name: str, facts: Mapping[str, Fact]) -> str:
    if any(name in fact.choices for fact in facts.values()):
        return f'Put text in quotes: "{name}".'
    if longer := [known for known in facts if known.endswith(f".{name}")]:
        return f"Did you mean {' or '.join(map(repr, longer))}?"
    return suggest(name, facts if nearest(name, facts) else (known for known in facts if "." not in known))


def _constant(kind: str, value: Any) -> Term:
    return Term(kind, lambda _: value, constant=value)


def _need_truth(word: str, *terms: Term) -> None:
    for term in terms:
        if term.kind != TRUTH:
            raise Advice(f"'{word}' needs yes or no, and got {term.kind}", "Compare the value with something.")


def _joined(word: str, left: Term, right: Term) -> Term:
    _need_truth(word, left, right)
    decisive = word == "or"

    def read(scope: Any) -> bool | None:
        truths = (left.read(scope), right.read(scope))
        return decisive if decisive in truths else None if None in truths else not decisive

    return Term(TRUTH, read, left.optional or right.optional)


def _chosen(condition: Term, first: Term, second: Term) -> Term:
    _need_truth("if", condition)
    if first.kind != second.kind:
        raise Advice(f"'then' gives {first.kind} and 'else' gives {second.kind}", "Make them the same kind.")

    def read(scope: Any) -> Any:
        truth = condition.read(scope)
        return None if truth is None else (first if truth else second).read(scope)

    optional = condition.optional or first.optional or second.optional
    return Term(first.kind, read, optional, fractional=first.fractional or second.fractional)


def _applied(name: str, operations: list[_Operation], args: list[Term]) -> Term:
    kinds = tuple(arg.kind for arg in args)
    operation = next((each for each in operations if each.takes == kinds), None)
    if operation is None:
        closest = next((each for each in operations if each.takes[0] == kinds[0]), operations[0])
        raise Advice(f"'{name}' cannot take {' and '.join(kinds)}", f"It takes {' and '.join(closest.takes)}.")
    if name in ("=", "!=", "in"):
        _check_choices(args)
    optional = operation.may_fail or any(arg.optional for arg in args)
    if fractional := operation.fractional or any(arg.fractional for arg in args):
        args = [_as_fraction(arg) if arg.kind == NUMBER else arg for arg in args]
    read = (_careful if optional else _direct)(operation.apply, args)
    return Term(operation.gives, read, optional, fractional=fractional and operation.gives == NUMBER)


def _as_fraction(term: Term) -> Term:
    if term.constant is not None:
        return _constant(NUMBER, Fraction(term.constant))
    return Term(NUMBER, _careful(Fraction, [term]), term.optional)


def _check_choices(args: list[Term]) -> None:
    """A comparison with a word that the fact can never be is a typing error."""
    choices = next((arg.choices for arg in args if arg.choices), None)
    for arg in args:
        for word in arg.constant if isinstance(arg.constant, tuple) else (arg.constant,):
            if choices and word is not None and word not in choices:
                raise Advice(f"the fact is never '{word}'", suggest(str(word), map(str, choices)))


def _direct(apply: Callable[..., Any], args: list[Term]) -> Callable[[Any], Any]:
    left, right, constant = args[0].read, args[-1].read, args[-1].constant
    if len(args) == 1:
        return lambda scope: apply(left(scope))
    if constant is not None:
        return lambda scope: apply(left(scope), constant)
    return lambda scope: apply(left(scope), right(scope))


def _careful(apply: Callable[..., Any], args: list[Term]) -> Callable[[Any], Any]:
    left, right = args[0].read, args[-1].read
    if len(args) == 1:
        return lambda scope: None if (only := left(scope)) is None else apply(only)

    def read(scope: Any) -> Any:
        if (first := left(scope)) is None or (second := right(scope)) is None:
            return None
        try:
            return apply(first, second)
        except ArithmeticError:
            return None

    return read
