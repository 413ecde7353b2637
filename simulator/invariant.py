"""An invariant is something that a rulebook promises, whatever people do."""

from collections.abc import Iterable
from typing import Any, ClassVar, NamedTuple

from schemas.discovery import subclasses_in
from schemas.records import R
from simulator.decided import Decided
from simulator.stage import MemoryStage


class Broken(NamedTuple):
    case: str
    """Tells one way of breaking the invariant from another. It names no member, sum or time."""
    text: str


class Invariant:
    name: ClassVar[str]
    clauses: ClassVar[dict[str, str]] = {}
    """By market."""

    def __init__(self, stage: MemoryStage) -> None:
        self.stage = stage

    def after(self, decided: Decided) -> Iterable[Broken]:
        """Judge a decision, whose records the registers now have."""
        return ()

    def at_rest(self) -> Iterable[Broken]:
        """Judge the registers. It is asked now and then while no message is on its way, and at the end."""
        return ()

    def rows(self, kind: type[R], /, **where: Any) -> list[R]:
        return self.stage.kept.select(kind, market=self.stage.market, **where)

    def row(self, kind: type[R], *key: Any) -> R:
        found = self.stage.kept.find(kind, self.stage.market, *key)
        assert found, f"there is no {kind.__name__} {key}"
        return found


def invariants() -> dict[str, type[Invariant]]:
    return {kind.name: kind for kind in subclasses_in("simulator.invariants", Invariant, having="name")}
