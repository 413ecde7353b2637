"""Checks: what a command must satisfy, each with its clause and its words of refusal."""

from collections import Counter
from collections.abc import Collection
from datetime import tzinfo
from typing import Any, Generic, get_args

from pydantic import Field, GetCoreSchemaHandler
from pydantic_core import core_schema

from engine.rules.expressions import HIDDEN, Condition, F, Judge, Template, shown
from engine.rules.facts import GROUP, list_of
from engine.rules.sections import Cited
from engine.rules.syntax import Node
from engine.rules.validation import Advice
from schemas.commands import Breach
from schemas.values import GENERIC, Ref


class Check(Cited, Generic[F]):
    model_config = GENERIC

    id: Ref = Field(description="A short name. A later edition replaces or removes the check by it.")
    when: Condition[F] | None = Field(None, description="The cases that it applies to; all if it is left out.")
    require: Condition[F] = Field(description="What must be true.")
    message: Template[F] = Field(description="What the sender is told. Facts go in braces.")

    def condition(self) -> Node:
        if self.when is None:
            return self.require.tree
        return Node("or", (Node("not", (self.when.tree,)), self.require.tree))

    def breach(self, facts: F, zone: tzinfo, unseen: Collection[str] = ()) -> Breach:
        values = self.values(facts, zone, unseen)
        return Breach(rule=self.id, clause=self.clause, message=self.message.filled(facts, zone, unseen), values=values)

    def values(self, facts: F, zone: tzinfo, unseen: Collection[str] = ()) -> dict[str, str | None]:
        values = {}
        for fact in [*self.require.reads, *(self.when.reads if self.when else ())]:
            value = fact.read(facts)
            if value is not None and fact.kind in (GROUP, list_of(GROUP)):
                # Only what the rule names is shown: a group may hold other members' affairs.
                value = "given" if fact.kind == GROUP else f"{len(value)} in all"
            values[fact.name] = HIDDEN if fact.is_among(unseen) else shown(value, zone)
        return values


class Checks(Generic[F]):
    def __init__(self, checks: list[Check[F]], scope: type) -> None:
        for name, uses in Counter(check.id for check in checks).items():
            if uses > 1:
                raise Advice(f"{uses} checks have the id '{name}'", "Give each its own.")
        self.checks = checks
        self.scope = scope
        self.ever_broken: set[str] = set()
        """Ids, noted for `rules coverage`. No decision reads them."""
        self._judge = Judge[F]([check.condition() for check in checks], scope)

    @classmethod
    def __get_pydantic_core_schema__(cls, annotation: Any, handler: GetCoreSchemaHandler) -> core_schema.CoreSchema:
        (scope,) = get_args(annotation)
        listed = core_schema.list_schema(handler.generate_schema(Check.__class_getitem__(scope)))
        return core_schema.no_info_after_validator_function(
            lambda checks: cls(checks, scope),
            listed,
            serialization=core_schema.plain_serializer_function_ser_schema(
                lambda self: self.checks, return_schema=listed
            ),
        )

    def broken(self, facts: F, zone: tzinfo, unseen: Collection[str] = ()) -> list[Breach]:
        """Every broken check. One that an absent value leaves open is broken if no other explains why."""
        verdicts = self._judge.verdicts(facts)
        if all(verdicts):
            return []
        worst = False if False in verdicts else None
        broken = [check for check, verdict in zip(self.checks, verdicts, strict=True) if verdict is worst]
        self.ever_broken.update(check.id for check in broken)
        return [check.breach(facts, zone, unseen) for check in broken]
