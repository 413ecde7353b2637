"""Follows one process through its journal, across releases, and says where this release departs from it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from decimal import localcontext
from functools import partial
from itertools import pairwise
from typing import Any

from engine.decision import Decision, NotRecorded, asking_for, asking_where
from engine.journal.comparing import Additions, OldFacts, register_fields
from engine.journal.corrections import CORRECTIONS, Correction, Redone
from engine.journal.recompute import Noting, Recalled, answer_again, decision_for
from engine.machine import Machine
from engine.rounding import EXACT
from engine.rules.edition import Edition
from schemas.commands import Answer
from schemas.journal import Entry
from schemas.process import Deadline, ProcessId
from schemas.records import R, Record, matches
from schemas.releases import COMMITS, RELEASE, precedes, registers_of


@dataclass(frozen=True)
class Followed:
    entry: Entry
    answer: Answer | None = None
    decision: Decision | None = None
    """These two are there only if the decision is the one that was made."""
    difference: str | None = None
    """One that no correction explains."""
    untimely: bool = False
    correction: Correction | None = None
    corrected_entry: int | None = None
    """The entry that the correction explains: this one, or an earlier one after which none can be recomputed."""


class _Impossible(ValueError):
    pass


class _HandedOver(Recalled):
    """An entry's `restored`, in which no answer passes that a register could not have given."""

    def find(self, kind: type[R], *key: Any) -> R | None:
        if (found := super().find(kind, *key)) and found.key() != key:
            raise _Impossible(asking_for(kind, key))
        return found

    def select(self, kind: type[R], /, **where: Any) -> list[R]:
        found = super().select(kind, **where)
        in_order = all(first.key() < second.key() for first, second in pairwise(found))
        if not (in_order and all(matches(record, where) for record in found)):
            raise _Impossible(asking_where(kind, where))
        return found


def additions_since(release: str) -> Additions:
    return Additions(registers_of(release) or register_fields())


class Recomputation:
    """Call `prepare` and then `follow` with each of the process's entries, in order, until there is a difference."""

    def __init__(
        self,
        process: ProcessId,
        new_machine: Callable[[ProcessId], Machine],
        additions: Callable[[str], Additions] = additions_since,
    ) -> None:
        self.process, self._new_machine, self._additions = process, new_machine, additions
        self.machine = new_machine(process)
        self.adrift: Followed | None = None
        """The journal does not say what a wrong decision wrote. So after one the machine's memory is worthless,
        until a later release notes what it restored the machine from."""
        self.restored: list[Record] | None = None
        """The records from which `prepare` has just restored the machine, if it has."""
        self._release: str | None = None

    def prepare(self, entry: Entry) -> str | None:
        """Bring the machine to where it stood before the entry. Returns why that cannot be done."""
        earlier, self._release, self.restored = self._release, entry.release, None
        if entry.release not in (*COMMITS, RELEASE):
            return f"it was decided by Tradehall {entry.release}, which {RELEASE} does not know"
        if earlier and precedes(entry.release, earlier):
            return f"it claims to be of {entry.release}, after an entry of {earlier}"
        if earlier == entry.release:
            return (
                None if entry.restored is None else "it restores its machine, which only a release's first entry does"
            )
        if earlier is None:
            # An earlier release may have taken turns that decided nothing. Then the machine found no records.
            return "it is the first, and claims a past" if any((entry.restored or {}).values()) else None
        if entry.restored is None:
            return f"it is the first of {entry.release}, and does not say what its machine was restored from"
        self.machine, self.adrift = self._new_machine(self.process), None
        registers = Noting(_HandedOver(OldFacts(entry.restored, self._additions(entry.release))))
        try:
            with localcontext(EXACT):
                self.machine.restore(registers)
        except NotRecorded as question:
            return f"restoring its machine needs {question}, which it does not record"
        except _Impossible as question:
            return f"its machine was restored from what cannot be the answer to {question}"
        self.restored = list(registers.records())
        return None

    def follow(self, entry: Entry, rules: Edition, kind: type[Decision] = Decision) -> Followed:
        if self.adrift:
            return replace(self.adrift, entry=entry)
        redone = self._redone(entry, rules, kind)
        for correction in (each for each in CORRECTIONS if each.concerns(redone)):
            explained = Followed(entry, correction=correction, corrected_entry=entry.answer.entry)
            if correction.writes:
                self.adrift = explained
                return explained
            additions, answer = self._additions(entry.release), redone.answer
            if answer and redone.difference and not additions.differing_answer(entry, answer, but=correction.rewords):
                return replace(explained, answer=answer, decision=redone.decision)
        if redone.difference:
            return Followed(entry, difference=redone.difference, untimely=redone.untimely)
        return Followed(entry, redone.answer, redone.decision)

    def _redone(self, entry: Entry, rules: Edition, kind: type[Decision]) -> Redone:
        additions = self._additions(entry.release)
        recalled = entry.model_copy(update={"facts": OldFacts(entry.facts, additions)})
        decision = decision_for(self.machine, recalled, rules, kind)
        redone = partial(Redone, entry, self.machine, decision)
        if untimely := self._untimely(entry):
            return redone(difference=untimely, untimely=True)
        try:
            answer = answer_again(self.machine, entry, decision)
        except NotRecorded as question:
            difference = f"deciding it again needs {question}, which it does not record"
            return redone(question=str(question), difference=difference)
        except Exception as error:  # Whatever the cause, the journal and this release disagree.
            return redone(difference=f"it cannot be decided again: {error!r}")
        found = additions.differing_answer(entry, answer)
        return redone(answer, difference=found and f"the journal has {found[0]}, and the rules give {found[1]}")

    def _untimely(self, entry: Entry) -> str | None:
        cause, due = entry.cause, self.machine.deadline
        if isinstance(cause, Deadline):
            is_due = due is not None and (due.name, due.at) == (cause.name, cause.at)
            return None if is_due else f"its deadline '{cause.name}' was not the one that was due"
        if due and due.at <= entry.answer.at:
            return f"the deadline '{due.name}' was due before this command, and was passed over"
        return None
