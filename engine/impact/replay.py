"""Follows a market's journal twice: as it was decided, and as a draft would have decided it.

Commands from people are taken as recorded. All that follows from them is worked out again: deadlines, balances
and the messages between processes. Whatever the two courses share keeps its recorded place, so that
unchanged rules show no difference.
"""

from collections import Counter, defaultdict, deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import datetime

from engine.decision import Decision
from engine.impact.registers import Forked, Supposed
from engine.impact.report import ChangedAnswer, Impact, alike, changed_records
from engine.journal.comparing import recorded_in
from engine.journal.recomputation import Followed, Recomputation
from engine.machine import CLOCK, Machine, answer, machines
from engine.rules.edition import Edition
from engine.rules.refusals import is_built_in
from schemas.commands import Answer, Envelope
from schemas.journal import Entry
from schemas.process import Deadline, Message, ProcessId
from schemas.records import Key, Record
from schemas.releases import FIRST_RELEASE, RELEASE

_MOST_MESSAGES_IN_A_ROW = 100_000


@dataclass
class _Twins:
    """One process in both courses."""

    actual: Recomputation
    drafted: Machine | None = None
    rules: Edition | None = None
    """Those of its last decision in the draft's course."""
    entries: int = 0
    """The number of that decision."""
    refs: set[tuple[str, str]] = field(default_factory=set)
    """Messages that it has decided in the draft's course, by sender."""
    own: set[tuple[type[Record], Key]] = field(default_factory=set)
    """The records that it wrote under earlier releases."""
    stalled: bool = False
    lost: bool = False
    """Whether it has an entry that does not recompute, and that no correction explains."""
    past_the_end: bool = False


class Replay:
    """The draft is taken to be published at `start`, so a process that is pinned by then keeps its edition."""

    def __init__(
        self,
        draft: Edition,
        start: datetime,
        end: datetime,
        new_machine: Callable[[ProcessId], Machine] = lambda process: machines()[process.kind](process),
    ) -> None:
        self._draft, self._start, self._end, self._new_machine = draft, start, end, new_machine
        self._registers = Forked()
        self._twins: dict[str, _Twins] = {}
        self._left_out: set[str] = set()
        self._moved: dict[str, datetime] = {}
        """When each process has a deadline under the draft that no recorded entry will bring about."""
        self._held: defaultdict[tuple[str, str], dict[str, Envelope | None]] = defaultdict(dict)
        """By target and sender: the ref of an actual message, and what the draft sends in its place."""
        self._unrecorded: deque[tuple[Message, datetime]] = deque()
        self._decisions = self._moved_deadlines = self._changed_messages = 0
        self._answers: list[ChangedAnswer] = []
        self._rebuilt: Counter[str] = Counter()
        self._doubts: dict[str, None] = {}
        self._led = True
        """Whether workflows took the steps at this point of the journal."""
        self._has_gaps = False
        """Whether decisions were left out. What they did to shared records shows only in what later ones read."""

    def follow(self, entry: Entry, rules: Edition) -> None:
        """Give it all of the market's entries as they were committed, each with the edition that decided it."""
        at, twins = entry.answer.at, self._of(entry.process)
        twins.past_the_end |= at >= self._end
        if twins.past_the_end or twins.lost:
            return
        self._led = entry.release != FIRST_RELEASE
        self._prepare(twins, entry, rules)
        if self._has_gaps:
            self._registers.adopt(record for record in _read_by(entry) if record.shared)
        if entry.process in self._left_out:
            return
        self._decisions += at >= self._start
        if self._decisions:
            self._let_moved_deadlines_fall(at)
            self._catch_up(twins, at, but=entry.cause)
        followed = twins.actual.follow(entry, rules)
        if (actual := followed.decision) is None or followed.answer is None:
            self._leave_out(twins, followed)
            return
        if followed.correction:
            # So that the draft is not held to answer for what the correction changed.
            entry = entry.model_copy(update={"answer": followed.answer})
            self._doubt(twins, f"entry {actual.entry} is compared in the words that {followed.correction} gives it")
        if entry.release != RELEASE:
            twins.own.update(name for name in actual.records if not name[0].shared)
        if not self._decisions:
            twins.rules, twins.entries = rules, entry.answer.entry
            self._is_new(twins, entry.cause)
            self._registers.keep(actual, actual)
            return
        cause = self._counterpart(twins, entry)
        drafted = self._decide(twins, cause, at, entry, rules) if cause else None
        self._settle(twins, at, actual, drafted)
        self._deliver()

    def impact(self, now: datetime) -> Impact:
        """Call it once, after the last entry."""
        overdue = [
            deadline.at
            for name, twins in self._twins.items()
            if name not in self._left_out and (deadline := twins.actual.machine.deadline)
        ]
        # The draft's clock runs no further than the venue's has been seen to.
        self._let_moved_deadlines_fall(min(now, self._end, *overdue))
        return Impact(
            market=self._draft.market,
            draft=self._draft.hash,
            decisions=self._decisions,
            answers=self._answers,
            records=list(changed_records(self._registers, self._draft.hash)),
            moved_deadlines=self._moved_deadlines,
            changed_messages=self._changed_messages,
            rebuilt_facts=dict(self._rebuilt),
            doubts=list(self._doubts),
        )

    def _of(self, name: str) -> _Twins:
        if name not in self._twins:
            process = ProcessId.parse(name)
            self._twins[name] = _Twins(Recomputation(process, self._new_machine))
        return self._twins[name]

    def _machine(self, twins: _Twins) -> Machine:
        if twins.drafted is None:
            twins.drafted = self._new_machine(twins.actual.process)
            if twins.rules:
                twins.drafted.restore(self._registers)
        return twins.drafted

    def _prepare(self, twins: _Twins, entry: Entry, rules: Edition) -> None:
        """Where a new release took the process over, both courses go on from the records that it found."""
        if difference := twins.actual.prepare(entry):
            self._leave_out(twins, Followed(entry, difference=difference))
        elif twins.actual.restored is not None:
            self._registers.adopt(twins.actual.restored)
            twins.drafted = None
            if entry.process in self._left_out:
                self._left_out.remove(entry.process)
                twins.rules, twins.entries = rules, entry.answer.entry - 1

    def _leave_out(self, twins: _Twins, followed: Followed) -> None:
        entry, correction = followed.entry, followed.correction
        self._left_out.add(entry.process)
        self._moved.pop(entry.process, None)
        if correction:
            self._registers.forget(twins.own)
            why = f"comes out differently under {correction} ({correction.summary.rstrip('.')})"
            why += f", so the rest of what {entry.release} decided"
        else:
            twins.lost = True
            why = "does not recompute as recorded, so the rest of it"
        self._doubt(twins, f"entry {entry.answer.entry} {why} is left out")
        if correction and any(kind.shared for kind in correction.writes):
            self._doubt(
                twins, "a difference in a balance or hold that it changed meanwhile may not be the draft's doing"
            )
        self._has_gaps = True

    def _counterpart(self, twins: _Twins, entry: Entry) -> Envelope | Deadline | None:
        """What takes the place of the entry's cause under the draft."""
        cause = entry.cause
        if isinstance(cause, Deadline):
            deadline = self._machine(twins).deadline
            return deadline if _same(deadline, cause) else None
        if cause.by.role == "process":
            return self._held[entry.process, cause.by.name].pop(cause.ref, cause)
        return cause

    def _is_new(self, twins: _Twins, cause: Envelope | Deadline) -> bool:
        """A message that repeats a ref is not decided again."""
        if isinstance(cause, Deadline) or cause.by.role != "process":
            return True
        known = (cause.by.name, cause.ref) in twins.refs
        twins.refs.add((cause.by.name, cause.ref))
        return not known

    def _decide(
        self,
        twins: _Twins,
        cause: Envelope | Deadline,
        at: datetime,
        entry: Entry | None = None,
        in_force: Edition | None = None,
    ) -> Decision | None:
        """A decision under the draft. `entry` is its actual counterpart, if it has one."""
        if twins.stalled or not self._is_new(twins, cause) or (entry and entry.answer.outcome == "failed"):
            return None
        machine, number = self._machine(twins), self._numbered(twins, entry)
        if twins.rules is None or not machine.pinned:
            twins.rules = self._draft if at >= self._start else in_force or twins.rules or self._draft
        outside = Supposed(self._registers, entry.facts if entry else {}, f"{machine.process}/{number}")
        decision = Decision(
            machine.process,
            number,
            now=at,
            stamped_at=entry.stamped_at if entry else at,
            by=cause.by if isinstance(cause, Envelope) else CLOCK,
            rules=twins.rules,
            outside=outside,
        )
        try:
            given = answer(machine, cause, decision, led=self._led)
        except Exception as error:  # As in trading: a command fails alone, and a deadline stalls its process.
            twins.drafted, twins.stalled = None, isinstance(cause, Deadline)
            what = f"stall at '{cause.name}'" if isinstance(cause, Deadline) else f"fail on '{cause.do}'"
            self._doubt(twins, f"it would {what} under the draft ({error!r})")
            return None
        self._rebuilt.update(name for question, name in outside.rebuilt.items() if question in decision.facts)
        for market in outside.markets - {self._draft.market}:
            self._doubt(twins, f"it would ask about {market} what the journal lacks, and was told that there is none")
        for name in outside.invented:
            self._doubt(twins, f"no recorded draw fits '{name}', so a stand-in was used")
        if entry and isinstance(cause, Envelope):
            self._compare(entry, cause, given)
            if number != entry.answer.entry and _is_impossible(given) and not _is_impossible(entry.answer):
                self._doubt(twins, f"'{cause.ref}' may be refused only for naming something that has another number")
        return decision

    def _numbered(self, twins: _Twins, entry: Entry | None) -> int:
        """Numbers must rise, as order books rank by them. They return to the recorded ones where they can."""
        twins.entries += 1
        if entry and entry.process not in self._moved:
            twins.entries = max(twins.entries, entry.answer.entry)
        return twins.entries

    def _compare(self, entry: Entry, cause: Envelope, given: Answer) -> None:
        was = entry.answer
        if {breach.rule for breach in was.breaches} != {breach.rule for breach in given.breaches}:
            self._answers.append(
                ChangedAnswer(
                    process=entry.process,
                    at=was.at,
                    by=cause.by.name,
                    do=cause.do,
                    ref=cause.ref,
                    was=was.outcome,
                    would_be=given.outcome,
                    was_for=was.breaches,
                    would_be_for=given.breaches,
                )
            )

    def _settle(self, twins: _Twins, at: datetime, actual: Decision | None, drafted: Decision | None) -> None:
        """Let what either course decided take effect."""
        self._registers.keep(actual, drafted)
        sent = [_by_target(each.messages if each else ()) for each in (actual, drafted)]
        for target in sent[0] | sent[1]:
            self._post(str(twins.actual.process), target, sent[0][target], sent[1][target], at)
        deadline = None if twins.stalled else self._machine(twins).deadline
        if deadline and not _same(deadline, twins.actual.machine.deadline):
            self._moved[str(twins.actual.process)] = deadline.at
        else:
            self._moved.pop(str(twins.actual.process), None)

    def _post(self, sender: str, to: ProcessId, actual: list[Envelope], drafted: list[Envelope], at: datetime) -> None:
        """Messages that pair off wait for the moment at which the actual ones arrived. Others go at once."""
        paired = [each.do for each in actual] == [each.do for each in drafted]
        same = sum(alike(was.fields, each.fields, self._draft.hash) for was, each in zip(actual, drafted, strict=False))
        changed = max(len(actual), len(drafted)) - (same if paired else 0)
        self._changed_messages += changed
        if to.market != self._draft.market:
            if changed:
                self._doubts[f"{sender}: it would send other messages to {to}, and that market is not replayed."] = None
            return
        held = self._held[str(to), sender]
        if paired:
            for was, would_be in zip(actual, drafted, strict=True):
                held.setdefault(was.ref, would_be)
            return
        if drafted:
            # Those that still wait must not be overtaken.
            in_order = [*filter(None, held.values()), *drafted]
            self._unrecorded += [(Message(to=to, envelope=envelope), at) for envelope in in_order]
            held |= dict.fromkeys(held)
        held |= {each.ref: held.get(each.ref) for each in actual}

    def _deliver(self) -> None:
        for _ in range(_MOST_MESSAGES_IN_A_ROW):
            if not self._unrecorded:
                return
            message, at = self._unrecorded.popleft()
            if str(message.to) not in self._left_out:
                twins = self._of(str(message.to))
                self._catch_up(twins, at)
                self._settle(twins, at, None, self._decide(twins, message.envelope, at))
        self._unrecorded.clear()
        self._doubts["Under the draft, processes would send each other messages without end."] = None

    def _let_moved_deadlines_fall(self, before: datetime) -> None:
        while self._moved and (at := self._moved[name := min(self._moved, key=self._moved.__getitem__)]) < before:
            self._catch_up(self._twins[name], at)
            self._deliver()

    def _catch_up(self, twins: _Twins, to: datetime, but: Envelope | Deadline | None = None) -> None:
        while not twins.stalled and (due := self._machine(twins).deadline) and due.at <= to and not _same(due, but):
            self._moved_deadlines += not self._machine(twins).step_follows_at_once
            self._settle(twins, due.at, None, self._decide(twins, due, due.at))

    def _doubt(self, twins: _Twins, text: str) -> None:
        self._doubts[f"{twins.actual.process}: {text}."] = None


def _read_by(entry: Entry) -> Iterator[Record]:
    return (record for _, record in recorded_in(entry.facts) if record)


def _is_impossible(given: Answer) -> bool:
    return any(map(is_built_in, given.breaches))


def _same(deadline: Deadline | None, other: Envelope | Deadline | None) -> bool:
    return bool(deadline and isinstance(other, Deadline) and (deadline.name, deadline.at) == (other.name, other.at))


def _by_target(messages: Sequence[Message]) -> defaultdict[ProcessId, list[Envelope]]:
    grouped = defaultdict[ProcessId, list[Envelope]](list)
    for message in messages:
        grouped[message.to].append(message.envelope)
    return grouped
