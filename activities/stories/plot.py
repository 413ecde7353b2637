"""Finds the journal entries that make up a story."""

import re
from collections.abc import Iterable

from sqlmodel import Session

from activities.rulebooks import Rulebooks
from activities.stories.retelling import Retold, retold
from activities.stories.subjects import id_of, records_named
from schemas.commands import Envelope
from schemas.members import Member
from schemas.process import Message, ProcessId
from schemas.records import Key, Record
from store import editions, trail
from store.registers import StoredRegisters
from store.trail import Place


class UnknownSubject(LookupError):
    pass


class AmbiguousSubject(ValueError):
    pass


class Plot:
    """A process's story has its own entries, those of the processes that it started, and those that decided
    its other messages. A record's has the entries that wrote or named it. Each begins with what led to it."""

    def __init__(self, session: Session, rulebooks: Rulebooks, subject: str, market: str | None = None) -> None:
        self._session, self._rulebooks = session, rulebooks
        processes = [name for name in trail.processes_named(session, subject) if market in (None, _market(name))]
        searched = [] if subject in processes else [market] if market else editions.markets(session)
        records = records_named(StoredRegisters(session), subject, searched) if searched else []
        markets = sorted({*map(_market, processes), *(record.market for record in records)})
        if not markets:
            raise UnknownSubject(f"There is no process or record '{subject}'{f' in {market}' if market else ''}.")
        if len(markets) > 1:
            raise AmbiguousSubject(f"'{subject}' is in the markets {' and '.join(markets)}. Name one of them.")

        self.places: set[Place] = set()
        self.whole: set[str] = set()
        """The processes that are told from beginning to end."""
        self.own = processes
        """The subject's own processes."""
        self._records = {(type(record), record.key()) for record in records}
        self._id = (id_of(records[0]) if records else None) or subject
        self._named = {value for record in records for value in _texts(record)}
        """An agreement names its orders, and their stories lead up to its own."""
        self._first: Retold | None = None
        self._origins: dict[Place, Message] = {}
        """The entries that led to the first, each with the message by which it did."""
        if processes:
            self._tell_whole(processes)
        else:
            self._tell_records(records)
        self._tell_origin()

    def concerns(self, place: Place, record: Record) -> bool:
        """Whether the story should show this record, of all that one of its entries wrote."""
        if place in self._origins:
            name = f" {self._origins[place].to.name} "
            return any(name in f" {text} " for text in _texts(record))
        if self.whole or (type(record), record.key()) in self._records:
            return True
        if id_of(record) in self._named and id_of(record) != ProcessId.parse(place.process).name:
            return True
        texts = _texts(record)
        return self._id in texts or texts.issuperset(self._id.split("/"))

    def follows(self, place: Place, message: Message) -> bool:
        if place in self._origins:
            return message == self._origins[place]
        return bool(self.whole) or self._id == message.to.name or self._is_named_in(message.envelope)

    def _tell_whole(self, processes: Iterable[str]) -> None:
        waiting = list(processes)
        self.whole.update(waiting)
        for process in waiting:
            for told in retold(self._session, self._rulebooks, process):
                for place in self._tell(told):
                    if place.process not in self.whole and self._is_birth(place, ProcessId.parse(process)):
                        self.whole.add(place.process)
                        waiting.append(place.process)

    def _is_birth(self, place: Place, parent: ProcessId) -> bool:
        """A member's own process, or one that serves others like the parent, is no child of its first caller."""
        child = ProcessId.parse(place.process)
        return (
            place.entry == 1
            and StoredRegisters(self._session).find(Member, child.market, child.name) is None
            and not trail.hears_from_peers(self._session, place.process, parent)
        )

    def _tell(self, told: Retold) -> list[Place]:
        """Add an entry and those that decided its messages, which are returned."""
        if self._first is None or told.place < self._first.place:
            self._first = told
        followed = (message for message in told.messages if self.follows(told.place, message))
        sent = (trail.place_of_command(self._session, message.to, message.envelope) for message in followed)
        decided = [place for place in sent if place]
        self.places.update([told.place, *decided])
        return decided

    def _tell_records(self, records: list[Record]) -> None:
        unexplained, shared = set(self._records), any(record.shared for record in records)
        for process in self._possible_writers(records[0], shared):
            concerned, written = self._concerned_in(process)
            if written:
                self.own.append(process)
                for told in concerned:
                    self._tell(told)
            unexplained -= written
            if not unexplained and not shared:
                return

    def _possible_writers(self, record: Record, shared: bool) -> list[str]:
        """No table says who wrote a record. Its writer's name is likely to be in it, so those come first."""
        if shared:
            # Whoever changed it had read it first, so the journal has its key.
            texts = [part for part in record.key() if isinstance(part, str)]
            return trail.processes_mentioning(self._session, record.market, texts)
        words = set(_words(record.model_dump_json()))

        def likeness(process: str) -> tuple[bool, bool, int]:
            name = ProcessId.parse(process).name
            known = [word in words for word in _words(name)]
            return all(known), name in self._id, sum(known)

        return sorted(trail.processes_of(self._session, record.market), key=likeness, reverse=True)

    def _concerned_in(self, process: str) -> tuple[list[Retold], set[tuple[type[Record], Key]]]:
        """A process's entries that concern the subject, and the subject's records among what they wrote."""
        concerned: list[Retold] = []
        written: set[tuple[type[Record], Key]] = set()
        creation: Envelope | None = None
        for told in retold(self._session, self._rulebooks, process):
            cause = told.entry.cause
            own = self._records.intersection(told.decision.records if told.decision else ())
            if own and not written and isinstance(cause, Envelope):
                creation = cause
            written |= own
            # A command that was refused wrote nothing, but may name the subject by id or by its sender's ref.
            names_it = isinstance(cause, Envelope) and (self._is_named_in(cause) or _refers_to(cause, creation))
            if names_it or any(self.concerns(told.place, record) for record in told.records):
                concerned.append(told)
        return concerned, written

    def _is_named_in(self, envelope: Envelope) -> bool:
        return f'"{self._id}"' in envelope.model_dump_json(include={"fields"})

    def _tell_origin(self) -> None:
        """Add the chain of decisions whose messages led to the first entry."""
        told = self._first
        while told and isinstance(cause := told.entry.cause, Envelope) and cause.by.name.count("/") >= 2:
            message = Message(to=ProcessId.parse(told.place.process), envelope=cause)
            earlier = retold(self._session, self._rulebooks, cause.by.name)
            told = next((each for each in earlier if message in each.messages and each.place not in self.places), None)
            if told:
                self.places.add(told.place)
                self._origins[told.place] = message


def _refers_to(command: Envelope, earlier: Envelope | None) -> bool:
    return earlier is not None and command.by.sender == earlier.by.sender and earlier.ref in command.fields.values()


def _market(process: str) -> str:
    return ProcessId.parse(process).market


def _texts(record: Record) -> set[str]:
    return {value for value in vars(record).values() if isinstance(value, str)}


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text)
