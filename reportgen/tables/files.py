"""This module turns tables into files. In a CSV file, every number has the same digits as in the JSON results."""

from collections.abc import Collection, Sequence

from reportgen.inputs.tabular import csv_lines, safe_cells
from reportgen.outputs.formats import TABLES
from reportgen.tables.columns import Table, Value
from reportgen.tables.workbook import as_workbook


def table_files(tables: Sequence[Table], formats: Collection[str]) -> dict[str, bytes]:
    """Return the tables in those of the `formats` that are "xlsx" or "csv", keyed as in a `Product`."""
    content = {"xlsx": as_workbook(tables)} if "xlsx" in formats else {}
    return content | {f"{TABLES}/{table.name}.csv": _as_csv(table) for table in tables if "csv" in formats}


def _as_csv(table: Table) -> bytes:
    """Return a table as CSV in UTF-8, with one header row.

    Excel reads a file as UTF-8 only if it starts with a byte order mark, so a file that is not plain ASCII has one.
    """
    text = "".join(csv_lines([table.header, *(list(map(_cell, row)) for row in table.rows)]))
    return text.encode("utf-8" if text.isascii() else "utf-8-sig", "replace")


def _cell(value: Value) -> str:
    """Return a value as the text of a cell. Text that a spreadsheet would take for a formula gets an apostrophe."""
    if isinstance(value, str):
        return safe_cells([value])[0]
    return "" if value is None else str(value).lower()
