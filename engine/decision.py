"""One decision in the making: what it may know, and what it does if it stands."""

from collections.abc import Callable, Collection, Iterable, Mapping
from datetime import date, datetime, timedelta
from typing import Any, NoReturn, Protocol, cast

from engine.rules.checks import Checks
from engine.rules.citations import clause_for
from engine.rules.edition import Edition
from engine.rules.expressions import F
from engine.rules.refusals import Refusal
from schemas.commands import Actor, Breach, Command, Envelope
from schemas.members.admission import Member
from schemas.process import Message, ProcessId
from schemas.records import Key, R, Record, Registers, T, matches


class Outside(Registers, Protocol):
    """The world beyond a process: the database when trading, the journal when recomputing."""

    def draw(self, name: str, below: int) -> int: ...

    def clock_offset_microseconds(self) -> int: ...


class NotRecorded(LookupError):
    """The decision asks about something that it did not ask when it was first made."""


class Refused(Exception):
    """Ends a decision. Nothing that it kept or sent stands, except the `evidence`."""

    def __init__(self, breaches: list[Breach], evidence: Iterable[Record] = ()) -> None:
        super().__init__(breaches)
        self.breaches = breaches
        self.evidence = evidence


def system_breach(rule: Refusal, message: str) -> Breach:
    return Breach(rule=rule, clause=clause_for(rule), message=message)


def refuse(rule: Refusal, message: str) -> NoReturn:
    """Refuse what no rule file could make possible, such as a bid in an auction that never was.

    The clause is `system`, unless the edition's `citations` give one.
    """
    raise Refused([system_breach(rule, message)])


def asking_for(kind: type[Record], key: Key) -> str:
    """The question under which the journal keeps a record that was looked up."""
    return f"{kind.register_name}:{'/'.join(map(str, key))}"


def asking_where(kind: type[Record], where: Mapping[str, Any]) -> str:
    """The question under which the journal keeps a selection."""
    return f"{kind.register_name}?{'&'.join(f'{name}={where[name]}' for name in sorted(where))}"


class Decision:
    """A machine reads the outside world only through this, so the journal can keep all that it read."""

    def __init__(
        self,
        process: ProcessId,
        entry: int,
        *,
        now: datetime,
        stamped_at: datetime,
        by: Actor,
        rules: Edition,
        outside: Outside,
    ) -> None:
        self.process = process
        self.market = process.market
        self.entry = entry
        self.now = now
        """A command's time, or the time at which a deadline was due."""
        self.stamped_at = stamped_at
        """When the turn was stamped: later than `now` if a deadline is served late."""
        self.by = by
        self.rules = rules
        self.facts: dict[str, Any] = {}
        self.records: dict[tuple[type[Record], Key], Record] = {}
        self.messages: list[Message] = []
        self._outside = outside
        self._lines = 0

    @property
    def today(self) -> date:
        return self.rules.calendar.day_of(self.now)

    def find(self, kind: type[R], *key: Any) -> R | None:
        if (kept := self.records.get((kind, key))) is not None:
            return cast(R, kept)
        found = self.facts[asking_for(kind, key)] = self._outside.find(kind, *key)
        return found

    def select(self, kind: type[R], /, **where: Any) -> list[R]:
        # Asked once, since the journal keeps one answer and another process may commit meanwhile.
        if (question := asking_where(kind, where)) not in self.facts:
            self.facts[question] = self._outside.select(kind, **where)
        current: dict[Key, R] = {record.key(): record for record in self.facts[question]}
        current |= {key: cast(R, record) for (of, key), record in self.records.items() if of is kind}
        return [current[key] for key in sorted(current) if matches(current[key], where)]

    def if_any(self, look: Callable[[], list[T]]) -> list[T]:
        """Look for what is seldom there, such as an objection to a party. `look` only reads.

        The journal keeps its readings only if it finds something. So it costs an order's entry nothing, and an entry
        from before the question was asked is still decided as it was.
        """
        known = len(self.facts)
        try:
            found = look()
        except NotRecorded:
            found = []
        while not found and len(self.facts) > known:
            self.facts.popitem()
        return found

    def member(self, code: str | None = None) -> Member | None:
        """A member of this market; by default the one who sent the command."""
        return self.find(Member, self.market, code or self.by.name)

    def draw(self, name: str, below: int) -> int:
        """A random whole number from 0 up to `below`. Each name is drawn once in a decision."""
        question = f"draw:{name}"
        if question not in self.facts:
            self.facts[question] = self._outside.draw(question, below)
        return int(self.facts[question])

    def clock_offset(self) -> timedelta:
        """How far exchange time is ahead of real time. Only scenarios and the demo move it."""
        microseconds = self.facts["clock_offset"] = self._outside.clock_offset_microseconds()
        return timedelta(microseconds=microseconds)

    def broken(self, checks: Checks[F], facts: F, unseen: Collection[str] = ()) -> list[Breach]:
        """`unseen` are the facts that the breaches' reader may not know, and whose values they leave out."""
        return checks.broken(facts, self.rules.zone, unseen)

    def enforce(self, checks: Checks[F], facts: F, unseen: Collection[str] = ()) -> None:
        if breaches := self.broken(checks, facts, unseen):
            raise Refused(breaches)

    def explain(self, reasons: Iterable[tuple[Record, Breach]]) -> None:
        """Why records came out as they did. Only a story asks, so pass a generator."""

    def keep(self, record: R) -> R:
        self.records[type(record), record.key()] = record.compacted()
        return record

    def next_line(self) -> int:
        """Numbers the records of one decision, from 1."""
        self._lines += 1
        return self._lines

    def next_ref(self) -> str:
        """A ref for a message, which no other message of this process has."""
        return f"{self.entry}.{self.next_line()}"

    def send(self, to: ProcessId, command: Command) -> None:
        """Have another process decide `command`, once, after this turn commits. No answer comes back."""
        sender = Actor(name=str(self.process), role="process")
        self.messages.append(Message(to=to, envelope=Envelope.of(command, sender)))
