"""Puts a scenario's own instruments in the place of those in the rule files."""

import json

from pydantic import BaseModel

from engine.rules.documents import parse
from engine.rules.edition import Files
from scenarios.file import Scenario


def relisted(scenario: Scenario, files: Files, section: str, terms: type[BaseModel]) -> Files:
    """`section` has the instruments under its key `listed`, each of them with these `terms`."""
    if scenario.instruments is None:
        return files
    listed = {
        code: fields.read(terms).model_dump(mode="json", exclude_defaults=True)
        for code, fields in scenario.instruments.items()
    }
    changed: dict[str, str] = {}
    for path, text in files.items():
        document = parse(path, text) if section in text else None
        if isinstance(document, dict) and "listed" in (document.get(section) or ()):
            # Several files of an edition may add to the list, and may not name an instrument twice.
            first = not any(other.split("/")[:2] == path.split("/")[:2] for other in changed)
            document[section]["listed"] = listed if first else {}
            changed[path] = json.dumps(document, ensure_ascii=False)
    return {**files, **changed}
