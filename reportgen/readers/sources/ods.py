"""This module reads OpenDocument spreadsheets (ods).

The calamine library gives the values. The XML gives what calamine drops: errors, formats and other marks.
"""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import product
from xml.etree.ElementTree import Element, iterparse

from python_calamine import CalamineWorkbook, SheetVisibleEnum

from reportgen.errors import refuse
from reportgen.readers.columns.numbers import is_error_value
from reportgen.readers.sources.cells import Marks
from reportgen.readers.sources.sheet import NOT_CALCULATED, Sheet, as_text

_MOST_CELLS = 20_000_000
"""A cell can be repeated any number of times in a few bytes, and calamine makes room for them all."""


@dataclass
class _Scan:
    """One sheet's marks, and the lines and columns of the numbers that are shown with a plus."""

    marks: Marks = field(default_factory=Marks)
    plus: set[tuple[int, int]] = field(default_factory=set)


def open_ods(content: bytes, file: str) -> list[Sheet]:
    """Return the sheets of an ods workbook, including the hidden ones."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        scans = dict(_scans(archive.read("content.xml"), file))
    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    return [
        Sheet(
            file,
            sheet.name,
            sheet.visible == SheetVisibleEnum.Visible,
            partial(_texts, book, sheet.name, scans[sheet.name]),
            partial(getattr, scans[sheet.name], "marks"),
        )
        for sheet in book.sheets_metadata
    ]


def _texts(book: CalamineWorkbook, name: str, scan: _Scan) -> Iterator[list[str]]:
    for line, values in enumerate(book.get_sheet_by_name(name).to_python(skip_empty_area=False), 1):
        yield [as_text(value, "0+" if (line, column) in scan.plus else "") for column, value in enumerate(values)]
    yield from ([] for _ in scan.marks.texts)  # Room for last rows that hold nothing but errors.


def _attributes(element: Element) -> dict[str, str]:
    return {key.rpartition("}")[2]: value for key, value in element.items()}


def _scans(part: bytes, file: str) -> Iterator[tuple[str, _Scan]]:
    """Yield each sheet's name and marks from the workbook's content.xml. Refuse a workbook with too many cells."""
    scan = _Scan()
    line = 1
    width = 0
    cells = 0
    from_1904 = False
    for _, element in iterparse(io.BytesIO(part)):
        match element.tag.rpartition("}")[2]:
            case "null-date":
                from_1904 = _attributes(element).get("date-value", "").startswith("1904")
            case "table-row":
                row = _attributes(element)
                lines = range(line, line + int(row.get("number-rows-repeated", 1)))
                if filled := list(_filled(element)):
                    width = max(width, filled[-1][0].stop)
                    if cells + width * lines.stop > _MOST_CELLS:
                        cause = f"the workbook exceeds the limit of {_MOST_CELLS:,} cells"
                        raise refuse(file, None, cause, "Save the sheet that holds the data as CSV")
                    scan.marks.hidden.update(lines if row.get("visibility", "visible") != "visible" else ())
                for columns, cell in filled:
                    _note(cell, lines, columns, scan)
                line = lines.stop
                element.clear()
            case "table":
                scan.marks.from_1904 = from_1904
                yield _attributes(element).get("name", ""), scan
                cells += width * min(line, 1000)
                scan = _Scan()
                line = 1
                width = 0


def _filled(row: Element) -> Iterator[tuple[range, Element]]:
    """Yield each cell of a row that has a value or a formula, with the columns over which it is repeated."""
    first_column = 0
    for cell in row:
        attributes = _attributes(cell)
        columns = range(first_column, first_column + int(attributes.get("number-columns-repeated", 1)))
        if attributes.keys() & {"value-type", "formula"}:
            yield columns, cell
        first_column = columns.stop


def _note(cell: Element, lines: range, columns: range, scan: _Scan) -> None:
    """Record in `scan` what calamine drops from a cell: a merge, a formula, a duration, an error or a plus."""
    attributes = _attributes(cell)
    shown = "".join(text for paragraph in cell.iterfind("{*}p") for text in paragraph.itertext()).strip()
    scan.marks.merge(columns.start, lines.start, lines.start + int(attributes.get("number-rows-spanned", 1)) - 1)
    if "formula" in attributes:
        for column in columns:
            scan.marks.formulas.setdefault(column, {}).update(dict.fromkeys(lines, attributes.get("value") == "0"))
    if duration := re.fullmatch(r"PT(\d+)H(\d+)M([\d.]+)S", attributes.get("time-value", "")):
        shown = as_text(
            datetime.timedelta(hours=int(duration[1]), minutes=int(duration[2]), seconds=float(duration[3]))
        )
    if duration or is_error_value(shown) or not ("value-type" in attributes or len(cell)):
        for line, column in product(lines, columns):
            scan.marks.texts.setdefault(line, {})[column] = shown or NOT_CALCULATED
    elif re.search(r"^>|\+$", shown):
        scan.plus.update(product(lines, columns))
