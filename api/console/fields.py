"""The fields of a form, made from the JSON Schema of a command's own model."""

from dataclasses import dataclass
from typing import Any, Literal

from api.console.wording import label

Kind = Literal[
    "text",
    "long text",
    "number",
    "count",
    "date",
    "time",
    "moment",
    "flag",
    "choice",
    "group",
    "rows",
    "lines",
    "pairs",
    "secret",
    "file",
    "upload",
    "uploads",
]
_FORMATS: dict[str, Kind] = {"date": "date", "time": "time", "date-time": "moment", "password": "secret"}
_TYPES: dict[str, Kind] = {"integer": "count", "number": "number", "boolean": "flag"}
_LONGEST_LINE = 500


@dataclass(frozen=True)
class Field:
    name: str
    kind: Kind
    required: bool
    hint: str = ""
    default: Any = None
    choices: tuple[str, ...] = ()
    parts: tuple["Field", ...] = ()
    """A group's fields. Rows, lines and pairs have one part: what each of them holds."""

    @property
    def label(self) -> str:
        return label(self.name)

    @property
    def has_numbers(self) -> bool:
        return self.kind in ("number", "count") or any(part.has_numbers for part in self.parts)


def field_of(name: str, schema: dict[str, Any], known: dict[str, Any] | None = None, *, required: bool = True) -> Field:
    """`known` holds the definitions that a schema refers to."""
    known = schema.get("$defs", known or {})
    hint, default = " ".join(schema.get("description", "").replace("`", "").split()), schema.get("default")
    schema = _resolved(schema, known)

    def made(kind: Kind, *parts: Field, choices: tuple[str, ...] = ()) -> Field:
        return Field(name, kind, required, hint, default, choices, parts)

    if "enum" in schema or "const" in schema:
        return made("choice", choices=tuple(map(str, schema.get("enum") or [schema["const"]])))
    if "properties" in schema:
        needed, described = schema.get("required", ()), schema["properties"].items()
        return made("group", *(field_of(key, each, known, required=key in needed) for key, each in described))
    if schema.get("type") == "array":
        item = field_of(name, schema.get("items", {}), known)
        return made("rows" if item.kind == "group" else "lines", item)
    if schema.get("type") == "object":
        held = [*schema.get("patternProperties", {}).values(), schema.get("additionalProperties")][0]
        held = held if isinstance(held, dict) else {}
        return made("uploads") if _is_upload(held, hint) else made("pairs", field_of(name, held, known))
    return made("upload" if _is_upload(schema, hint) else _plain_kind(schema))


def _is_upload(schema: dict[str, Any], hint: str) -> bool:
    """A command names a file by its hash. A person would rather choose the file."""
    return schema.get("pattern") == "^[0-9a-f]{64}$" and "upload" in hint


def _resolved(schema: dict[str, Any], known: dict[str, Any]) -> dict[str, Any]:
    if "anyOf" in schema:
        return _resolved(next(each for each in schema["anyOf"] if each.get("type") != "null"), known)
    return known[schema["$ref"].rpartition("/")[2]] if "$ref" in schema else schema


def _plain_kind(schema: dict[str, Any]) -> Kind:
    if "contentMediaType" in schema:
        return "file"
    if schema.get("pattern", "").startswith("^[+-]?[0-9]"):
        return "number"
    if kind := _FORMATS.get(schema.get("format", "")) or _TYPES.get(schema.get("type", "")):
        return kind
    return "long text" if schema.get("maxLength", 0) > _LONGEST_LINE else "text"
