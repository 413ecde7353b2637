"""A JSON Schema of one rule file, for editors.

It is looser than `rules check`. A file holds only part of an edition, so no key is required and any may be
`remove`. And an editor reads YAML's own types, where Tradehall reads text.
"""

from typing import Any

from engine.rules.edition import whole_edition

_REMOVE = {"const": "remove", "description": "Drops what the extended edition has here."}
_YES_OR_NO = {"anyOf": [{"type": "boolean"}, {"enum": ["yes", "no", "true", "false"]}]}
_DIGITS = {"type": "string", "pattern": r"^[+-]?[0-9]+$"}
_NOTES = ("description", "default")


def editor_schema() -> dict[str, Any]:
    exact = whole_edition().model_json_schema()
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        **_loosened(exact),
        "title": "Tradehall rule file",
        "$defs": {name: _loosened(node) for name, node in exact["$defs"].items()},
    }


def _loosened(exact: dict[str, Any]) -> dict[str, Any]:
    node = {key: value for key, value in exact.items() if key not in ("required", "title", "format", "discriminator")}
    if "oneOf" in node:
        node["anyOf"] = node.pop("oneOf")
    for key in ("anyOf", "prefixItems"):
        if key in node:
            node[key] = [_loosened(option) for option in node[key]]
    for key in ("properties", "patternProperties"):
        if key in node:
            node[key] = {name: _removable(inner) for name, inner in node[key].items()}
    if "id" in node.get("properties", ()):
        node["properties"]["remove"] = {**_YES_OR_NO, "description": "Drops the extended edition's rule of this id."}
    if isinstance(node.get("additionalProperties"), dict):
        node["additionalProperties"] = _removable(node["additionalProperties"])
    if "items" in node:
        node["items"] = _loosened(node["items"])
    return _as_typed(node)


def _removable(exact: dict[str, Any]) -> dict[str, Any]:
    node = _loosened(exact)
    return {note: node.pop(note) for note in _NOTES if note in node} | {"anyOf": [node, _REMOVE]}


def _as_typed(node: dict[str, Any]) -> dict[str, Any]:
    """Admits what an editor takes for a number or for text, though Tradehall reads it as meant."""
    notes = {note: node[note] for note in _NOTES if note in node}
    match node.get("type"):
        case "boolean":
            return notes | _YES_OR_NO
        case "integer":
            return notes | {"anyOf": [node, _DIGITS]}
        case "string" if "enum" not in node and "const" not in node:
            # JavaScript's \w, unlike ours, has no Cyrillic.
            kept = {key: value for key, value in node.items() if key != "pattern" or "\\w" not in value}
            return kept | {"type": ["string", "number", "boolean"]}
    if patterns := node.pop("patternProperties", None):
        node["additionalProperties"] = next(iter(patterns.values()))
    return node
