"""Cuts a scenario that shows a fault down to one that needs every step and member."""

from collections.abc import Callable
from dataclasses import replace
from datetime import timedelta
from operator import attrgetter
from typing import TypeVar

from engine.rules.documents import Mistakes
from scenarios.file import Scenario, Step
from simulator.judging import judged
from simulator.trial import Fault, Trial

T = TypeVar("T")
_AFTERMATH = timedelta(minutes=1)
"""Time for late messages and notices."""


def shrunk(trial: Trial, fault: Fault) -> Trial:
    """A trial of the smaller scenario. It keeps its seed only if the fault needs that."""
    best, scenario = trial, trial.scenario

    def shows(candidate: Scenario) -> bool:
        nonlocal best, scenario
        try:
            tried = judged(candidate, trial.rules, [fault.invariant])
        except Mistakes:
            return False
        if sighting := tried.faults.get(fault):
            steps = [step for step in candidate.steps if step.at <= sighting.at]
            best, scenario = (
                tried,
                replace(candidate, steps=steps, until=min(candidate.until, sighting.at + _AFTERMATH)),
            )
        return sighting is not None

    def shows_with(steps: list[Step]) -> bool:
        return shows(replace(scenario, steps=[step for step in steps if step.at <= scenario.until]))

    shows(scenario)
    shows(replace(scenario, seed=None))
    for sort in (attrgetter("do"), attrgetter("actor")):
        for value in dict.fromkeys(map(sort, scenario.steps)):
            if len(others := [step for step in scenario.steps if sort(step) != value]) < len(scenario.steps):
                shows_with(others)
    thin_out(scenario.steps, shows_with)
    for code in [code for code in scenario.members if all(step.actor != code for step in scenario.steps)]:
        shows(replace(scenario, members={each: given for each, given in scenario.members.items() if each != code}))
    shows(replace(scenario, seed=None))
    # Each step says how it is refused, so that the file passes as an ordinary scenario.
    shows(scenario)
    steps = [replace(step, refused=refused) for step, refused in zip(best.scenario.steps, best.refusals(), strict=True)]
    shows(replace(scenario, steps=steps))
    return best


def thin_out(items: list[T], still_fails: Callable[[list[T]], bool]) -> list[T]:
    """Delta debugging: leave out ever smaller runs of items, until no single one can go."""
    size = max(len(items) // 2, 1)
    while True:
        before = len(items)
        for end in range(before, 0, -size):
            if still_fails(fewer := items[: max(end - size, 0)] + items[end:]):
                items = fewer
        if size == 1 and len(items) == before:
            return items
        size = max(size // 2, 1)
