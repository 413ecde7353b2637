"""Which decision sent which message, and which decided it."""

from dataclasses import dataclass

from sqlmodel import Session

from audit.stories.retelling import retold
from schemas.commands import Envelope
from schemas.members.admission import Member
from schemas.process import Deadline, Message, ProcessId
from store import trail
from store.registers import StoredRegisters
from store.trail import Place
from venue.rulebooks import Rulebooks


@dataclass(frozen=True)
class _Correspondence:
    places: list[Place]
    received: dict[Place, Envelope]
    sent: dict[Place, list[Message]]
    senders: dict[tuple[str, str], Place]
    """By a message's receiver and ref."""
    prompted: dict[Place, Place]
    """Each step that followed at once, and the entry that made it due."""

    def note_sent(self, place: Place, message: Message) -> None:
        self.sent.setdefault(place, []).append(message)
        self.senders.setdefault((str(message.to), message.envelope.ref), place)


class Post:
    """The journal does not keep what a decision sent, so each process that is asked about is retold once."""

    def __init__(self, session: Session, rulebooks: Rulebooks) -> None:
        self._session, self._rulebooks = session, rulebooks
        self._known: dict[str, _Correspondence] = {}

    def places_of(self, process: str) -> list[Place]:
        return self._of(process).places

    def sent_by(self, place: Place) -> list[Message]:
        return self._of(place.process).sent.get(place, [])

    def sender_of(self, place: Place) -> Place | None:
        """The decision whose message this one decided, or which made this step due."""
        if prompter := self._of(place.process).prompted.get(place):
            return prompter
        if envelope := self._of(place.process).received.get(place):
            return self._of(envelope.by.name).senders.get((place.process, envelope.ref))
        return None

    def decider_of(self, message: Message) -> Place | None:
        return trail.place_of_command(self._session, message.to, message.envelope)

    def starts_child(self, sender: Place, decider: Place) -> bool:
        """A member's own process, or one that serves others like the sender, is no child of its first caller."""
        child = ProcessId.parse(decider.process)
        return (
            decider.entry == 1
            and StoredRegisters(self._session).find(Member, child.market, child.name) is None
            and not trail.hears_from_peers(self._session, decider.process, ProcessId.parse(sender.process))
        )

    def _of(self, process: str) -> _Correspondence:
        if process not in self._known:
            known = self._known[process] = _Correspondence([], {}, {}, {}, {})
            last_at, untold = None, {}
            for told in retold(self._session, self._rulebooks, process):
                if isinstance(told.entry.cause, Deadline) and told.entry.answer.at == last_at:
                    known.prompted[told.place] = known.places[-1]
                last_at = told.entry.answer.at
                known.places.append(told.place)
                # A worker also sends as a process, under a name that is no process's id.
                if isinstance(cause := told.entry.cause, Envelope) and cause.by.name.count("/") >= 2:
                    known.received[told.place] = cause
                for message in told.messages:
                    known.note_sent(told.place, message)
                if told.decision is None:
                    untold[str(told.place.entry)] = told.place
            # What a decision that is not recomputed sent shows only in its receivers' journals.
            for message in trail.decided_messages_of(self._session, process) if untold else ():
                if place := untold.get(message.envelope.ref.partition(".")[0]):
                    known.note_sent(place, message)
        return self._known[process]
