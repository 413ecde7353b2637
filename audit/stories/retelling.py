"""One process's decisions, made again to see what the journal does not spell out."""

import logging
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from typing import Any

from sqlmodel import Session

from engine.decision import Decision
from engine.journal.recomputation import Followed, Recomputation
from engine.journal.recompute import records_in
from engine.machine import machines
from engine.rules.checks import Checks
from engine.rules.expressions import F
from schemas.commands import Breach
from schemas.journal import Entry
from schemas.oversight.stories import Passed
from schemas.process import Message, ProcessId
from schemas.records import Record
from store import trail
from store.trail import Place
from venue.rulebooks import Rulebooks
from workflows.catalogue import machine_for

log = logging.getLogger(__name__)


class Witnessed(Decision):
    """Notes each check that applied, as it is judged."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.passed: list[Passed] = []
        self.breaches: list[Breach] = []
        self.reasons: list[tuple[Record, Breach]] = []

    def explain(self, reasons: Iterable[tuple[Record, Breach]]) -> None:
        self.reasons += reasons

    def broken(self, checks: Checks[F], facts: F, unseen: Collection[str] = ()) -> list[Breach]:
        breaches = super().broken(checks, facts, unseen)
        self.breaches += breaches
        for check in checks.checks:
            if (check.when is None or check.when.term.read(facts)) and check.require.term.read(facts):
                values = check.values(facts, self.rules.zone, unseen)
                self.passed.append(
                    Passed(rule=check.id, clause=check.clause, requires=str(check.require), values=values)
                )
        return breaches


@dataclass(frozen=True)
class Retold:
    place: Place
    entry: Entry
    decision: Decision | None
    """None from the first decision that does not come out as it did."""
    correction: str | None = None
    """In words, if a named one is why."""

    @property
    def records(self) -> list[Record]:
        return list(self.decision.records.values()) if self.decision else []

    @property
    def read(self) -> list[Record]:
        return list(records_in(self.decision.facts)) if self.decision else []

    @property
    def messages(self) -> list[Message]:
        return self.decision.messages if self.decision else []


def retold(
    session: Session, rulebooks: Rulebooks, process: str, witnessed: frozenset[int] = frozenset()
) -> Iterator[Retold]:
    """`witnessed` are the entries whose checks are wanted, as noting them is slow."""
    named = ProcessId.parse(process)
    recomputation = Recomputation(named, machine_for) if named.kind in machines() else None
    for place, entry in trail.placed_entries(session, process):
        if recomputation is None:
            yield Retold(place, entry, None)
            continue
        rules = rulebooks.edition(session, entry.answer.edition)
        kind = Witnessed if place.entry in witnessed else Decision
        unready = recomputation.prepare(entry)
        followed = Followed(entry, difference=unready) if unready else recomputation.follow(entry, rules, kind)
        if followed.difference:
            log.warning("Entry %d of %s does not recompute: %s", place.entry, process, followed.difference)
            recomputation = None
        yield Retold(place, entry, followed.decision, _correction_in(followed))


def _correction_in(followed: Followed) -> str | None:
    if (correction := followed.correction) is None:
        return None
    fault = f"Tradehall {followed.entry.release} decided entry {followed.corrected_entry} with a fault since mended"
    later = "" if followed.corrected_entry == followed.entry.answer.entry else ", so this later one is not recomputed"
    return f"{fault}{later}. See {correction}: {correction.summary}"
