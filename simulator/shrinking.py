"""Cuts a scenario that shows a fault down to one that needs every step and member."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from datetime import timedelta
from typing import Any, TypeVar

from engine.rules.documents import Mistakes
from simulator.judging import judged
from simulator.trial import Fault, Trial

T = TypeVar("T")
_AFTERMATH = timedelta(minutes=1)
"""Time for late messages and notices."""


def shrunk(trial: Trial, fault: Fault) -> Trial:
    """A trial of the smaller scenario. It keeps its seed only if the fault needs that."""
    best, scenario = trial, trial.scenario

    def shows(**changes: Any) -> bool:
        """If it does, the changes stand, and whatever comes after the fault is cut off."""
        nonlocal best, scenario
        candidate = replace(scenario, **changes)
        candidate = replace(candidate, steps=[step for step in candidate.steps if step.at <= candidate.until])
        try:
            tried = judged(candidate, trial.rules, [fault.invariant])
        except Mistakes:
            return False
        if sighting := tried.faults.get(fault):
            until = min(candidate.until, sighting.at + _AFTERMATH)
            best, scenario = tried, replace(candidate, steps=tried.scenario.steps, until=until)
        return sighting is not None

    def begins_later() -> None:
        if scenario.steps:
            shows(start=max(scenario.start, scenario.steps[0].at - _AFTERMATH))

    shows(until=min(scenario.until, trial.faults[fault].at + _AFTERMATH))
    # Short candidates first, as they cost little: the end alone, and then the beginning alone.
    for length in (8, 32, 128, 512):
        if length < len(steps := scenario.steps) and not shows(steps=steps[-length:]):
            shows(until=min(scenario.until, steps[length].at + _AFTERMATH))
    begins_later()
    verbs = [verb for verb, _ in reversed(Counter(step.do for step in scenario.steps).most_common())]
    thin_out(verbs, lambda kept: shows(steps=[step for step in scenario.steps if step.do in kept]))
    thin_out(scenario.steps, lambda kept: shows(steps=kept))
    begins_later()
    if scenario.steps:
        shows(until=min(scenario.until, scenario.steps[-1].at + _AFTERMATH))
    for code in [code for code in scenario.members if all(step.actor != code for step in scenario.steps)]:
        shows(members={each: given for each, given in scenario.members.items() if each != code})
    shows(seed=None)
    # Each step says how it is refused, so that the file passes as an ordinary scenario.
    shows(steps=[replace(step, refused=how) for step, how in zip(best.scenario.steps, best.refusals(), strict=True)])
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
