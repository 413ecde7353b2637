"""From rule files on disk, to published editions, to the one in force."""

import re
from collections.abc import Iterable, Iterator
from datetime import date, datetime, time
from pathlib import Path

from sqlmodel import Session

from engine.rules.documents import MOST_BYTES, Mistake, Mistakes, Place, decode
from engine.rules.edition import Edition, editions_in
from store import editions
from store.database import lock

SCENARIOS = "scenarios"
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


def is_yaml(path: Path) -> bool:
    return path.suffix.lower() in (".yaml", ".yml")


def visible_in(folder: Path) -> list[Path]:
    """A folder's entries, without what editors and version control keep there."""
    entries = sorted(folder.iterdir()) if folder.is_dir() else []
    return [entry for entry in entries if not entry.name.startswith((".", "~", "#", "__MACOSX"))]


def read_rule_files(root: Path, markets: Iterable[str] | None = None) -> dict[str, str]:
    """The text of every rule file under `root`, by its path there. Raises `Mistakes`."""
    files: dict[str, str] = {}
    mistakes: list[Mistake] = []
    wanted = None if markets is None else set(markets)
    tops = [entry for entry in visible_in(root) if wanted is None or entry.name in wanted]
    for path in _files_among(tops, depth=1):
        name = path.relative_to(root).as_posix()
        if fault := _misplaced(path.relative_to(root)):
            mistakes.append(Mistake(Place(name, 1), *fault))
        elif is_yaml(path):
            try:
                files[name] = read_text(path, name)
            except Mistakes as error:
                mistakes += error.mistakes
    if mistakes:
        raise Mistakes(mistakes)
    return files


def _files_among(entries: list[Path], depth: int) -> Iterator[Path]:
    for entry in entries:
        if not entry.is_dir():
            yield entry
        elif (depth, entry.name) != (2, SCENARIOS) and not (entry.is_symlink() and depth > 2):
            yield from _files_among(visible_in(entry), depth + 1)


def _misplaced(path: Path) -> tuple[str, str] | None:
    """Why a file that looks like rules would never apply."""
    if not is_yaml(path):
        looks_like_rules = path.name.lower().endswith((".yaml.txt", ".yml.txt", ".json")) and len(path.parts) > 2
        return ("only .yaml files are read as rules", "Rename it, or move it away.") if looks_like_rules else None
    if len(path.parts) < 3:
        return "this file is in no edition", _LAYOUT
    if not re.fullmatch(r"\w[\w-]{0,31}", path.parts[0]):
        return f"a market cannot be named '{path.parts[0]}'", "Use up to 32 letters, digits, hyphens and underscores."
    return None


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
        """Put an edition in force from its own day, or from `day`. False if it is in force then already.

        This is for a market with no past. One that trades goes through venue/publishing.py.
        """
        lock(session, "publications")
        day = day or edition.applies_from
        same_day = [each for each in editions.publications(session, edition.market) if each.applies_from == day]
        if same_day and same_day[-1].edition == edition.hash:
            return False
        self.put_in_force(session, edition, day, edition.calendar.moment(day, time()), by)
        return True

    def put_in_force(
        self, session: Session, edition: Edition, day: date, at: datetime, by: str, approved_by: str | None = None
    ) -> None:
        editions.add(session, edition.hash, edition.folder, edition.files)
        editions.publish(session, edition.market, edition.hash, day, at, by, approved_by)
        self._compiled[edition.hash] = edition

    def publish_new_markets(self, session: Session, root: Path) -> None:
        """Publish the markets under `root` that have no edition yet. Later changes wait for `rules publish`."""
        lock(session, "publications")
        if not root.is_dir():
            raise Mistakes([Mistake(Place(".", 1), "there is no such folder of rules", _LAYOUT)])
        new = {folder.name for folder in root.iterdir()} - set(editions.markets(session))
        for edition in editions_in(read_rule_files(root, new)):
            self.publish(session, edition, by="first start")
