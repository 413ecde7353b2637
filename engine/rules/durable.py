"""Has durable-rules decide what a set of conditions comes to. Its joins are in `venue.scanning.joiner`.

The library misreads decimals and large integers, so each comparison is made exactly in Python and
handed over as 1 (true), -1 (false) or 0 (a value is absent). It is silent about a rule that cannot
match, so each condition becomes two rules, "holds" and "fails", and silence is never taken for consent.
"""

import json
import threading
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import durable_rules_engine as durable

MOST_COMPARISONS = 16
"""In one condition."""
# The library fails past 64 firings or 255 properties at once, so conditions are split into rulesets.
_CONDITIONS_PER_RULESET = 8
_NOT_HANDLED = 1
_lock = threading.Lock()


@dataclass(frozen=True)
class Logic:
    """`op` is and, or or not. An argument is more logic, or the index of a comparison."""

    op: str
    args: tuple["Logic | int", ...]


class Ruleset:
    def __init__(self, conditions: Sequence[Logic | int]) -> None:
        size = _CONDITIONS_PER_RULESET
        self._parts = [_Part(conditions[start : start + size]) for start in range(0, len(conditions), size)]

    def verdicts(self, comparisons: Sequence[bool | None]) -> list[bool | None]:
        """For each condition: whether it holds, or None if an absent value leaves it open."""
        with _lock:
            return [verdict for part in self._parts for verdict in part.verdicts(comparisons)]


class _Part:
    def __init__(self, conditions: Sequence[Logic | int]) -> None:
        self.size = len(conditions)
        self.reads = sorted({index for condition in conditions for index in indexes(condition)})
        self.definition = json.dumps(
            {
                f"{word}{position}": {"all": [{"m": _pattern(condition, truth)}]}
                for position, condition in enumerate(conditions)
                for word, truth in (("holds", True), ("fails", False))
            }
        )

    def verdicts(self, comparisons: Sequence[bool | None]) -> list[bool | None]:
        fact = {f"c{index}": {True: 1, False: -1, None: 0}[comparisons[index]] for index in self.reads}
        fired = _fired(_handle(self.definition), json.dumps(fact))
        return [True if f"holds{n}" in fired else False if f"fails{n}" in fired else None for n in range(self.size)]


def indexes(condition: Logic | int) -> Iterator[int]:
    if isinstance(condition, int):
        yield condition
    else:
        for arg in condition.args:
            yield from indexes(arg)


def _pattern(condition: Logic | int, truth: bool) -> dict[str, Any]:
    """Matches a fact under which the condition is certainly `truth`."""
    if isinstance(condition, int):
        return {f"c{condition}": 1 if truth else -1}
    if condition.op == "not":
        return _pattern(condition.args[0], not truth)
    needs_all = (condition.op == "and") == truth
    return {"$and" if needs_all else "$or": [_pattern(arg, truth) for arg in condition.args]}


@cache
def _handle(definition: str) -> int:
    # A ruleset's memory is never given back, so each definition is created once.
    return int(durable.create_ruleset("rules", definition))


def _fired(handle: int, fact: str) -> set[str]:
    """Assert the fact, collect every rule that it fires, and retract it."""
    status, state = durable.assert_fact(handle, fact)
    if status == _NOT_HANDLED:
        return set()
    fired: set[str] = set()
    try:
        started = durable.start_action_for_state(handle, state)
        action = started[1] if started else None
        while action:
            fired.update(json.loads(action))
            action = durable.complete_and_start_action(handle, state)
    finally:
        durable.retract_fact(handle, fact)
    return fired
