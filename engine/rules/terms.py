"""Type-checks an expression's tree and turns it into closures. Nothing is passed to `eval`.

A value may be absent (None): a fact that is not given, or a division by zero. Whatever is computed
from it is absent too, and a comparison with it is neither true nor false.
"""

import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_UP, Decimal
from functools import partial
from typing import Any

from engine.documents import suggest
from engine.rounding import rounded
from engine.rules.facts import DATE, DURATION, KINDS, MOMENT, NUMBER, TEXT, TIME, TRUTH, Fact, list_of
from engine.rules.syntax import Node
from engine.validation import Advice


@dataclass(frozen=True)
class Term:
    kind: str
    read: Callable[[Any], Any]
    optional: bool = False
    choices: tuple[str, ...] = ()
    constant: Any = None


@dataclass(frozen=True)
class _Operation:
    takes: tuple[str, ...]
    gives: str
    apply: Callable[..., Any]
    may_fail: bool = False


_ORDERED = (NUMBER, DATE, TIME, MOMENT, DURATION)
_SCALARS = (*_ORDERED, TEXT, TRUTH)


def _comparing(apply: Callable[..., Any], kinds: tuple[str, ...]) -> list[_Operation]:
    return [_Operation((kind, kind), TRUTH, apply) for kind in kinds]


def _shifting(apply: Callable[..., Any]) -> list[_Operation]:
    shifts = [_Operation((kind, DURATION), kind, apply, may_fail=True) for kind in (DATE, MOMENT, DURATION)]
    return [_Operation((NUMBER, NUMBER), NUMBER, apply), *shifts]


def _rounding(way: str) -> list[_Operation]:
    return [_Operation((NUMBER, NUMBER), NUMBER, partial(rounded, way=way), may_fail=True)]


_OPERATORS = {
    "<": _comparing(operator.lt, _ORDERED),
    "<=": _comparing(operator.le, _ORDERED),
    ">": _comparing(operator.gt, _ORDERED),
    ">=": _comparing(operator.ge, _ORDERED),
    "=": _comparing(operator.eq, _SCALARS),
    "!=": _comparing(operator.ne, _SCALARS),
    "in": [_Operation((kind, list_of(kind)), TRUTH, lambda item, items: item in items) for kind in _SCALARS],
    "is a multiple of": [_Operation((NUMBER, NUMBER), TRUTH, lambda a, b: not a % b, may_fail=True)],
    "not": [_Operation((TRUTH,), TRUTH, operator.not_)],
    "+": _shifting(operator.add),
    "-": [*_shifting(operator.sub), *(_Operation((k, k), DURATION, operator.sub) for k in (DATE, MOMENT))],
    "*": [_Operation((NUMBER, NUMBER), NUMBER, operator.mul)],
    "/": [_Operation((NUMBER, NUMBER), NUMBER, lambda a, b: Decimal(a) / b, may_fail=True)],
}
FUNCTIONS = {
    "min": [_Operation((kind, kind), kind, min) for kind in _ORDERED],
    "max": [_Operation((kind, kind), kind, max) for kind in _ORDERED],
    "abs": [_Operation((kind,), kind, abs) for kind in (NUMBER, DURATION)],
    "round": _rounding(ROUND_HALF_UP),
    "round_down": _rounding(ROUND_FLOOR),
    "round_up": _rounding(ROUND_CEILING),
    "count": [_Operation((list_of(kind),), NUMBER, len) for kind in _SCALARS],
}


def compiled(node: Node, facts: Mapping[str, Fact]) -> Term:
    """Raises `Advice` for an unknown name or a mismatch of types."""
    args = [compiled(arg, facts) for arg in node.args]
    match node.op:
        case "value":
            return _constant(KINDS[type(node.value)], node.value)
        case "fact":
            if (fact := facts.get(node.value)) is None:
                raise Advice(f"unknown fact '{node.value}'", suggest(node.value, facts))
            return Term(fact.kind, fact.read, fact.optional, fact.choices)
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
            return _applied(node.value, FUNCTIONS[node.value], args)
        case _:
            return _applied(node.op, _OPERATORS[node.op], args)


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

    return Term(first.kind, read, condition.optional or first.optional or second.optional)


def _applied(name: str, operations: list[_Operation], args: list[Term]) -> Term:
    kinds = tuple(arg.kind for arg in args)
    operation = next((each for each in operations if each.takes == kinds), None)
    if operation is None:
        closest = next((each for each in operations if each.takes[0] == kinds[0]), operations[0])
        raise Advice(f"'{name}' cannot take {' and '.join(kinds)}", f"It takes {' and '.join(closest.takes)}.")
    _check_choices(args)
    optional = operation.may_fail or any(arg.optional for arg in args)
    return Term(operation.gives, (_careful if optional else _direct)(operation.apply, args), optional)


def _check_choices(args: list[Term]) -> None:
    """A comparison with a word that the fact can never be is a typing error."""
    choices = next((arg.choices for arg in args if arg.choices), None)
    for arg in args if choices else ():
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
