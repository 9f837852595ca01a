"""Small workbooks of each kind, written by libraries other than those that read them."""

import datetime
import io
import re
import zipfile
from dataclasses import dataclass

import xlsxwriter
import xlwt
from odf import opendocument, table, text

KINDS = ("xlsx", "strict", "xls", "ods")


@dataclass(frozen=True)
class Plus:
    """A number that is shown with a plus."""

    value: float


@dataclass(frozen=True)
class Merged:
    value: object
    rows: int


class Hidden(list):
    """A hidden row."""


ERROR = object()


def book(kind, sheets, from_1904=False):
    """`sheets` has the rows by each sheet's name, or is the rows of the only one."""
    sheets = sheets if isinstance(sheets, dict) else {"Data": sheets}
    return {"xlsx": _xlsx, "strict": _strict, "xls": _xls, "ods": _ods}[kind](sheets, from_1904)


def _cells(rows):
    return ((r, c, cell) for r, row in enumerate(rows) for c, cell in enumerate(row) if cell not in (None, ""))


def _xlsx(sheets, from_1904):
    content = io.BytesIO()
    options = {"in_memory": True, "date_1904": from_1904, "default_date_format": "yyyy-mm-dd"}
    with xlsxwriter.Workbook(content, options) as workbook:
        for name, rows in sheets.items():
            sheet = workbook.add_worksheet(name)
            for r, c, cell in _cells(rows):
                if isinstance(cell, Merged):
                    sheet.merge_range(r, c, r + cell.rows - 1, c, cell.value)
                elif isinstance(cell, Plus):
                    sheet.write(r, c, cell.value, workbook.add_format({"num_format": '0"+"'}))
                elif cell is ERROR:
                    sheet.write_formula(r, c, "=1/0", None, "#DIV/0!")
                else:
                    sheet.write(r, c, cell)
            for r in (r for r, row in enumerate(rows) if isinstance(row, Hidden)):
                sheet.set_row(r, options={"hidden": True})
    return content.getvalue()


def _strict(sheets, from_1904):
    with (
        zipfile.ZipFile(io.BytesIO(_xlsx(sheets, from_1904))) as usual,
        zipfile.ZipFile(out := io.BytesIO(), "w") as copy,
    ):
        for name in usual.namelist():
            spaces = rb"http://schemas.openxmlformats.org/(spreadsheetml|officeDocument|drawingml)/2006/"
            part = re.sub(spaces, rb"http://purl.oclc.org/ooxml/\1/", usual.read(name))
            copy.writestr(name, part.replace(b"<workbook ", b'<workbook conformance="strict" '))
    return out.getvalue()


def _xls(sheets, from_1904):
    workbook, content = xlwt.Workbook(), io.BytesIO()
    workbook.dates_1904 = from_1904
    for name, rows in sheets.items():
        sheet = workbook.add_sheet(name)
        for r, c, cell in _cells(rows):
            if isinstance(cell, Merged):
                sheet.write_merge(r, r + cell.rows - 1, c, c, cell.value)
            elif isinstance(cell, Plus):
                sheet.write(r, c, cell.value, xlwt.easyxf(num_format_str='0"+"'))
            elif cell is ERROR:
                sheet.row(r).set_cell_error(c, "#DIV/0!")
            else:
                sheet.write(r, c, cell, xlwt.easyxf(num_format_str="M/D/YY" if _is_date(cell) else "General"))
        for r, row in enumerate(rows):
            sheet.row(r).hidden = isinstance(row, Hidden)
    workbook.save(content)
    return content.getvalue()


def _is_date(cell):
    return isinstance(cell, datetime.date)


def _ods_cell(cell):
    span = {"numberrowsspanned": cell.rows} if isinstance(cell, Merged) else {}
    value, shown = (cell.value, f"{cell.value}+") if isinstance(cell, Plus) else (getattr(cell, "value", cell),) * 2
    if cell is ERROR:
        made, shown = table.TableCell(valuetype="string", stringvalue="", formula="of:=1/0"), "#DIV/0!"
    elif value in (None, ""):
        return table.TableCell()
    elif _is_date(value):
        made = table.TableCell(valuetype="date", datevalue=value.isoformat())
    elif isinstance(value, str):
        made = table.TableCell(valuetype="string", **span)
    else:
        made = table.TableCell(valuetype="float", value=value, **span)
    made.addElement(text.P(text=str(shown)))
    return made


def _ods(sheets, from_1904):
    document, content = opendocument.OpenDocumentSpreadsheet(), io.BytesIO()
    if from_1904:
        document.spreadsheet.addElement(settings := table.CalculationSettings())
        settings.addElement(table.NullDate(datevalue="1904-01-01"))
    for name, rows in sheets.items():
        document.spreadsheet.addElement(sheet := table.Table(name=name))
        for row in rows:
            sheet.addElement(made := table.TableRow(visibility="filter" if isinstance(row, Hidden) else "visible"))
            for cell in row or [None]:
                made.addElement(_ods_cell(cell))
    document.write(content)
    return content.getvalue()
