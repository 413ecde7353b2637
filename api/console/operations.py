"""The API's routes as the console sees them: who may use each, what it takes and what it gives."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from typing import Any

from fastapi import Response
from fastapi.dependencies.models import Dependant
from fastapi.routing import APIRoute
from pydantic import BaseModel, TypeAdapter
from pydantic.fields import FieldInfo

from api.auth import KeyOf
from api.console.fields import Field, field_of
from api.problems import not_found
from engine.machine import machines
from schemas.commands import Actor, Command, Role
from schemas.discovery import defined_as

IN_MARKET = "/v1/markets/{market}"


@dataclass(frozen=True, eq=False)
class Operation:
    method: str
    route: APIRoute

    @cached_property
    def body(self) -> type[BaseModel] | None:
        """The model that it takes, if it takes a single one."""
        taken = self.route.body_field.field_info.annotation if self.route.body_field else None
        return taken if isinstance(taken, type) and issubclass(taken, BaseModel) else None

    @cached_property
    def fields(self) -> tuple[Field, ...]:
        """Those that are needed first."""
        fields = field_of("", self.body.model_json_schema()).parts if self.body else ()
        return tuple(sorted(fields, key=lambda field: not field.required))

    @property
    def takes_numbers(self) -> bool:
        return any(field.has_numbers for field in self.fields)

    @cached_property
    def filters(self) -> dict[str, Field]:
        return {
            each.alias: field_of(each.alias, _schema(each.field_info), required=False)
            for dependant in _within(self.route.dependant)
            for each in dependant.query_params
        }

    @cached_property
    def answer(self) -> TypeAdapter[Any]:
        return TypeAdapter(self.route.response_model)

    @cached_property
    def _guards(self) -> list[tuple[Role, ...]]:
        guards = [each.call.roles for each in _within(self.route.dependant) if isinstance(each.call, KeyOf)]
        if self.body and issubclass(self.body, Command) and hasattr(self.body, "do"):
            guards.append(self.body.roles)
        return guards

    def allows(self, actor: Actor | None) -> bool:
        """Decides only what is offered. The route itself decides what is done."""
        return all(actor and actor.role in roles for roles in self._guards)

    @cached_property
    def processes(self) -> frozenset[str]:
        """The kinds of process that take its body, perhaps with more that the route adds."""
        return frozenset(
            kind
            for kind, machine in machines().items()
            if self.body and any(issubclass(command, self.body) for command in machine.commands)
        )

    @property
    def topic(self) -> str:
        return str(self.route.tags[0]) if self.route.tags else ""

    @property
    def gives_a_file(self) -> bool:
        return self.route.response_class is Response


@cache
def operations() -> tuple[Operation, ...]:
    return tuple(
        Operation(method, route)
        for router in defined_as("api.routes", "router")
        for route in router.routes
        if isinstance(route, APIRoute) and route.path.startswith("/v1/")
        for method in route.methods or ()
    )


@lru_cache(maxsize=4096)
def operation(method: str, path: str) -> Operation:
    """The one that serves a path, or whose template that is."""
    for each in operations():
        if each.method == method and each.route.path_regex.fullmatch(path):
            return each
    raise not_found("such page")


def commands_of(processes: Iterable[str]) -> list[Operation]:
    """Those of a market. A command that several mechanisms take, as a cancellation is, goes with its topic's others."""
    run = set(processes)
    taken = [each for each in operations() if each.processes & run]
    topics = {each.topic for each in taken if each.processes <= run}
    return [each for each in taken if each.topic in topics]


def _schema(parameter: FieldInfo) -> dict[str, Any]:
    annotation: Any = parameter.annotation
    return TypeAdapter(annotation).json_schema() | {"description": parameter.description or ""}


def _within(dependant: Dependant) -> Iterator[Dependant]:
    yield dependant
    for each in dependant.dependencies:
        yield from _within(each)
