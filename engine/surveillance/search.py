"""Puts sequences and events into whole numbers, which durable-rules compares without fault, and reads its answer.

Python computes each side of each join for one event at a time. It then gives the library that value's rank among
all the values of the join, which keeps every comparison exact. It never looks at two events together.
"""

from collections import defaultdict
from collections.abc import Iterator
from decimal import localcontext
from typing import Any, NamedTuple, TypedDict

from engine.rounding import EXACT
from engine.surveillance.joins import Join, Reader, taken_apart
from engine.surveillance.sequences import OrderSequence, SequenceFacts
from schemas.oversight.sequences import Match, OrderEvent, SequenceSighting

Fact = dict[str, int]
"""One event as a candidate for one `step`. Its number is `n`, and a join `j` compares `ownJ` with `otherJ`."""
Offer = tuple[str, str | None, list[Fact]]
"""To a sequence, from another or from the orders: an event's facts for the steps that could take it."""


class Arrival(TypedDict):
    offers: list[Offer]
    if_sighted: list[Offer]
    """Each is made only if this event completes a sighting of the sequence that it is from."""


class Job(TypedDict):
    joins: dict[str, list[list[tuple[int, str, int]]]]
    """By sequence and step: each join's number, its relation, and the earlier step."""
    sources: dict[str, list[str | None]]
    """By sequence and step: the sequence that feeds it, if any."""
    streams: list[list[Arrival]]
    """No sighting has events of two streams."""


Found = list[tuple[str, list[int]]]
"""Each sighting's sequence, and the numbers of its events. One that feeds another comes before it."""

WINDOW = 0
"""The number of the join that every later step has with the first: its time is no later than the window's end."""


class Search:
    """`known` are earlier sightings. They feed other sequences, and their events are not used again."""

    def __init__(self, sequences: list[OrderSequence], events: list[OrderEvent], known: list[SequenceSighting]) -> None:
        self._sequences = {each.id: each for each in sequences}
        self._plans = {each.id: _Plan(each) for each in sequences}
        self._read = {event.id for event in events}
        self.events_read = len(events)
        self._sighted = {(each.pattern, each.last_event) for each in known}
        self._used = {
            (each.pattern, source, event.id)
            for each in known
            for source, event in zip(each.sources, each.events, strict=True)
        }
        earlier = {each.last_event: each.events[-1] for each in known if each.last_event not in self._read}
        self._events = sorted([*earlier.values(), *events], key=OrderEvent.place)
        with localcontext(EXACT):
            streams = [stream for family in _families(sequences) for stream in self._streams(family)]
        for plan in self._plans.values():
            plan.rank()
        self.job = Job(
            joins={name: plan.joins for name, plan in self._plans.items()},
            sources={each.id: each.sources for each in sequences},
            streams=streams,
        )

    def matches(self, found: Found) -> list[Match]:
        """In the order of their last events."""
        in_order = sorted(found, key=lambda each: each[1][-1])
        return [Match(pattern=name, events=[self._events[n] for n in numbers]) for name, numbers in in_order]

    def _streams(self, family: list[OrderSequence]) -> Iterator[list[Arrival]]:
        shared = sorted(set.intersection(*(set(each.same) for each in family)))
        inlets = [(each.id, source) for each in family for source in dict.fromkeys(each.sources)]
        ends = {each.id: self._last_kind(each) for each in family}
        streams: defaultdict[tuple[object, ...], list[Arrival]] = defaultdict(list)
        for number, event in enumerate(self._events):
            arrival, is_read = Arrival(offers=[], if_sighted=[]), event.id in self._read
            for name, source in inlets:
                is_there = is_read if source is None else (source, event.id) in self._sighted
                may_come = source is not None and ends[source] == event.kind
                is_free = (is_there or may_come) and (name, source, event.id) not in self._used
                if is_free and (facts := self._plans[name].facts(number, event, source)):
                    arrival["offers" if is_there else "if_sighted"].append((name, source, facts))
            if arrival["offers"] or arrival["if_sighted"]:
                streams[tuple([getattr(event, name) for name in shared])].append(arrival)
        return filter(_begins_something, streams.values())

    def _last_kind(self, sequence: OrderSequence) -> str | None:
        *_, last = sequence.steps.values()
        return self._last_kind(self._sequences[last.sighting]) if last.sighting else last.event


class _Step(NamedTuple):
    source: str | None
    kind: str | None
    tests: list[Reader]
    sides: list[tuple[str, int, Reader]]
    """The field, the join and the value of each side that this step's event is on."""


class _Plan:
    """One sequence in the library's terms."""

    def __init__(self, sequence: OrderSequence) -> None:
        self._sequence = sequence
        self._steps: list[_Step] = []
        self._keys: dict[tuple[object, ...], int] = {}
        self._unranked: defaultdict[int, list[tuple[Fact, str, Any]]] = defaultdict(list)
        self.joins: list[list[tuple[int, str, int]]] = []
        window = Join(lambda facts: facts.first.at, "<=", 0, lambda facts: facts.first.at + sequence.within)
        numbered = WINDOW
        for name, step in sequence.steps.items():
            tests, joins = taken_apart(name, step)
            # Every fact has both sides of the window, which also tell when it can be forgotten.
            sides = [(f"own{WINDOW}", WINDOW, window.own), (f"other{WINDOW}", WINDOW, window.other)]
            self.joins.append([(WINDOW, window.relation, window.earlier)] if self._steps else [])
            for join in joins:
                numbered += 1
                sides.append((f"own{numbered}", numbered, join.own))
                self._steps[join.earlier].sides.append((f"other{numbered}", numbered, join.other))
                self.joins[-1].append((numbered, join.relation, join.earlier))
            self._steps.append(_Step(step.sighting, step.event, tests, sides))

    def facts(self, number: int, event: OrderEvent, source: str | None) -> list[Fact]:
        facts, scope = [], SequenceFacts.of(event)
        for position, step in enumerate(self._steps):
            if step.source == source and step.kind in (None, event.kind) and all(test(scope) for test in step.tests):
                values = [read(scope) for *_, read in step.sides]
                # A comparison with something absent never holds.
                if None not in values:
                    key = self._keys.setdefault(self._sequence.shared_by(event), len(self._keys))
                    facts.append(fact := {"step": position, "n": number, "key": key})
                    for (field, join, _), value in zip(step.sides, values, strict=True):
                        self._unranked[join].append((fact, field, value))
        return facts

    def rank(self) -> None:
        """Complete the facts, now that all values are known."""
        for sides in self._unranked.values():
            ranks = {value: rank for rank, value in enumerate(sorted({value for *_, value in sides}))}
            for fact, field, value in sides:
                fact[field] = ranks[value]


def _families(sequences: list[OrderSequence]) -> list[list[OrderSequence]]:
    """Sequences that feed one another must be searched together."""
    families: list[set[str | None]] = []
    for sequence in sequences:
        names = {sequence.id, *sequence.sources} - {None}
        related = [family for family in families if family & names]
        families = [family for family in families if family not in related] + [names.union(*related)]
    return [[each for each in sequences if each.id in family] for family in families]


def _begins_something(stream: list[Arrival]) -> bool:
    return any(facts[0]["step"] == 0 for arrival in stream for *_, facts in arrival["offers"])
