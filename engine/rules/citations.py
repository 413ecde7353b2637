"""Gives a refusal that is built into the code the clause under which the market's rulebook says the same."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from typing import Annotated

from pydantic import AfterValidator

from engine.rules.documents import suggest
from engine.rules.edition import Edition
from engine.rules.refusals import Refusal
from engine.rules.sections import Clause, Section
from engine.rules.validation import Advice, Path
from schemas.commands import SYSTEM, Command
from schemas.discovery import subclasses_in

ANY = "any"
_OUTSIDE_DECISIONS: frozenset[Refusal] = frozenset({"new-ref", "fault"})
_deciding: ContextVar[tuple[Edition, str | None] | None] = ContextVar("deciding", default=None)


@cache
def _commands() -> frozenset[str]:
    return frozenset({ANY, *(kind.do for kind in subclasses_in("schemas", Command, having="do"))})


def _known_command(name: str) -> str:
    if name not in _commands():
        raise Advice("there is no such command", suggest(name, _commands()))
    return name


class Citations(Section):
    """The rulebook's clauses for refusals that are built into Tradehall. Those left out give the clause `system`."""

    key = "citations"

    refusals: dict[Refusal, dict[Annotated[str, AfterValidator(_known_command)], Clause]]
    """For a refusal, its clause by the command that is refused. `any` stands for every other occasion."""

    def disagreements(self, edition: Edition) -> Iterator[tuple[Path, Advice]]:
        for name in sorted(self.refusals.keys() & _OUTSIDE_DECISIONS):
            yield ("refusals", name), Advice(f"'{name}' is given outside any decision, and cites nothing", "Remove it.")


@contextmanager
def citing(rules: Edition, do: str | None) -> Iterator[None]:
    """Lasts for one decision. A refusal gets its clause as it is made, since some go into records and notices."""
    token = _deciding.set((rules, do))
    try:
        yield
    finally:
        _deciding.reset(token)


def clause_for(refusal: Refusal) -> str:
    rules, do = _deciding.get() or (None, None)
    clauses = rules[Citations].refusals.get(refusal, {}) if rules and Citations in rules else {}
    return clauses.get(do or ANY) or clauses.get(ANY, SYSTEM)
