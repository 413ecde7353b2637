"""What a replay found, and how far it can be trusted."""

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any, Literal

from engine.impact.registers import Forked
from schemas.commands import Breach
from schemas.records import Key, Record
from schemas.values import Model, Moment


class ChangedAnswer(Model):
    process: str
    at: Moment
    by: str
    do: str
    ref: str
    was: str
    would_be: str
    was_for: list[Breach]
    would_be_for: list[Breach]


class ChangedRecord(Model):
    register_name: str
    key: str
    change: Literal["added", "dropped", "changed"]
    fields: list[str]
    """Those that differ, in a record that is changed."""
    was: dict[str, Any] | None
    would_be: dict[str, Any] | None


class Impact(Model):
    market: str
    draft: str
    decisions: int
    """How many recorded decisions fall within the period."""
    answers: list[ChangedAnswer]
    records: list[ChangedRecord]
    """The registers at the end of the period."""
    moved_deadlines: int
    """Deadlines that would have fallen at another time, or only under the draft."""
    changed_messages: int
    """Commands from one process to another that would have been different, added or never sent."""
    rebuilt_facts: dict[str, int]
    """By register: facts that the journal lacks, which were read from registers rebuilt up to that moment."""
    doubts: list[str]
    """Where the replay had to guess or give up."""


def alike(was: Any, would_be: Any, draft: str) -> bool:
    """Whether two values in JSON are equal, but for naming the draft's hash in place of another edition's."""
    if isinstance(was, dict) and isinstance(would_be, dict):
        return was.keys() == would_be.keys() and all(alike(was[key], would_be[key], draft) for key in was)
    if isinstance(was, list) and isinstance(would_be, list):
        return len(was) == len(would_be) and all(alike(*pair, draft) for pair in zip(was, would_be, strict=True))
    return bool(would_be in (was, draft))


def changed_records(registers: Forked, draft: str) -> Iterator[ChangedRecord]:
    for kind in sorted(registers.departures, key=lambda kind: kind.register_name):
        departures, actual = registers.departures[kind], registers.actual[kind]
        keys = sorted(departures)
        before, after = (
            _matched(filter(None, map(side.get, keys)), registers.numbering(kind)) for side in (actual, departures)
        )
        for key in before | after:
            was, would_be = before.get(key), after.get(key)
            fields = [name for name in was if not alike(was[name], would_be[name], draft)] if was and would_be else []
            if fields or not (was and would_be):
                yield ChangedRecord(
                    register_name=kind.register_name,
                    key="/".join(map(str, key[1:])),
                    change="changed" if fields else "dropped" if was else "added",
                    fields=fields,
                    was=was,
                    would_be=would_be,
                )


def _matched(records: Iterable[Record], numbering: set[str]) -> dict[Key, dict[str, Any]]:
    """By what makes a record the same one in both courses of events.

    One more decision renumbers all that follow, which is no difference worth telling. So a record that is keyed
    by its place in the journal, as a posting is, goes by its words.
    """
    matched: dict[Key, dict[str, Any]] = {}
    repeats: Counter[Key] = Counter()
    for record in records:
        key, fields = record.key(), record.model_dump(mode="json", exclude=numbering)
        if numbering.intersection(record.key_fields):
            fields.pop("line", None)
            words = tuple(dict.fromkeys((record.market, *(value for _, value in record if isinstance(value, str)))))
            repeats[words] += 1
            key = (*words, repeats[words])
        matched[key] = fields
    return matched
