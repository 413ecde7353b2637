"""Makes a process's decisions again from its journal alone, under the same rules or others."""

from collections.abc import Iterator, Mapping
from typing import Any

from engine.decision import Decision, NotRecorded, asking_for, asking_where
from engine.machine import CLOCK, Machine, answer
from engine.rules.edition import Edition
from schemas.commands import Answer, Envelope
from schemas.journal import Entry
from schemas.records import R, Record, Registers
from schemas.releases import FIRST_RELEASE


class Recalled:
    """The outside world as a journal entry recorded it."""

    def __init__(self, facts: Mapping[str, Any]) -> None:
        self._facts = facts

    def find(self, kind: type[R], *key: Any) -> R | None:
        fields = self._recall(asking_for(kind, key))
        return None if fields is None else kind.model_validate(fields)

    def select(self, kind: type[R], /, **where: Any) -> list[R]:
        return [kind.model_validate(fields) for fields in self._recall(asking_where(kind, where))]

    def draw(self, name: str, below: int) -> int:
        return int(self._recall(name))

    def clock_offset_microseconds(self) -> int:
        return int(self._recall("clock_offset"))

    def _recall(self, question: str) -> Any:
        if question not in self._facts:
            raise NotRecorded(question)
        return self._facts[question]


class Noting:
    """Registers that note what they were asked and what they answered, in the form that `Recalled` reads."""

    def __init__(self, registers: Registers) -> None:
        self._registers = registers
        self.facts: dict[str, Any] = {}

    def find(self, kind: type[R], *key: Any) -> R | None:
        found = self.facts[asking_for(kind, key)] = self._registers.find(kind, *key)
        return found

    def select(self, kind: type[R], /, **where: Any) -> list[R]:
        found = self._registers.select(kind, **where)
        self.facts[asking_where(kind, where)] = list(found)
        return found

    def records(self) -> Iterator[Record]:
        return records_in(self.facts)


def records_in(facts: Mapping[str, Any]) -> Iterator[Record]:
    found = (each for fact in facts.values() for each in (fact if isinstance(fact, list) else [fact]))
    return (each for each in found if isinstance(each, Record))


def recomputed(
    machine: Machine, entry: Entry, rules: Edition, kind: type[Decision] = Decision
) -> tuple[Answer, Decision]:
    """Give a fresh machine its process's entries in order."""
    decision = decision_for(machine, entry, rules, kind)
    return answer_again(machine, entry, decision), decision


def decision_for(machine: Machine, entry: Entry, rules: Edition, kind: type[Decision] = Decision) -> Decision:
    return kind(
        machine.process,
        entry.answer.entry,
        now=entry.answer.at,
        stamped_at=entry.stamped_at,
        by=entry.cause.by if isinstance(entry.cause, Envelope) else CLOCK,
        rules=rules,
        outside=Recalled(entry.facts),
    )


def answer_again(machine: Machine, entry: Entry, decision: Decision) -> Answer:
    """A command that failed changed nothing."""
    if entry.answer.outcome == "failed":
        return entry.answer
    return answer(machine, entry.cause, decision, led=entry.release != FIRST_RELEASE)
