"""A program that has durable-rules find sequences. It reads a `Job` as JSON, and prints what was `Found`.

It runs apart from the worker, because the library is C that can crash, and never gives its memory back. It imports
nothing of Tradehall's, so that it starts at once.
"""

import json
import operator
import sys
import time
from collections import deque
from functools import reduce
from typing import TYPE_CHECKING, Any

from durable import lang  # type: ignore[import-untyped]
from durable.engine import Host  # type: ignore[import-untyped]

if TYPE_CHECKING:
    from engine.surveillance.search import Arrival, Fact, Found, Job, Offer

MOST_FACTS = 50_000
"""In one sequence's window. The library takes over 10 kB for each."""
MOST_MATCHES = 100_000
"""That end with one event."""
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
    """The facts that one ruleset holds, by the event or sighting that they are of."""

    def __init__(self, host: Any, name: str) -> None:
        self._host, self._name = host, name
        self._held: dict[tuple[str | None, int], list[Fact]] = {}
        self._by_age: deque[tuple[int, tuple[str | None, int]]] = deque()
        self._ids = list(range(MOST_FACTS, 0, -1))
        """The library tells facts apart by a 32-bit hash of their ids. No two of these have the same."""

    def hold(self, source: str | None, facts: "list[Fact]") -> None:
        if len(self._ids) < len(facts):
            raise Failure(f"More than {MOST_FACTS} events fall within the window of '{self._name}'.")
        for fact in facts:
            fact |= {"id": self._ids.pop(), "sid": 1}
        self._held[source, facts[0]["n"]] = facts
        self._by_age.append((facts[0]["other0"], (source, facts[0]["n"])))

    def forget(self, source: str | None, number: int) -> None:
        for fact in self._held.pop((source, number), ()):
            self._host.retract_fact(self._name, fact)
            self._ids.append(fact["id"])

    def forget_before(self, moment: float) -> None:
        """This only saves time and memory. The rule itself keeps to the window."""
        while self._by_age and self._by_age[0][0] < moment:
            self.forget(*self._by_age.popleft()[1])


class Joiner:
    """A ruleset for each sequence, whose one rule joins its steps and asserts a sighting to those that it feeds."""

    def __init__(self, job: "Job") -> None:
        self.found: Found = []
        self._host = _QuietHost(dict(self._ruleset(name, steps) for name, steps in job["joins"].items()))
        self._memories = {name: _Memory(self._host, name) for name in job["joins"]}
        self._sources = job["sources"]
        self._if_sighted: list[Offer] = []
        self._spent: dict[str, list[int]] = {}
        self._faults: list[Exception] = []

    def search(self, stream: "list[Arrival]") -> None:
        for arrival in stream:
            self._if_sighted = arrival["if_sighted"]
            for offer in arrival["offers"]:
                self._offer(self._host, offer)
        for memory in self._memories.values():
            memory.forget_before(float("inf"))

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
        return ruleset.define()

    def _sight(self, name: str, closure: Any, steps: int) -> None:
        """Of all the matches that one event completes, the earliest is the sighting."""
        if len(closure.m) >= MOST_MATCHES:
            raise Failure(f"One event completes '{name}' in {MOST_MATCHES} ways or more.")
        self._spent[name] = min([match[f"step{position}"].n for position in range(steps)] for match in closure.m)
        self.found.append((name, self._spent[name]))
        for offer in self._if_sighted:
            if offer[1] == name:
                self._offer(closure, offer)

    def _offer(self, through: Any, offer: "Offer") -> None:
        name, source, facts = offer
        memory = self._memories[name]
        memory.hold(source, facts)
        for fact in facts:
            through.assert_fact(name, fact)
        if self._faults:
            raise self._faults[0]
        for spent in zip(self._sources[name], self._spent.pop(name, ()), strict=False):
            memory.forget(*spent)
        memory.forget_before(facts[0]["own0"])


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
