"""Finds the journal entries that make up a story."""

import re
from collections import defaultdict
from collections.abc import Iterable

from sqlmodel import Session

from audit.stories.post import Post
from audit.stories.retelling import Retold, retold
from audit.stories.subjects import id_of, records_named
from schemas.commands import Envelope
from schemas.process import Message, ProcessId
from schemas.records import Key, Record
from store import editions, trail
from store.registers import StoredRegisters
from store.trail import Place
from venue.rulebooks import Rulebooks


class UnknownSubject(LookupError):
    pass


class AmbiguousSubject(ValueError):
    pass


class StoryScope:
    """A process's story has its own entries, the entries that decided its messages, and every process that any
    of those started. A record's has the entries that wrote or named it. Both have the causes of what they tell."""

    def __init__(self, session: Session, rulebooks: Rulebooks, subject: str, market: str | None = None) -> None:
        self._session, self._rulebooks, self._post = session, rulebooks, Post(session, rulebooks)
        processes = [name for name in trail.processes_named(session, subject) if market in (None, _market(name))]
        searched = [market] if market else editions.markets(session)
        records = [] if subject in processes else records_named(StoredRegisters(session), subject, searched)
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
        self._id = _name_of(records[0]) if records else subject
        self._named = {value for record in records for value in _texts(record)}
        """An agreement names its orders, and their stories lead up to its own."""
        self._causes: defaultdict[Place, set[str]] = defaultdict(set)
        """The entries that are told only for what they sent, and the processes to which they sent it."""
        self._tell_causes(self._tell_whole(processes) if processes else self._tell_records(records))

    def shown_records(self, told: Retold) -> list[Record]:
        if told.place not in self._causes:
            return [record for record in told.records if self.whole or self._concerns(told.place, record)]
        # The close that made one deal also made others, whose records belong in their own stories.
        ours = {ProcessId.parse(process).name for process in self._causes[told.place]}
        others = {message.to.name for message in told.messages} - ours
        mentions = ((record, {word for text in _texts(record) for word in text.split()}) for record in told.records)
        return [record for record, words in mentions if words & ours or not words & others]

    def shown_messages(self, told: Retold) -> list[Message]:
        if told.place in self._causes:
            return [message for message in told.messages if str(message.to) in self._causes[told.place]]
        return [message for message in told.messages if self.whole or self._is_about_record(message)]

    def _tell_whole(self, processes: Iterable[str]) -> list[Place]:
        waiting, told = list(processes), []
        self.whole.update(waiting)
        for process in waiting:
            for place in self._post.places_of(process):
                told.append(place)
                for decider in self._deciders(self._post.sent_by(place)):
                    self.places.add(decider)
                    children = [decider] if self._post.starts_child(place, decider) else self._started_by(decider)
                    waiting += (new := {child.process for child in children} - self.whole)
                    self.whole |= new
        self.places.update(told)
        return told

    def _started_by(self, place: Place) -> list[Place]:
        """A margin call tells the clearing house that it is overdue, and the house starts the close-out."""
        return [each for each in self._deciders(self._post.sent_by(place)) if self._post.starts_child(place, each)]

    def _deciders(self, messages: Iterable[Message]) -> list[Place]:
        return [place for place in map(self._post.decider_of, messages) if place]

    def _tell_causes(self, told: list[Place]) -> None:
        """Add the sender of each message, and the whole chain of messages that led to the first entry."""
        first = min(told, default=None)
        for start in told:
            place = start
            while (sender := self._post.sender_of(place)) and sender < place:
                if sender not in self.places:
                    self._causes[sender].add(place.process)
                if start != first:
                    break
                place = sender
        self.places.update(self._causes)

    def _tell_records(self, records: list[Record]) -> list[Place]:
        unexplained, shared = set(self._records), any(record.shared for record in records)
        messaged: list[Place] = []
        for process in self._possible_writers(records[0], shared):
            concerned, written = self._concerned_in(process)
            if written:
                self.own.append(process)
                for told in concerned:
                    self.places.update([told.place, *self._deciders(filter(self._is_about_record, told.messages))])
                    if isinstance(told.entry.cause, Envelope) and told.entry.cause.by.role == "process":
                        messaged.append(told.place)
            unexplained -= written
            if not unexplained and not shared:
                break
        return messaged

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
            if names_it or any(self._concerns(told.place, record) for record in told.records):
                concerned.append(told)
        return concerned, written

    def _concerns(self, place: Place, record: Record) -> bool:
        if (type(record), record.key()) in self._records:
            return True
        if id_of(record) in self._named and id_of(record) != ProcessId.parse(place.process).name:
            return True
        texts = _texts(record)
        return self._id in texts or texts.issuperset(self._id.split("/"))

    def _is_about_record(self, message: Message) -> bool:
        return self._id == message.to.name or self._is_named_in(message.envelope)

    def _is_named_in(self, envelope: Envelope) -> bool:
        return f'"{self._id}"' in envelope.model_dump_json(include={"fields"})


def _refers_to(command: Envelope, earlier: Envelope | None) -> bool:
    return earlier is not None and command.by.sender == earlier.by.sender and earlier.ref in command.fields.values()


def _name_of(record: Record) -> str:
    return id_of(record) or "/".join(map(str, record.key()[1:])) or record.register_name


def _market(process: str) -> str:
    return ProcessId.parse(process).market


def _texts(record: Record) -> set[str]:
    return {value for value in vars(record).values() if isinstance(value, str)}


def _words(text: str) -> list[str]:
    return re.findall(r"[^\W_]+", text)
