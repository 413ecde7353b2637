"""A venue in memory: the real machines, with a queue in the place of Temporal and no database."""

import hashlib
import heapq
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from decimal import localcontext
from itertools import count

from engine.decision import Decision, system_breach
from engine.machine import CLOCK, Machine, answer
from engine.rounding import EXACT
from engine.rules.edition import Edition
from engine.surveillance.order_events import AcceptedInMemory, Past
from scenarios.runner import in_zone
from scenarios.stage import Stage, Stalled
from schemas.commands import Actor, Answer, Envelope
from schemas.messaging.dispatches import MAILBOX, DispatchQueue, Transmitted
from schemas.oversight.sequences import OrderScan
from schemas.process import Deadline, Message, ProcessId
from simulator.decided import Decided
from simulator.registers import MemoryRegisters
from venue.scanning.reports import reports_of, search_for
from workflows.catalogue import machine_for

MOST_DECISIONS_AT_ONE_MOMENT = 20_000
LONGEST_DELAY_SECONDS = 3
_CONFLICT = system_breach("new-ref", "You have used this ref for a different command. Choose a new one.")
_FAILURE = system_breach("fault", "Tradehall could not decide this command, and applied none of it.")
_COURIER = Actor(name="courier", role="process")


@dataclass
class _Process:
    id: ProcessId
    machine: Machine
    entries: int = 0
    rules: Edition | None = None
    deadline: Deadline | None = None
    answered: dict[tuple[str, str], tuple[Envelope, Answer]] = field(default_factory=dict)
    last_arrival: dict[ProcessId, datetime] = field(default_factory=dict)
    """When its latest message reaches each receiver. A later one may not overtake that."""


def _drawn(below: int, *occasion: object) -> int:
    """Chance goes by the seed and the occasion alone, so leaving out one step changes no other step's luck."""
    return int.from_bytes(hashlib.sha256(repr(occasion).encode()).digest()) % below


class _World(MemoryRegisters):
    occasion: tuple[int | None, str, float] | None = None
    """The seed, and the process and time of the decision in the making."""

    def draw(self, name: str, below: int) -> int:
        return _drawn(below, self.occasion, name)

    def clock_offset_microseconds(self) -> int:
        return 0


class MemoryStage(Stage):
    """With a `seed`, some messages arrive late and some machines are lost. If it is `forgetful`, all machines are."""

    def __init__(self, editions: list[Edition], start: datetime, seed: int | None, *, forgetful: bool = False) -> None:
        """`start` is local time."""
        self._published = [(_midnight(each, each.applies_from), each) for each in editions]
        now = in_zone(start, editions[0])
        self._published[0] = (min(self._published[0][0], _midnight(editions[0], start.date())), editions[0])
        super().__init__(self.in_force(now), now)
        self.kept = _World()
        self.watchers: list[Callable[[Decided], None]] = []
        self._seed, self._forgetful = seed, forgetful
        self._processes: dict[str, _Process] = {}
        self._agenda: list[tuple[datetime, int, ProcessId, Envelope | None]] = []
        """A heap of messages, and of alarms that may since have been moved."""
        self._order = count()
        self._accepted = AcceptedInMemory()
        self._decided_at_this_moment = 0

    def registers(self) -> AbstractContextManager[MemoryRegisters]:
        return nullcontext(self.kept)

    def in_force(self, at: datetime) -> Edition:
        return next((each for since, each in reversed(self._published) if since <= at), self._published[0][1])

    def publish(self, edition: Edition) -> None:
        self._published.append((_midnight(edition, edition.applies_from), edition))
        self._published.sort(key=lambda each: each[0])

    def deadline_of(self, process: ProcessId) -> Deadline | None:
        return self._process(process).deadline

    def deadlines(self) -> Iterator[datetime]:
        return (each.deadline.at for each in self._processes.values() if each.deadline)

    @property
    def is_at_rest(self) -> bool:
        """Whether no message is on its way."""
        return not any(envelope for *_, envelope in self._agenda)

    async def _submit(self, process: ProcessId, envelopes: list[Envelope]) -> list[Answer]:
        return self._turn(self._process(process), envelopes)

    async def _move_clock(self, to: datetime) -> None:
        while self._agenda and self._agenda[0][0] <= to:
            at, _, process, envelope = heapq.heappop(self._agenda)
            if at > self.now:
                self.now, self._decided_at_this_moment = at, 0
            self._turn(self._process(process), [envelope] if envelope else [])
        if to > self.now:
            self._decided_at_this_moment = 0

    async def _quiet(self) -> None:
        await self._move_clock(self.now)

    def _process(self, process: ProcessId) -> _Process:
        if (known := self._processes.get(name := str(process))) is None:
            if process.market != self.market:
                raise Stalled(f"{process} cannot take its turn: a stage has the rules of one market.")
            known = self._processes[name] = _Process(process, machine_for(process))
        return known

    def _turn(self, process: _Process, envelopes: list[Envelope]) -> list[Answer]:
        """As `activities.turns` takes one."""
        alarm, answers = process.deadline, []
        if self._forgetful or self._by_chance(40, "loss", process.id.kind):
            self._restore(process)
        for envelope in envelopes:
            self._let_deadlines_fall(process)
            answers.append(self._answer_to(process, envelope))
        self._let_deadlines_fall(process)
        if process.deadline and process.deadline != alarm:
            heapq.heappush(self._agenda, (process.deadline.at, next(self._order), process.id, None))
        return answers

    def _restore(self, process: _Process) -> None:
        process.machine = machine_for(process.id)
        if process.entries:
            with localcontext(EXACT):
                process.machine.restore(self.kept)

    def _let_deadlines_fall(self, process: _Process) -> None:
        while process.deadline and process.deadline.at <= self.now:
            if error := self._decide(process, process.deadline, CLOCK, process.deadline.at).error:
                raise Stalled(f"{process.id} cannot take its turn: {error!r}") from error

    def _answer_to(self, process: _Process, envelope: Envelope) -> Answer:
        if (name := (envelope.by.sender, envelope.ref)) not in process.answered:
            process.answered[name] = envelope, self._decide(process, envelope, envelope.by, self.now).answer
        first, given = process.answered[name]
        if (first.do, first.fields) == (envelope.do, envelope.fields):
            return given
        return given.model_copy(update={"outcome": "conflict", "breaches": [_CONFLICT], "result": {}})

    def _decide(self, process: _Process, cause: Envelope | Deadline, by: Actor, at: datetime) -> Decided:
        self._decided_at_this_moment += 1
        if self._decided_at_this_moment > MOST_DECISIONS_AT_ONE_MOMENT:
            raise Stalled(f"{process.id} goes round in circles at {self.local(self.now)}.")
        if process.rules is None or not process.machine.pinned:
            process.rules = self.in_force(at)
        self.kept.occasion = self._seed, str(process.id), at.timestamp()
        entry, rules = process.entries + 1, process.rules
        decision = Decision(process.id, entry, now=at, stamped_at=self.now, by=by, rules=rules, outside=self.kept)
        try:
            decided = Decided(process.id, cause, by, answer(process.machine, cause, decision, led=True))
            process.deadline = process.machine.deadline
        except Exception as error:
            ref = cause.ref if isinstance(cause, Envelope) else cause.name
            failure = Answer(ref=ref, outcome="failed", at=at, entry=entry, edition=rules.hash, breaches=[_FAILURE])
            decided = Decided(process.id, cause, by, failure, error=error)
            self._restore(process)
        else:
            for record in decision.records.values():
                decided.changes.setdefault(type(record), []).append((self.kept.keep(record), record))
            for message in (*decision.messages, *_mail_outcomes(decided)):
                self._post(process, message)
            self._accepted.note(str(process.id), cause, decided.answer)
            for report in self._scan_reports(decided, rules):
                heapq.heappush(self._agenda, (self.now, next(self._order), process.id, report))
        process.entries = entry
        for watcher in self.watchers:
            watcher(decided)
        return decided

    def _scan_reports(self, decided: Decided, rules: Edition) -> Iterator[Envelope]:
        """As `activities.scans` makes them, with durable-rules in its own program."""
        for before, scan in decided.changed(OrderScan):
            if before is None or before.number != scan.number:
                yield from reports_of(scan, search_for(scan, rules, Past(self.kept, self._accepted)))

    def _post(self, sender: _Process, message: Message) -> None:
        hop = sender.id.kind, message.to.kind
        seconds = 1 + self._luck(LONGEST_DELAY_SECONDS, "delay", *hop) if self._by_chance(3, "late", *hop) else 0
        delay = timedelta(seconds=seconds)
        at = sender.last_arrival[message.to] = max(self.now + delay, sender.last_arrival.get(message.to, self.now))
        heapq.heappush(self._agenda, (at, next(self._order), message.to, message.envelope))

    def _by_chance(self, one_in: int, *occasion: str) -> bool:
        return self._seed is not None and self._luck(one_in, *occasion) == 0

    def _luck(self, below: int, *occasion: str) -> int:
        """It goes by kinds of process, because a name may count the decisions before it."""
        return _drawn(below, self._seed, self.now.timestamp(), *occasion)


def _midnight(edition: Edition, day: date) -> datetime:
    return edition.calendar.moment(day, time())


def _mail_outcomes(decided: Decided) -> Iterator[Message]:
    """As in a venue that has no mail server."""
    for _, queue in decided.changed(DispatchQueue):
        if queue.recipient.startswith(MAILBOX) and (number := queue.done + 1) <= queue.queued:
            outcome = Transmitted(ref=f"outcome-{number}", number=number, status="skipped", detail="No mail server.")
            yield Message(to=decided.process, envelope=Envelope.of(outcome, _COURIER))
