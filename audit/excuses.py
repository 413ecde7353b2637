"""What verification cannot check because of a named correction, and no more than that."""

from dataclasses import dataclass, field

from audit.papers import Written, entry_name
from engine.decision import asking_for
from engine.journal.comparing import asked_of, recorded_in
from engine.journal.corrections import Correction
from schemas.commands import Answer, Envelope
from schemas.journal import Entry
from schemas.process import ProcessId
from schemas.records import Record


@dataclass
class Excused:
    """What one correction has kept from being checked."""

    correction: Correction
    release: str
    """Of the first such decision."""
    first: str
    differing: int = 0
    """Decisions that come out differently."""
    following: int = 0
    """Later ones of the same processes, which were not made again."""


@dataclass
class _Stretch:
    """The entries of one process that were not made again."""

    process: ProcessId
    correction: Correction
    first: Answer
    last: Answer

    def has(self, number: int) -> bool:
        return self.first.entry <= number <= self.last.entry

    def may_have_added(self, record: Record) -> bool:
        number, at = getattr(record, "entry", self.first.entry), getattr(record, "at", self.first.at)
        return (
            type(record) in self.correction.writes
            and record.market == self.process.market
            and self.has(number)
            and self.first.at <= at <= self.last.at
            and self.correction.is_own(self.process, record)
        )

    def may_have_sent(self, ref: str) -> bool:
        """A message's ref begins with the number of the entry that sent it."""
        number = ref.partition(".")[0]
        return number.isdecimal() and self.has(int(number))


@dataclass
class Excuses:
    found: dict[str, Excused] = field(default_factory=dict)
    """By the correction's name."""
    _stretches: dict[str, list[_Stretch]] = field(default_factory=dict)
    _shared: set[str] = field(default_factory=set)
    """The shared records that such entries read, and so may have changed, and that nothing has written since."""

    def note(self, entry: Entry, correction: Correction, *, is_first: bool) -> None:
        excused = self.found.setdefault(correction.name, Excused(correction, entry.release, entry_name(entry)))
        excused.differing += is_first
        excused.following += not is_first
        if correction.writes:
            stretches = self._stretches.setdefault(entry.process, [])
            if is_first:
                stretches.append(_Stretch(ProcessId.parse(entry.process), correction, entry.answer, entry.answer))
            stretches[-1].last = entry.answer
            shared = {kind.register_name for kind in correction.writes if kind.shared}
            self._shared.update(name for name, _ in recorded_in(entry.facts) if asked_of(name)[0] in shared)

    def note_written(self, name: str) -> None:
        self._shared.discard(name)

    def covers_record(self, record: Record, latest: Written | None) -> bool:
        """Whether a decision that was not made again may have been the last to write it."""
        kind = type(record)
        if asking_for(kind, record.key()) in self._shared:
            return True
        if latest is None:
            return any(each.may_have_added(record) for own in self._stretches.values() for each in own)
        writer, number = latest.place
        later = (each for each in self._stretches.get(writer, ()) if number < each.first.entry)
        return not kind.shared and any(kind in each.correction.writes for each in later)

    def covers_message(self, message: Envelope) -> bool:
        return any(each.may_have_sent(message.ref) for each in self._stretches.get(message.by.name, ()))
