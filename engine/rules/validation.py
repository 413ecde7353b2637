"""Checks a document against a model, and words each error for the person who wrote the file."""

import re
from collections.abc import Sequence
from functools import cache
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from engine.rules.documents import Mistake, Mistakes, Place, nearest, place_of, suggest

M = TypeVar("M", bound=BaseModel)
Path = Sequence[str | int]
MOST_MISTAKES = 200


class Advice(ValueError):
    """Raised by a validator that can say how to mend the value."""

    def __init__(self, problem: str, suggestion: str) -> None:
        super().__init__(f"{problem}. {suggestion}")
        self.problem = problem
        self.suggestion = suggestion


DECIMAL_COMMA = re.compile(r"[-+]?[0-9]{1,18},[0-9]{1,18}")
_ADVICE = {
    "bool": "Write yes or no.",
    "int": "Write a whole number, in digits only.",
    "list": "Write a list: [a, b], or one '- ' line for each item.",
    "tuple": "Write a list: [a, b], or one '- ' line for each item.",
    "dict": "Write keys and values beneath it.",
    "model": "Write keys and values beneath it.",
    "date": "Write it as year-month-day, such as 2026-03-10.",
    "time": "Write it as hours:minutes, such as 15:00.",
    "string_type": "Write text here; put quotes around it if it starts with { or [.",
}


def validated(model: type[M], document: Any, origin: Place) -> M:
    """Raises `Mistakes`, with every one up to `MOST_MISTAKES`."""
    try:
        return model.model_validate(document)
    except ValidationError as error:
        raise Mistakes(_mistakes(model, document, error.errors()[:MOST_MISTAKES], origin)) from None


@cache
def _schema(model: type[BaseModel]) -> dict[str, Any]:
    return model.model_json_schema()


def _mistakes(model: type[BaseModel], document: Any, errors: list[ErrorDetails], origin: Place) -> list[Mistake]:
    schema = _schema(model)
    misspelt = {
        (*error["loc"][:-1], nearest(str(error["loc"][-1]), _keys(schema, error["loc"][:-1])))
        for error in errors
        if error["type"] == "extra_forbidden"
    }
    return [
        Mistake(place_of(document, error["loc"], origin), *_worded(error, schema))
        for error in errors
        if not (error["type"] == "missing" and error["loc"] in misspelt)
    ]


def _worded(error: ErrorDetails, schema: dict[str, Any]) -> tuple[str, str]:
    path, kind, given = error["loc"], error["type"], error["input"]
    name = next((step for step in reversed(path) if isinstance(step, str) and step != "[key]"), "the file")
    cause = error.get("ctx", {}).get("error")
    if isinstance(cause, Advice):
        return f"{name}: {cause.problem}", cause.suggestion
    if kind == "extra_forbidden" and name == "remove":
        return "no earlier edition has this rule to remove", "Write 'remove: yes' only in an edition that extends one."
    if kind == "extra_forbidden":
        return f"unknown key '{name}'", suggest(name, _keys(schema, path[:-1]))
    if kind == "missing":
        meaning = _at(schema, path).get("description", "").split("\n")[0]
        return f"'{name}' is missing", f"Add it. {meaning}".strip()
    if given == "remove":
        return f"no earlier edition has '{name}' to remove", "Check its spelling, and 'extends'."
    if isinstance(given, str) and DECIMAL_COMMA.fullmatch(given):
        return f"{name}: '{given}' has a decimal comma", "Write the number with a point, and no separator of thousands."
    shown = _shown(given)
    if kind == "literal_error":
        choices = re.findall(r"'([^']*)'", error["ctx"]["expected"]) or [error["ctx"]["expected"]]
        return f"{name} cannot be {shown}", suggest(str(given), choices)
    advice = next((text for start, text in _ADVICE.items() if kind.startswith(start)), None)
    if error.get("ctx", {}).get("pattern", "").startswith(r"^\w["):
        advice = "Write one word of letters, digits, hyphens and underscores."
    told = str(cause or error["msg"])
    return f"{name} cannot be {shown}", advice or f"{told[0].upper()}{told[1:]}."


def _shown(given: object) -> str:
    if isinstance(given, list | dict):
        return "a list" if isinstance(given, list) else "keys and values"
    return "empty" if given is None else f"'{str(given)[:60]}'"


def _keys(schema: dict[str, Any], path: Path) -> list[str]:
    return list(_resolved(schema, _at(schema, path)).get("properties", ()))


def _at(schema: dict[str, Any], path: Path) -> dict[str, Any]:
    node = schema
    for step in path:
        node = _resolved(schema, node)
        named = [*node.get("patternProperties", {}).values(), node.get("additionalProperties")]
        inner = node.get("properties", {}).get(step) or node.get("items") or named[0]
        node = inner if isinstance(inner, dict) else {}
    return node


def _resolved(schema: dict[str, Any], node: dict[str, Any]) -> dict[str, Any]:
    while "$ref" in node or "anyOf" in node:
        node = schema["$defs"][node["$ref"].rsplit("/", 1)[1]] if "$ref" in node else node["anyOf"][0]
    return node
