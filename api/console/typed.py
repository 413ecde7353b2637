"""From what a person typed into a form, to the JSON that the API takes. The API does the validating."""

import re
from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime
from decimal import Decimal
from itertools import count
from typing import Any

from api.console.fields import Field
from api.console.wording import Wording, label

_SPACES = re.compile(r"[\s'’]")
_NOTATIONS = [
    re.compile(rf"([+-]?)([0-9]+|[1-9][0-9]{{0,2}}(?:{thousands}[0-9]{{3}})+)(?:{point}([0-9]+))?")
    for thousands, point in ((" ", "[.,]"), (",", r"\."), (r"\.", ","))
]
_TWO_WAYS = re.compile(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}")
_LONGEST_NUMBER = 40


def number(typed: str) -> str:
    """Reads 15 100,50 and 15,100.50 alike. Raises `ValueError` rather than guess."""
    text = _SPACES.sub(" ", typed.strip()).replace("−", "-")
    if _TWO_WAYS.fullmatch(text):
        raise ValueError(f"This can be read two ways. Write {text.replace(',', '')} or {text.replace(',', '.')}.")
    for notation in _NOTATIONS:
        if len(text) <= _LONGEST_NUMBER and (found := notation.fullmatch(text)):
            sign, whole, fraction = found.groups()
            return sign + re.sub(r"\D", "", whole) + (f".{fraction}" if fraction else "")
    raise ValueError("Write a number, such as 15 100 or 15100.50.")


def rows_in(inputs: Mapping[str, str], path: str) -> int:
    """How many rows a list has in a form. It shows one even if it is empty."""
    numbers = {name.removeprefix(f"{path}.").partition(".")[0] for name in inputs if name.startswith(f"{path}.")}
    return next(row for row in count(1) if str(row) not in numbers)


def as_typed(fields: Iterable[Field], values: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    """The inputs from which `Typed` would make these JSON values."""
    for field in fields:
        path = prefix + field.name
        match field.kind, values.get(field.name):
            case _, None | []:
                continue
            case "group", group:
                yield from as_typed(field.parts, group, f"{path}.")
            case "rows", rows:
                for place, row in enumerate(rows):
                    yield from as_typed(field.parts[0].parts, row, f"{path}.{place}.")
            case "lines", lines:
                yield path, "\n".join(map(str, lines))
            case "pairs", pairs:
                yield path, "\n".join(f"{name} = {value}" for name, value in pairs.items())
            case "flag", flag:
                yield path, "yes" if flag else "no"
            case _, value:
                yield path, str(value)


class Typed:
    """A filled-in form. An input is named by its path in the command, such as lots.0.species."""

    def __init__(self, fields: Iterable[Field], inputs: Mapping[str, str], show: Wording) -> None:
        self._inputs, self._show = inputs, show
        self.mistakes: dict[str, str] = {}
        self.understood: list[tuple[str, str]] = []
        """Each value as it was read, by its label."""
        self.body = self._group(fields, "")

    def _group(self, fields: Iterable[Field], prefix: str) -> dict[str, Any]:
        values = {field.name: self._value(field, prefix + field.name) for field in fields}
        return {name: value for name, value in values.items() if value is not None}

    def _value(self, field: Field, path: str) -> Any:
        if field.kind == "group":
            return self._group(field.parts, f"{path}.") or None
        if field.kind == "rows":
            return self._rows(field.parts[0], path) or None
        if not (text := self._inputs.get(path, "").strip()):
            return None
        try:
            value = self._read(field, text)
        except ValueError as error:
            self.mistakes[path] = str(error)
            return None
        if path != "ref":
            self.understood.append((label(path), self._show(Decimal(value) if field.kind == "number" else value)))
        return value

    def _rows(self, row: Field, path: str) -> list[dict[str, Any]]:
        """Empty rows count only before a filled one, so that an error's row number is the form's."""
        rows = [self._group(row.parts, f"{path}.{number}.") for number in range(rows_in(self._inputs, path))]
        while rows and not rows[-1]:
            rows.pop()
        return rows

    def _read(self, field: Field, text: str) -> Any:
        lines = [line.strip() for line in text.splitlines() if line.strip()]
        match field.kind:
            case "number":
                return number(text)
            case "count":
                if "." in (digits := number(text)):
                    raise ValueError("Write a whole number.")
                return int(digits)
            case "flag":
                return text == "yes"
            case "moment":
                return self._moment(text)
            case "lines":
                return [self._read(field.parts[0], line) for line in lines]
            case "uploads":
                return {name: sha256 for name, _, sha256 in (line.rpartition("=") for line in lines)}
            case "pairs":
                if not all("=" in line for line in lines):
                    raise ValueError("Write a name, an equals sign and a value on each line.")
                pairs = {name.strip(): value.strip() for name, _, value in (line.partition("=") for line in lines)}
                if len(pairs) < len(lines):
                    raise ValueError("A name is there twice.")
                return {name: self._read(field.parts[0], value) for name, value in pairs.items()}
        return text

    def _moment(self, text: str) -> str:
        try:
            moment = datetime.fromisoformat(text)
        except ValueError:
            raise ValueError("Write a date and a time, such as 2026-03-10 15:00.") from None
        return moment.replace(tzinfo=moment.tzinfo or self._show.zone).isoformat()
