"""A program that has durable-rules find sequences. It reads a `Job` as JSON, and prints what was `Found`.

It runs apart from the worker, because the library is C that can crash, and never gives its memory back. It imports
nothing of Tradehall's, so that it starts at once.
"""

import json
import operator
import sys
import time
from collections import OrderedDict
from functools import reduce
from typing import TYPE_CHECKING, Any

from durable import lang  # type: ignore[import-untyped]
from durable.engine import Host  # type: ignore[import-untyped]

if TYPE_CHECKING:
    from engine.surveillance.search import Arrival, Fact, Found, Job, Offer

MOST_FACTS = 25_000
"""In one sequence's window. The library takes over 10 kB for each."""
MOST_MATCHES = 100_000
"""That end with one event."""
_SLACK = 32
_STATE = 1
_NO_STEP = 99
_LEASE_SECONDS = 5
"""After an action of ten seconds the library silently fires no more."""
_RELATIONS = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


class Failure(Exception):
    """Staff are told its words."""


class _QuietHost(Host):  # type: ignore[misc]
    def _run(self) -> None:
        """Start no timer threads. They would take actions out of turn, and the library has no locks."""


class _Memory:
    """What one ruleset has been told, and which of it can still be part of a sighting.

    Nothing is retracted, because retracting a fact that has been in a match corrupts the library's memory. Once
    most facts are of no more use, the ruleset's state is deleted, and it is told the rest again.
    """

    def __init__(self, host: Any, name: str, sources: list[str | None]) -> None:
        self._host, self._name, self._sources = host, name, sources
        self._useful: OrderedDict[tuple[int, int], Fact] = OrderedDict()
        """By step and event, oldest first."""
        self._told = 0

    def tell(self, through: Any, fact: "Fact") -> None:
        if len(self._useful) >= MOST_FACTS:
            raise Failure(f"More than {MOST_FACTS} events fall within the window of '{self._name}'.")
        self._useful[fact["step"], fact["n"]] = fact
        # The library tells facts apart by a 32-bit hash of their ids. No two small numbers have the same.
        self._told += 1
        through.assert_fact(self._name, fact | {"id": self._told, "sid": _STATE})

    def is_free(self, match: list[int]) -> bool:
        return all(each in self._useful for each in enumerate(match))

    def spend(self, match: list[int]) -> None:
        """Its events serve no other sighting of this sequence, in whichever step."""
        for source, number in zip(self._sources, match, strict=True):
            for step in (step for step, each in enumerate(self._sources) if each == source):
                self._useful.pop((step, number), None)

    def tidy(self, latest: "Fact") -> None:
        """This only saves time and memory. The rule itself keeps to the window."""
        self._useful.pop((len(self._sources) - 1, latest["n"]), None)
        while self._useful and next(iter(self._useful.values()))["other0"] < latest["own0"]:
            self._useful.popitem(last=False)
        if self._told > 2 * len(self._useful) + _SLACK:
            # Deleting a state in which no rule has fired frees a pointer that was never set.
            self._host.assert_fact(self._name, {"step": _NO_STEP, "id": self._told + 1, "sid": _STATE})
            self._host.delete_state(self._name, _STATE)
            kept, self._useful, self._told = self._useful, OrderedDict(), 0
            for fact in kept.values():
                self.tell(self._host, fact)

    def end_stream(self) -> None:
        self._useful.clear()


class Joiner:
    """A ruleset for each sequence, whose rule joins its steps and asserts a sighting to those that it feeds."""

    def __init__(self, job: "Job") -> None:
        self.found: Found = []
        self._host = _QuietHost(dict(self._ruleset(name, steps) for name, steps in job["joins"].items()))
        self._memories = {name: _Memory(self._host, name, sources) for name, sources in job["sources"].items()}
        self._if_sighted: list[Offer] = []
        self._faults: list[Exception] = []

    def search(self, stream: "list[Arrival]") -> None:
        for arrival in stream:
            self._if_sighted = arrival["if_sighted"]
            for offer in arrival["offers"]:
                self._offer(self._host, offer)
        for memory in self._memories.values():
            memory.end_stream()

    def _ruleset(self, name: str, steps: list[list[tuple[int, str, int]]]) -> Any:
        def earlier(step: int, field: str) -> Any:
            return getattr(getattr(lang.c, f"step{step}"), field)

        def step(position: int, joins: list[tuple[int, str, int]]) -> Any:
            tests = [lang.m.step == position]
            if position:
                tests += [lang.m.key == earlier(0, "key"), lang.m.n > earlier(position - 1, "n")]
            for join, relation, other in joins:
                tests.append(_RELATIONS[relation](getattr(lang.m, f"own{join}"), earlier(other, f"other{join}")))
            if position:
                # If the last test of a join fails, the library reads past the end of its list, and may crash.
                # This one holds whenever those before it do.
                tests.append(lang.m.n != earlier(0, "n"))
            return getattr(lang.c, f"step{position}") << reduce(operator.and_, tests)

        def on_matches(closure: Any) -> None:
            began = time.time()
            try:
                self._sight(name, closure, len(steps))
                if time.time() - began > _LEASE_SECONDS:
                    raise Failure(f"Following up one sighting of '{name}' took too long.")
            except Exception as fault:  # The library would swallow it.
                self._faults.append(fault)

        ruleset = lang.ruleset(name)
        with ruleset:
            lang.when_all(lang.cap(MOST_MATCHES), *(step(*each) for each in enumerate(steps)))(on_matches)
            lang.when_all(lang.m.step == _NO_STEP)(lambda closure: None)
        return ruleset.define()

    def _sight(self, name: str, closure: Any, steps: int) -> None:
        """Of all the matches that one event completes, the sighting is the earliest whose events are free."""
        if len(closure.m) >= MOST_MATCHES:
            raise Failure(f"One event completes '{name}' in {MOST_MATCHES} ways or more.")
        matches = ([match[f"step{position}"].n for position in range(steps)] for match in closure.m)
        if sighting := min(filter(self._memories[name].is_free, matches), default=None):
            self._memories[name].spend(sighting)
            self.found.append((name, sighting))
            for offer in self._if_sighted:
                if offer[1] == name:
                    self._offer(closure, offer)

    def _offer(self, through: Any, offer: "Offer") -> None:
        name, _, facts = offer
        for fact in facts:
            self._memories[name].tell(through, fact)
        if self._faults:
            raise self._faults[0]
        self._memories[name].tidy(facts[0])


def main() -> None:
    job: Job = json.load(sys.stdin)
    joiner = Joiner(job)
    try:
        for stream in job["streams"]:
            joiner.search(stream)
    except Failure as failure:
        sys.exit(str(failure))
    json.dump(joiner.found, sys.stdout)


if __name__ == "__main__":
    main()
