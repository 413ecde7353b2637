"""One scenario in memory, under the invariants."""

from collections.abc import AsyncIterator, Collection, Iterable
from contextlib import asynccontextmanager
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import NamedTuple

from engine.rules.documents import Mistakes
from scenarios.file import Scenario, Step
from scenarios.runner import ScenarioRules, outcome_of
from scenarios.stage import Stalled
from simulator.decided import Decided
from simulator.invariant import Broken, invariants
from simulator.invariants.processes import NoException
from simulator.playing import in_memory
from simulator.stage import MemoryStage

_AUDITED_EVERY = timedelta(minutes=10)


class Fault(NamedTuple):
    invariant: str
    case: str

    def __str__(self) -> str:
        return f"{self.invariant}: {self.case}"


@dataclass(frozen=True)
class Sighting:
    """The first time that a trial showed a fault."""

    text: str
    at: datetime
    """Local time."""


class Trial:
    def __init__(
        self, scenario: Scenario, rules: ScenarioRules, chosen: Collection[str], *, forgetful: bool = False
    ) -> None:
        self.rules, self.chosen = rules, chosen
        self.stage = MemoryStage(rules.applying, scenario.start, scenario.seed, forgetful=forgetful)
        self.playing = in_memory(scenario, rules, self.stage)
        self.journal: list[Decided] = []
        self.faults: dict[Fault, Sighting] = {}
        self.passed_over: list[Mistakes] = []
        self._invariants = [kind(self.stage) for name, kind in invariants().items() if name in chosen]
        self._audited_at = self.stage.now
        self.stage.watchers.append(self._judge)

    @property
    def now(self) -> datetime:
        """Local time."""
        return self.stage.rules.calendar.local(self.stage.now).replace(tzinfo=None)

    @property
    def scenario(self) -> Scenario:
        """What has been played."""
        return replace(self.playing.scenario, steps=[step for step, _ in self.playing.played], until=self.now)

    def refusals(self) -> list[list[str]]:
        return [outcome_of(sent)["refused"] for _, sent in self.playing.played]

    async def run(self) -> None:
        async with self.under_way():
            for step in self.playing.scenario.steps:
                await self.play(step)
            await self.reach(self.playing.scenario.until)

    @asynccontextmanager
    async def under_way(self) -> AsyncIterator[None]:
        """A process that cannot go on ends the trial."""
        try:
            await self.playing.begin()
            yield
            await self.playing.end(self.now)
            self._audit()
        except Stalled as error:
            if error.__cause__ is None:
                self.note(NoException.name, [Broken("a process cannot go on", str(error))])
            elif NoException.name not in self.chosen:
                self.note(NoException.name, NoException(self.stage).after(self.journal[-1]))

    async def reach(self, local: datetime) -> None:
        await self.playing.reach(local)
        if self.stage.now - self._audited_at >= _AUDITED_EVERY:
            self._audit()

    async def play(self, step: Step) -> None:
        """A step that names what no earlier one made is passed over, as shrinking leaves many such."""
        await self.reach(step.at)
        try:
            await self.playing.play(step)
        except Mistakes as error:
            self.passed_over.append(error)

    def note(self, invariant: str, found: Iterable[Broken]) -> None:
        for broken in found:
            self.faults.setdefault(Fault(invariant, broken.case), Sighting(broken.text, self.now))

    def _judge(self, decided: Decided) -> None:
        self.journal.append(decided)
        for invariant in self._invariants:
            self.note(invariant.name, invariant.after(decided))

    def _audit(self) -> None:
        if self.stage.is_at_rest:
            self._audited_at = self.stage.now
            for invariant in self._invariants:
                self.note(invariant.name, invariant.at_rest())
