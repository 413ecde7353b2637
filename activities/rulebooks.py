"""From rule files on disk, to published editions, to the one in force."""

import re
from collections.abc import Iterable
from datetime import date, datetime, time
from pathlib import Path

from sqlmodel import Session

from engine.documents import MOST_BYTES, Mistake, Mistakes, Place, decode
from engine.rules.edition import Edition, editions_in
from engine.rules.sections import EditionHead
from store import editions
from store.database import lock

_NOT_RULES = {"scenarios"}
_LAYOUT = "Rule files go in MARKET/EDITION/, such as namex/2025-05-27/bids.yaml."


class NoRules(LookupError):
    pass


def read_text(path: Path, shown_as: str) -> str:
    """Raises `Mistakes` for a file that cannot be read as text."""
    try:
        with path.open("rb") as file:
            return decode(shown_as, file.read(MOST_BYTES + 1))
    except OSError as error:
        raise Mistakes([Mistake(Place(shown_as, 1), f"cannot read the file: {error.strerror}", "")]) from error


def read_rule_files(root: Path, markets: Iterable[str] | None = None) -> dict[str, str]:
    """The text of every rule file under `root`, by its path there. Raises `Mistakes`."""
    files: dict[str, str] = {}
    mistakes: list[Mistake] = []
    for path in sorted(root.rglob("*")):
        parts = path.relative_to(root).parts
        if path.suffix.lower() not in (".yaml", ".yml") or any(part.startswith((".", "~")) for part in parts):
            continue
        if _NOT_RULES.intersection(parts[1:2]) or (markets is not None and parts[0] not in markets):
            continue
        name = "/".join(parts)
        if len(parts) < 3:
            mistakes.append(Mistake(Place(name, 1), "this file is in no edition", _LAYOUT))
        elif not re.fullmatch(r"\w[\w-]{0,31}", parts[0]):
            advice = "Use up to 32 letters, digits, hyphens and underscores."
            mistakes.append(Mistake(Place(name, 1), f"a market cannot be named '{parts[0]}'", advice))
        else:
            try:
                files[name] = read_text(path, name)
            except Mistakes as error:
                mistakes += error.mistakes
    if mistakes:
        raise Mistakes(mistakes)
    return files


class Rulebooks:
    """Compiles each published edition once. Only what compiles can be published."""

    def __init__(self) -> None:
        self._compiled: dict[str, Edition] = {}

    def edition(self, session: Session, edition_hash: str) -> Edition:
        if edition_hash not in self._compiled:
            self._compiled[edition_hash] = Edition(*editions.text_of(session, edition_hash))
        return self._compiled[edition_hash]

    def in_force(self, session: Session, market: str, at: datetime) -> Edition:
        begun = [each for each in editions.publications(session, market) if each.applies_at <= at]
        if not begun:
            raise NoRules(f"No rules are in force for a market '{market}'.")
        return self.edition(session, begun[-1].edition)

    def publish(self, session: Session, edition: Edition, by: str, day: date | None = None) -> bool:
        """Put an edition in force from its own day, or from `day`. False if it is in force then already."""
        lock(session, "publications")
        day = day or edition[EditionHead].applies_from
        same_day = [each for each in editions.publications(session, edition.market) if each.applies_from == day]
        if same_day and same_day[-1].edition == edition.hash:
            return False
        editions.add(session, edition.hash, edition.folder, edition.files)
        editions.publish(session, edition.market, edition.hash, day, edition.calendar.moment(day, time()), by)
        self._compiled[edition.hash] = edition
        return True

    def publish_new_markets(self, session: Session, root: Path) -> None:
        """Publish the markets under `root` that have no edition yet. Later changes wait for `rules publish`."""
        lock(session, "publications")
        if not root.is_dir():
            raise Mistakes([Mistake(Place(".", 1), "there is no such folder of rules", _LAYOUT)])
        new = {folder.name for folder in root.iterdir()} - set(editions.markets(session))
        for edition in editions_in(read_rule_files(root, new)):
            self.publish(session, edition, by="first start")
