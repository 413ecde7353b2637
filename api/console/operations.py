"""The API's routes as the console sees them: who may use each, what it takes and what it gives."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from typing import Any

from fastapi import Response
from fastapi.dependencies.models import Dependant
from fastapi.routing import APIRoute
from pydantic import BaseModel, TypeAdapter

from api.auth import KeyOf
from api.console.fields import Field, field_of
from api.problems import not_found
from engine.machine import machines
from schemas.commands import Actor, Command, Role
from schemas.discovery import modules_of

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
        return field_of("", self.body.model_json_schema()).parts if self.body else ()

    @property
    def takes_numbers(self) -> bool:
        return any(field.has_numbers for field in self.fields)

    @cached_property
    def filters(self) -> dict[str, Field]:
        return {
            each.alias: field_of(each.alias, _schema(each.field_info.annotation), required=False)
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

    def is_command_of(self, processes: list[str]) -> bool:
        """Whether one of these kinds of process takes its body, perhaps with more that the route adds."""
        taken = (command for kind in processes for command in machines()[kind].commands)
        return self.body is not None and any(issubclass(command, self.body) for command in taken)

    @property
    def gives_a_file(self) -> bool:
        return self.route.response_class is Response


@cache
def operations() -> tuple[Operation, ...]:
    return tuple(
        Operation(method, route)
        for module in modules_of("api.routes")
        for route in module.router.routes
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


def _schema(annotation: Any) -> dict[str, Any]:
    return TypeAdapter(annotation).json_schema()


def _within(dependant: Dependant) -> Iterator[Dependant]:
    yield dependant
    for each in dependant.dependencies:
        yield from _within(each)
