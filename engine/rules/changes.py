"""Says in words what differs between two editions. Layout, comments and the spelling of numbers do not count."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Literal

from engine.rules.checks import Check
from engine.rules.edition import Edition
from engine.rules.expressions import Expression
from engine.rules.provisions import Provision, provisions
from engine.rules.table import NOTHING, RuleRow, row_of
from schemas.values import Model


class RuleChange(Model):
    rule: str
    """The keys that lead to it, such as bids.checks.price-on-step."""
    clause: str | None
    change: Literal["added", "removed", "changed", "reordered"]
    text: str

    def __str__(self) -> str:
        return f"{self.rule}{f' ({self.clause})' if self.clause else ''}: {self.text}"


def changes(old: Edition, new: Edition) -> list[RuleChange]:
    before, after = ({each.names: each for each in provisions(edition)} for edition in (old, new))
    found: list[RuleChange] = []
    for names in after | before:
        if names in before and names in after:
            was, now = before[names], after[names]
            found += [_change(now, "changed", text) for text in _reworded(was, row_of(was, old), now, row_of(now, new))]
            found += _recited(was, now)
        elif names in after and _tells(row := row_of(after[names], new), after[names]):
            found.append(_change(after[names], "added", f"is new. It {_summary(row)}."))
        elif names in before and _tells(row := row_of(before[names], old), before[names]):
            found.append(_change(before[names], "removed", f"is removed. It {_summary(row, past=True)}."))
    return list(dict.fromkeys([*found, *_reordered(before.values(), after.values())]))


def _change(provision: Provision, change: Literal["added", "removed", "changed"], text: str) -> RuleChange:
    return RuleChange(rule=provision.name, clause=provision.clause, change=change, text=text)


def _tells(row: RuleRow, provision: Provision) -> bool:
    return row.says != NOTHING and bool(provision.written or provision.value)


def _summary(row: RuleRow, past: bool = False) -> str:
    if row.kind != "check":
        return f"{'was' if past else 'is'} `{row.says}`"
    return f"{'required' if past else 'requires'} `{row.says}`{f' when `{row.when}`' if row.when else ''}"


def _reworded(was: Provision, old: RuleRow, now: Provision, new: RuleRow) -> Iterator[str]:
    if isinstance(was.value, Check) and isinstance(now.value, Check):
        if _differ(was.value.require, now.value.require):
            yield f"now requires `{new.says}`; it required `{old.says}`."
        if _differ(was.value.when, now.value.when):
            cases = [f"when `{row.when}`" if row.when else "always" for row in (new, old)]
            yield f"now applies {cases[0]}; it applied {cases[1]}."
        if old.message != new.message:
            yield f'now tells the sender "{new.message}"; it told "{old.message}"'
    elif old.says != new.says and _differ(was.value, now.value):
        yield f"is now {_value(new)}; it was {_value(old)}."


def _differ(was: object, now: object) -> bool:
    if isinstance(was, Expression) and isinstance(now, Expression):
        return was.tree != now.tree
    return was != now


def _value(row: RuleRow) -> str:
    return "not set" if row.says == NOTHING else f"`{row.says}`"


def _recited(was: Provision, now: Provision) -> Iterator[RuleChange]:
    rule = ".".join(now.cited_by or now.names)
    if was.clause != now.clause:
        yield RuleChange(
            rule=rule, clause=now.clause, change="changed", text=f"now cites this clause, not {was.clause}."
        )
    if was.sample != now.sample:
        text = "is now marked as a sample." if now.sample else "is no longer a sample."
        yield RuleChange(rule=rule, clause=now.clause, change="changed", text=text)


def _reordered(before: Iterable[Provision], after: Iterable[Provision]) -> Iterator[RuleChange]:
    """Of rules in a list, the first that fits may be the one that applies."""
    old, new = _lists(before), _lists(after)
    for names in sorted(old.keys() & new.keys()):
        if [item for item in old[names] if item in new[names]] != [item for item in new[names] if item in old[names]]:
            text = f"now come in the order {', '.join(new[names])}."
            yield RuleChange(rule=".".join(names), clause=None, change="reordered", text=text)


def _lists(every: Iterable[Provision]) -> dict[tuple[str, ...], dict[str, None]]:
    items = defaultdict[tuple[str, ...], dict[str, None]](dict)
    for provision in every:
        for depth, step in enumerate(provision.steps):
            if isinstance(step, int):
                items[provision.names[:depth]][provision.names[depth]] = None
    return items
