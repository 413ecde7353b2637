"""What a mechanism adds to scenarios."""

from collections.abc import Awaitable, Callable
from typing import Any, ClassVar

from engine.rules.edition import Edition, Files
from engine.rules.sections import Section
from scenarios.file import Scenario, Step
from scenarios.stage import Stage
from schemas.commands import Command
from schemas.discovery import subclasses_in
from schemas.process import ProcessId

Commands = list[tuple[ProcessId, Command]]
Verb = Callable[[Step], Awaitable[Commands]]
"""Turns a step into commands. To read the registers first, it awaits `stage.settle()`."""


class Dialect:
    needs: ClassVar[tuple[type[Section], ...]] = ()
    """It is spoken in markets whose rules have these sections. One that needs more overrides the others."""
    member_attributes: ClassVar[tuple[str, ...]] = ()

    def __init__(self, scenario: Scenario, stage: Stage) -> None:
        self.scenario = scenario
        self.stage = stage

    @classmethod
    def adjusted(cls, scenario: Scenario, files: Files) -> Files:
        """The market's rule files as this scenario wants them, say with its own instruments."""
        return files

    async def prepare(self) -> None:
        """Set the scene, before the first step."""

    def verbs(self) -> dict[str, Verb]:
        return {}

    async def finish(self) -> None:
        """Do what is left once the clock has reached `until`, while Temporal still runs."""

    def result(self) -> dict[str, Any]:
        """Lists join those of other dialects, and mappings are laid over theirs."""
        return {}


def dialects_of(editions: list[Edition]) -> list[type[Dialect]]:
    found = subclasses_in("scenarios.dialects", Dialect)
    spoken = [kind for kind in found if any(all(need in rules for need in kind.needs) for rules in editions)]
    return sorted(spoken, key=lambda kind: (len(kind.needs), kind.__module__))
