"""Writes a table as XLSX, CSV or JSON. Text stays text: no spreadsheet will take it for a formula."""

import csv
import io
import json
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Any, Literal

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.utils import get_column_letter

from schemas.values import plain

Suffix = Literal["xlsx", "csv", "json"]
Value = str | int | Decimal | date | datetime | None

_MOST_ROWS_PER_SHEET = 1_000_000
_MOST_EXACT_DIGITS = 15
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Value]]
    """Moments are in the zone in which they are to be shown."""


def as_xlsx(*tables: Table) -> bytes:
    book = Workbook(write_only=True)
    for table in tables:
        for start in range(0, max(len(table.rows), 1), _MOST_ROWS_PER_SHEET):
            sheet = book.create_sheet(table.title)
            sheet.freeze_panes = "A2"
            for number, name in enumerate(table.columns, start=1):
                sheet.column_dimensions[get_column_letter(number)].width = max(len(name) + 2, 20)
            for row in (table.columns, *table.rows[start : start + _MOST_ROWS_PER_SHEET]):
                sheet.append([_cell(sheet, value) for value in row])
    book.save(content := io.BytesIO())
    return content.getvalue()


def _cell(sheet: Any, value: Value) -> Any:
    if isinstance(value, datetime):
        return value.replace(tzinfo=None)
    # A spreadsheet would round a longer number.
    if isinstance(value, Decimal) and len(plain(value).replace(".", "").strip("-0")) > _MOST_EXACT_DIGITS:
        value = plain(value)
    if not isinstance(value, str):
        return value
    cell = WriteOnlyCell(sheet, _NOT_IN_XML.sub("\ufffd", value))
    cell.data_type, cell.number_format = "s", "@"
    return cell


def as_csv(table: Table) -> bytes:
    def written(value: Value) -> str | int | None:
        looks_like_formula = isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@"))
        return f"'{value}" if looks_like_formula else _plain(value)

    # Quoted, so that a spreadsheet that splits at semicolons starts no cell inside a member's text.
    writer = csv.writer(content := io.StringIO(), quoting=csv.QUOTE_ALL)
    writer.writerows([table.columns, *([written(value) for value in row] for row in table.rows)])
    return content.getvalue().encode("utf-8-sig")


def as_json(table: Table) -> bytes:
    rows = [dict(zip(table.columns, map(_plain, row), strict=True)) for row in table.rows]
    return json.dumps(rows, ensure_ascii=False).encode()


def _plain(value: Value) -> str | int | None:
    if isinstance(value, Decimal):
        return plain(value)
    return value.isoformat() if isinstance(value, date) else value


@dataclass(frozen=True)
class Format:
    media_type: str
    write: Callable[[Table], bytes]


FORMATS: dict[Suffix, Format] = {
    "xlsx": Format("application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", as_xlsx),
    "csv": Format("text/csv; charset=utf-8", as_csv),
    "json": Format("application/json", as_json),
}
