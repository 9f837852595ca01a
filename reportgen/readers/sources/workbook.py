"""Excel workbooks as tables."""

import contextlib
import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Collection, Iterator
from itertools import repeat
from typing import Any

from reportgen.errors import InputError, refuse
from reportgen.inputs.files import LARGEST_DATA, MEGABYTE
from reportgen.job.model import Dataset
from reportgen.job.section import nearest
from reportgen.readers.columns.names import folded
from reportgen.readers.sources.cells import MOST_ROWS, Block, Complaints, Row, Stored, head_of, in_blocks, too_many_rows
from reportgen.readers.table.header import find_start, is_data
from reportgen.text import quoted

_NOT_CALCULATED = "#UNCALCULATED!"


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


@contextlib.contextmanager
def _guarded(file: str) -> Iterator[None]:
    """A damaged workbook can make openpyxl raise nearly anything. Its warnings are about styles and extensions."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except InputError:
        raise
    except Exception:
        cause = "this is not an xlsx workbook, or it is damaged or has a password"
        raise refuse(file, None, cause, "Open it, and save it as xlsx or CSV") from None


class Sheet:
    """`formulas` is the same sheet without its stored results, where the workbook has any formula."""

    separator: str | None = None

    def __init__(self, values: Any, formulas: Any, file: str) -> None:
        self.values, self.formulas, self.file, self.name = values, formulas, file, str(values.title)
        self.head = head_of(self._rows())

    def _rows(self) -> Iterator[Row]:
        for sheet in filter(None, (self.values, self.formulas)):
            sheet.reset_dimensions()  # A wrong stored size would drop rows silently.
        written = self.formulas.iter_rows(values_only=True) if self.formulas else repeat(())
        for line, (cells, formulas) in enumerate(zip(self.values.iter_rows(), written, strict=False), 1):
            if line > MOST_ROWS:
                raise too_many_rows(self.file)
            texts = [_text(cell.value) for cell in cells]
            for at, formula in enumerate(formulas):
                if formula is not None and cells[at].value is None and cells[at].data_type == "n":
                    texts[at] = _NOT_CALCULATED
            while texts and not texts[-1]:
                texts.pop()
            yield Row(line, texts)

    def bulk(self, first_line: int, width: int, wanted: Collection[int]) -> None:
        return None

    def blocks(self, first_line: int) -> Iterator[Block]:
        blocks = in_blocks(row for row in self._rows() if row.line >= first_line)
        while True:
            with _guarded(self.file):
                block = next(blocks, None)
            if block is None:
                return
            yield block


def _text(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return Stored(repr(value).removesuffix(".0"))
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ", "seconds").removesuffix(" 00:00:00")
    if isinstance(value, datetime.timedelta):
        return f"{value / datetime.timedelta(hours=1):.10f} h"
    return str(value)


def open_sheet(content: bytes, file: str, spec: Dataset) -> Sheet:
    """The sheet that the job names, or the only one that holds a table of lives."""
    import openpyxl

    with _guarded(file):
        with_formulas = _has_formulas(content, file)
        values, formulas = (
            openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=stored, keep_links=False)
            if stored or with_formulas
            else None
            for stored in (True, False)
        )
        assert values is not None
        titles = [sheet.title for sheet in values.worksheets]
        chosen = [sheet.title for sheet in values.worksheets if sheet.sheet_state == "visible"]
        if spec.sheet:
            chosen = [title for title in titles if folded(title) == folded(spec.sheet)]
            if not chosen and spec.sheet.isdecimal():
                chosen = titles[int(spec.sheet) - 1 : int(spec.sheet)]
            if not chosen:
                raise refuse(
                    file,
                    None,
                    f"the workbook has no sheet {quoted(spec.sheet)} for `sheet`",
                    nearest(spec.sheet, titles),
                )
        sheets = [Sheet(values[title], formulas and formulas[title], file) for title in chosen]
        starts = [find_start(sheet.head, spec) for sheet in sheets]
        likely = [
            s for s, start in zip(sheets, starts, strict=True) if start.data and (start.named or is_data(start.data[0]))
        ]
        likely = likely or [s for s, start in zip(sheets, starts, strict=True) if start.data] or sheets[:1]
        if len(likely) > 1:
            choices = ["sheet: '{}'".format(sheet.name.replace("'", "''")) for sheet in likely[:12]]
            raise Complaints(file).question(None, "several sheets could hold the lives", *choices)
        return likely[0]


def _has_formulas(content: bytes, file: str) -> bool:
    """Checks the unpacked size first, from the archive's own index, past which zipfile will not read."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(part.file_size for part in archive.infolist()) > LARGEST_DATA:
            cause = f"unpacked, the workbook passes the limit of {LARGEST_DATA // MEGABYTE} MB"
            raise refuse(file, None, cause, "Save the one sheet as CSV")
        sheets = (name for name in archive.namelist() if "worksheets/" in name)
        return any(re.search(rb"[<:]f[ >]", archive.read(name)) for name in sheets)
