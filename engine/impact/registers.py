"""The registers as they were, beside the registers as they would have been."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any, cast

from engine.decision import Decision, NotRecorded, asking_for, asking_where
from engine.journal.recompute import Recalled
from schemas.records import Key, R, Record, matches


class Forked:
    """Reads as the registers would have been."""

    def __init__(self) -> None:
        self.actual: defaultdict[type[Record], dict[Key, Record]] = defaultdict(dict)
        self.departures: defaultdict[type[Record], dict[Key, Record | None]] = defaultdict(dict)
        """Where the draft's records differ from the actual ones. None where it has no such record."""
        self._like_entry: dict[type[Record], set[str]] = {}
        self._entries_seen: defaultdict[type[Record], set[int]] = defaultdict(set)
        self.clock_offset_microseconds = 0

    def keep(self, was: Decision | None, would_be: Decision | None) -> None:
        actual, drafted = (decision.records if decision else {} for decision in (was, would_be))
        if was:
            self.clock_offset_microseconds = was.facts.get("clock_offset", self.clock_offset_microseconds)
            self._note_numbering([each for (kind, key), each in actual.items() if key not in self.actual[kind]], was)
        if would_be and would_be is not was:
            self._note_numbering([each for (kind, key), each in drafted.items() if not self.find(kind, *key)], would_be)
        for (kind, key), record in actual.items():
            self.departures[kind].setdefault(key, self.actual[kind].get(key))
            self.actual[kind][key] = record
        for (kind, key), record in drafted.items():
            self.departures[kind][key] = record
        for kind, key in {*actual, *drafted}:
            if self.departures[kind][key] == self.actual[kind].get(key):
                del self.departures[kind][key]

    def adopt(self, records: Iterable[Record]) -> None:
        """Take these as the actual ones, whatever recomputation gave."""
        for record in records:
            self.actual[type(record)][record.key()] = record

    def forget(self, names: Iterable[tuple[type[Record], Key]]) -> None:
        for kind, key in names:
            self.actual[kind].pop(key, None)
            self.departures[kind].pop(key, None)

    def numbering(self, kind: type[Record]) -> set[str]:
        """The fields in which every new record has had the number of its journal entry, whichever that was."""
        return self._like_entry[kind] if len(self._entries_seen[kind]) > 1 else set()

    def _note_numbering(self, new: list[Record], decision: Decision) -> None:
        for record in new:
            names = self._like_entry.get(kind := type(record), kind.model_fields)
            self._like_entry[kind] = {name for name in names if _is_number(getattr(record, name), decision.entry)}
            if len(self._entries_seen[kind]) < 2:
                self._entries_seen[kind].add(decision.entry)

    def find(self, kind: type[R], *key: Any) -> R | None:
        return cast(R | None, self.departures[kind].get(key, self.actual[kind].get(key)))

    def select(self, kind: type[R], /, **where: Any) -> list[R]:
        return self.amended(kind, (each for each in self.actual[kind].values() if matches(each, where)), where)

    def amended(self, kind: type[R], actual: Iterable[Record], where: dict[str, Any]) -> list[R]:
        """An actual selection as it would have been."""
        records = {record.key(): record for record in actual} | self.departures[kind]
        fitting = {key: record for key, record in records.items() if record and matches(record, where)}
        return [cast(R, fitting[key]) for key in sorted(fitting)]


def _is_number(value: object, number: int) -> bool:
    return type(value) is int and value == number


class Supposed:
    """The outside world of a decision under the draft, which may ask what the journal never recorded."""

    def __init__(self, registers: Forked, recorded: Mapping[str, Any], seed: str) -> None:
        self._registers = registers
        self._recalled = Recalled(recorded)
        self._seed = seed
        self.rebuilt: dict[str, str] = {}
        """Questions that the rebuilt registers had to answer, each with its register."""
        self.markets: set[str] = set()
        """The markets that those questions were about."""
        self.invented: list[str] = []

    def find(self, kind: type[R], *key: Any) -> R | None:
        try:
            recalled = self._recalled.find(kind, *key)
        except NotRecorded:
            self.rebuilt[asking_for(kind, key)] = kind.register_name
            self.markets.add(key[0])
            return self._registers.find(kind, *key)
        return cast(R | None, self._registers.departures[kind].get(key, recalled))

    def select(self, kind: type[R], /, **where: Any) -> list[R]:
        try:
            return self._registers.amended(kind, self._recalled.select(kind, **where), where)
        except NotRecorded:
            self.rebuilt[asking_where(kind, where)] = kind.register_name
            self.markets.add(where["market"])
            return self._registers.select(kind, **where)

    def draw(self, name: str, below: int) -> int:
        try:
            if (drawn := self._recalled.draw(name, below)) < below:
                return drawn
        except NotRecorded:
            pass
        self.invented.append(name.removeprefix("draw:"))
        return int(hashlib.sha256(f"{self._seed}/{name}".encode()).hexdigest(), 16) % below

    def clock_offset_microseconds(self) -> int:
        try:
            return self._recalled.clock_offset_microseconds()
        except NotRecorded:
            return self._registers.clock_offset_microseconds
