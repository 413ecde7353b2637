"""A crowd is the members and staff of one mechanism, and the moves that they make."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from random import Random
from typing import Any, ClassVar, TypeVar

from engine.interventions.suspensions import Causes
from engine.rules.edition import Edition
from engine.rules.sections import Section
from schemas.commands import Command
from schemas.discovery import subclasses_in
from schemas.members.admission import Member
from schemas.records import R
from simulator.stage import MemoryStage

T = TypeVar("T")
Line = dict[str, Any]
"""A scenario step, less its time, verb and ref. `from_` stands for `from`, and a value of None is left out."""
Writer = TypeVar("Writer", bound=Callable[..., Line])
REASON = "For cause"


class NoOccasion(Exception):
    """A move has nothing to act on now."""


@dataclass(frozen=True)
class Move:
    do: str
    command: type[Command] | None
    weight: float
    write: Callable[..., Line]


def move(*commands: type[Command] | str, weight: float = 1) -> Callable[[Writer], Writer]:
    """Marks a method that writes a step for any of these commands. A verb stands for a step that sends none."""

    def marked(write: Writer) -> Writer:
        vars(write)["moves"] = [
            Move(each, None, weight, write) if isinstance(each, str) else Move(each.do, each, weight, write)
            for each in commands
        ]
        return write

    return marked


def by(actor: str, **fields: Any) -> Line:
    return {"as": actor, **fields}


def staff(**fields: Any) -> Line:
    return by("staff", **fields)


@dataclass(frozen=True)
class Scene:
    """How a market's runs begin."""

    start: datetime
    members: dict[str, dict[str, Any]]
    instruments: dict[str, dict[str, Any]] | None = None
    hours: tuple[int, int] = (9, 18)
    """When the crowd is at work."""
    steps_per_jump: int = 20
    """How many steps follow each other within seconds, in an average run, before the clock jumps."""


class Crowd:
    needs: ClassVar[tuple[type[Section], ...]] = ()
    """It gathers in markets whose rules have these sections."""
    scene: ClassVar[Scene | None] = None
    """One crowd of each market has it."""

    def __init__(self, stage: MemoryStage, members: list[str], chance: Random) -> None:
        self.stage, self.members, self.chance = stage, members, chance

    @classmethod
    def moves(cls) -> list[Move]:
        return [each for method in vars(cls).values() for each in getattr(method, "moves", ())]

    def opening(self) -> Iterator[tuple[type[Command], Line]]:
        """The steps with which every run begins."""
        yield from ()

    def appointments(self) -> Iterable[datetime]:
        """Moments that the clock seldom jumps over."""
        return ()

    def is_busy(self) -> bool:
        """Whether the clock should seldom jump at all."""
        return False

    @property
    def rules(self) -> Edition:
        return self.stage.in_force(self.stage.now)

    @property
    def today(self) -> date:
        return self.rules.calendar.day_of(self.stage.now)

    def business_day(self, least: int, most: int) -> date:
        return self.rules.calendar.shifted(self.today, self.chance.randint(least, most))

    def in_minutes(self, minutes: int) -> time:
        return self.rules.calendar.local(self.stage.now + timedelta(minutes=minutes)).time().replace(second=0)

    def rows(self, kind: type[R], /, **where: Any) -> list[R]:
        return self.stage.kept.select(kind, market=self.stage.market, **where)

    def row(self, kind: type[R], /, **where: Any) -> R:
        return self.pick(self.rows(kind, **where))

    def pick(self, among: Iterable[T]) -> T:
        if not (choices := list(among)):
            raise NoOccasion
        return self.chance.choice(choices)

    def one_of(self, *choices: T) -> T:
        return self.chance.choice(choices)

    def member(self) -> str:
        """Mostly one that is admitted."""
        admitted = [each.code for each in self.rows(Member, status="admitted") if each.code in self.members]
        return self.pick(self.sometimes(self.members, 8) or admitted or self.members)

    def cause(self) -> str | None:
        """Of a suspension: mostly none."""
        return self.sometimes(self.pick(self.rules[Causes].listed), 3)

    def value_date(self) -> date | None:
        return self.sometimes(self.today - timedelta(days=self.chance.randrange(4)), 2)

    def barred(self) -> tuple[str, ...]:
        return tuple(each.code for each in self.rows(Member, status=("suspended", "terminated")))

    def seldom_if(self, in_vain: object) -> None:
        """Give up most moves that would surely be refused."""
        if in_vain and not self.sometimes(True, 10):
            raise NoOccasion

    def sometimes(self, value: T, one_in: int = 4) -> T | None:
        return None if self.chance.randrange(one_in) else value

    def mostly(self, member: str) -> str:
        """This member, or now and then one who has no business there."""
        return self.sometimes(self.member(), 20) or member


def all_crowds() -> list[type[Crowd]]:
    return list(subclasses_in("simulator.crowds", Crowd))


def crowds_of(rules: Edition) -> list[type[Crowd]]:
    return [kind for kind in all_crowds() if all(need in rules for need in kind.needs)]
