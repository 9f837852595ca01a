"""This module reads the rows below a header as columns. It keeps only the data rows that `where` picks."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import compress, zip_longest

import numpy as np

from reportgen.errors import InputError, Problem
from reportgen.job.dataset import Dataset
from reportgen.job.spelling import advice_for_unknown
from reportgen.readers.columns.end_of_service import first_end_of_observation
from reportgen.readers.columns.names import words_of
from reportgen.readers.reading import NOT_PICKED, Reading
from reportgen.readers.sources.cells import MOST_ROWS, Block, Column, Complaints, Row, Table, too_many_rows, trimmed
from reportgen.readers.sources.delimited import Text
from reportgen.readers.sources.packed import Packed
from reportgen.readers.table.footer import LAST_ROWS, TOTAL_MARK, drop_footer, is_total
from reportgen.readers.table.header import Start, is_decoration, is_value
from reportgen.readers.table.picking import Picking
from reportgen.stats.base import Array
from reportgen.text import folded, quoted


@dataclass
class Body:
    """The data rows of a table, below its titles and header. The rows are read only by `columns`.

    `start` has the table's first rows, divided into titles, header and data. `header` is the header row, or None, and
    `headers` has each column's header, which may be empty. `spec` is the data set's settings in the job, whose `where`
    keeps only the rows with given values in given columns. `complaints` collects faulty cells, to be raised together.
    """

    table: Table
    start: Start
    spec: Dataset
    complaints: Complaints
    may_be_empty: bool = False

    def __post_init__(self) -> None:
        header, units = self.start.header, self.start.units
        titled = header is not None and len(header.filled) == 1 and not self.start.named and self._widest() > 1
        self.header = None if titled else header
        self.headers = list(self.header.cells) if self.header else []
        self.headers += [""] * (self._widest() - len(self.headers) if self.header is None else 0)
        if self.header and self._has_row_names():
            self.headers.insert(0, "")
        for index, unit in enumerate(units.cells[: len(self.headers)] if units else []):
            self.headers[index] += f" ({unit.strip('()[]')})" if unit.strip("-") else ""
        above = units or header
        self.first_line = above.line + 1 if above else self.start.data[0].line

    @property
    def top_line(self) -> int:
        """Return the line of the header, or of the first row if there is none.

        A question about a column points at it.
        """
        return (self.header or self.start.data[0]).line

    def _widest(self) -> int:
        """Return the number of columns up to the last one that has a value in the first rows."""
        return max((index + 1 for row in self.start.data for index, cell in enumerate(row.cells) if cell), default=1)

    def _has_row_names(self) -> bool:
        """Return whether the first column numbers the rows and has no header above it, as in files that R writes."""
        rows = self.start.data
        return len(rows) > 2 and all(
            row.cells[0] == str(number) and len(row.filled) == len(self.headers) + 1
            for number, row in enumerate(rows, 1)
        )

    def has(self, name: str) -> bool:
        """Return whether the table has a column with this header or this number. Numbers count from 1.

        Case and punctuation are ignored. In a table with a header row, a number counts only if that column has a
        header.
        """
        by_header = any(form(header) == form(name) for form in (folded, words_of) for header in self.headers if header)
        index = int(name[:9]) - 1 if name.isdecimal() else -1
        return by_header or (0 <= index < len(self.headers) and bool(self.headers[index] or not self.header))

    def find(self, name: str, setting: str) -> int:
        """Return the index of the column that a job names, by its header or by its number.

        Raise an `InputError` if no column or several columns match. Its message names `setting`, the job's key.
        """
        for form in folded, words_of:
            matches = [index for index, header in enumerate(self.headers) if header and form(header) == form(name)]
            if len(matches) == 1:
                return matches[0]
            if matches:
                raise self._refusal(
                    f"`{setting}` names {quoted(name)}, which is the header of several columns",
                    "Give the number of the column instead",
                )
        if name.isdecimal() and 1 <= int(name[:9]) <= len(self.headers):
            return int(name) - 1
        known = [header for header in self.headers if header]
        fix = (
            advice_for_unknown(name, known, "columns")
            if known
            else f"The file has no header, so give a number from 1 to {len(self.headers)}"
        )
        raise self._refusal(f"`{setting}` names the column {quoted(name)}, but the table has no such column", fix)

    @property
    def left_out(self) -> set[int]:
        """Return the indexes of the columns that the job lists under `ignore`, or selects rows by with `where`."""
        named = (("ignore", self.spec.ignore), ("where", self.spec.where))
        return {self.find(name, setting) for setting, names in named for name in names}

    def _refusal(self, cause: str, fix: str) -> InputError:
        return InputError([self.problem(cause, fix)])

    def problem(self, cause: str, fix: str) -> Problem:
        """Return a `Problem` that points at the top line of this table."""
        return Problem(self.complaints.file, self.top_line, cause, fix)

    def columns(self, wanted: Collection[int], reading: Reading, most: int = MOST_ROWS + 1) -> dict[int, Column]:
        """Read the data rows that `where` picks, up to `most` of them, and return the wanted columns by index.

        Skipped rows and doubts are noted in `reading`. A table with no such rows is refused, unless it `may_be_empty`.

        `wanted` has column indexes, from 0. `reading` is the record of how the file was read, and a doubt is a warning
        in it. By default all rows are read, and a table with more than `MOST_ROWS` is refused. A refusal is an
        InputError.
        """
        packs = most > MOST_ROWS and isinstance(self.table, Text)  # A workbook's cells are more than their text.
        cells: dict[int, list[str] | Packed] = {index: Packed() if packs else [] for index in wanted}
        lines: list[Array] = []
        picking = Picking([(self.find(name, "where"), values) for name, values in self.spec.where.items()])
        suspects: list[int] = []
        last_line = 0
        rows = 0
        for block, last in self._blocks():
            data = self._data_rows(block, last, reading, suspects)
            last_line = int(block.lines[data].max(initial=last_line))
            keep, blank = picking.pick(block, data)
            reading.skip(NOT_PICKED, block.lines[data & ~keep])
            self._refuse_a_lost_end(block, blank)
            if rows + keep.size > most:
                keep &= np.cumsum(keep) <= most - rows
            whole = keep.all()
            for index in wanted:
                cells[index].extend(block.columns[index] if whole else list(compress(block.columns[index], keep)))
            lines.append(block.lines[keep])
            rows += lines[-1].size
            if rows >= most:
                break
        if rows > MOST_ROWS:
            raise too_many_rows(self.complaints.file)
        self.complaints.check()
        if not rows and self.may_be_empty:
            return {index: Column(self.headers[index], index + 1, [], np.empty(0, dtype=int)) for index in wanted}
        if not rows and picking.offered:
            values = ", ".join(map(quoted, filter(None, picking.offered)))
            raise self._refusal("`where` selects no rows", f"Use values that the file has, such as {values}")
        if not rows:
            raise self._refusal("the file contains no life data", "Add a row for each unit")
        doubts = picking.doubts(self.headers)
        if among := [line for line in suspects if line < last_line]:
            doubts.append(
                f"Line {among[0]}{f' (and {len(among) - 1:,} more)' if among[1:] else ''} lies among the data, but "
                "was skipped because its first cell looks like a total or a comment. If it is a unit, the sample is "
                "incomplete."
            )
        for doubt in doubts:
            reading.doubt("missing-value", doubt)
        all_lines = np.concatenate(lines)
        return {index: Column(self.headers[index], index + 1, cells[index], all_lines) for index in wanted}

    def _refuse_a_lost_end(self, block: Block, lost: Array) -> None:
        """Refuse a `where` that leaves out a row which ends a system's observation, only because a cell is blank."""
        if (row := first_end_of_observation(block.columns, np.flatnonzero(lost), self.spec)) is not None:
            cause = "this row ends a system's observation period, but `where` leaves it out because of a blank cell"
            fix = 'Fill in the cell, or list the blank under `where` too, as in `[Seal leak, ""]`'
            raise self.complaints.question(int(block.lines[row]), cause, fix=fix)

    def _marks(self) -> tuple[str, ...]:
        """Return the prefixes of a first cell that suggest a comment, a rule or a repeated header."""
        header = self.header.cells[0].lower() if self.header else ""
        return ("#", "/", "`", "--", "=", "_", ":", "\ufeff", header or "#")

    def _blocks(self) -> Iterator[tuple[Block, bool]]:
        """Yield each block, padded to the width of the header, and whether it is the last block.

        A short last block is joined to the block before it, so that the last block holds the whole of any footer.
        """
        blocks = self.table.blocks(self.first_line)
        block = next(blocks, None)
        while block is not None:
            following = next(blocks, None)
            if following and following.lines.size < LAST_ROWS and block.lines.size > LAST_ROWS:
                block = _joined(block, following)
                following = next(blocks, None)
            block.columns.extend([[""] * block.lines.size] * (len(self.headers) - len(block.columns)))
            yield block, following is None
            block = following

    def _data_rows(self, block: Block, last: bool, reading: Reading, suspects: list[int]) -> Array:
        """Return a mask of the block's data rows, and note the other rows in `reading`.

        The skipped lines that could have been units are appended to `suspects`.
        """
        keep = np.ones(block.lines.size, dtype=bool)
        for index in self._odd_rows(block):
            row = block.row(index)
            if reason := self._not_data(row) or (is_total(block, index) and "a total"):
                keep[index] = False
                if "comment" in reason:
                    reading.set_aside(reason, [row])
                else:
                    reading.skip(reason, [row.line])
                if reason == "a total" or (row.filled and re.fullmatch(r"(#|//) *[\d.,]+\+?", row.filled[0])):
                    suspects.append(row.line)
        if last:
            drop_footer(block, keep, reading)
        for index in range(len(self.headers), len(block.columns)):
            extra = np.array([bool(trimmed(cell)) for cell in block.columns[index]]) & keep
            fix = "Give the column a header, or put quotes around any value that contains the separator"
            self.complaints.add(
                Column("", index + 1, block.columns[index], block.lines), extra, "{} lies beyond the last column", fix
            )
        return keep

    def _odd_rows(self, block: Block) -> list[int]:
        """Return the indexes of the rows whose first cell gives a reason to look at the whole row."""
        first = block.columns[0]
        marks = self._marks()
        joined = "\n".join(first).lower()
        if all(first) and not joined.encode("utf-8", "replace").translate(None, b"0123456789.,\n"):
            return []
        total = re.compile(TOTAL_MARK).search
        totals = any(mark in joined for mark in TOTAL_MARK.split("|"))
        if not totals and not re.search(rf"\n(\s|$|{'|'.join(map(re.escape, marks))}|\u200b)", "\n" + joined):
            return []
        return [
            index
            for index, cell in enumerate(first)
            if not (text := trimmed(cell).lower()) or text.startswith(marks) or (totals and total(text))
        ]

    def _not_data(self, row: Row) -> str | None:
        """Return the reason why a row is not data, or None if it may be data."""
        if not row.filled:
            return "empty"
        if is_decoration(row) and not any(map(is_value, row.filled[1:] if self.table.separator != " " else [])):
            return "a comment or a dividing line"
        if self.header and [folded(cell) for cell in row.filled] == [folded(cell) for cell in self.header.filled]:
            return "a repeated header"
        return None


def _joined(upper: Block, lower: Block) -> Block:
    columns = [
        (above or [""] * upper.lines.size) + (below or [""] * lower.lines.size)
        for above, below in zip_longest(upper.columns, lower.columns)
    ]
    return Block(np.append(upper.lines, lower.lines), columns)
