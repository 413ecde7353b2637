"""Makes up a scenario from a seed, step by step as it is played."""

import asyncio
from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from datetime import datetime, time, timedelta
from decimal import Decimal
from functools import cache
from itertools import accumulate
from random import Random
from typing import Any

from engine.rules.documents import Place
from engine.rules.edition import editions_in
from scenarios.file import Fields, Scenario, Step
from scenarios.runner import ScenarioRules, rules_for
from schemas.settings import SHIPPED_RULES
from schemas.values import plain
from simulator.crowd import Line, NoOccasion, Scene, crowds_of
from simulator.judging import clauses_by_invariant, compare_with_twins
from simulator.trial import Trial
from venue.rulebooks import read_rule_files, visible_in

STEPS = 1500
_NOWHERE = Place("simulator", 1)
_LONGEST_RUN = timedelta(days=3650)
_WINDING_DOWN = timedelta(days=3)


def markets() -> list[str]:
    return [folder.name for folder in visible_in(SHIPPED_RULES) if folder.is_dir()]


def generated(market: str, seed: int, steps: int = STEPS, chosen: Collection[str] | None = None) -> Trial:
    """By default, under all invariants."""
    scene, blank, rules = _setting(market)
    chance = Random(f"{market} {seed}")
    start = blank.start + timedelta(days=chance.randrange(4))
    scenario = replace(blank, name=f"Seed {seed} of {market}", seed=seed, start=start, until=start + _LONGEST_RUN)
    return asyncio.run(_improvised(scenario, scene, rules, chance, steps, chosen))


@cache
def _setting(market: str) -> tuple[Scene, Scenario, ScenarioRules]:
    files = read_rule_files(SHIPPED_RULES, [market])
    (scene,) = (kind.scene for kind in crowds_of(editions_in(files)[-1]) if kind.scene)
    members, instruments = (
        {code: Fields(_worded(given), _NOWHERE, {}) for code, given in (section or {}).items()}
        for section in (scene.members, scene.instruments)
    )
    blank = Scenario("", market, scene.start, scene.start, members, instruments or None, [], {}, _NOWHERE)
    return scene, blank, rules_for(blank, SHIPPED_RULES, files)


async def _improvised(
    scenario: Scenario, scene: Scene, rules: ScenarioRules, chance: Random, steps: int, chosen: Collection[str] | None
) -> Trial:
    trial = Trial(scenario, rules, clauses_by_invariant() if chosen is None else chosen)
    author = _Author(trial, scene, chance)
    # The dialects look at the steps before they set the scene.
    scenario.steps[:] = author.opening()
    async with trial.under_way():
        for step in scenario.steps:
            await trial.play(step)
        for _ in range(steps):
            await trial.stage.settle()
            await trial.reach(author.next_moment())
            await trial.play(author.next_step())
        await trial.reach(trial.now + _WINDING_DOWN)
    await compare_with_twins(trial)
    return trial


class _Author:
    """Each seed has its own tempo, and favours some moves and drops others, so that rare ones meet."""

    def __init__(self, trial: Trial, scene: Scene, chance: Random) -> None:
        self._trial, self._scene, self._chance = trial, scene, chance
        self._crowds = [kind(trial.stage, list(scene.members), chance) for kind in crowds_of(trial.stage.rules)]
        self._moves = [(crowd, each) for crowd in self._crowds for each in crowd.moves()]
        favours = [chance.choice((0, 0.3, 1, 1, 1, 4)) if each.weight <= 2 else 1 for _, each in self._moves]
        self._weights = list(
            accumulate(each.weight * favour for (_, each), favour in zip(self._moves, favours, strict=True))
        )
        self._jumps = chance.choice((0.5, 1, 2)) / scene.steps_per_jump
        self._written = 0

    def opening(self) -> list[Step]:
        lines = [each for crowd in self._crowds for each in crowd.opening()]
        moments = (self._trial.now + timedelta(seconds=number) for number in range(len(lines)))
        return [self._step(kind.do, line, at) for (kind, line), at in zip(lines, moments, strict=True)]

    def next_step(self) -> Step:
        while True:
            ((crowd, move),) = self._chance.choices(self._moves, cum_weights=self._weights)
            with suppress(NoOccasion):
                return self._step(move.do, move.write(crowd), self._trial.now)

    def next_moment(self) -> datetime:
        """Never the present one: neighbours would go as one batch, and the second would not see what the first did."""
        now, chance = self._trial.now, self._chance
        if not self._trial.stage.is_at_rest and chance.random() < 0.8:
            # To race a message that is late.
            return now + timedelta(seconds=1)
        at_work = self._scene.hours[0] <= now.hour < self._scene.hours[1]
        if not (at_work and self._trial.stage.in_force(self._trial.stage.now).calendar.is_business_day(now.date())):
            jumps = 0.6
        else:
            jumps = self._jumps / (3 if any(crowd.is_busy() for crowd in self._crowds) else 1)
        soon = now + timedelta(seconds=chance.choice((1, 1, 2, 5, 20, 45)))
        return max(soon if chance.random() > jumps else self._jump(now, at_work), now + timedelta(seconds=1))

    def _jump(self, now: datetime, at_work: bool) -> datetime:
        chance, stage = self._chance, self._trial.stage
        morning = datetime.combine(
            now.date() + timedelta(days=now.hour >= self._scene.hours[0]), time(self._scene.hours[0])
        )
        deadline = self._local(min([*stage.deadlines(), stage.now + timedelta(days=1)]))
        targets = {
            deadline + timedelta(seconds=chance.choice((-40, -1, 0, 1))): 8 if at_work else 3,
            now + timedelta(minutes=chance.randint(5, 240)): 4,
            morning + timedelta(minutes=chance.randint(0, 120)): 2 if at_work else 12,
            morning + timedelta(days=chance.randint(1, 6)): 0.3,
        }
        (target,) = chance.choices(list(targets), list(targets.values()))
        kept = [self._local(at) for crowd in self._crowds for at in crowd.appointments() if at > stage.now]
        return min([target, *kept]) if chance.random() < 0.9 else target

    def _local(self, moment: datetime) -> datetime:
        return self._trial.stage.rules.calendar.local(moment).replace(tzinfo=None, microsecond=0)

    def _step(self, do: str, line: Line, at: datetime) -> Step:
        self._written += 1
        values = _worded({"ref": f"r{self._written}"} | line)
        return Step(values, _NOWHERE, {}, self._written, at, values.pop("as"), do, [])


def _worded(value: Any) -> Any:
    """As a file would give it: all text."""
    match value:
        case dict():
            return {key.removesuffix("_"): _worded(each) for key, each in value.items() if each is not None}
        case list():
            return [_worded(each) for each in value]
        case bool():
            return "yes" if value else "no"
        case Decimal():
            return plain(value)
    return str(value)
