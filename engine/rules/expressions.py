"""The kinds of expression that a rule file can hold. Each is checked, at load, against its facts `F`."""

import re
from collections.abc import Collection, Iterator, Sequence
from datetime import datetime, time, timedelta, tzinfo
from decimal import Decimal, localcontext
from functools import cached_property, lru_cache
from typing import Any, ClassVar, Generic, TypeVar, get_args

from pydantic import GetCoreSchemaHandler
from pydantic_core import core_schema

from engine.rounding import EXACT, rounded
from engine.rules.durable import MOST_COMPARISONS, Logic, Ruleset
from engine.rules.facts import GROUP, NUMBER, TRUTH, Fact, facts_of, list_of
from engine.rules.syntax import MOST_CHARACTERS, Node, parse
from engine.rules.tables import with_tables
from engine.rules.terms import compiled
from engine.rules.validation import Advice
from schemas.values import plain

F = TypeVar("F")
HIDDEN = "(hidden)"
_GROUPS = (GROUP, list_of(GROUP))
_MOST_DECIMALS, _FINEST = 36, Decimal("1E-9")
"""A number with more decimals is a quotient that does not end, and is shown to this step."""


class Written(Generic[F]):
    """Text in a rule file that is compiled against the facts named in its annotation."""

    def __init__(self, source: str, scope: type) -> None:
        self.source = source
        self.scope = scope

    @classmethod
    def __get_pydantic_core_schema__(cls, annotation: Any, _: GetCoreSchemaHandler) -> core_schema.CoreSchema:
        return core_schema.no_info_after_validator_function(
            lambda source: cls(source, get_args(annotation)[0]),
            core_schema.str_schema(strip_whitespace=True),
            serialization=core_schema.to_string_ser_schema(when_used="always"),
        )

    def __str__(self) -> str:
        return self.source

    @property
    def expressions(self) -> "list[Expression[F]]":
        """Those that it is, or holds."""
        raise NotImplementedError


class Expression(Written[F]):
    gives: ClassVar[str | None] = None

    def __init__(self, source: str, scope: type) -> None:
        super().__init__(source, scope)
        self.tree = with_tables(parse(source))
        self.term = compiled(self.tree, facts_of(scope))
        if self.gives not in (None, self.term.kind):
            raise Advice(f"this gives {self.term.kind}", f"Write an expression that gives {self.gives}.")

    @property
    def expressions(self) -> "list[Expression[F]]":
        return [self]

    @cached_property
    def reads(self) -> list[Fact]:
        return [facts_of(self.scope)[node.value] for node in nodes_in(self.tree) if node.op == "fact"]


class Formula(Expression[F]):
    gives = NUMBER

    def value(self, facts: F) -> Decimal | None:
        """None if it needs a fact that is absent, or divides by zero."""
        with localcontext(EXACT):
            number = self.term.read(facts)
        return None if number is None else Decimal(number)

    def fault_in(self, result: Decimal | None, value: Decimal | None) -> str | None:
        """Why a result cannot be right. `value` is that of the trade, if there is one."""
        return "divides by zero or lacks a fact" if result is None else None


class Sum(Formula[F]):
    """A sum that someone is charged. It must be there, not below zero, and no more than a fact named `value`."""

    def fault_in(self, result: Decimal | None, value: Decimal | None) -> str | None:
        if result is not None and result < 0:
            return f"comes to {plain(result)}"
        is_least_fee = any(node.op == "value" and node.value == result for node in nodes_in(self.tree))
        if result and value and result > value and not is_least_fee and "value" in (fact.name for fact in self.reads):
            return "comes to more than the value that it is charged on"
        return super().fault_in(result, value)


class Condition(Expression[F]):
    gives = TRUTH
    has_held = False
    """Noted for `rules coverage`. No decision reads it."""

    def __init__(self, source: str, scope: type) -> None:
        super().__init__(source, scope)
        if sum(node.op in ("and", "or") for node in nodes_in(self.tree)) >= MOST_COMPARISONS // 2:
            raise Advice(f"this joins more than {MOST_COMPARISONS // 2} comparisons", "Split the rule, or use 'in'.")

    @cached_property
    def _judge(self) -> "Judge[F]":
        return Judge([self.tree], self.scope)

    def holds(self, facts: F) -> bool:
        if holds := self._judge.verdicts(facts)[0] is True:
            self.has_held = True
        return holds


class Template(Written[F]):
    """A sentence with expressions in braces."""

    def __init__(self, source: str, scope: type) -> None:
        super().__init__(source, scope)
        if not 0 < len(source) <= MOST_CHARACTERS:
            raise Advice(f"a message has from 1 to {MOST_CHARACTERS} characters", "Say it in a sentence or two.")
        pieces = re.split(r"\{([^{}]*)\}", source)
        if any(brace in piece for piece in pieces[::2] for brace in "{}"):
            raise Advice("a brace has no partner", "Write a fact as {auction.lots}.")
        self._pieces: list[Expression[F] | str] = [
            Expression(piece, scope) if n % 2 else piece for n, piece in enumerate(pieces)
        ]
        if any(not isinstance(piece, str) and piece.term.kind in _GROUPS for piece in self._pieces):
            raise Advice("a group of facts cannot be shown", "Name one of its facts, after a dot.")

    @property
    def expressions(self) -> list[Expression[F]]:
        return [piece for piece in self._pieces if isinstance(piece, Expression)]

    def filled(self, facts: F, zone: tzinfo, unseen: Collection[str] = ()) -> str:
        """`unseen` are the facts that its reader may not know."""

        def worded(piece: Expression[F]) -> str:
            if any(fact.is_among(unseen) for fact in piece.reads):
                return HIDDEN
            return shown(piece.term.read(facts), zone) or "(none)"

        with localcontext(EXACT):
            return "".join(piece if isinstance(piece, str) else worded(piece) for piece in self._pieces)


class Judge(Generic[F]):
    """Makes each distinct comparison once, and has durable-rules say what the conditions come to."""

    def __init__(self, conditions: Sequence[Node], scope: type) -> None:
        comparisons: dict[Node, int] = {}

        def logic(node: Node) -> Logic | int:
            if node.op in ("and", "or", "not"):
                return Logic(node.op, tuple(map(logic, node.args)))
            return comparisons.setdefault(node, len(comparisons))

        ruleset = Ruleset([logic(condition) for condition in conditions])
        self._comparisons = [compiled(node, facts_of(scope)).read for node in comparisons]
        # The verdicts depend on nothing else, and real orders fall into few patterns.
        self._verdicts = lru_cache(maxsize=1024)(ruleset.verdicts)

    def verdicts(self, facts: F) -> list[bool | None]:
        with localcontext(EXACT):
            return self._verdicts(tuple([compare(facts) for compare in self._comparisons]))


def shown(value: Any, zone: tzinfo) -> str | None:
    """A fact as a member reads it in a refusal."""
    match value:
        case None:
            return None
        case bool():
            return "yes" if value else "no"
        case Decimal():
            digits = plain(value)
            return digits if len(digits.partition(".")[2]) <= _MOST_DECIMALS else plain(rounded(value, _FINEST))
        case datetime():
            return value.astimezone(zone).strftime("%Y-%m-%d %H:%M:%S")
        case time():
            return value.isoformat("seconds" if value.second else "minutes")
        case timedelta():
            return f"-{-value}" if value < timedelta() else str(value)
        case set() | frozenset():
            return shown(sorted(value), zone)
        case list() | tuple():
            return ", ".join(shown(item, zone) or "" for item in value)
        case _:
            return str(value)


def nodes_in(tree: Node) -> Iterator[Node]:
    yield tree
    for arg in tree.args:
        yield from nodes_in(arg)
