"""A rule that compares a fact with a word which the edition does not list would never apply."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from engine.rules.checks import Check
from engine.rules.documents import Mistake, suggest
from engine.rules.edition import Edition
from engine.rules.expressions import Expression, Written, nodes_in
from engine.rules.provisions import Provision, provisions
from engine.rules.syntax import Node


def unlisted_words(edition: Edition) -> Iterator[Mistake]:
    listed: defaultdict[str, set[str]] = defaultdict(set)
    for _, section in edition.sections:
        for ending, words in section.words().items() if section else ():
            listed[ending].update(words)

    for provision in provisions(edition):
        for fact, word in (pair for each in _expressions(provision) for pair in _compared(each.tree)):
            known = next((words for ending, words in listed.items() if f".{fact}".endswith(f".{ending}")), None)
            if known is not None and word not in known:
                yield Mistake(
                    provision.place(edition), f"{fact} is never '{word}' in {edition.folder}", suggest(word, known)
                )


def _expressions(provision: Provision) -> list[Expression[Any]]:
    match value := provision.value:
        case Check():
            return [value.require, *filter(None, [value.when]), *value.message.expressions]
        case list():
            return [inner for each in value if isinstance(each, Written) for inner in each.expressions]
    return value.expressions if isinstance(value, Written) else []


def _compared(tree: Node) -> Iterator[tuple[str, str]]:
    for node in nodes_in(tree):
        facts = [each.value for each in node.args if each.op == "fact"] if node.op in ("=", "!=", "in") else []
        written = [item for each in node.args for item in (each.args if each.op == "list" else [each])]
        yield from (
            (fact, each.value)
            for fact in facts
            for each in written
            if each.op == "value" and isinstance(each.value, str)
        )
