"""The template for proposals, and the reading of a file that follows it."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from pydantic import ValidationError

from api.problems import FieldError, Trouble
from api.sheets import cells
from api.sheets.cells import DecimalMark
from api.sheets.grids import Broken, Encoding, Grid, Unreadable, grids_in
from engine.rules.documents import suggest
from schemas.auction.commands import Propose, UploadedRow
from venue.documents.spreadsheets import Table

MOST_PROPOSALS = 200
_SENDER = "*"

_SIDES = {"sell": "sell", "buy": "buy", "продажа": "sell", "покупка": "buy"}
_SERIES = {"best_price": "best_price", "average_price": "average_price"}
_TRUTHS = dict.fromkeys(("yes", "true", "y", "1", "да", "истина"), True)
_TRUTHS |= dict.fromkeys(("no", "false", "n", "0", "нет", "ложь"), False)


def _listed(cell: object) -> list[str]:
    return [part.strip() for part in re.split("[;,]", cells.words(cell)) if part.strip()]


def _shares(cell: object) -> dict[str, str]:
    pairs = [re.fullmatch(r"(\S+?) ?[:=] ?([0-9]+)", part) for part in _listed(cell)]
    shares = {pair[1]: pair[2] for pair in pairs if pair}
    if len(shares) < len(pairs):
        raise ValueError("expected each client once with its lots, such as AGRO: 6; MILL: 4")
    return shares


@dataclass(frozen=True)
class _Column:
    name: str
    russian: str
    read: Callable[[object], Any] | None
    """None for a number, whose reading depends on the file."""
    example: str
    meaning: str
    path: tuple[str, ...] = ()
    """Where it goes in a proposal, if not under its own name."""


_side, _series, _truth = (partial(cells.choice, meanings=each) for each in (_SIDES, _SERIES, _TRUTHS))
_words, _time = cells.words, cells.time_of_day
# fmt: off
_COLUMNS = (
    _Column("ref", "номер", _words, "wheat-1", "Your own name for the proposal"),
    _Column("commodity", "товар", _words, "wheat", "The commodity's code"),
    _Column("side", "направление", _side, "sell", "Whether you sell or buy"),
    _Column("date", "дата", cells.day, "2027-03-10", "The trading day"),
    _Column("from", "начало", _time, "11:00", "When the mini-session opens"),
    _Column("to", "окончание", _time, "11:10", "When it closes"),
    _Column("lots", "количество лотов", None, "10", "The number of lots"),
    _Column("lot_size", "размер лота", None, "67.5", "Units of the commodity in a lot"),
    _Column("opening_price", "стартовая цена", None, "15000", "Per unit"),
    _Column("price_step", "шаг цены", None, "50", "Per unit"),
    _Column("delivery_basis", "базис поставки", _words, "Novorossiysk, CPT", "The place of delivery"),
    _Column("delivery_terms", "условия поставки", _words, "Within 30 days", "The period and terms of delivery"),
    _Column("delivery_basis_code", "код базиса", _words, "NVR", "The code of the place of delivery"),
    _Column("min_bidders", "минимум участников", None, "3", "How many members must bid"),
    _Column("export", "экспорт", _truth, "no", "Whether it is an export auction"),
    _Column("currency", "валюта", _words, "USD", "If it is not the market's"),
    _Column("series", "серия", _series, "best_price", "best_price or average_price, for a series"),
    _Column("joint", "заказчики", _shares, "AGRO: 6; MILL: 4", "The clients of a joint auction, with their lots"),
    _Column("prolong_step_minutes", "шаг автопродления", None, "2", "Prolongation", ("prolong", "step_minutes")),
    _Column("prolong_period_minutes", "период автопродления", None, "10", "Its limit", ("prolong", "period_minutes")),
    _Column("improve_from", "начало улучшения", _time, "11:05", "The first improvement", ("improve", "from")),
    _Column("improve_to", "окончание улучшения", _time, "11:08", "The end of improvements", ("improve", "to")),
    _Column("improve_step", "шаг улучшения", None, "100", "The size of each", ("improve", "step")),
    _Column("delivery_control", "контроль поставки", _truth, "no", "For carbon units"),
    _Column("unit_numbers", "номер единицы", _listed, "RU-1-77", "For a sale with delivery control"),
    _Column("paper_kind", "вид документа", _words, "extract", "extract or account", ("papers", _SENDER, "kind")),
    _Column("paper_number", "номер документа", _words, "E-1", "Your registry paper", ("papers", _SENDER, "number")),
    _Column("paper_issued_on", "дата документа", cells.day, "2027-03-05", "Its day", ("papers", _SENDER, "issued_on")),
    _Column("paper_quantity", "объем по документу", None, "10000", "What it shows", ("papers", _SENDER, "quantity")),
)
# fmt: on
_REQUIRED = _COLUMNS[:12]


def _spelling(heading: object) -> str:
    return re.sub(r"[\W_]", "", cells.text(heading).casefold().replace("ё", "е"))


_BY_HEADING = {_spelling(name): column for column in _COLUMNS for name in (column.name, column.russian)}

TEMPLATE = Table("Proposals", [column.name for column in _COLUMNS], [])
GUIDE = Table(
    "Guide",
    ("column", "in Russian", "required", "example", "meaning"),
    [(each.name, each.russian, "yes" if each in _REQUIRED else "no", each.example, each.meaning) for each in _COLUMNS],
)


def proposals_in(content: bytes, sender: str, encoding: Encoding | None, mark: DecimalMark | None) -> list[UploadedRow]:
    """Raises a problem that names every bad cell."""
    try:
        grid, top = _table_in(grids_in(content, encoding))
        columns = _columns(grid.rows[top], top + 1)
        filled = {
            number: row for number, row in enumerate(grid.rows, start=1) if number > top + 1 and any(map(_given, row))
        }
        if not 0 < len(filled) <= MOST_PROPOSALS:
            raise Unreadable(f"The file has {len(filled)} proposals, and may have from 1 to {MOST_PROPOSALS}.")
    except Unreadable as error:
        raise Trouble(422, "malformed", str(error)) from None

    numbers = [cell for row in filled.values() for n, cell in enumerate(row) if n in columns and not columns[n].read]
    shown = cells.decimal_mark_of(numbers)
    rows, errors = [], []
    for number, row in filled.items():
        fields, faults = _fields(row, columns, sender, mark or (min(shown) if len(shown) == 1 else None), grid)
        try:
            rows.append(UploadedRow(row=number, proposal=Propose.model_validate(fields)))
        except ValidationError as error:
            for each in error.errors():
                faults.setdefault(_column_at(each["loc"]), each["msg"].removeprefix("Value error, "))
        errors += [FieldError(field=f"row {number}, {name}", message=message) for name, message in faults.items()]
    if errors:
        detail = "; ".join(f"{each.field}: {each.message}" for each in errors[:5])
        raise Trouble(422, "malformed", f"Nothing was taken from the file. {detail}", errors=errors[:100])
    return rows


def _given(cell: object) -> bool:
    return cell is not None and bool(cells.text(cell))


def _table_in(grids: list[Grid]) -> tuple[Grid, int]:
    """The grid that has the headings, and the index of their row. What stands above them is a title."""
    found = []
    for grid in grids:
        known = (len({_BY_HEADING.get(_spelling(cell)) for cell in row} - {None}) for row in grid.rows[:50])
        if (top := next((index for index, count in enumerate(known) if count >= 4), None)) is not None:
            found.append((grid, top))
    if not found:
        raise Unreadable("No row has the template's headings, such as ref, commodity, side and date.")
    if len(found) > 1:
        raise Unreadable("More than one sheet has the template's headings. Send one sheet at a time.")
    if found[0][0].fault:
        raise Unreadable(found[0][0].fault)
    return found[0]


def _columns(headings: list[Any], number: int) -> dict[int, _Column]:
    columns = {}
    for index, heading in enumerate(headings):
        if _given(heading):
            if (column := _BY_HEADING.get(_spelling(heading))) is None:
                name = cells.text(heading)[:60]
                raise Unreadable(f"Row {number}: there is no column '{name}'. {suggest(name, TEMPLATE.columns)}")
            columns[index] = column
    column, uses = Counter(columns.values()).most_common(1)[0]
    if uses > 1:
        raise Unreadable(f"Row {number}: {uses} columns are headed '{column.name}'. Keep one.")
    if missing := [column.name for column in _REQUIRED if column not in columns.values()]:
        raise Unreadable(f"Row {number}: these columns are missing: {', '.join(missing)}.")
    return columns


def _fields(
    row: list[Any], columns: dict[int, _Column], sender: str, mark: DecimalMark | None, grid: Grid
) -> tuple[dict[str, Any], dict[str, str]]:
    """A proposal's fields, and what is wrong with each cell that gives none."""
    fields: dict[str, Any] = {}
    faults = {}
    for index, cell in enumerate(row):
        if not _given(cell):
            continue
        if (column := columns.get(index)) is None:
            faults[f"cell {index + 1}"] = "it is under no heading; if a value holds the delimiter, put it in quotes"
            continue
        try:
            if isinstance(cell, Broken):
                raise ValueError(cell.why)
            # Where commas part the cells, a point is the decimal mark.
            own_mark = mark or ("point" if grid.delimiter == "," and "," not in str(cell) else None)
            value = column.read(cell) if column.read else cells.number(cell, own_mark)
        except ValueError as error:
            faults[column.name] = str(error) if isinstance(cell, Broken) else f"'{cells.text(cell)[:60]}': {error}"
            continue
        *groups, name = column.path or (column.name,)
        place = fields
        for group in groups:
            place = place.setdefault(sender if group == _SENDER else group, {})
        place[name] = value
    return fields, faults


def _column_at(location: tuple[int | str, ...]) -> str:
    nested = (
        each.name for each in _COLUMNS if each.path and (each.path[0], each.path[-1]) == (location[0], location[-1])
    )
    return next(nested, str(location[0]))
