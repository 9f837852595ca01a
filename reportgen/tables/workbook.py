"""This module writes tables as an Excel workbook, with a worksheet for each and one that explains their columns."""

import datetime
import io
import math
import re
import statistics
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import Any

from xlsxwriter import Workbook

from reportgen.outputs.workbooks import AUTHOR
from reportgen.tables.columns import Kind, Table, Value, added_column

MOST_ROWS = 1_048_575
"""A worksheet holds this many rows below its header."""
_MOST_LETTERS = 32_767
_CUT = " [The text is too long for a cell. The CSV file has all of it.]"
_NOT_IN_XML = re.compile(r"[\ud800-\udfff\ufffe\uffff]")
_CREATED = datetime.datetime(2000, 1, 1)
"""Every workbook has this date in its properties, so that every build gives the same bytes."""

_DIGITS = 4
_MOST_DIGITS = 6
_MOST_DECIMALS = 15
_WIDEST_TEXT = 90
_WIDEST_NAME = 32
_FROZEN_COLUMNS = 2
_HEADER = {"bold": True, "font_color": "#FFFFFF", "bg_color": "#1B4A78"}
_GAP = "_)"
"""This ends a format with a small space, so that a number does not touch the text in the next column."""
_FORMATS: dict[Kind, str] = {"integer": "#,##0", "date": "yyyy-mm-dd", "boolean": '"TRUE"_);"TRUE";"FALSE"'}
"""Without its format, LibreOffice shows a boolean as 0 or 1."""


class _Exact(float):
    """A number that is always formatted with all its digits. XlsxWriter would round a float to 16 of its 17."""

    def __format__(self, specification: str) -> str:
        return repr(self).upper()


def as_workbook(tables: Sequence[Table]) -> bytes:
    """Return the tables as an xlsx file. A table that is too long for one worksheet continues on further ones."""
    sheets = [sheet for table in tables for sheet in _split(table)]
    saved = io.BytesIO()
    with Workbook(saved, {"in_memory": True, "use_zip64": True}) as book:
        book.set_properties({"author": AUTHOR, "created": _CREATED})
        style_for = cache(lambda number_format: book.add_format({"num_format": number_format + _GAP}))
        headers = book.add_format(_HEADER), book.add_format(_HEADER | {"align": "right", "indent": 2})
        for table in *sheets, _explanation(sheets):
            _fill(book.add_worksheet(table.name), table, headers, style_for)
    return saved.getvalue()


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


def _fill(sheet: Any, table: Table, headers: tuple[Any, Any], style_for: Callable[[str], Any]) -> None:
    """Write a table into a worksheet, whose header stays in view and has filters.

    `headers` are the styles for the header of text and of numbers. The second leaves room for the filter's button.
    """
    over_text, over_numbers = headers
    sheet.freeze_panes(1, _FROZEN_COLUMNS)
    sheet.autofilter(0, 0, len(table.rows), len(table.columns) - 1)
    for index, column in enumerate(table.columns):
        values = [row[index] for row in table.rows]
        formats = _formats(column.kind, values)
        widest = _WIDEST_NAME if index < _FROZEN_COLUMNS else _WIDEST_TEXT
        width = min(max(map(_width, values, formats), default=0), widest)
        sheet.set_column(index, index, max(width + 2, len(column.name) + 4))
        sheet.write_string(0, index, column.name, over_text if column.kind == "text" else over_numbers)
        for row, (value, number_format) in enumerate(zip(values, formats, strict=True), 1):
            if isinstance(value, str):
                _write_text(sheet, row, index, value)
            elif isinstance(value, float):
                sheet.write_number(row, index, _Exact(value), style_for(number_format))
            elif value is not None:
                sheet.write(row, index, value, style_for(number_format))


def _write_text(sheet: Any, row: int, column: int, text: str) -> None:
    """Write text that stays text, even if it looks like a formula. If the text has to be cut, its end says so."""
    text = _NOT_IN_XML.sub("\ufffd", text)
    if len(text) > _MOST_LETTERS:
        text = text[: _MOST_LETTERS - len(_CUT)] + _CUT
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would copy this into the file as markup.
        text += " "
    sheet.write_string(row, column, text[:_MOST_LETTERS])


def _formats(kind: Kind, values: Sequence[Any]) -> list[str]:
    """Return the number format of each cell in a column.

    Numbers have the decimals that most of their column needs, so that they line up, and more where they need more.
    Lining up never takes a large number beyond six digits.
    """
    if kind != "number":
        return [_FORMATS.get(kind, "General")] * len(values)
    needed = [_decimals(value or 0) for value in values]
    usual = statistics.median_low([decimals for decimals in needed if decimals] or [0])
    lined_up = (min(usual, _MOST_DIGITS - len(f"{abs(value or 0):.0f}")) for value in values)
    return [
        "0.00E+0" if decimals is None else f"#,##0.{'0' * max(decimals, at_least)}".rstrip(".")
        for decimals, at_least in zip(needed, lined_up, strict=True)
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
