"""This module reads a text file as a table: it finds the separator, and splits the lines."""

import csv
import re
from collections.abc import Callable, Iterator
from itertools import islice, pairwise

import numpy as np

from reportgen.compat.reading import is_uncorrected
from reportgen.errors import refuse
from reportgen.job.dataset import Dataset
from reportgen.readers.columns.names import roles_for
from reportgen.readers.columns.status_words import key_of, word_meaning
from reportgen.readers.sources.cells import (
    HEAD_ROWS,
    MOST_COLUMNS,
    MOST_ROWS,
    Block,
    Marks,
    Row,
    head_of,
    in_blocks,
    too_many_rows,
)
from reportgen.readers.table.header import Start, find_start, is_decoration, is_value

SPACES = " "
_NO_SEPARATOR = "\0"
_CHUNK = 100_000
_LONGEST_LINE = 10_000_000
_SEP_LINE = re.compile(r'"?sep=(.)"?\W*?\n', re.IGNORECASE)


def chunks(text: str, file: str, position: int = 0) -> Iterator[str]:
    """Yield the text from `position` on, in runs of whole lines, each without its last newline.

    Refuse a line of over 10 MB.
    """
    while position < len(text):
        end = text.find("\n", position + _CHUNK)
        end = len(text) - text.endswith("\n") if end < 0 else end
        if end - position > _LONGEST_LINE:
            line = text.count("\n", 0, end) + 1
            raise refuse(file, line, "the line exceeds the limit of 10 MB", "Put each unit on a separate line")
        yield text[position:end]
        position = end + 1


class Text:
    """A table whose lines are split at one separator. If the separator is None, each line is one cell."""

    def __init__(self, text: str, file: str, separator: str | None) -> None:
        self.text = text
        self.file = file
        self.separator = separator
        self.marks = Marks()
        self.head = head_of(self._head_rows())

    def _head_rows(self) -> Iterator[Row]:
        return self._rows(0, 1, strict=False)

    def lines(self, position: int = 0) -> Iterator[str]:
        """Yield the lines of the text, without their newlines, from the character at `position` on."""
        return (line for chunk in chunks(self.text, self.file, position) for line in chunk.split("\n"))

    def _offset(self, line: int) -> int:
        """Return the position in the text at which this line starts. Lines count from 1."""
        position = 0
        for _ in range(line - 1):
            position = self.text.find("\n", position) + 1 or len(self.text)
        return position

    def _rows(self, position: int, first_line: int, strict: bool) -> Iterator[Row]:
        """Yield the rows from `position` on, parsed as CSV. Bad quoting is refused only if `strict`."""
        separator = self.separator or _NO_SEPARATOR
        loose_quote = re.compile(f'" +(?={re.escape(separator)}|$)')
        lines = (loose_quote.sub('"', line) + "\n" if '" ' in line else line + "\n" for line in self.lines(position))
        reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)
        line = first_line
        try:
            for cells in reader:
                if len(cells) > MOST_COLUMNS:
                    raise refuse(
                        self.file,
                        line,
                        f"the row exceeds the limit of {MOST_COLUMNS:,} columns",
                        "Set `layout: list` if every number is a time",
                    )
                yield Row(line, cells)
                line = first_line + reader.line_num
        except csv.Error:
            if strict:
                raise refuse(
                    self.file, line, "a quotation mark is not closed, or a cell is too long", "Correct the row"
                ) from None

    def blocks(self, first_line: int) -> Iterator[Block]:
        """Yield the rows from `first_line` on, in blocks. Regular chunks are split without the slower CSV parser."""
        position = self._offset(first_line)
        line = first_line
        for chunk in chunks(self.text, self.file, position):
            count = chunk.count("\n") + 1
            columns = self._split_evenly(chunk, count)
            if columns is None and '"' in chunk:  # A quoted cell may run on into the next chunk.
                yield from in_blocks(self._rows(position, line, strict=True))
                return
            if columns is None:
                yield from in_blocks(islice(self._rows(position, line, strict=True), count))
            else:
                yield Block(np.arange(line, line + count), columns)
            position += len(chunk) + 1
            line += count

    def _split_evenly(self, chunk: str, count: int) -> list[list[str]] | None:
        """Return the columns of a chunk of `count` lines, or None if the chunk needs the CSV parser.

        This quick way works if all lines have the same number of cells, and no separator stands inside quotes.
        """
        separator = self.separator or _NO_SEPARATOR
        if '"' in chunk:
            parts = chunk.split('"')
            inside = "".join(parts[1::2])
            framed = f"\n{chunk}".replace(separator, "\n")
            if separator in inside or "\n" in inside or framed.count('\n"') * 2 != len(parts) - 1:
                return None
            chunk = "".join(parts)
        cells = chunk.replace("\n", f"{separator}\n{separator}").split(separator)
        stride = (len(cells) + 1) // count
        even = stride * count == len(cells) + 1 and cells[stride - 1 :: stride].count("\n") == count - 1
        return [cells[first::stride] for first in range(stride - 1)] if even and stride <= MOST_COLUMNS else None


class Aligned(Text):
    """A table whose columns are set apart by spaces."""

    def __init__(self, text: str, file: str, spec: Dataset) -> None:
        self.split: Callable[[str], list[str]] = _words
        self.width: int | None = None
        super().__init__(text, file, SPACES)
        start = find_start(self.head, spec)
        wanted = {row.line for row in [*start.data, *filter(None, [start.header])]}
        lines = [
            line.expandtabs()
            for number, line in enumerate(islice(self.lines(), max(wanted, default=0)), 1)
            if number in wanted
        ]
        for split in (lambda line: re.split(r"\s{2,}", line.strip())), _words:
            widths = {len(split(line)) for line in lines}
            if len(widths) == 1 and widths != {1}:
                self.split = split
                self.width = widths.pop()
                break
        else:
            by_place = _by_gutters(lines) if start.header else None
            self.split = by_place or _words
            self.width = None if by_place or not lines else len(_words(lines[0]))
        self.head = head_of(self._head_rows())

    def _head_rows(self) -> Iterator[Row]:
        return (Row(number, self.split(line.expandtabs())) for number, line in enumerate(self.lines(), 1))

    def blocks(self, first_line: int) -> Iterator[Block]:
        """Yield the rows from `first_line` on, in blocks. Refuse a row that has too few values."""
        return in_blocks(map(self._checked, islice(self._head_rows(), first_line - 1, None)))

    def _checked(self, row: Row) -> Row:
        """Return the row, or refuse it if it has too few values.

        Where cells are not found by their position in the line, a short row does not show which cell it lacks.
        """
        if (
            self.width
            and 0 < len(row.filled) < self.width
            and not is_decoration(row)
            and re.search(r"\d", "".join(row.cells))
        ):
            cause = f"the row has {len(row.filled)} values where {self.width} are expected"
            raise refuse(
                self.file,
                row.line,
                cause,
                "Fill in the missing values, or set `layout: list` if every number is a time",
            )
        return row


def _words(line: str) -> list[str]:
    """Split at spaces, but keep a unit in brackets with its name, and quoted text whole."""
    return [word.strip('"') for word in re.findall(r'"[^"]*"|\S+(?: [(\[][^)\]]*[)\]])?', line[:100_000])]


def _by_gutters(lines: list[str]) -> Callable[[str], list[str]] | None:
    """Return a function that splits a line at the positions where all these lines have a space, or None.

    The first of `lines` is the header.
    """
    width = min(max(map(len, lines)), 2000)
    inked = "".join(
        "x" if any(line[position : position + 1].strip() for line in lines) else " " for position in range(width)
    )
    runs = [run for run in re.finditer("x+", inked) if lines[0][run.start() : run.end()].strip()]
    cuts = [
        left.end() if inked[left.end() : right.start()].isspace() else right.start() for left, right in pairwise(runs)
    ]

    def split(line: str) -> list[str]:
        if any(" " not in line[cut - 1 : cut + 1].ljust(2) for cut in cuts):
            return _words(line)
        return [line[left:right] for left, right in zip([0, *cuts], [*cuts, None], strict=True)]

    return split if cuts else None


def open_text(text: str, file: str, spec: Dataset) -> Text:
    """Return the text as a table, split at the separator that gives the most regular rows.

    Excel's `sep=` line decides if there is one. Otherwise tabs, semicolons, bars, commas and aligned columns are tried
    on the start of the file. If none fits, each line is one cell.

    `file` is the name for messages. The data set `spec` helps to find the header, and says whether commas are decimal
    marks. When an earlier release's reading is reproduced (`is_uncorrected`), the first separator that fits is taken.
    """
    if text.count("\n") > MOST_ROWS + HEAD_ROWS:
        raise too_many_rows(file)
    if (named := _SEP_LINE.match(text)) and named[1] not in '" ':
        return Text(text, file, named[1])
    sample = text[:200_000]
    starts = {
        table: find_start(table.head, spec) for table in (Text(text, file, mark) for mark in "\t;|," if mark in sample)
    }
    fitting = [table for table, start in starts.items() if _fits(start, table.separator or "", spec)]
    if fitting and is_uncorrected():
        return fitting[0]
    if not any(_splits_the_header(starts[table]) for table in fitting) and re.search(r"\S +\S", sample):
        aligned = Aligned(text, file, spec)
        start = starts[aligned] = find_start(aligned.head, spec)
        is_a_rival = not fitting or (start.named and _splits_the_header(start))
        if is_a_rival and _fits(start, SPACES, spec) and not _is_one_column(start, aligned):
            fitting.append(aligned)
    if not fitting:
        return Text(text, file, None)
    has_decimal_commas = _has_decimal_commas(starts[fitting[0]])
    return max(fitting, key=lambda table: _structure(starts[table], has_decimal_commas and table.separator == ","))


def _structure(start: Start, cuts_numbers: bool) -> tuple[bool, bool, bool, int]:
    """Return a key that is largest for the separator which gives the most regular table.

    A separator inside a text field splits the rows but not the header, and leaves values joined to their neighbours.
    """
    splits_the_header = _splits_the_header(start)
    cells = [cell for row in start.data for cell in row.filled[:200]]
    values = sum(is_value(cell) or word_meaning(key_of(cell)) is not None for cell in cells)
    return splits_the_header and start.named, not cuts_numbers, splits_the_header, 0 if splits_the_header else values


def _splits_the_header(start: Start) -> bool:
    """Return whether the header has several cells, and at least as many as most of the rows below it."""
    width = len(start.header.cells) if start.header else 0
    return width > 1 and 2 * sum(not any(row.cells[width:]) for row in start.data) > len(start.data)


def _has_decimal_commas(start: Start) -> bool:
    return any(re.fullmatch(r"-?[\d.]+,\d+\+?", cell) for row in start.data for cell in row.cells)


def _is_one_column(start: Start, table: Text) -> bool:
    """Return whether splitting at spaces has only broken up the header of a single column.

    An example is the header "Thousands of cycles": each row has one value, all in one place, below a plain phrase.
    """
    places = {index for row in start.data for index, cell in enumerate(row.cells) if cell}
    header = next(islice(table.lines(), start.header.line - 1, None)) if start.header else ""
    return len(places) == 1 and "  " not in header.strip()


def _fits(start: Start, separator: str, spec: Dataset) -> bool:
    """Return whether the separator divides the table into columns, rather than occurring in a title or numbers."""
    split = [row for row in start.data if len(row.cells) > 1]
    if not split:
        return (
            start.header is not None
            and sum(bool(roles_for(cell)) for cell in start.header.filled) > 1
            and separator != SPACES
        )
    if separator not in (",", SPACES):
        return len(split) * 2 > len(start.data) or (start.header is not None and len(start.header.cells) > 1)
    tail = r"\d+([eE][-+]?\d+)?\+?" if separator == "," else r"\d{3}([.,]\d+)?\+?|\+|[^\W\d]+"
    inside_numbers = all(re.fullmatch(tail, cell) for row in split for cell in row.cells[1:])
    if start.header is None:
        return len(split) * 2 > len(start.data) and not (inside_numbers and separator == "," and spec.decimal == ",")
    if len(start.header.cells) == 1:  # A title above bare rows, or the name of the only column.
        return not (start.named or inside_numbers) and len(split) * 2 > len(start.data)
    known = sum(bool(roles_for(cell) - {"time"}) for cell in start.header.filled)
    splits_only_prose = len(split) * 2 < len(start.data) and not any(is_value(row.filled[0]) for row in split)
    if splits_only_prose and not (start.named or is_uncorrected()):
        return False
    return bool(known) or not inside_numbers or len(split) == len(start.data)
