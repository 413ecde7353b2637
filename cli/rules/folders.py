"""Finds what a path on the command line names: a folder of markets, one market or one edition."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from functools import cached_property
from pathlib import Path

import typer

from engine.rules.documents import Mistakes, suggest
from engine.rules.edition import Edition, editions_in
from engine.vetting import vet
from venue.rulebooks import SCENARIOS, is_yaml, read_rule_files
from venue.stop import Stop


@dataclass(frozen=True)
class RuleFolder:
    root: Path
    """The folder of markets."""
    market: str | None = None
    edition: str | None = None

    @classmethod
    def at(cls, path: Path) -> "RuleFolder":
        """A rule file stands for its edition."""
        folder = path.resolve() if path.is_dir() else path.resolve().parent
        if (folder / SCENARIOS).is_dir() and not _holds_rules(folder, 2):
            return cls(folder.parent, folder.name)
        # Without an edition.yaml to go by, take the deepest level that has rule files.
        heads = (depth for depth in (0, 1, 2) if any(folder.glob("*/" * depth + "edition.y*ml")))
        depth = next(heads, next((depth for depth in (2, 1, 0) if _holds_rules(folder, depth)), 2))
        if depth == 2 or len(folder.parts) <= 2 - depth:
            return cls(folder)
        return cls(folder.parents[1 - depth], *folder.parts[depth - 2 :])

    @classmethod
    def named(cls, name: str | Path | None, rules: Path) -> "RuleFolder":
        """A path, or else MARKET or MARKET/EDITION under `rules`."""
        for path in (Path(name), rules / name) if name else (rules,):
            if path.exists():
                return cls.at(path)
        known = [each.relative_to(rules).as_posix() for level in ("*/", "*/*/") for each in rules.glob(level)]
        raise Stop(f"There is no folder {name or rules}. {suggest(str(name), known) if known else ''}".rstrip())

    @cached_property
    def files(self) -> dict[str, str]:
        with self.in_full():
            return read_rule_files(self.root, [self.market] if self.market else None)

    @cached_property
    def markets(self) -> dict[str, list[Edition]]:
        """Every edition of the markets here, by date. Raises `Mistakes`."""
        markets: dict[str, list[Edition]] = {}
        files = self.files
        with self.in_full():
            for edition in editions_in(files):
                markets.setdefault(edition.market, []).append(edition)
        return markets

    @cached_property
    def editions(self) -> list[Edition]:
        """The editions that the path names. Raises `Mistakes`."""
        named = [
            edition
            for editions in self.markets.values()
            for edition in editions
            if self.edition in (None, edition.name)
        ]
        if not named:
            raise Stop(f"There are no rule files in {self.shown(self.market or '', self.edition or '')}.")
        return named

    def vetted(self) -> list[Edition]:
        """The editions that the path names, if they are safe to publish. Raises `Mistakes`."""
        named = self.editions
        with self.in_full():
            for market, editions in self.markets.items():
                today = editions[-1].calendar.day_of(datetime.now(UTC))
                for undone in vet([edition for edition in named if edition.market == market], editions, today):
                    typer.echo(f"Warning: {undone.problem}.", err=True)
        return named

    @property
    def latest(self) -> Edition:
        """The edition that the path names, or a market's last."""
        if len(self.markets) > 1:
            raise Stop(f"Name one market or edition. {self.shown()} has {', '.join(self.markets)}.")
        return self.editions[-1]

    def shown(self, *within: str) -> str:
        path = self.root.joinpath(*within)
        return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)

    @contextmanager
    def in_full(self) -> Iterator[None]:
        """Gives mistakes paths that an editor can open."""
        try:
            yield
        except Mistakes as error:
            raise Mistakes(
                replace(each, place=replace(each.place, file=self.shown(each.place.file))) for each in error.mistakes
            ) from None


def _holds_rules(folder: Path, depth: int) -> bool:
    found = (path.relative_to(folder) for path in folder.glob("*/" * depth + "*") if is_yaml(path))
    return any(SCENARIOS not in path.parts and not path.parts[0].startswith(".") for path in found)
