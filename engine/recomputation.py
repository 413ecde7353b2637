"""Follows one process through its journal, across releases, and says where this release departs from it."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import localcontext

from engine.comparing import Additions, OldFacts, register_fields
from engine.corrections import CORRECTIONS, Correction, Redone
from engine.decision import Decision
from engine.machine import Machine
from engine.recompute import Noting, NotRecorded, Recalled, recomputed
from engine.rounding import EXACT
from engine.rules.edition import Edition
from schemas.journal import Entry
from schemas.process import Deadline, ProcessId
from schemas.records import Record
from schemas.releases import COMMITS, RELEASE, precedes, registers_of


@dataclass(frozen=True)
class Followed(Redone):
    """It has a decision only if that is the one which was made, and a difference only if nothing explains it."""

    correction: Correction | None = None
    """What explains this entry, or an earlier one after which the process cannot be recomputed."""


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
        self.adrift: Correction | None = None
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
        if earlier in (None, entry.release):
            # A process's earlier turns may have decided nothing, and then there was nothing to restore.
            claims_a_past = entry.restored and (earlier or any(entry.restored.values()))
            return "it restores its machine, which only the first entry of a release does" if claims_a_past else None
        if entry.restored is None:
            return f"it is the first of {entry.release}, and does not say what its machine was restored from"
        self.machine, self.adrift = self._new_machine(self.process), None
        registers = Noting(Recalled(OldFacts(entry.restored, self._additions(entry.release))))
        try:
            with localcontext(EXACT):
                self.machine.restore(registers)
        except NotRecorded as question:
            return f"restoring its machine needs {question}, which it does not record"
        self.restored = list(registers.records())
        return None

    def follow(self, entry: Entry, rules: Edition, kind: type[Decision] = Decision) -> Followed:
        if self.adrift:
            return Followed(entry, correction=self.adrift)
        redone = self._redone(entry, rules, kind)
        correction = next((each for each in CORRECTIONS if each.excuses(redone)), None)
        if correction and correction.writes:
            self.adrift = correction
            return Followed(entry, correction=correction)
        if redone.difference and not correction:
            return Followed(entry, difference=redone.difference, untimely=redone.untimely)
        return Followed(entry, redone.answer, redone.decision, correction=correction)

    def _redone(self, entry: Entry, rules: Edition, kind: type[Decision]) -> Redone:
        if untimely := self._untimely(entry):
            return Redone(entry, difference=untimely, untimely=True)
        additions = self._additions(entry.release)
        recalled = entry.model_copy(update={"facts": OldFacts(entry.facts, additions)})
        try:
            answer, decision = recomputed(self.machine, recalled, rules, kind)
        except NotRecorded as question:
            return Redone(entry, difference=f"deciding it again needs {question}, which it does not record")
        except Exception as error:  # Whatever the cause, the journal and this release disagree.
            return Redone(entry, difference=f"it cannot be decided again: {error!r}")
        found = additions.differing_answer(entry, answer)
        return Redone(entry, answer, decision, found and f"the journal has {found[0]}, and the rules give {found[1]}")

    def _untimely(self, entry: Entry) -> str | None:
        cause, due = entry.cause, self.machine.deadline
        if isinstance(cause, Deadline):
            is_due = due is not None and (due.name, due.at) == (cause.name, cause.at)
            return None if is_due else f"its deadline '{cause.name}' was not the one that was due"
        if due and due.at <= entry.answer.at:
            return f"the deadline '{due.name}' was due before this command, and was passed over"
        return None
