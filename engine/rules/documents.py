"""Reads YAML and JSON that people wrote, and remembers the line that each value stood on.

Every scalar stays text until a model says what it should be. So `15:00`, `3.10`, `0.1` and `no`
mean what their writer meant, with or without quotes.
"""

import codecs
import json
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any, Literal, NamedTuple, NoReturn

import yaml

MOST_BYTES = 4 * 2**20
MOST_DEPTH = 32
MOST_VALUES = 500_000
"""Depth, values and bytes are all counted with every alias expanded."""

_JSON_TOKEN = re.compile(r""""[^"\\]*(?:\\.[^"\\]*)*"|[\[\]{}\n]|[^\s,:\[\]{}"]+""")
_SPLIT_NUMBER = re.compile(r"(?<![\w.,:-])[-+]?[0-9]+,[0-9]+(?![\w.:-]|,[0-9])")
_TOO_DEEP = (f"values are nested more than {MOST_DEPTH} deep", "Flatten them.")
_PASTED_SPACE = re.compile(r"^ *-?\xa0|:\xa0")
_NO_BREAK = ("this line has a no-break space where YAML needs an ordinary one", "Type its spaces again.")
_NULLS = ("", "~", "null", "Null", "NULL")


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
    by_lower = {name.lower(): name for name in known}
    return next((by_lower[close] for close in get_close_matches(word[:100].lower(), by_lower, n=1)), None)


def suggest(word: str, known: Iterable[str]) -> str:
    names = sorted(known)
    if close := nearest(word, names):
        return f"Did you mean '{close}'?"
    more = f" and {len(names) - 25} more" if len(names) > 25 else ""
    return f"Choose from: {', '.join(names[:25])}{more}." if names else "Remove it."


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
        line = content[: error.start].decode(encoding, "replace").count("\n") + 1
        _refuse(Place(file, line), "the text is in an encoding that the file does not name", "Save it as UTF-8.")
    if "\0" in text:
        _refuse(Place(file, 1), "the file is not plain text", "Save it as UTF-8.")
    return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def parse(file: str, text: str) -> Any:
    """The one document in `text`; None if it is empty. Raises `Mistakes`."""
    events = _json_events if file.lower().endswith(".json") else _yaml_events
    return _Builder(events(file, text)).document()


_Kind = Literal["text", "nothing", "list", "mapping", "end", "alias"]
_JSON_KINDS: dict[str, _Kind] = {"[": "list", "{": "mapping", "]": "end", "}": "end", "null": "nothing"}
_YAML_KINDS: dict[type, _Kind] = {
    yaml.SequenceStartEvent: "list",
    yaml.MappingStartEvent: "mapping",
    yaml.SequenceEndEvent: "end",
    yaml.MappingEndEvent: "end",
    yaml.AliasEvent: "alias",
}


class _Event(NamedTuple):
    kind: _Kind
    place: Place
    text: str = ""
    anchor: str | None = None


def _json_events(file: str, text: str) -> Iterator[_Event]:
    """The standard parser judges the syntax but keeps no lines, so the tokens are then read again."""
    try:
        json.loads(text, parse_float=str, parse_int=str)
    except json.JSONDecodeError as error:
        _refuse(Place(file, error.lineno), f"this is not JSON: {error.msg}", "Check the commas and quotes.")
    except RecursionError:
        pass  # The builder names the line where the nesting passes its limit.
    place = Place(file, 1)
    for match in _JSON_TOKEN.finditer(text):
        token = match.group()
        if token == "\n":
            place = Place(file, place.line + 1)
        elif token[0] != '"':
            yield _Event(_JSON_KINDS.get(token, "text"), place, token)
        elif "\\" not in token:
            yield _Event("text", place, token[1:-1])
        elif re.search("[\ud800-\udfff]", words := json.loads(token)):
            _refuse(place, "an escape here is half of a character", "Write the character itself.")
        else:
            yield _Event("text", place, words)


def _yaml_events(file: str, text: str) -> Iterator[_Event]:
    lines = text.split("\n")
    try:
        before = None
        for event in yaml.parse(text, yaml.CSafeLoader):
            place = Place(file, event.start_mark.line + 1 if event.start_mark else 1)
            if getattr(event, "tag", None) not in (None, "tag:yaml.org,2002:str"):
                _refuse(place, "a value cannot start with '!'", "Write 'not', or put quotes around the text.")
            if isinstance(event, yaml.ScalarEvent):
                if isinstance(before, yaml.ScalarEvent) and not (before.style or event.style):
                    _mind_the_comma(before, event, place, lines)
                empty = not event.style and event.value in _NULLS
                yield _Event("nothing" if empty else "text", place, event.value, event.anchor)
            elif kind := _YAML_KINDS.get(type(event)):
                yield _Event(kind, place, anchor=getattr(event, "anchor", None))
            before = event
    except yaml.MarkedYAMLError as error:
        _refuse(*_explained(error, file, lines))
    except yaml.reader.ReaderError as error:
        line = text.encode().count(b"\n", 0, error.position) + 1
        _refuse(Place(file, line), f"this line has the unprintable character {error.character:#x}", "Remove it.")


def instead_of_comma(written: str) -> str:
    """10,000 may be ten thousand, or ten."""
    decimal, whole, (_, _, after) = written.replace(",", "."), written.replace(",", ""), written.partition(",")
    may_be_thousands = len(after) == 3 and not written.lstrip("+-").startswith("0")
    return (
        f"Write {whole} if the comma separates thousands, or else {decimal}" if may_be_thousands else f"Write {decimal}"
    )


def _mind_the_comma(before: Any, event: Any, place: Place, lines: list[str]) -> None:
    """In brackets YAML reads 0,5 as two values."""
    end, start = before.end_mark, event.start_mark
    if (end.line, end.column + 1) == (start.line, start.column) and start.line < len(lines):
        around = lines[start.line][max(0, before.start_mark.column - 1) : event.end_mark.column + 2]
        if (found := _SPLIT_NUMBER.search(around)) and found.group() == f"{before.value},{event.value}":
            advice = f"{instead_of_comma(found.group())}, or put a space after a comma between two numbers."
            _refuse(place, f"'{found.group()}' has a decimal comma", advice)


def _explained(error: yaml.MarkedYAMLError, file: str, lines: list[str]) -> tuple[Place, str, str]:
    found, begun = (mark.line + 1 if mark else 1 for mark in (error.problem_mark, error.context_mark))
    if "\t" in "".join(lines[found - 1 : found]):
        return Place(file, found), "this line has a tab", "Indent with spaces."
    if pasted := next((n for n in (found, found - 1, begun) if _PASTED_SPACE.search("".join(lines[n - 1 : n]))), None):
        return Place(file, pasted), *_NO_BREAK
    if "".join(lines[found - 1 : found]).startswith("```"):
        return Place(file, found), "this line is Markdown's, not YAML's", "Delete the lines that start with ```."
    if "nesting" in str(error.problem):
        return Place(file, found), *_TOO_DEEP
    if "simple key" in str(error.context):
        return Place(file, begun), "this line has no ': ' after its key", "Add it, or indent the line to continue text."
    if "flow" in str(error.context) or "quoted" in str(error.context):
        advice = "Close it, separate items with commas, and put quotes around text that has a bracket."
        return Place(file, begun), f"the bracket or quote that opens here goes wrong on line {found}", advice
    advice = "Check the indentation, and put quotes around text that has ': ' or starts with a sign."
    return Place(file, found), f"this is not YAML: {error.problem}", advice


@dataclass(frozen=True)
class _Anchored:
    value: Any
    values: int
    characters: int
    depth: int


class _Builder:
    """Builds values from a parser's events, so that limits apply before anything is expanded."""

    def __init__(self, events: Iterator[_Event]) -> None:
        self.events = events
        self.anchors: dict[str, _Anchored] = {}
        self.values = self.characters = self.deepest = 0

    def document(self) -> Any:
        found = None
        for event in self.events:
            if found is not None and event.kind != "nothing":
                _refuse(event.place, "a second document starts here", "Move it to a file of its own.")
            found = self.value(event, depth=0) if found is None else found
        return found

    def count(self, place: Place, values: int, characters: int, depth: int) -> None:
        self.values += values
        self.characters += characters
        self.deepest = max(self.deepest, depth)
        if depth > MOST_DEPTH:
            _refuse(place, *_TOO_DEEP)
        if self.values > MOST_VALUES:
            _refuse(place, f"the file has more than {MOST_VALUES:,} values", "Split it, or use fewer aliases.")
        if self.characters > MOST_BYTES:
            _refuse(place, f"aliases make the file larger than {MOST_BYTES // 2**20} MiB", "Use fewer.")

    def value(self, event: _Event, depth: int) -> Any:
        if event.kind == "alias":
            if (known := self.anchors.get(str(event.anchor))) is None:
                _refuse(event.place, f"unknown alias '{event.anchor}'", suggest(str(event.anchor), self.anchors))
            self.count(event.place, known.values, known.characters, depth + known.depth)
            return known.value
        if event.anchor is None:
            return self.built(event, depth)
        values, characters, deepest, self.deepest = self.values, self.characters, self.deepest, depth
        value = self.built(event, depth)
        self.anchors[event.anchor] = _Anchored(
            value, self.values - values, self.characters - characters, self.deepest - depth
        )
        self.deepest = max(self.deepest, deepest)
        return value

    def built(self, event: _Event, depth: int) -> Any:
        self.count(event.place, 1, len(event.text), depth)
        if event.kind == "mapping":
            return self.mapping(depth)
        if event.kind != "list":
            return event.text if event.kind == "text" else None
        items = Listed()
        while (item := next(self.events)).kind != "end":
            items.put(self.value(item, depth + 1), item.place)
        return items

    def mapping(self, depth: int) -> Keyed:
        found = Keyed()
        while (event := next(self.events)).kind != "end":
            key, place = event.text, event.place
            if event.kind not in ("text", "nothing"):
                _refuse(place, "a key must be a plain word", "Put quotes around text that starts with { or [.")
            if key in found:
                _refuse(place, f"'{key}' is given twice, first on line {found.places[key].line}", "Keep one.")
            if _PASTED_SPACE.search(key):
                _refuse(place, *_NO_BREAK)
            self.characters += len(key)
            found.put(key, self.value(next(self.events), depth + 1), place)
        borrowed = found.pop("<<", None)
        for source in borrowed if isinstance(borrowed, list) else [borrowed] if borrowed else []:
            if not isinstance(source, Keyed):
                _refuse(found.places["<<"], "'<<' merges keys and values only", "Give it an alias of such.")
            for key in [key for key in source if key not in found]:
                found.put(key, source[key], source.places[key])
        return found
