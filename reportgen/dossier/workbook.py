"""Several sheets' extracts as one workbook, with the same bytes on every build."""

import io
import zipfile
from typing import Any

from reportgen.readers.extract import Extract
from reportgen.readers.sources.cells import Stored

_PROPERTIES = b'<coreProperties xmlns="http://schemas.openxmlformats.org/package/2006/metadata/core-properties"/>'


def as_workbook(tables: list[Extract]) -> bytes:
    """Return an Excel workbook with one sheet for each of `tables`, the rows that were read from a user's sheets.

    The workbook is zipped a second time without dates, so that every build gives the same bytes.
    """
    import openpyxl
    from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE

    book = openpyxl.Workbook()
    dated = io.BytesIO()
    timeless = io.BytesIO()
    book.remove(book.worksheets[0])
    for table in tables:
        sheet = book.create_sheet(table.sheet)
        for line, row in enumerate(table.rows, 1):
            for number, text in (cell for cell in enumerate(row, 1) if cell[1]):
                _fill(sheet.cell(line, number), type(text)(ILLEGAL_CHARACTERS_RE.sub(" ", text)))
    book.save(dated)
    with zipfile.ZipFile(dated) as source, zipfile.ZipFile(timeless, "w") as copy:
        for name in source.namelist():
            entry = zipfile.ZipInfo(name)
            entry.create_system = 3  # Unix, wherever it is made, so that the bytes are the same.
            copy.writestr(entry, _PROPERTIES if name == "docProps/core.xml" else source.read(name))
    return timeless.getvalue()


def _fill(cell: Any, text: str) -> None:
    """Write text into a cell, so that a number keeps all its digits and text like a formula stays text.

    A plus sign after a number is kept as the cell's format.
    """
    is_number = isinstance(text, Stored)
    cell.value = text.removesuffix("+") if is_number else str(text)
    cell.data_type = "n" if is_number else "s"
    if is_number and text.endswith("+"):
        cell.number_format = 'General"+"'
