"""Reads YAML and JSON that people wrote, and remembers the line that each value stood on.

Every scalar stays text until a model says what it should be. So `15:00`, `3.10`, `0.1` and `no`
mean what their writer meant, with or without quotes.
"""

import codecs
import json
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any, NoReturn

from ruamel.yaml import YAML, events
from ruamel.yaml.error import MarkedYAMLError, YAMLError

MOST_BYTES = 4 * 2**20
MOST_DEPTH = 32
MOST_VALUES = 500_000
"""Counted with every alias expanded."""


@dataclass(frozen=True, order=True)
class Place:
    file: str
    line: int


@dataclass(frozen=True, order=True)
class Mistake:
    place: Place
    problem: str
    suggestion: str

    def __str__(self) -> str:
        return f"{self.place.file}:{self.place.line}: {self.problem.rstrip('.')}. {self.suggestion}".rstrip()


class Mistakes(Exception):
    def __init__(self, mistakes: Iterable[Mistake]) -> None:
        self.mistakes = sorted(set(mistakes))
        super().__init__("\n".join(map(str, self.mistakes)))


class Keyed(dict[str, Any]):
    """A mapping that knows where each of its keys was written."""

    def __init__(self) -> None:
        super().__init__()
        self.places: dict[str, Place] = {}

    def put(self, key: str, value: Any, place: Place) -> None:
        self[key] = value
        self.places[key] = place


class Listed(list[Any]):
    """A list that knows where each of its items was written."""

    def __init__(self) -> None:
        super().__init__()
        self.places: list[Place] = []

    def put(self, value: Any, place: Place) -> None:
        self.append(value)
        self.places.append(place)


def place_of(document: Any, path: Iterable[str | int], otherwise: Place) -> Place:
    """Where the value at `path` was written, or the nearest thing around it that was."""
    place = otherwise
    for step in path:
        # A step that names nothing here is one of pydantic's own, such as the tag of a union.
        with suppress(AttributeError, LookupError, TypeError):
            place, document = document.places[step], document[step]
    return place


def nearest(word: str, known: Iterable[str]) -> str | None:
    return next(iter(get_close_matches(word, list(known), n=1)), None)


def suggest(word: str, known: Iterable[str]) -> str:
    names = sorted(known)
    if close := nearest(word, names):
        return f"Did you mean '{close}'?"
    return f"Choose from: {', '.join(names[:25])}{', ...' if len(names) > 25 else ''}." if names else "Remove it."


def _refuse(place: Place, problem: str, suggestion: str) -> NoReturn:
    raise Mistakes([Mistake(place, problem, suggestion)])


def decode(file: str, content: bytes) -> str:
    """Text from UTF-8, or from the encoding that a byte-order mark names, with Unix line ends."""
    if len(content) > MOST_BYTES:
        _refuse(Place(file, 1), f"the file is larger than {MOST_BYTES // 2**20} MiB", "Split it.")
    encoding = "utf-8-sig"
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encoding = "utf-32"
    elif content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encoding = "utf-16"
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        _refuse(Place(file, line), "the text is in an encoding that the file does not name", "Save it as UTF-8.")
    if "\0" in text:
        _refuse(Place(file, 1), "the file is not plain text", "Save it as UTF-8.")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def parse(file: str, text: str) -> Any:
    """The one document in `text`; None if it is empty. Raises `Mistakes`."""
    if file.lower().endswith(".json"):
        return _parse_json(file, text)
    try:
        return _Builder(file, YAML(typ="safe", pure=True).parse(text)).document()
    except MarkedYAMLError as error:
        line = error.problem_mark.line if error.problem_mark else 0
        if "\t" in "".join(text.split("\n")[line : line + 1]):
            _refuse(Place(file, line + 1), "this line has a tab", "Indent with spaces.")
        _refuse(
            Place(file, line + 1),
            f"this is not YAML: {error.problem}",
            "Check the indentation and brackets, and put quotes around text that has ': ' or starts with a sign.",
        )
    except (YAMLError, ValueError, OverflowError, AssertionError) as error:
        line = text.count("\n", 0, getattr(error, "position", 0)) + 1
        _refuse(Place(file, line), f"this is not YAML: {str(error).splitlines()[0]}", "Remove that character.")


def _parse_json(file: str, text: str) -> Any:
    def mapping(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        found = dict(pairs)
        if len(found) < len(pairs):
            # YAML reads JSON too, more slowly, and can name the line.
            parse(file + " ", text)
            _refuse(Place(file, 1), "a key is given twice", "Keep one.")
        return found

    try:
        return json.loads(text, parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=mapping)
    except json.JSONDecodeError as error:
        _refuse(Place(file, error.lineno), f"this is not JSON: {error.msg}", "Check the commas and quotes.")
    except RecursionError:
        _refuse(Place(file, 1), "the values are nested too deeply", "Flatten them.")


class _Builder:
    """Builds values from the parser's events, so that limits apply before anything is expanded."""

    def __init__(self, file: str, stream: Iterator[Any]) -> None:
        self.file = file.rstrip()
        self.stream = stream
        self.anchors: dict[str, tuple[Any, int]] = {}
        self.values = 0

    def document(self) -> Any:
        found = None
        for event in self.stream:
            if isinstance(event, events.DocumentStartEvent):
                following = self.value(next(self.stream), depth=0)
                if found is not None and following is not None:
                    _refuse(self.place(event), "a second document starts here", "Move it to a file of its own.")
                found = found if following is None else following
        return found

    def place(self, event: Any) -> Place:
        return Place(self.file, event.start_mark.line + 1)

    def count(self, values: int, event: Any) -> None:
        self.values += values
        if self.values > MOST_VALUES:
            _refuse(self.place(event), f"the file has more than {MOST_VALUES:,} values", "Use fewer aliases.")

    def value(self, event: Any, depth: int) -> Any:
        if depth > MOST_DEPTH:
            _refuse(self.place(event), f"values are nested more than {MOST_DEPTH} deep", "Flatten them.")
        if isinstance(event, events.AliasEvent):
            if event.anchor not in self.anchors:
                _refuse(self.place(event), f"unknown alias '{event.anchor}'", suggest(event.anchor, self.anchors))
            value, size = self.anchors[event.anchor]
            self.count(size, event)
            return value
        before = self.values
        self.count(1, event)
        if isinstance(event, events.ScalarEvent):
            empty = not event.style and event.value in ("", "~", "null")
            value = None if empty else event.value
        elif isinstance(event, events.SequenceStartEvent):
            value = Listed()
            while not isinstance(item := next(self.stream), events.SequenceEndEvent):
                value.put(self.value(item, depth + 1), self.place(item))
        else:
            value = self.mapping(depth)
        if event.anchor:
            self.anchors[event.anchor] = (value, self.values - before)
        return value

    def mapping(self, depth: int) -> Keyed:
        found = Keyed()
        while not isinstance(event := next(self.stream), events.MappingEndEvent):
            place = self.place(event)
            if not isinstance(event, events.ScalarEvent):
                _refuse(place, "a key must be a plain word", "Put quotes around text that starts with { or [.")
            if event.value in found:
                earlier = found.places[event.value].line
                _refuse(place, f"'{event.value}' is given twice, first on line {earlier}", "Keep one.")
            found.put(event.value, self.value(next(self.stream), depth + 1), place)
        borrowed = found.pop("<<", None)
        for source in borrowed if isinstance(borrowed, list) else [borrowed] if borrowed else []:
            if not isinstance(source, Keyed):
                _refuse(found.places["<<"], "'<<' merges keys and values only", "Give it an alias of such.")
            for key in [key for key in source if key not in found]:
                found.put(key, source[key], source.places[key])
        return found
