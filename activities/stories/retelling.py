"""One process's decisions, made again to see what the journal does not spell out."""

import logging
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from sqlmodel import Session

from activities.rulebooks import Rulebooks
from engine.comparing import Additions
from engine.decision import Decision
from engine.machine import machines
from engine.recompute import recomputed
from engine.rules.checks import Checks
from engine.rules.expressions import F
from schemas.commands import Breach
from schemas.journal import Entry
from schemas.process import Message, ProcessId
from schemas.records import Record
from schemas.stories import Passed
from store import trail
from store.trail import Place

log = logging.getLogger(__name__)


class Witnessed(Decision):
    """Notes each check that applied, as it is judged."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.passed: list[Passed] = []
        self.breaches: list[Breach] = []

    def broken(self, checks: Checks[F], facts: F) -> list[Breach]:
        breaches = super().broken(checks, facts)
        self.breaches += breaches
        for check in checks.checks:
            if (check.when is None or check.when.term.read(facts)) and check.require.term.read(facts):
                values = check.breach(facts, self.rules.zone).values
                self.passed.append(
                    Passed(rule=check.id, clause=check.clause, requires=str(check.require), values=values)
                )
        return breaches


@dataclass(frozen=True)
class Retold:
    place: Place
    entry: Entry
    decision: Decision | None
    """None from the first decision that does not give the journal's answer."""

    @property
    def records(self) -> list[Record]:
        return list(self.decision.records.values()) if self.decision else []

    @property
    def read(self) -> list[Record]:
        found = self.decision.facts.values() if self.decision else ()
        each = (one for fact in found for one in (fact if isinstance(fact, list) else [fact]))
        return [one for one in each if isinstance(one, Record)]

    @property
    def messages(self) -> list[Message]:
        return self.decision.messages if self.decision else []


def retold(
    session: Session, rulebooks: Rulebooks, process: str, witnessed: frozenset[int] = frozenset()
) -> Iterator[Retold]:
    """`witnessed` are the entries whose checks are wanted, as noting them is slow."""
    named = ProcessId.parse(process)
    machine = machines()[named.kind](named) if named.kind in machines() else None
    for place, entry in trail.placed_entries(session, process):
        decision = None
        if machine:
            rules = rulebooks.edition(session, entry.answer.edition)
            try:
                answer, made = recomputed(machine, entry, rules, Witnessed if place.entry in witnessed else Decision)
                decision = None if Additions({}).differing_answer(entry, answer) else made
            except Exception as error:
                log.warning("Entry %d of %s cannot be decided again: %r", place.entry, process, error)
            machine = machine if decision else None
        yield Retold(place, entry, decision)
