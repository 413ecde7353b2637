"""Which rules have fired. A check fires when it is broken, and a condition when it holds.

A rule that later editions inherit is one rule. If one rewords its test, that is another, named RULE@EDITION.
"""

from collections.abc import Collection, Iterator, Sequence

from engine.rules.checks import Check
from engine.rules.edition import Edition
from engine.rules.provisions import Provision, provisions
from engine.rules.syntax import Node
from engine.rules.table import RuleRow, row_of


def fired(editions: Sequence[Edition]) -> list[str]:
    """The rules that have fired since one market's editions were compiled."""
    return sorted({name for name, rule, _ in _named(editions) if rule.has_fired})


def unfired(editions: Sequence[Edition], seen: Collection[str], only: Edition | None = None) -> dict[str, RuleRow]:
    """The rules of all these editions, or `only` of one, that are not among those `seen` to fire."""
    rows: dict[str, RuleRow] = {}
    for name, rule, edition in _named(editions):
        if name not in seen and name not in rows and only in (None, edition):
            rows[name] = row_of(rule, edition)
    return rows


def _named(editions: Sequence[Edition]) -> Iterator[tuple[str, Provision, Edition]]:
    wordings: dict[str, dict[Node, str]] = {}
    for edition in editions:
        for rule in provisions(edition):
            if rule.can_fire:
                known = wordings.setdefault(rule.name, {})
                test = rule.value.condition() if isinstance(rule.value, Check) else rule.value.tree
                name = f"{rule.name}@{edition.name}" if known else rule.name
                yield known.setdefault(test, name), rule, edition
