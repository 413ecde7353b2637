"""The registers in memory."""

from collections import defaultdict
from itertools import product
from typing import Any, cast

from schemas.records import Between, Key, R, Record, matches

_Rows = dict[Key, Record]


class MemoryRegisters:
    """The first selection by some fields makes an index of them."""

    def __init__(self) -> None:
        self._rows: defaultdict[type[Record], _Rows] = defaultdict(dict)
        self._indexes: defaultdict[type[Record], dict[tuple[str, ...], defaultdict[Key, _Rows]]] = defaultdict(dict)

    def keep(self, record: Record) -> Record | None:
        """Returns the record that it replaces."""
        kind, key = type(record), record.key()
        earlier, self._rows[kind][key] = self._rows[kind].get(key), record
        for names, index in self._indexes[kind].items():
            if earlier:
                del index[_values(earlier, names)][key]
            index[_values(record, names)][key] = record
        return earlier

    def find(self, kind: type[R], *key: Any) -> R | None:
        return cast("R | None", self._rows[kind].get(key))

    def select(self, kind: type[R], /, **where: Any) -> list[R]:
        ranges = {name: wanted for name, wanted in where.items() if isinstance(wanted, Between)}
        exact = {
            name: each if isinstance(each, tuple) else (each,) for name, each in where.items() if name not in ranges
        }
        index, found = self._index(kind, tuple(exact)), _Rows()
        for values in product(*exact.values()):
            found |= index.get(values, {})
        return [cast(R, found[key]) for key in sorted(found) if not ranges or matches(found[key], ranges)]

    def last(self, kind: type[R], /, **where: Any) -> R | None:
        return next(reversed(self.select(kind, **where)), None)

    def _index(self, kind: type[Record], names: tuple[str, ...]) -> dict[Key, _Rows]:
        if names not in self._indexes[kind]:
            index = self._indexes[kind][names] = defaultdict(dict)
            for key, record in self._rows[kind].items():
                index[_values(record, names)][key] = record
        return self._indexes[kind][names]


def _values(record: Record, names: tuple[str, ...]) -> Key:
    return tuple([getattr(record, name) for name in names])
