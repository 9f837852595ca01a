"""This module writes tables as an Excel workbook, with a worksheet for each and one that explains their columns."""

import math
import re
import statistics
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from reportgen.outputs.workbooks import BY_REPORTGEN, without_dates
from reportgen.tables.columns import Kind, Table, Value, added_column

MOST_ROWS = 1_048_575
"""A worksheet holds this many rows below its header."""
_MOST_LETTERS = 32_767
_CUT = " [The text is too long for a cell. The CSV file has all of it.]"
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LIKE_AN_ESCAPE = re.compile(r"_(?=x[0-9A-Fa-f]{4}_)")
"""Excel reads _x0041_ as the letter A, unless its first underscore is escaped in the same way."""

_DIGITS = 4
_MOST_DECIMALS = 15
_WIDEST_TEXT = 90
_WIDEST_NAME = 32
_FROZEN_COLUMNS = 2
_HEADER_FONT = Font(name="Calibri", size=11, bold=True, color="FFFFFF")
_HEADER_FILL = PatternFill("solid", fgColor="1B4A78")
_WRAPPED = Alignment(wrap_text=True, vertical="top")
_FORMATS: dict[Kind, str] = {"integer": "#,##0", "date": "yyyy-mm-dd"}


def as_workbook(tables: Sequence[Table]) -> bytes:
    """Return the tables as an xlsx file. A table that is too long for one worksheet continues on further ones."""
    book = Workbook(write_only=True)
    sheets = [sheet for table in tables for sheet in _split(table)]
    for table in *sheets, _explanation(sheets):
        _add_sheet(book, table)
    return without_dates(book, BY_REPORTGEN, zipfile.ZIP_DEFLATED)


def _split(table: Table) -> Iterator[Table]:
    """Yield the table in pieces that each fit a worksheet. The second is named NAME_2, and so on."""
    total = len(table.rows)
    if total <= MOST_ROWS:
        yield table
        return
    for number, start in enumerate(range(0, total, MOST_ROWS), 1):
        rows = table.rows[start : start + MOST_ROWS]
        note = f"This worksheet has rows {start + 1:,} to {start + len(rows):,} of {total:,}."
        name = table.name if number == 1 else f"{table.name}_{number}"
        yield replace(table, name=name, description=f"{table.description} {note}", rows=rows)


def _explanation(tables: Sequence[Table]) -> Table:
    """Return the table that explains each of these tables and each of their columns."""
    rows = list[Sequence[Value]]()
    for table in tables:
        rows.append([table.name, None, "table", table.description])
        rows += [[table.name, column.name, column.kind, column.description] for column in table.columns]
    return Table("about", "", [added_column(name, "text", "") for name in ("table", "column", "type", "meaning")], rows)


def _add_sheet(book: Workbook, table: Table) -> None:
    """Add a table as a worksheet whose header stays in view and has filters."""
    sheet = book.create_sheet(table.name)
    by_column = [[row[index] for row in table.rows] for index in range(len(table.columns))]
    formats = [_formats(column.kind, values) for column, values in zip(table.columns, by_column, strict=True)]
    for number, (column, values) in enumerate(zip(table.columns, by_column, strict=True), 1):
        widest = _WIDEST_NAME if number <= _FROZEN_COLUMNS else _WIDEST_TEXT
        width = min(max(map(_width, values, formats[number - 1]), default=0), widest)
        sheet.column_dimensions[get_column_letter(number)].width = max(width + 2, len(column.name) + 5)
    sheet.freeze_panes = f"{get_column_letter(_FROZEN_COLUMNS + 1)}2"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(table.columns))}{len(table.rows) + 1}"
    sheet.append([_header_cell(sheet, name) for name in table.header])
    for row, of_the_row in zip(table.rows, zip(*formats, strict=True), strict=True):
        sheet.append([_cell(sheet, value, form) for value, form in zip(row, of_the_row, strict=True)])


def _header_cell(sheet: Any, name: str) -> Any:
    cell = WriteOnlyCell(sheet, name)
    cell.font = _HEADER_FONT
    cell.fill = _HEADER_FILL
    return cell


def _cell(sheet: Any, value: Any, number_format: str) -> Any:
    """Return a cell in which text stays text even if it looks like a formula, and a number keeps all its digits."""
    if value is None or isinstance(value, bool):
        return value
    if isinstance(value, str):
        cell = WriteOnlyCell(sheet, _as_cell_text(value))
        cell.data_type = "s"
        if len(value) > _WIDEST_TEXT:
            cell.alignment = _WRAPPED
        return cell
    if isinstance(value, float):
        cell = WriteOnlyCell(sheet, repr(value))  # openpyxl would round a float to 16 digits.
        cell.data_type = "n"
    else:
        cell = WriteOnlyCell(sheet, value)
    cell.number_format = number_format
    return cell


def _as_cell_text(text: str) -> str:
    """Return text that a cell can hold. If the text has to be cut, its end says so."""
    text = _LIKE_AN_ESCAPE.sub("_x005F_", _NOT_IN_XML.sub("\ufffd", text))
    return text if len(text) <= _MOST_LETTERS else text[: _MOST_LETTERS - len(_CUT)] + _CUT


def _formats(kind: Kind, values: Sequence[Any]) -> list[str]:
    """Return the number format of each cell in a column.

    Numbers have the decimals that most of their column needs, so that they line up, and more where they need more.
    """
    if kind != "number":
        return [_FORMATS.get(kind, "General")] * len(values)
    needed = [_decimals(value or 0) for value in values]
    usual = statistics.median_low([decimals for decimals in needed if decimals] or [0])
    return [
        "0.00E+00" if decimals is None else f"#,##0.{'0' * max(decimals, usual)}".rstrip(".") for decimals in needed
    ]


def _decimals(value: float) -> int | None:
    """Return the decimals that show four significant digits, or None if the number needs a power of ten.

    A reliability near 1 also shows two digits of its unreliability, so that 0.999962 is not shown as 1.0000.
    """
    if value and not 1e-4 <= abs(value) < 1e12:
        return None
    if value == round(value):
        return 0
    in_full = len(repr(value).partition(".")[2])
    decimals = _DIGITS - 1 - math.floor(math.log10(abs(value)))
    if 0.99 < value < 1:
        decimals = 1 - math.floor(math.log10(1 - value))
    return min(max(decimals, _DIGITS if 0 < value < 1 else 0), in_full, _MOST_DECIMALS)


def _width(value: Value, number_format: str) -> int:
    """Return roughly how many characters a value takes in its cell."""
    if isinstance(value, int | float) and number_format.startswith("#"):
        return len(f"{value:,.{len(number_format.partition('.')[2])}f}")
    return len(number_format) + 1 if isinstance(value, float) else len(str(value or ""))
