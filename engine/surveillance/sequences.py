"""Sequences as rule files write them: order events that follow one another within a time."""

from dataclasses import dataclass
from datetime import timedelta
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field

from engine.rules.expressions import Condition, Template
from engine.rules.sections import Cited
from engine.rules.syntax import parse
from engine.rules.validation import Advice
from schemas.oversight.sequences import EventKind, OrderEvent
from schemas.values import Model, Ref

STEP_NAMES = ("first", "second", "third", "fourth", "fifth")
LONGEST_WINDOW = timedelta(days=1830)
Shared = Literal["member", "client", "product", "book", "order", "side"]


@dataclass(slots=True)
class SequenceFacts:
    """The events of a sequence. A sighting of another sequence has the facts of its last event."""

    first: Annotated[OrderEvent, "What the first step took."]
    second: Annotated[OrderEvent, "What the second step took."]
    third: Annotated[OrderEvent, "What the third step took."]
    fourth: Annotated[OrderEvent, "What the fourth step took."]
    fifth: Annotated[OrderEvent, "What the fifth step took."]

    @classmethod
    def of(cls, *events: OrderEvent) -> Self:
        """The last event also fills the places after it."""
        return cls(*events, *[events[-1]] * (len(STEP_NAMES) - len(events)))


def _duration(written: object) -> timedelta:
    length = parse(written).value if isinstance(written, str) else None
    if not isinstance(length, timedelta) or not timedelta() < length <= LONGEST_WINDOW:
        advice = f"Write one such as 30 seconds, 2 minutes or 5 days, of at most {LONGEST_WINDOW.days} days."
        raise Advice("this is not a length of time", advice)
    return length


class SequenceStep(Model):
    event: EventKind | None = None
    """The kind of order event that this step takes."""
    sighting: Ref | None = None
    """Or else the id of the sequence whose sightings it takes."""
    when: Condition[SequenceFacts] | None = None
    """What must be true of it, alone or beside earlier steps."""


class OrderSequence(Cited):
    id: Ref
    """A short name. A later edition replaces or removes the sequence by it."""
    same: list[Shared] = Field(min_length=1)
    """What all its events have in common."""
    within: Annotated[timedelta, BeforeValidator(_duration)]
    """The longest time from its first event to its last."""
    first: SequenceStep
    """How it begins."""
    second: SequenceStep
    """What comes after that. Other events may come between."""
    third: SequenceStep | None = None
    """What comes after the second step."""
    fourth: SequenceStep | None = None
    """What comes after the third."""
    fifth: SequenceStep | None = None
    """What comes after the fourth."""
    message: Template[SequenceFacts] | None = None
    """What staff are told. Without it the sequence raises no alert, and only feeds others."""

    @property
    def steps(self) -> dict[str, SequenceStep]:
        return {name: step for name in STEP_NAMES if (step := getattr(self, name))}

    @property
    def sources(self) -> list[str | None]:
        """For each step, the sequence that feeds it, or None if it takes order events."""
        return [step.sighting for step in self.steps.values()]

    def shared_by(self, event: OrderEvent) -> tuple[object, ...]:
        return tuple([getattr(event, name) for name in self.same])

    def is_shown_by(self, events: list[OrderEvent]) -> bool:
        """Checks one match that durable-rules reports. It searches for none."""
        if len(events) != len(self.steps):
            return False
        facts, places = SequenceFacts.of(*events), [event.place() for event in events]
        return (
            places == sorted(set(places))
            and events[-1].at - events[0].at <= self.within
            and len(set(map(self.shared_by, events))) == 1
            and all(
                step.event in (None, event.kind) and (step.when is None or step.when.holds(facts))
                for step, event in zip(self.steps.values(), events, strict=True)
            )
        )
