"""This module reads a workbook's sheet as a table, whichever program saved it."""

import contextlib
import datetime
import re
import warnings
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property, lru_cache
from typing import Any

from reportgen.errors import InputError, refuse
from reportgen.readers.sources.cells import MOST_ROWS, Block, Marks, Row, Stored, head_of, in_blocks, too_many_rows

NOT_CALCULATED = "#UNCALCULATED!"


@contextlib.contextmanager
def guarded(file: str) -> Iterator[None]:
    """Turn any failure of a workbook library inside this block into an `InputError`, and silence its warnings.

    A damaged workbook can make a library raise nearly anything. The warnings are only about styles and extensions.
    """
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # A panic in calamine is no Exception.
        cause = "this is not an xlsx, xls or ods workbook, or it is damaged or protected by a password"
        raise refuse(file, None, cause, "Open it in a spreadsheet program, and save it as xlsx or CSV") from None


@lru_cache(maxsize=256)
def _shows_a_plus(number_format: str) -> bool:
    """Return whether a number format marks a suspension, as 0"+" and ">"0 do, but 0.0E+00 and +0;-0 do not."""
    positive = re.sub(r'\[[^\]]*\]|_.|["\\ ]', "", number_format.split(";")[0])
    return bool(re.search(r"^>|[0#?l][^Ee+]*\+$", positive))


def as_text(value: Any, number_format: str = "") -> str:
    """Return a workbook cell's value as text.

    A number becomes `Stored`, with a plus if its format marks a suspension. A date is written year first, and a
    duration in hours.

    `Stored` is a subclass of str whose point is always a decimal point. `number_format` is the cell's format in the
    spreadsheet, of which 0"+" and ">"0 mark a suspension.
    """
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return Stored(repr(value).removesuffix(".0") + ("+" if _shows_a_plus(number_format) else ""))
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ", "seconds").removesuffix(" 00:00:00")
    if isinstance(value, datetime.timedelta):
        return f"{value / datetime.timedelta(hours=1):.10f} h"
    return str(value)


class Sheet:
    """One sheet of a workbook. Nothing is read until it is needed.

    The function `texts` yields the cells of every row from the first. The function `marks` returns what the sheet says
    besides its values, such as hidden rows and merged cells. `file` is the workbook's name for messages. Lines count
    from 1.
    """

    separator: str | None = None

    def __init__(
        self, file: str, name: str, visible: bool, texts: Callable[[], Iterable[list[str]]], marks: Callable[[], Marks]
    ) -> None:
        self.file = file
        self.name = name
        self.visible = visible
        self._texts = texts
        self._marks = marks

    @cached_property
    def marks(self) -> Marks:
        """Return what the sheet says besides its values, such as its hidden rows and merged cells."""
        with guarded(self.file):
            return self._marks()

    @cached_property
    def head(self) -> list[Row]:
        """Return the first rows that are not empty, among which the header is looked for."""
        with guarded(self.file):
            return head_of(self._rows())

    def _rows(self) -> Iterator[Row]:
        for line, texts in enumerate(self._texts(), 1):
            if line > MOST_ROWS:
                raise too_many_rows(self.file)
            for column, text in self.marks.texts.get(line, {}).items():
                texts = _with_cell(texts, column, text)
            while texts and not texts[-1]:
                texts.pop()
            yield Row(line, texts)

    def _unmerged(self, first_line: int) -> Iterator[Row]:
        """Yield the rows from `first_line` on.

        A cell that is merged downwards is copied into each row that is not empty.
        """
        merged = self.marks.merged
        open_merges: dict[int, tuple[int, str]] = {}  # By column: the last line and the text of a merged cell.
        for line, texts in (row for row in self._rows() if row.line >= first_line):
            open_merges = {column: (last, text) for column, (last, text) in open_merges.items() if last >= line}
            for column, (_, text) in open_merges.items() if texts else ():
                texts = _with_cell(texts, column, text)
            open_merges |= {
                column: (last, texts[column]) for column, last in merged.get(line, {}).items() if column < len(texts)
            }
            yield Row(line, texts)

    def blocks(self, first_line: int) -> Iterator[Block]:
        """Yield the rows from `first_line` on, in blocks, with merged cells filled in."""
        blocks = in_blocks(self._unmerged(first_line))
        while True:
            with guarded(self.file):
                block = next(blocks, None)
            if block is None:
                return
            yield block


def _with_cell(texts: list[str], column: int, text: str) -> list[str]:
    """Return a copy of a row's cells with `text` in this column. A short row is padded with blanks."""
    return [*texts[:column], *[""] * (column - len(texts)), text, *texts[column + 1 :]]
