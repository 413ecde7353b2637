"""What verification cannot check because of a named correction, and no more than that."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from cli.audit.papers import Written, entry_name
from engine.comparing import asked_of
from engine.corrections import Correction
from engine.decision import asking_for
from schemas.commands import Envelope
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

    correction: Correction
    first: int
    last: int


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
            stretches, number = self._stretches.setdefault(entry.process, []), entry.answer.entry
            if is_first:
                stretches.append(_Stretch(correction, number, number))
            stretches[-1].last = number
            self._shared.update(_shared_read_in(entry, correction))

    def note_written(self, name: str) -> None:
        self._shared.discard(name)

    def covers_record(self, record: Record, latest: Written | None) -> bool:
        """Whether a decision that was not made again may have been the last to write it."""
        kind = type(record)
        if asking_for(kind, record.key()) in self._shared:
            return True
        if latest is None:
            return any(
                kind in stretch.correction.writes and stretch.correction.is_own(process, record)
                for name, stretches in self._stretches.items()
                if (process := ProcessId.parse(name)).market == record.market
                for stretch in stretches
            )
        writer, number = latest.place
        later = (each for each in self._stretches.get(writer, ()) if number < each.first)
        return not kind.shared and any(kind in each.correction.writes for each in later)

    def covers_message(self, message: Envelope) -> bool:
        """Most refs begin with the number of the entry that sent them."""
        number = message.ref.partition(".")[0]
        stretches = self._stretches.get(message.by.name, ())
        return any(not number.isdecimal() or each.first <= int(number) <= each.last for each in stretches)


def _shared_read_in(entry: Entry, correction: Correction) -> Iterator[str]:
    kinds = {kind.register_name: kind for kind in correction.writes if kind.shared}
    for question, found in entry.facts.items():
        register_name, is_selection = asked_of(question)
        if (kind := kinds.get(register_name)) and is_selection:
            yield from (asking_for(kind, kind.model_validate(each).key()) for each in found)
        elif kind:
            yield question
