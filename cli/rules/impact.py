"""What a draft would have changed."""

import json
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from itertools import groupby
from typing import Annotated, Any

import typer

from cli.options import Data, Rules
from cli.rules.naming import EDITION_HELP, AsJson, edition_named, existing_venue
from cli.rules.reading import echo_json
from engine.impact.report import ChangedAnswer, ChangedRecord, Impact
from engine.rules.edition import Edition
from engine.rules.facts import NUMBER, facts_of
from schemas.commands import Breach
from schemas.records import registers
from store import clock, editions, journal
from venue import Venue
from venue.scanning.replay import ScanningReplay
from venue.stop import Stop
from workflows.catalogue import machine_for

_DAY = ["%Y-%m-%d"]
_FIRST_DAY, _LAST_DAY = date(1970, 1, 1), date(2200, 1, 1)
_MOST_SHOWN = 100
_PARTIES = ("member", "buyer", "seller", "winner", "side", "status")


def impact(
    draft: Annotated[str, typer.Argument(help=EDITION_HELP)],
    first: Annotated[
        datetime | None, typer.Option("--from", formats=_DAY, help="The first day.", show_default="the first of all")
    ] = None,
    last: Annotated[
        datetime | None, typer.Option("--to", formats=_DAY, help="The last day, included.", show_default="today")
    ] = None,
    data: Data = None,
    rules: Rules = None,
    limit: Annotated[int, typer.Option(min=1, help="The most lines of each kind. --json has them all.")] = 30,
    as_json: AsJson = False,
) -> None:
    """Replay the recorded commands under a draft, and list what would have differed. Nothing is changed."""
    if first and last and last < first:
        raise Stop("--to is before --from.")
    edition = edition_named(draft, rules, data)
    with existing_venue(data) as venue:
        found = replayed(venue, edition, first.date() if first else _FIRST_DAY, last.date() if last else _LAST_DAY)
    if as_json:
        echo_json(found)
    else:
        typer.echo("\n".join(_told(found, edition, limit)))


def replayed(venue: Venue, draft: Edition, first: date = _FIRST_DAY, last: date = _LAST_DAY) -> Impact:
    start, end = (min(max(day, _FIRST_DAY), _LAST_DAY) for day in (first, last))
    since, until = (draft.calendar.moment(day, time()) for day in (start, end + timedelta(days=1)))
    replay = ScanningReplay(draft, since, until, machine_for)
    with venue.database.reading() as session:
        if draft.market not in editions.markets(session):
            raise Stop(f"This venue has no market '{draft.market}', so there is nothing to replay.")
        now = clock.now(session)
        for entry in journal.entries(session):
            if entry.process.startswith(f"{draft.market}/"):
                replay.follow(entry, venue.rulebooks.edition(session, entry.answer.edition))
    return replay.impact(now)


def _told(found: Impact, draft: Edition, limit: int) -> Iterator[str]:
    yield f"Replayed {found.decisions:,} decisions of {found.market} under {draft.folder} ({found.draft[:12]})."
    if not found.answers and not found.records:
        yield "No answer and no record would have differed."
    if found.answers:
        yield f"\nAnswers that would have differed: {len(found.answers):,}"
        yield from _few([_answer(each, draft) for each in found.answers], limit)
    for name, within in groupby(found.records, lambda each: each.register_name):
        records = list(within)
        counts = Counter(each.change for each in records)
        yield f"\n{name}: {', '.join(f'{count:,} {change}' for change, count in counts.items())}"
        yield from _few([_record(each, draft) for each in records], limit)
    yield "\nMembers' commands are taken as they were sent. Under other rules they might have sent others."
    if found.moved_deadlines or found.changed_messages:
        yield (
            f"Deadlines at other times: {found.moved_deadlines:,}. "
            f"Other messages between processes: {found.changed_messages:,}. Both are followed through above."
        )
    if found.rebuilt_facts:
        facts = ", ".join(f"{name} ({count:,})" for name, count in found.rebuilt_facts.items())
        yield f"Facts that the journal lacks were read from the registers as they would have stood: {facts}."
    if found.doubts:
        yield "\nIn doubt:"
        yield from _few(found.doubts, limit)


def _few(lines: list[str], limit: int) -> Iterator[str]:
    yield from (f"  {line}" for line in lines[:limit])
    if len(lines) > limit:
        yield f"  and {len(lines) - limit:,} more"


def _answer(changed: ChangedAnswer, draft: Edition) -> str:
    def outcome(word: str, breaches: list[Breach]) -> str:
        return f"{word} ({'; '.join(f'{each.clause}: {each.message}' for each in breaches)})" if breaches else word

    return (
        f"{_shown(changed.at.isoformat(), draft)} {changed.process.partition('/')[2]}: {changed.do} {changed.ref} "
        f"by {changed.by} was {outcome(changed.was, changed.was_for)}, "
        f"and would be {outcome(changed.would_be, changed.would_be_for)}"
    )


def _record(changed: ChangedRecord, draft: Edition) -> str:
    was, would_be = changed.was or {}, changed.would_be or {}
    kind, whole = registers()[changed.register_name], would_be or was
    # A party may be a code, or a group of facts with one.
    parties = {
        name: whole[name] for name in _PARTIES if whole.get(name) and name not in (*changed.fields, *kind.key_fields)
    }
    told = [f"{name} {party.get('code') if isinstance(party, dict) else party}" for name, party in parties.items()]
    if changed.fields:
        told += [f"{name} {_shown(was[name], draft)} -> {_shown(would_be[name], draft)}" for name in changed.fields]
    else:
        figures = (fact.name for fact in facts_of(kind).values() if fact.kind == NUMBER)
        told += [f"{name} {whole[name]}" for name in figures if whole.get(name) and name not in kind.key_fields]
    return f"{changed.change} {changed.key}: {', '.join(told)}".removesuffix(": ")


def _shown(value: Any, draft: Edition) -> str:
    if isinstance(value, str) and value[10:11] == "T":
        with suppress(ValueError):
            return f"{draft.calendar.local(datetime.fromisoformat(value)):%Y-%m-%d %H:%M:%S}"
    text = json.dumps(value, ensure_ascii=False) if isinstance(value, dict | list) else str(value)
    return "(none)" if value is None else text if len(text) <= _MOST_SHOWN else f"{text[:_MOST_SHOWN]}..."
