"""What can be wrong with sequences whose every key, taken alone, is right."""

from collections.abc import Collection, Iterator
from datetime import timedelta
from graphlib import CycleError, TopologicalSorter

from engine.rules.documents import suggest
from engine.rules.validation import Advice, Path
from engine.surveillance.joins import steps_named, taken_apart
from engine.surveillance.sequences import STEP_NAMES, OrderSequence, SequenceStep
from schemas.oversight.sequences import EventKind

LONGEST_WINDOW_OVER_EVENTS = timedelta(days=7)
"""Every scan reads that much again."""

_Mistakes = Iterator[tuple[Path, Advice]]


def mistakes_in(sequences: list[OrderSequence], kinds: Collection[EventKind]) -> _Mistakes:
    """`kinds` are the events that the market has. Paths start within the list."""
    ids = [each.id for each in sequences]
    feeding = {source for each in sequences for source in each.sources}
    for index, sequence in enumerate(sequences):
        for path, advice in _in_sequence(sequence, feeds=sequence.id in feeding):
            yield (index, *path), advice
        for name, step in sequence.steps.items():
            for path, advice in _in_step(name, step, ids, kinds):
                yield (index, name, *path), advice
    try:
        TopologicalSorter({each.id: list(filter(None, each.sources)) for each in sequences}).prepare()
    except CycleError as error:
        circle = error.args[1]
        problem = f"sequences feed each other in a circle: {', then '.join(circle)}"
        yield (ids.index(circle[0]),), Advice(problem, "Let one of them take order events instead.")


def _in_sequence(sequence: OrderSequence, *, feeds: bool) -> _Mistakes:
    for name, expected in zip(sequence.steps, STEP_NAMES, strict=False):
        if name != expected:
            yield (name,), Advice(f"there is a '{name}' step and no '{expected}'", f"Call it '{expected}'.")
    if None in sequence.sources and sequence.within > LONGEST_WINDOW_OVER_EVENTS:
        problem = f"a sequence of order events may span {LONGEST_WINDOW_OVER_EVENTS.days} days at most"
        yield ("within",), Advice(problem, "Shorten it, and let a longer sequence take its sightings.")
    if sequence.message is None and not feeds:
        yield (), Advice(f"'{sequence.id}' raises no alert and feeds no other sequence", "Give it a message.")
    shown = sequence.message.expressions if sequence.message else []
    for name in sorted({name for each in shown for name in steps_named(each.tree)} - sequence.steps.keys()):
        yield ("message",), Advice(f"the sequence has no '{name}' step", f"Choose from: {', '.join(sequence.steps)}.")


def _in_step(name: str, step: SequenceStep, ids: list[str], kinds: Collection[EventKind]) -> _Mistakes:
    if (step.event is None) == (step.sighting is None):
        yield (), Advice(f"'{name}' takes either an event or a sighting", "Give one of 'event' and 'sighting'.")
    elif step.sighting and step.sighting not in ids:
        yield ("sighting",), Advice(f"there is no sequence '{step.sighting}'", suggest(step.sighting, ids))
    elif step.event and step.event not in kinds:
        advice = f"Choose from: {', '.join(sorted(kinds))}." if kinds else "Remove the sequence."
        yield ("event",), Advice(f"this market has no '{step.event}' events that surveillance can read", advice)
    try:
        taken_apart(name, step)
    except Advice as mistake:
        yield ("when",), mistake
