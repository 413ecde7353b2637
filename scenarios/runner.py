"""Plays a scenario's steps and judges its expectations."""

from contextlib import closing
from dataclasses import dataclass
from datetime import date, datetime, time
from pathlib import Path
from typing import Any

from activities.archive import archive_before_server_ends
from engine.rules.coverage import fired
from engine.rules.documents import Mistake, Mistakes, suggest
from engine.rules.edition import Edition, Files, editions_in
from engine.rules.refusals import clauses_of
from scenarios.dialect import Dialect, Verb, dialects_of
from scenarios.expectations import differences
from scenarios.file import Scenario, Step
from scenarios.stage import STAFF, Sent, Stage
from scenarios.temporal import PATIENCE_SECONDS, staged
from schemas.commands import Actor, Breach
from schemas.settings import Settings
from venue import Venue
from venue.rulebooks import read_rule_files, visible_in

_ALWAYS_THERE = {"staff": STAFF, "registry": Actor(name="registry", role="registry")}
_LISTS = ("trades", "auctions", "deals", "margin_calls")


async def run_scenario(
    scenario: Scenario,
    settings: Settings,
    files: Files | None = None,
    edition: str | None = None,
    *,
    kept: bool = False,
) -> dict[str, Any]:
    """The result, as `--json` prints it. Raises `Mistakes` for a scenario or rules that cannot be run.

    `files` stand in for those in the folder of rules. `edition` names one that is to apply throughout.
    If the data folder is `kept`, the workflow histories are archived in it.
    """
    rules = rules_for(scenario, settings.rules, files, edition)
    check_members(scenario, rules.spoken)
    venue = Venue.open(settings.model_copy(update={"answer_timeout_seconds": PATIENCE_SECONDS}))
    with closing(venue.database):
        first = publish_all(venue, rules.applying, scenario.start.date())
        async with staged(venue, first, in_zone(scenario.start, first)) as stage:
            playing = Playing(scenario, stage, rules)
            await playing.throughout()
            if kept:
                await archive_before_server_ends(venue, stage.client)
            return playing.result()


@dataclass(frozen=True)
class ScenarioRules:
    """A market's rules as one scenario wants them."""

    editions: list[Edition]
    applying: list[Edition]
    spoken: list[type[Dialect]]


def rules_for(scenario: Scenario, root: Path, files: Files | None = None, edition: str | None = None) -> ScenarioRules:
    """Raises `Mistakes`."""
    if not (files := files or read_rule_files(root, [scenario.market])):
        markets = [folder.name for folder in visible_in(root) if folder.is_dir()]
        problem = f"there is no market '{scenario.market}' in {root}"
        raise Mistakes([Mistake(scenario.place, problem, suggest(scenario.market, markets))])
    editions = editions_in(files)
    spoken, adjusted = dialects_of(editions), dict(files)
    for kind in spoken:
        adjusted = dict(kind.adjusted(scenario, adjusted))
    editions = editions if adjusted == files else editions_in(adjusted)
    if not (applying := [each for each in editions if edition in (None, each.name, each.folder)]):
        advice = suggest(str(edition), [each.name for each in editions])
        raise Mistakes([Mistake(scenario.place, f"{scenario.market} has no edition '{edition}'", advice)])
    return ScenarioRules(editions, applying, spoken)


def check_members(scenario: Scenario, spoken: list[type[Dialect]]) -> None:
    known = {name for kind in spoken for name in kind.member_attributes}
    for member in scenario.members.values():
        for name in member.values.keys() - known:
            member.reject(f"a member has no attribute '{name}'", suggest(name, known))
    actors = {
        *scenario.members,
        *_ALWAYS_THERE,
        *(step.text("member") for step in scenario.steps if step.do == "admit"),
    }
    for step in scenario.steps:
        if step.actor not in actors:
            step.reject(f"'{step.actor}' is not among the members", suggest(step.actor, actors))


def publish_all(venue: Venue, editions: list[Edition], start: date) -> Edition:
    """Returns the edition in force at the start. The first one covers any day before its own."""
    with venue.database.writing() as session:
        for edition in editions:
            day = edition.applies_from
            venue.rulebooks.publish(session, edition, "scenario", min(day, start) if edition is editions[0] else day)
        return venue.rulebooks.in_force(session, editions[0].market, editions[0].calendar.moment(start, time(12)))


class Playing:
    """A scenario on a stage."""

    def __init__(self, scenario: Scenario, stage: Stage, rules: ScenarioRules) -> None:
        self.scenario, self.stage, self.rules = scenario, stage, rules
        self.played: list[tuple[Step, list[Sent]]] = []
        self._dialects = [kind(scenario, stage) for kind in rules.spoken]
        self.verbs: dict[str, Verb] = {name: verb for each in self._dialects for name, verb in each.verbs().items()}
        self._now = scenario.start

    async def throughout(self) -> None:
        await self.begin()
        for step in self.scenario.steps:
            await self.play(step)
        await self.end(self.scenario.until)

    async def begin(self) -> None:
        for step in self.scenario.steps:
            if step.do not in self.verbs:
                step.reject(f"this market has no command '{step.do}'", suggest(step.do, self.verbs))
        for dialect in self._dialects:
            await dialect.prepare()
        await self.stage.advance(self.stage.now)

    async def reach(self, local: datetime) -> None:
        if local != self._now:
            self._now = local
            await self.stage.advance(in_zone(local, self.stage.rules))

    async def play(self, step: Step) -> None:
        await self.reach(step.at)
        actor = Actor(name=step.actor, role="trading")
        if step.actor == STAFF.name or step.actor not in self.scenario.members:
            actor = _ALWAYS_THERE.get(step.actor, actor)
        commands = await self.verbs[step.do](step)
        self.played.append((step, [self.stage.send(process, actor, command) for process, command in commands]))

    async def end(self, until: datetime) -> None:
        await self.stage.advance(in_zone(until, self.stage.rules))
        for dialect in self._dialects:
            await dialect.finish()

    def result(self) -> dict[str, Any]:
        result: dict[str, Any] = {"steps": [outcome_of(sent) for _, sent in self.played]}
        result |= {name: [] for name in _LISTS}
        for dialect in self._dialects:
            result = _merged(result, dialect.result())
        result["fired"] = fired([*self.rules.editions, *self.stage.amendments])
        failures = [
            *filter(None, map(_surprise, self.scenario.steps, result["steps"])),
            *differences(self.scenario.expect, {"passed": True, **result}, "expect"),
        ]
        return {"name": self.scenario.name, "passed": not failures, "failures": failures, **result}


def in_zone(local: datetime, rules: Edition) -> datetime:
    return rules.calendar.moment(local.date(), local.time())


def outcome_of(sent: list[Sent]) -> dict[str, Any]:
    breaches = [breach for each in sent if each.answer for breach in each.answer.breaches]
    return {
        "refused": list(dict.fromkeys(breach.clause for breach in breaches)),
        "breaches": [breach.model_dump(mode="json") for breach in breaches],
    }


def _surprise(step: Step, outcome: dict[str, Any]) -> str | None:
    clauses = outcome["refused"]
    if set(step.refused) <= clauses_of(*map(Breach.model_validate, outcome["breaches"])) and bool(step.refused) == bool(
        clauses
    ):
        return None
    reasons = " ".join(f"{breach['message']} ({breach['clause']})" for breach in outcome["breaches"])
    wanted = f"a refusal under {' and '.join(step.refused)}" if step.refused else "it to be accepted"
    got = f"refused: {reasons}" if clauses else "accepted"
    return f"step {step.number}, line {step.place.line} ({step.do} as {step.actor}): expected {wanted}; it was {got}"


def _merged(first: Any, second: Any) -> Any:
    if isinstance(first, list) and isinstance(second, list):
        return first + second
    if isinstance(first, dict) and isinstance(second, dict):
        return first | {key: _merged(first.get(key), value) for key, value in second.items()}
    return second
