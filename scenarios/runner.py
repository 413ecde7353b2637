"""Plays a scenario's steps and judges its expectations."""

from contextlib import closing
from datetime import date, datetime, time
from typing import Any

from activities.archive import archive_before_server_ends
from engine.rules.coverage import fired
from engine.rules.documents import Mistake, Mistakes, suggest
from engine.rules.edition import Edition, Files, editions_in
from engine.rules.refusals import clauses_of
from scenarios.dialect import Dialect, Verb, dialects_of
from scenarios.expectations import differences
from scenarios.file import Scenario, Step
from scenarios.stage import PATIENCE_SECONDS, STAFF, Sent, Stage, staged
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
    editions, spoken = _rules_for(scenario, settings, files or read_rule_files(settings.rules, [scenario.market]))
    applying = [each for each in editions if edition in (None, each.name, each.folder)]
    if not applying:
        advice = suggest(str(edition), [each.name for each in editions])
        raise Mistakes([Mistake(scenario.place, f"{scenario.market} has no edition '{edition}'", advice)])
    _check_members(scenario, spoken)
    venue = Venue.open(settings.model_copy(update={"answer_timeout_seconds": PATIENCE_SECONDS}))
    with closing(venue.database):
        rules = publish_all(venue, applying, scenario.start.date())
        async with staged(venue, rules, _in_zone(scenario.start, rules)) as stage:
            dialects = [kind(scenario, stage) for kind in spoken]
            sent = await _play(scenario, stage, dialects)
            if kept:
                await archive_before_server_ends(venue, stage.client)
            result: dict[str, Any] = {
                "steps": [_outcome(each) for each in sent],
                **{name: [] for name in _LISTS},
            }
            for dialect in dialects:
                result = _merged(result, dialect.result())
    result["fired"] = fired(editions)
    failures = [
        *filter(None, map(_surprise, scenario.steps, result["steps"])),
        *differences(scenario.expect, {"passed": True, **result}, "expect"),
    ]
    return {"name": scenario.name, "passed": not failures, "failures": failures, **result}


def _rules_for(scenario: Scenario, settings: Settings, files: Files) -> tuple[list[Edition], list[type[Dialect]]]:
    if not files:
        markets = [folder.name for folder in visible_in(settings.rules) if folder.is_dir()]
        problem = f"there is no market '{scenario.market}' in {settings.rules}"
        raise Mistakes([Mistake(scenario.place, problem, suggest(scenario.market, markets))])
    editions = editions_in(files)
    spoken, adjusted = dialects_of(editions), dict(files)
    for kind in spoken:
        adjusted = dict(kind.adjusted(scenario, adjusted))
    return (editions if adjusted == files else editions_in(adjusted)), spoken


def _check_members(scenario: Scenario, spoken: list[type[Dialect]]) -> None:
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


async def _play(scenario: Scenario, stage: Stage, dialects: list[Dialect]) -> list[list[Sent]]:
    verbs: dict[str, Verb] = {name: verb for dialect in dialects for name, verb in dialect.verbs().items()}
    for step in scenario.steps:
        if step.do not in verbs:
            step.reject(f"this market has no command '{step.do}'", suggest(step.do, verbs))
    for dialect in dialects:
        await dialect.prepare()
    await stage.advance(stage.now)
    sent, now = [], scenario.start
    for step in scenario.steps:
        if step.at != now:
            await stage.advance(_in_zone(now := step.at, stage.rules))
        actor = Actor(name=step.actor, role="trading")
        if step.actor == STAFF.name or step.actor not in scenario.members:
            actor = _ALWAYS_THERE.get(step.actor, actor)
        sent.append([stage.send(process, actor, command) for process, command in await verbs[step.do](step)])
    await stage.advance(_in_zone(scenario.until, stage.rules))
    for dialect in dialects:
        await dialect.finish()
    return sent


def _in_zone(local: datetime, rules: Edition) -> datetime:
    return rules.calendar.moment(local.date(), local.time())


def _outcome(sent: list[Sent]) -> dict[str, Any]:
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
