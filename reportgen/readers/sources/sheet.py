"""A workbook's sheet as a table, whichever program saved it."""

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
    """A damaged workbook can make a library raise nearly anything. Their warnings are about styles and extensions."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # A panic in calamine is no Exception.
        cause = "this is not an xlsx, xls or ods workbook, or it is damaged or has a password"
        raise refuse(file, None, cause, "Open it, and save it as xlsx or CSV") from None


@lru_cache(maxsize=256)
def _shows_a_plus(number_format: str) -> bool:
    """Such as 0"+" or ">"0, but not 0.0E+00 or +0;-0."""
    positive = re.sub(r'\[[^\]]*\]|_.|["\\ ]', "", number_format.split(";")[0])
    return bool(re.search(r"^>|[0#?l][^Ee+]*\+$", positive))


def as_text(value: Any, number_format: str = "") -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return Stored(repr(value).removesuffix(".0") + "+" * _shows_a_plus(number_format))
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ", "seconds").removesuffix(" 00:00:00")
    if isinstance(value, datetime.timedelta):
        return f"{value / datetime.timedelta(hours=1):.10f} h"
    return str(value)


class Sheet:
    """`texts` gives every row from the first. Nothing is read until it is needed."""

    separator: str | None = None

    def __init__(
        self, file: str, name: str, visible: bool, texts: Callable[[], Iterable[list[str]]], marks: Callable[[], Marks]
    ) -> None:
        self.file, self.name, self.visible, self._texts, self._marks = file, name, visible, texts, marks

    @cached_property
    def marks(self) -> Marks:
        with guarded(self.file):
            return self._marks()

    @cached_property
    def head(self) -> list[Row]:
        with guarded(self.file):
            return head_of(self._rows())

    def _rows(self) -> Iterator[Row]:
        for line, texts in enumerate(self._texts(), 1):
            if line > MOST_ROWS:
                raise too_many_rows(self.file)
            for at, text in self.marks.texts.get(line, {}).items():
                texts = _with(texts, at, text)
            while texts and not texts[-1]:
                texts.pop()
            yield Row(line, texts)

    def _unmerged(self, first_line: int) -> Iterator[Row]:
        """A cell that is merged down several rows stands in each of them that holds anything else."""
        merged, running = self.marks.merged, dict[int, tuple[int, str]]()
        for line, texts in (row for row in self._rows() if row.line >= first_line):
            running = {at: own for at, own in running.items() if own[0] >= line}
            for at, (_, text) in running.items() if texts else ():
                texts = _with(texts, at, text)
            running |= {at: (last, texts[at]) for at, last in merged.get(line, {}).items() if at < len(texts)}
            yield Row(line, texts)

    def blocks(self, first_line: int) -> Iterator[Block]:
        blocks = in_blocks(self._unmerged(first_line))
        while True:
            with guarded(self.file):
                block = next(blocks, None)
            if block is None:
                return
            yield block


def _with(texts: list[str], at: int, text: str) -> list[str]:
    return [*texts[:at], *[""] * (at - len(texts)), text, *texts[at + 1 :]]
