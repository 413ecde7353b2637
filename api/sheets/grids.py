"""From a file's bytes to rows of cells."""

import codecs
import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Literal

from openpyxl import load_workbook

Encoding = Literal["utf-8", "windows-1251", "windows-1252", "cp866", "koi8-r", "mac-cyrillic"]

MOST_ROWS, MOST_COLUMNS, MOST_SHEETS = 5000, 100, 20
_MOST_UNPACKED_BYTES = 20 * 2**20
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
_RUSSIAN_WORD = re.compile(r"(?![а-яё][А-ЯЁ]{2})[а-яёА-ЯЁ]+")


class Unreadable(ValueError):
    """The message says why, and what to do."""


@dataclass(frozen=True)
class Broken:
    """A cell that has no value to read."""

    why: str


@dataclass(frozen=True)
class Grid:
    rows: list[list[Any]]
    delimiter: str | None = None
    """None for a sheet of a workbook."""
    fault: str | None = None
    """Why the rows end early."""


def grids_in(content: bytes, encoding: Encoding | None) -> list[Grid]:
    """Each sheet of a workbook; or a text, split at each delimiter that it might have."""
    if content.startswith(b"PK\x03\x04"):
        return _sheets(content)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise Unreadable("This is an old XLS workbook, or one with a password. Save it as XLSX, without one.")
    text = _decoded(content, encoding).lstrip("\ufeff").rstrip("\x1a")
    return [_split(text, delimiter) for delimiter in ",;\t|"]


def _decoded(content: bytes, encoding: Encoding | None) -> str:
    named = next((name for mark, name in _MARKS.items() if content.startswith(mark)), encoding)
    if named is None and b"\0" in content:
        raise Unreadable("The file is neither XLSX nor text in an encoding that it names. Save it as CSV UTF-8.")
    try:
        return content.decode(named or "utf-8")
    except UnicodeDecodeError as error:
        if named:
            number = content[: error.start].count(b"\n") + 1
            raise Unreadable(f"Line {number} is not in {named}. Save the file as CSV UTF-8.") from None
    # Russian Excel writes this. Text in another code page comes out as no Russian word does.
    text = content.decode("windows-1251", "replace")
    for number, line in enumerate(text.splitlines(), start=1):
        for word in re.findall(r"(?:[^\W\d_]|\ufffd)+", line):
            if not word.isascii() and not _RUSSIAN_WORD.fullmatch(word):
                raise Unreadable(
                    f"The file is not UTF-8, and in Windows-1251 line {number} would have '{word[:40]}'. "
                    "Save it as CSV UTF-8, or name its encoding in the parameter 'encoding'."
                )
    return text


def _split(text: str, delimiter: str) -> Grid:
    rows: list[list[Any]] = []
    try:
        for row in csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, strict=True, skipinitialspace=True):
            rows.append(row)
    except csv.Error as error:
        return Grid(rows, delimiter, f"Row {len(rows) + 1} is not valid CSV ({error}). Look at its quotation marks.")
    return Grid(rows, delimiter)


def _sheets(content: bytes) -> list[Grid]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(part.file_size for part in archive.infolist()) > _MOST_UNPACKED_BYTES:
                raise Unreadable("The workbook is too large. Copy the proposals into the template.")
        with warnings.catch_warnings(action="ignore"):
            values, formulas = (
                load_workbook(io.BytesIO(content), read_only=True, data_only=only) for only in (True, False)
            )
            if len(values.worksheets) > MOST_SHEETS:
                raise Unreadable(f"The workbook has more than {MOST_SHEETS} sheets.")
            return [Grid(list(_rows(*pair))) for pair in zip(values.worksheets, formulas.worksheets, strict=True)]
    except Unreadable:
        raise
    except Exception:  # A damaged workbook can fail anywhere in the zip, XML or workbook readers.
        raise Unreadable("The file is damaged, or is not an XLSX workbook. Save it again as XLSX or CSV.") from None


def _rows(values: Any, formulas: Any) -> Iterator[list[Any]]:
    # The size that a sheet declares is often wrong, and rows beyond it would be lost.
    values.reset_dimensions()
    formulas.reset_dimensions()
    for number, (row, written) in enumerate(zip(values.iter_rows(), formulas.iter_rows(), strict=True), start=1):
        if number > MOST_ROWS or len(row) > MOST_COLUMNS:
            raise Unreadable(f"A sheet goes beyond {MOST_ROWS} rows or {MOST_COLUMNS} columns. Use the template.")
        yield [_value(cell, source) for cell, source in zip(row, written, strict=True)]


def _value(cell: Any, source: Any) -> Any:
    if cell.data_type == "e":
        return Broken(f"the cell shows the error {cell.value}")
    if cell.value is None and source.data_type == "f" and cell.data_type == "n":
        return Broken("the formula has no saved value; open the workbook in a spreadsheet and save it")
    return cell.value
