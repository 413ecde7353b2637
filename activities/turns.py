"""A turn: one batch of a process, decided and committed in one transaction."""

import logging
import secrets
import threading
from collections import Counter, OrderedDict
from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from decimal import localcontext
from time import perf_counter
from typing import Any

from sqlalchemy.exc import DataError, IntegrityError, SQLAlchemyError
from sqlmodel import Session
from temporalio import activity
from temporalio.client import Client
from temporalio.common import RawValue

from engine.decision import Decision, system_breach
from engine.journal.recompute import Noting
from engine.machine import CLOCK, Machine, answer, machines
from engine.rounding import EXACT
from engine.rules.edition import Edition
from schemas.commands import Actor, Answer, Envelope
from schemas.journal import Entry
from schemas.members.admission import Member
from schemas.process import (
    MOST_BYTES_PER_BATCH,
    MOST_NEWS,
    TAKE_TURN,
    Batch,
    Deadline,
    Event,
    Message,
    News,
    Report,
    Standing,
)
from schemas.releases import RELEASE
from store import clock, outbox
from store.journal import Journal
from store.registers import TurnRegisters
from venue import Activities, Venue
from venue.encryption import aliases_of
from venue.news import Reporter
from venue.telemetry import BATCH_COMMANDS, DECISIONS, TURN_SECONDS
from venue.threads import in_thread
from workflows.catalogue import machine_for

log = logging.getLogger(__name__)

_CONFLICT = system_breach("new-ref", "You have used this ref for a different command. Choose a new one.")
_FAILURE = system_breach("fault", "Tradehall could not decide this command, and applied none of it.")
_UNSTORABLE = (DataError, IntegrityError, OverflowError)
"""A value that no column can hold. Trying again would never end."""


def activities(venue: Venue, client: Client) -> Activities:
    turns = Turns(venue)

    async def take(batch: Batch) -> Report:
        return await in_thread(turns.take, batch, str(activity.info().workflow_run_id))

    def named(name: str) -> Callable[[Batch], Awaitable[Report]]:
        @activity.defn(name=name)
        async def turn(batch: Batch) -> Report:
            return await take(batch)

        return turn

    @activity.defn(dynamic=True)
    async def decide_commands(arguments: Sequence[RawValue]) -> Report:
        """Goes by any name, so that a command which no machine knows gets its refusal too."""
        return await take(activity.payload_converter().from_payload(arguments[0].payload, Batch))

    steps = {step for machine in machines().values() for step in machine.step_names()}
    return [decide_commands, *map(named, sorted({TAKE_TURN, *steps}))]


class _CommandFault(Exception):
    def __init__(self, position: int) -> None:
        self.position = position


@dataclass
class _Caution:
    """What earlier attempts at a turn have shown."""

    faulty: set[int] = field(default_factory=set)
    """The positions of the commands that cannot be decided."""
    writes_each: bool = False
    """Whether to write after every decision, to see whose record cannot be stored."""


@dataclass
class _Warm:
    """What a worker remembers of a process after a turn."""

    turn: int
    machine: Machine
    parties: set[str]


class Turns:
    """Keeps machines in memory between turns. One is trusted only for the turn after its own last."""

    def __init__(self, venue: Venue) -> None:
        self._venue = venue
        self._warm: OrderedDict[str, _Warm] = OrderedDict()
        self._lock = threading.Lock()

    def take(self, batch: Batch, run_id: str) -> Report:
        caution = _Caution()
        while True:
            try:
                return self._attempt(batch, run_id, caution)
            except _UNSTORABLE:
                if caution.writes_each:
                    raise
                caution.writes_each = True
            except _CommandFault as fault:
                # The machine may be half changed, so the turn starts over without that command.
                log.exception("%s could not decide command %d of its batch", batch.process, fault.position + 1)
                caution.faulty.add(fault.position)

    def _attempt(self, batch: Batch, run_id: str, caution: _Caution) -> Report:
        name, began = str(batch.process), perf_counter()
        with self._venue.database.writing() as session:
            journal = Journal(session, batch, run_id)
            if stored := journal.report():
                return _fit_for_history(stored)
            with self._lock:
                warm = self._warm.pop(name, None)
            warm = warm if warm and warm.turn == journal.turn - 1 else None
            turn = _Turn(self._venue, session, journal, batch, warm, caution)
            report = turn.take()
        with self._lock:
            if turn.restored is None:
                self._warm[name] = _Warm(journal.turn, turn.machine, turn.reporter.parties)
            while len(self._warm) > self._venue.settings.warm_processes:
                self._warm.popitem(last=False)
        TURN_SECONDS.labels(batch.process.market, batch.process.kind).observe(perf_counter() - began)
        BATCH_COMMANDS.observe(len(batch.commands))
        for outcome, count in Counter(each.outcome for each in turn.answers).items():
            DECISIONS.labels(batch.process.market, batch.process.kind, outcome).inc(count)
        return report


class _World(TurnRegisters):
    def draw(self, name: str, below: int) -> int:
        return secrets.randbelow(below)

    def clock_offset_microseconds(self) -> int:
        return clock.offset(self.session) // timedelta(microseconds=1)


class _Turn:
    def __init__(
        self, venue: Venue, session: Session, journal: Journal, batch: Batch, warm: _Warm | None, caution: _Caution
    ) -> None:
        self.rulebooks, self.session, self.journal, self.batch = venue.rulebooks, session, journal, batch
        self.settings, self.caution = venue.settings, caution
        self.world = _World(session)
        self.machine = warm.machine if warm else machine_for(batch.process)
        self.reporter = Reporter(warm.parties if warm else set())
        self.restored: dict[str, Any] | None = None
        """What the machine was restored from, until this release's first entry for the process has kept it."""
        if journal.head and not warm:
            with localcontext(EXACT):
                self.machine.restore(registers := Noting(self.world))
            self.reporter.meet(registers.records())
            self.restored = registers.facts if journal.release != RELEASE else None
        self.offset = clock.offset(session)
        self.at = batch.as_of or batch.stamped_at + self.offset
        self.rules: Edition | None = None
        if journal.head:
            self.at = max(self.at, journal.head.last_at)
            self.rules = self.rulebooks.edition(session, journal.head.edition)
        self.name = str(batch.process)
        self.answers: list[Answer] = []
        self.events: list[Event] = []
        self.messages: list[Message] = []
        self._in_force: dict[datetime, Edition] = {}

    def take(self) -> Report:
        batch = self.batch
        self.journal.look_up_refs(batch.commands)
        if len(senders := {envelope.by.name for envelope in batch.commands if envelope.by.role == "trading"}) > 1:
            self.world.foresee(Member, batch.process.market, senders)
        for position, envelope in enumerate(batch.commands):
            # No command overtakes a step, not even one that the command before it has made due.
            self.let_deadlines_fall()
            self.answers.append(given := self.answer_to(envelope, position))
            self.reporter.note_answer(envelope, given)
        if batch.step or not batch.led:
            self.let_deadlines_fall(only=batch.step)
        report = Report(
            turn=self.journal.turn,
            answers=self.answers,
            events=self.events,
            messages=len(self.messages),
            standing=self.standing(),
            news=self.news(),
            release=RELEASE,
        )
        self.world.flush()
        outbox.remove(self.session, batch.process, batch.commands)
        outbox.add(self.session, batch.process, self.journal.turn, self.messages)
        whole = report.model_dump_json()
        self.journal.end_turn(whole, report.standing, self.at, (self.rules or self.rules_at(self.at)).hash)
        return report if len(whole.encode()) <= MOST_BYTES_PER_BATCH else _fit_for_history(report)

    def let_deadlines_fall(self, only: str | None = None) -> None:
        """A step that the workflow asks for and that is not due is not taken. The report tells it what is."""
        while (deadline := self.machine.deadline) and deadline.at <= self.at:
            if only not in (None, step := self.machine.next_step):
                return
            decision = self.decision(CLOCK, deadline.at)
            result = self.record(deadline, decision, answer(self.machine, deadline, decision, led=True))
            self.reporter.note_step(str(step), result, self.machine.status)
            self.events.append(Event(name=deadline.name, at=deadline.at, entry=result.entry, result=result.result))

    def answer_to(self, envelope: Envelope, position: int) -> Answer:
        if earlier := self.journal.earlier(envelope):
            assert isinstance(earlier.cause, Envelope)
            if (earlier.cause.do, earlier.cause.fields) == (envelope.do, envelope.fields):
                return earlier.answer
            return earlier.answer.model_copy(update={"outcome": "conflict", "breaches": [_CONFLICT], "result": {}})
        decision = self.decision(envelope.by, self.at)
        if position in self.caution.faulty:
            failure = Answer(
                ref=envelope.ref,
                outcome="failed",
                at=self.at,
                entry=decision.entry,
                edition=decision.rules.hash,
                breaches=[_FAILURE],
            )
            return self.record(envelope, decision, failure)
        try:
            given = answer(self.machine, envelope, decision, led=True)
            # A command after which the deadline cannot be computed would stop every later turn.
            _ = self.machine.deadline
            return self.record(envelope, decision, given)
        except Exception as error:
            its_own = (
                self.caution.writes_each if isinstance(error, _UNSTORABLE) else not isinstance(error, SQLAlchemyError)
            )
            if its_own:
                raise _CommandFault(position) from error
            raise

    def decision(self, by: Actor, now: datetime) -> Decision:
        if self.rules is None or not self.machine.pinned:
            self.rules = self.rules_at(now)
        entry = self.journal.entries + 1
        return Decision(
            self.batch.process,
            entry,
            now=now,
            stamped_at=self.at,
            by=by,
            rules=self.rules,
            outside=self.world,
        )

    def rules_at(self, moment: datetime) -> Edition:
        if moment not in self._in_force:
            self._in_force[moment] = self.rulebooks.in_force(self.session, self.batch.process.market, moment)
        return self._in_force[moment]

    def record(self, cause: Envelope | Deadline, decision: Decision, given: Answer) -> Answer:
        self.world.keep(decision.records.items())
        if self.caution.writes_each:
            self.world.flush()
        self.messages += decision.messages
        self.journal.append(
            Entry(
                process=self.name,
                turn=self.journal.turn,
                cause=cause,
                stamped_at=self.at,
                facts=decision.facts,
                answer=given,
                release=RELEASE,
                restored=self.restored,
            )
        )
        self.restored = None
        self.reporter.meet(decision.records.values())
        return given

    def standing(self) -> Standing:
        machine, deadline = self.machine, self.machine.deadline
        return Standing(
            status=machine.status,
            deadline=deadline and self.with_local_time(deadline),
            alarm_at=deadline.at - self.offset if deadline else None,
            labels=machine.labels,
            step=machine.next_step,
            timetable=[self.with_local_time(each) for each in machine.timetable] if deadline else [],
            now=self.at,
        )

    def with_local_time(self, deadline: Deadline) -> Deadline:
        return deadline.model_copy(update={"summary": f"{deadline.summary} at {self.local(deadline.at)}"})

    def local(self, moment: datetime) -> str:
        return f"{(self.rules or self.rules_at(self.at)).calendar.local(moment):%Y-%m-%d %H:%M:%S %Z}"

    def news(self) -> News:
        started = outbox.not_yet_started(self.session, (message.to for message in self.messages))
        starter = None
        if self.batch.introduces:
            starter = self.journal.started_by()
            self.reporter.meet((), self.machine.other_parties(self.world))
        news = self.reporter.news(self.local, all_parties=self.batch.introduces)
        parties = [aliases_of(member, self.settings)[0] for member in news.parties]
        return news.model_copy(update={"started": started[-MOST_NEWS:], "started_by": starter, "parties": parties})


def _fit_for_history(report: Report) -> Report:
    """Temporal refuses a large result, which would stall the workflow. The database has it whole."""
    if len(report.model_dump_json().encode()) > MOST_BYTES_PER_BATCH:
        report = report.model_copy(update={"answers": None})
        if len(report.model_dump_json().encode()) > MOST_BYTES_PER_BATCH:
            brief = [event.model_copy(update={"result": {}}) for event in report.events[-1000:]]
            report = report.model_copy(update={"events": brief})
    return report
