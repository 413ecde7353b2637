"""Commands that change the rules of a venue."""

import getpass
import os
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import datetime
from typing import Annotated

import typer
from sqlmodel import Session

from cli.options import Data, Rules, open_venue
from cli.rules.drafting import never_fired
from cli.rules.folders import RuleFolder
from cli.rules.naming import Folder, existing_venue, folder_named
from cli.suite import Trial, tried
from engine.rules.changes import changes
from engine.rules.coverage import unfired
from engine.rules.edition import Edition
from engine.rules.publishing import Publishing
from schemas.commands import Actor
from store import clock, drafts, editions, keys
from venue import Venue
from venue.publishing import CannotPublish, Plan, Publisher, displaced_by
from venue.stop import Stop

StaffKey = Annotated[
    str | None,
    typer.Option("--key", envvar="TRADEHALL_STAFF_KEY", help="Your staff key, which says who you are."),
]
DraftHash = Annotated[str, typer.Argument(help="The draft's hash, or at least its first 8 characters.")]


def publish(
    folder: Folder = None,
    data: Data = None,
    rules: Rules = None,
    key: StaffKey = None,
    now: Annotated[bool, typer.Option("--now", help="Let an edition whose day has passed apply from now.")] = False,
) -> None:
    """Check editions, run their scenarios, and put them in force from their days. All are published, or none."""
    named = folder_named(folder, rules)
    offered, venue = named.vetted(), open_venue(data)
    with closing(venue.database):
        with _publishing(venue) as (session, publisher):
            by = _staff(session, key) if key else _logged_in()
            plans = [publisher.plan(edition, by, now) for edition in offered]
            fresh = [plan.edition for plan in plans if plan.step in ("publish", "submit")]
            terms = {edition.market: publisher.terms(edition.market) for edition in fresh}
            for edition in fresh:
                _tell_changes(edition, session, venue)
        for market, binding in terms.items():
            _try_out([edition for edition in fresh if edition.market == market], named, binding)
        # Scenarios take a while, and the venue has not stood still.
        with _publishing(venue) as (session, publisher):
            plans = [publisher.plan(plan.edition, by, now) if plan.edition in fresh else plan for plan in plans]
            for plan in plans:
                publisher.carry_out(plan, by, now)
            for market in terms:
                publisher.mind_amendments(market)
    for plan in plans:
        typer.echo(_outcome(plan))
    if not fresh and any(plan.step == "succeeded" for plan in plans) and named.edition:
        raise typer.Exit(1)
    if fresh:
        typer.echo(f"Recorded for {by.name} in {venue.database.engine.url}.")


def approve(draft: DraftHash, data: Data = None, key: StaffKey = None) -> None:
    """Publish a draft that another member of staff has submitted."""
    with existing_venue(data) as venue, _publishing(venue) as (session, publisher):
        by, waiting = _staff(session, key), publisher.draft(_long_enough(draft))
        _tell_changes(venue.rulebooks.edition(session, waiting.edition), session, venue)
        plan = publisher.approve(waiting, by)
    typer.echo(f"{plan.edition.folder}: approved by {by.name}, {_applies(plan)}")


def reject(draft: DraftHash, data: Data = None, key: StaffKey = None) -> None:
    """Turn down a draft that waits for approval, or take back your own."""
    with existing_venue(data) as venue, _publishing(venue) as (session, publisher):
        by, waiting = _staff(session, key), publisher.draft(_long_enough(draft))
        publisher.reject(waiting, by)
    typer.echo(f"{waiting.folder}: rejected by {by.name}, {waiting.edition[:12]}")


def history(market: Annotated[str | None, typer.Argument(show_default="all")] = None, data: Data = None) -> None:
    """List who published what and when, and the drafts that wait for approval."""
    with existing_venue(data) as venue, venue.database.reading() as session:
        known = editions.markets(session)
        if market and market not in known:
            raise Stop(f"Nothing is published for a market '{market}'.")
        for code in [market] if market else known:
            for each in editions.log(session, code, clock.now(session)):
                edition = venue.rulebooks.edition(session, each.edition)
                approval = f", approved by {each.approved_by}" if each.approved_by else ""
                typer.echo(
                    f"{each.edition[:12]}  {each.folder}: {each.status}; from {_local(each.applies_at, edition)}; "
                    f"published {_local(each.published_at, edition)} by {each.published_by}{approval}"
                )
            for draft in drafts.waiting(session, code):
                typer.echo(f"{draft.edition[:12]}  {draft.folder}: waits for approval; from {draft.submitted_by}")


@contextmanager
def _publishing(venue: Venue) -> Iterator[tuple[Session, Publisher]]:
    try:
        with venue.database.writing() as session:
            yield session, Publisher(session, venue.rulebooks)
    except CannotPublish as error:
        raise Stop(f"{error} Nothing was published.") from None


def _staff(session: Session, key: str | None) -> Actor:
    holder = keys.holder_of(session, key) if key else None
    if holder is None or holder.role != "staff":
        raise Stop("Set TRADEHALL_STAFF_KEY to a staff key of this venue that has not been revoked.")
    return holder


def _logged_in() -> Actor:
    """The colon keeps a login from passing for a key's holder."""
    try:
        return Actor(name=f"login:{getpass.getuser()}", role="staff")
    except (KeyError, OSError):
        return Actor(name=f"login:{os.getuid()}", role="staff")


def _long_enough(start_of_hash: str) -> str:
    if len(start_of_hash) < 8:
        raise Stop("Give at least 8 characters of the hash, as 'tradehall rules history' shows it.")
    return start_of_hash.lower()


def _tell_changes(edition: Edition, session: Session, venue: Venue) -> None:
    if displaced := displaced_by(edition, session, venue.rulebooks):
        lines = [f"{edition.folder} against {displaced.folder} ({displaced.hash[:12]}):", *changes(displaced, edition)]
        typer.echo("\n  ".join(map(str, lines)), err=True)


def _try_out(fresh: list[Edition], named: RuleFolder, binding: list[Publishing]) -> None:
    market = fresh[0].market
    trial = tried(named, market)
    if trial.failed:
        raise Stop(f"{trial.failed} of the {len(trial.scenarios)} scenarios of {market} failed. Nothing was published.")
    for edition in fresh:
        if not _is_tried(edition, named.markets[market], trial):
            typer.echo(f"Warning: no scenario runs on a day when {edition.folder} applies.", err=True)
        idle = never_fired(unfired(named.markets[market], trial.fired, only=edition), named)
        for line in idle:
            typer.echo(f"Warning: {line}", err=True)
        own = [edition[Publishing]] if Publishing in edition else []
        if idle and any(terms.every_rule_fires for terms in (*binding, *own)):
            raise Stop(f"The rules of {market} ask that every rule fires in some scenario. Nothing was published.")


def _is_tried(edition: Edition, editions: list[Edition], trial: Trial) -> bool:
    later = editions[editions.index(edition) + 1 :]
    return any(
        (edition is editions[0] or edition.applies_from <= scenario.until.date())
        and (not later or scenario.start.date() < later[0].applies_from)
        for scenario in trial.scenarios
    )


def _outcome(plan: Plan) -> str:
    folder, short = plan.edition.folder, plan.edition.hash[:12]
    return {
        "unchanged": f"{folder}: unchanged, {short}",
        "succeeded": f"{folder}: left out, as a later edition is in force. It counts only where that one extends it.",
        "publish": f"{folder}: published, {_applies(plan)}",
        "submit": f"{folder}: submitted. It is published once someone else runs: tradehall rules approve {short}",
    }[plan.step]


def _applies(plan: Plan) -> str:
    return f"{plan.edition.hash[:12]}, in force from {_local(plan.applies_at, plan.edition)}"


def _local(moment: datetime, edition: Edition) -> str:
    return f"{edition.calendar.local(moment):%Y-%m-%d %H:%M:%S %Z}"
