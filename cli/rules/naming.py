"""How the command line names editions, on disk and in a venue's database."""

import re
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import date, time
from pathlib import Path
from typing import Annotated

import typer

from cli.options import settings_with
from cli.rules.folders import RuleFolder
from engine.rules.edition import Edition
from store import clock, editions
from store.database import Database
from venue import Venue
from venue.rulebooks import NoRules, Rulebooks
from venue.stop import Stop

Folder = Annotated[
    str | None,
    typer.Argument(help="A folder of markets, one market or one edition.", show_default="the shipped rules"),
]
EDITION_HELP = "An edition's folder, a market's (its last edition), MARKET@now, MARKET@2026-03-10, or a hash."
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON.")]


def folder_named(name: str | None, rules: Path | None = None) -> RuleFolder:
    return RuleFolder.named(name, settings_with(rules=rules).rules)


def is_stored(name: str) -> bool:
    return bool(re.fullmatch(r"[0-9a-f]{8,64}|[\w-]+@[\w-]+", name)) and not Path(name).exists()


def edition_named(name: str, rules: Path | None, data: Path | None) -> Edition:
    if not is_stored(name):
        return folder_named(name, rules).latest
    market, _, when = name.partition("@")
    with existing_venue(data) as venue, venue.database.reading() as session:
        if not when:
            if len(hashes := editions.hashes_starting(session, name)) != 1:
                raise Stop(f"{len(hashes) or 'No'} stored editions have the hash {name}.")
            return venue.rulebooks.edition(session, hashes[0])
        try:
            present = venue.rulebooks.in_force(session, market, clock.now(session))
            if when == "now":
                return present
            day_ends = present.calendar.moment(date.fromisoformat(when), time.max)
            return venue.rulebooks.in_force(session, market, day_ends)
        except NoRules as error:
            raise Stop(str(error)) from None
        except (ValueError, OverflowError):
            raise Stop(f"After the @ in {name}, write 'now' or a day such as 2026-03-10.") from None


@contextmanager
def existing_venue(data: Path | None) -> Iterator[Venue]:
    """Opens the database as it is: it is neither created nor migrated."""
    settings = settings_with(data=data)
    if not settings.database_url and not (settings.data / "tradehall.db").exists():
        raise Stop(f"There is no venue in {settings.data}. Name its data folder with --data.")
    with closing(Database(settings.database)) as database:
        yield Venue(settings, database, Rulebooks())
