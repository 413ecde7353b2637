"""A machine is the logic of one kind of process: commands and deadlines in, records and answers out."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from decimal import localcontext
from functools import cache
from typing import ClassVar

from pydantic import BaseModel, ValidationError

from engine.decision import Decision, Refused, refuse
from engine.notices import inform
from engine.rounding import EXACT
from engine.rules.citations import citing
from engine.rules.edition import Edition
from engine.rules.sections import Section
from schemas.commands import Actor, Answer, Command, Envelope
from schemas.discovery import subclasses_in
from schemas.members.admission import MemberChanged
from schemas.messaging.notices import STAFF, Notice
from schemas.process import KEEP_DEADLINE, Deadline, ProcessId
from schemas.records import Registers

CLOCK = Actor(name="clock", role="process")
"""Who acts when a deadline falls."""


class Machine(ABC):
    """All of a machine's state is in the records that it keeps; its memory is only a copy.

    A command changes that memory only once nothing can refuse it any more.
    """

    kind: ClassVar[str]
    """Also the name of the workflow that carries it."""
    commands: ClassVar[tuple[type[Command], ...]]
    needs: ClassVar[tuple[type[Section], ...]] = ()
    """A market runs this machine if its rules have these sections."""
    follows_members_as: ClassVar[str | None] = None
    """The name of the market's one process of this kind, if it is to be sent `MemberChanged`."""
    deadline_steps: ClassVar[Mapping[str, str]] = {}
    """If it sets its own deadlines, as a book does: the name of the activity that keeps each."""

    def __init__(self, process: ProcessId) -> None:
        self.process = process

    @classmethod
    def runs_under(cls, rules: Edition) -> bool:
        return all(section in rules for section in cls.needs)

    @classmethod
    def step_names(cls) -> Iterable[str]:
        return cls.deadline_steps.values()

    def restore(self, registers: Registers) -> None:  # noqa: B027 - some machines remember nothing
        """Load the memory of a process that has a past, from records that only it writes."""

    @abstractmethod
    def decide(self, command: Command, decision: Decision) -> BaseModel | None:
        """Carry out a command and return what its sender is told, or raise `Refused`."""

    @property
    def deadline(self) -> Deadline | None:
        """The next thing that happens by itself. While there is none, no workflow needs to run."""
        return None

    @property
    def timetable(self) -> list[Deadline]:
        """The moments that are fixed so far, in no order."""
        return [deadline] if (deadline := self.deadline) else []

    @property
    def next_step(self) -> str | None:
        """The name of the activity that keeps the deadline."""
        return self.deadline_steps.get(deadline.name, KEEP_DEADLINE) if (deadline := self.deadline) else None

    @property
    def step_follows_at_once(self) -> bool:
        """Whether the next step waits for no time, but only for its workflow to take it."""
        return False

    def expire(self, deadline: Deadline, decision: Decision) -> BaseModel | None:
        """Do what falls due, after which `self.deadline` must be another."""
        raise NotImplementedError(f"{self.kind} sets no deadlines")

    @property
    def status(self) -> str:
        return "idle"

    @property
    def pinned(self) -> bool:
        """Whether the process keeps the edition of its last decision, rather than the one in force."""
        return False

    @property
    def labels(self) -> dict[str, str]:
        """Search attributes besides the market and the status."""
        return {}

    def other_parties(self, registers: Registers) -> list[str]:
        """Members whom it concerns, although its own records do not name them. It serves searches, and no decision."""
        return []


@cache
def machines() -> dict[str, type[Machine]]:
    return {kind.kind: kind for kind in subclasses_in("engine", Machine, having="kind")}


def tell_followers(decision: Decision, member: str) -> None:
    for kind in machines().values():
        if kind.follows_members_as and kind.runs_under(decision.rules):
            follower = ProcessId(market=decision.market, kind=kind.kind, name=kind.follows_members_as)
            decision.send(follower, MemberChanged(ref=decision.next_ref(), member=member))


def answer(machine: Machine, cause: Envelope | Deadline, decision: Decision, *, led: bool = False) -> Answer:
    """Make one decision. Trading and recomputation both come through here.

    If a workflow has `led` it, a step that follows at once is a decision of its own. Otherwise it is part of this
    one, which is how the journals of 0.1.0 have it.
    """
    breaches, result = [], None
    with localcontext(EXACT), citing(decision.rules, cause.do if isinstance(cause, Envelope) else None):
        if isinstance(cause, Deadline):
            result = machine.expire(cause, decision)
            assert machine.deadline != cause, f"{machine.process}: '{cause.name}' is still due"
        else:
            try:
                result = machine.decide(_opened(machine, cause, decision.rules), decision)
            except Refused as refusal:
                breaches = refusal.breaches
                decision.records.clear()
                decision.messages.clear()
                for record in refusal.evidence:
                    decision.keep(record)
                if cause.by.role == "process" and not any(isinstance(each, Notice) for each in refusal.evidence):
                    text = f"{machine.process} refused '{cause.do}' from {cause.by.name}. {breaches[0].message}"
                    inform(decision, [STAFF], "message-refused", text)
        if not led and machine.step_follows_at_once and (following := machine.deadline):
            machine.expire(following, decision)
    return Answer(
        ref=cause.name if isinstance(cause, Deadline) else cause.ref,
        outcome="refused" if breaches else "accepted",
        at=decision.now,
        entry=decision.entry,
        edition=decision.rules.hash,
        breaches=breaches,
        result=result.model_dump(mode="json") if result else {},
    )


def _opened(machine: Machine, envelope: Envelope, rules: Edition) -> Command:
    kind = next((kind for kind in machine.commands if kind.do == envelope.do), None)
    if kind is None or not machine.runs_under(rules):
        refuse("known-command", f"This market has no '{envelope.do}' for a process of the kind '{machine.kind}'.")
    if envelope.by.role not in kind.roles:
        refuse("role", f"'{envelope.do}' takes the role {' or '.join(kind.roles)}.")
    try:
        return kind.model_validate({"ref": envelope.ref, **envelope.fields})
    except ValidationError as error:
        refuse(
            "format",
            "; ".join(f"{'.'.join(map(str, each['loc']))}: {each['msg']}" for each in error.errors()),
        )
