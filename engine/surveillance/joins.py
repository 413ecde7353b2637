"""Takes a step's condition apart into tests of its own event, and joins that durable-rules can make.

    second.lots >= 10 and second.lots * 5 <= first.lots
    `--- own test --'     `---------- join -----------'

The library gets each side of a join as one number, so a side may name only one event. Its reading of nested
`and` and `or` is unreliable, so joins are only ever put together with `and`.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from engine.rules.expressions import nodes_in
from engine.rules.facts import facts_of
from engine.rules.syntax import Node
from engine.rules.terms import compiled
from engine.rules.validation import Advice
from engine.surveillance.sequences import STEP_NAMES, SequenceFacts, SequenceStep

Reader = Callable[[SequenceFacts], Any]

_TURNED_ROUND = {"=": "=", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}


@dataclass(frozen=True)
class Join:
    """`own`, of this step's event, stands in `relation` to `other`, of the event of the step `earlier`."""

    own: Reader
    relation: str
    earlier: int
    other: Reader


def taken_apart(name: str, step: SequenceStep) -> tuple[list[Reader], list[Join]]:
    """Raises `Advice` for a condition that the library could not search by."""
    tests, joins = [], []
    for part in _joined_by_and(step.when.tree) if step.when else ():
        named = steps_named(part)
        if later := sorted(named.difference(STEP_NAMES[: STEP_NAMES.index(name) + 1])):
            raise Advice(f"'{name}' cannot see '{later[0]}', which comes after it", "Compare them in the later step.")
        if name not in named:
            raise Advice(f"a comparison in '{name}' says nothing of '{name}'", "Put it in the last step that it names.")
        if named == {name}:
            tests.append(_reader(part))
        else:
            joins.append(_join(name, part))
    return tests, joins


def steps_named(tree: Node) -> set[str]:
    return {node.value.partition(".")[0] for node in nodes_in(tree) if node.op == "fact"}


def _joined_by_and(tree: Node) -> Iterator[Node]:
    if tree.op == "and":
        for side in tree.args:
            yield from _joined_by_and(side)
    else:
        yield tree


def _join(name: str, comparison: Node) -> Join:
    if comparison.op not in _TURNED_ROUND:
        raise Advice(
            f"durable-rules cannot join two events by '{comparison.op}'",
            "Compare them with =, !=, <, <=, > or >=, and put 'and' between. For 'or', write two sequences.",
        )
    (own, other), relation = comparison.args, comparison.op
    if name in steps_named(other):
        own, other, relation = other, own, _TURNED_ROUND[relation]
    if steps_named(own) != {name} or len(earlier := steps_named(other)) != 1 or name in earlier:
        raise Advice(
            "durable-rules cannot join by a comparison that has two events on one side",
            f"Give each side one event, as in {name}.at <= first.at + 5 seconds.",
        )
    return Join(_reader(own), relation, STEP_NAMES.index(earlier.pop()), _reader(other))


def _reader(tree: Node) -> Reader:
    return compiled(tree, facts_of(SequenceFacts)).read
