"""These types hold rows and columns of text, whatever kind of file they came from."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count, islice, zip_longest
from typing import NamedTuple, Protocol

import numpy as np

from reportgen.errors import MOST_LISTED, InputError, Problem, refuse
from reportgen.inputs.tabular import FORMULA_MARKS
from reportgen.readers.sources.packed import Packed
from reportgen.stats.base import Array
from reportgen.text import quoted

MOST_ROWS = 5_000_000
MOST_COLUMNS = 16_384
HEAD_ROWS = 300
"""The header is looked for among this many rows."""

_CELLS_IN_A_BLOCK = 300_000


class Stored(str):
    """The text of a number that a workbook or a database stores as a number.

    Its point is always a decimal point, whatever `decimal` says. It may end in a plus, which marks a suspension.
    """


class Row(NamedTuple):
    """The cells of one row, with the row's line number in the file."""

    line: int
    cells: list[str]

    @property
    def filled(self) -> list[str]:
        """Return the cells that are not empty."""
        return [cell for cell in self.cells if cell]


@dataclass(frozen=True, eq=False)
class Block:
    """Some consecutive rows, held as columns of equal length. Cells may still have spaces around them."""

    lines: Array
    columns: list[list[str]]

    def row(self, index: int) -> Row:
        """Return the row at this index within the block, with its cells trimmed."""
        return Row(int(self.lines[index]), [trimmed(column[index]) for column in self.columns])


@dataclass
class Marks:
    """What a sheet says besides its values. Lines count from 1, and columns from 0.

    `hidden` has the hidden lines. `merged[first_line][column]` is the last line of a cell that is merged downwards.
    `formulas[column][line]` says whether a formula that may never have been calculated stores zero. `from_1904` says
    that the workbook counts its dates from 1904.
    """

    hidden: set[int] = field(default_factory=set)
    filtered: set[int] = field(default_factory=set)
    """A filter hides lines by their values in these columns."""
    merged: dict[int, dict[int, int]] = field(default_factory=dict)
    texts: dict[int, dict[int, str]] = field(default_factory=dict)
    """`texts[line][column]` corrects a cell that the library gets wrong, such as an error that it shows as a blank."""
    formulas: dict[int, dict[int, bool]] = field(default_factory=dict)
    from_1904: bool = False

    @property
    def zero_formulas(self) -> dict[int, set[int]]:
        """Return the lines of the formulas, by column, for each column in which every formula stores zero."""
        return {column: set(zeros) for column, zeros in self.formulas.items() if all(zeros.values())}

    def merge(self, column: int, first_line: int, last_line: int) -> None:
        """Record a cell that is merged from `first_line` down to `last_line`. A cell of one line is ignored."""
        if last_line > first_line:
            self.merged.setdefault(first_line, {})[column] = last_line


class Table(Protocol):
    """A source of rows: a text file, a sheet, a query's result, or a view of one of those."""

    separator: str | None

    @property
    def head(self) -> list[Row]:
        """Return the first rows that are not empty, up to `HEAD_ROWS` of them."""

    @property
    def marks(self) -> Marks:
        """Return what the table says besides its values, such as which rows are hidden."""

    def blocks(self, first_line: int) -> Iterator[Block]:
        """Yield the rows from `first_line` to the end of the table, in blocks. Lines count from 1."""


def trimmed(cell: str) -> str:
    """Return a cell without the spaces around it, and without an apostrophe that keeps it from being a formula.

    A `Stored` cell, which is a number from a workbook or database, is returned as it is, and so keeps its type.
    """
    if isinstance(cell, Stored):
        return cell
    cell = cell.strip().strip("\u200b\ufeff")
    return cell[1:] if cell[:1] == "'" and cell.startswith(FORMULA_MARKS, 1) else cell


def in_yaml(text: str) -> str:
    """Return a name from the file in single quotes, as it would have to be written in a job's YAML."""
    return quoted(text.replace("'", "''"), 400)


def offer(choices: Iterable[str]) -> str:
    """Return a sentence without its full stop that offers these choices, such as "Set `a: 1`, or `b: 2`".

    A choice that needs several settings has one setting on each line.
    """
    return "Set " + ", or ".join(f"`{choice}`".replace("\n", "` with `") for choice in choices)


def head_of(rows: Iterable[Row]) -> list[Row]:
    """Return the first `HEAD_ROWS` rows that are not empty, with their cells trimmed."""
    cleaned = (Row(row.line, [trimmed(cell) for cell in row.cells]) for row in rows)
    return list(islice((row for row in cleaned if any(row.cells)), HEAD_ROWS))


def in_blocks(rows: Iterable[Row]) -> Iterator[Block]:
    """Yield the rows in blocks of a limited number of cells, so that a large file need not be held all at once."""
    batch: list[Row] = []
    widest = 1
    for row in rows:
        if batch and (len(batch) + 1) * max(widest, len(row.cells)) > _CELLS_IN_A_BLOCK:
            yield _block(batch)
            batch = []
            widest = 1
        batch.append(row)
        widest = max(widest, len(row.cells))
    if batch:
        yield _block(batch)


def _block(rows: list[Row]) -> Block:
    columns = [list(column) for column in zip_longest(*(row.cells for row in rows), fillvalue="")]
    return Block(np.array([row.line for row in rows]), columns or [[""] * len(rows)])


def too_many_rows(file: str) -> InputError:
    """Return the error for a file that has more than `MOST_ROWS` rows."""
    return refuse(
        file,
        None,
        f"the file exceeds the limit of {MOST_ROWS:,} rows",
        "Combine identical rows, and add a count column",
    )


@dataclass(frozen=True, eq=False)
class Column:
    """The cells of one column, with the line of each. `header` is empty if there is none. `number` counts from 1."""

    header: str
    number: int
    cells: Sequence[str]
    lines: Array

    @property
    def name(self) -> str:
        """Return the header, or a name such as "column 3" if there is no header."""
        return self.header or f"column {self.number}"

    def __str__(self) -> str:
        return f"column {self.number}" + (f" ({quoted(self.header)})" if self.header else "")

    def distinct(self) -> tuple[list[str], Array]:
        """Return the column's distinct cells, trimmed, and each row's index among them.

        The cells are trimmed last, so two that differ only in the spaces around them give the same text twice.

        A long column is `Packed` into a few strings, and has a quicker way if it has few distinct cells.
        """
        if isinstance(self.cells, Packed) and (few := self.cells.few_values()):
            return [trimmed(cell) for cell in few[0]], few[1]
        numbered = defaultdict[str, int](count().__next__)
        index = np.fromiter(map(numbered.__getitem__, self.cells), np.int32, len(self.cells))
        return [trimmed(cell) for cell in numbered], index


@dataclass
class Complaints:
    """Faults in a file's cells, collected so that they can be listed together.

    `file` is the file's name for messages. `more` counts the faults that are not in `problems`. A problem has a cause,
    and a `fix`, which is the advice to the user.
    """

    file: str
    problems: list[Problem] = field(default_factory=list)
    more: int = 0
    _named: set[tuple[int, int]] = field(default_factory=set)

    def add(self, column: Column, rows: Array, fault: str, fix: str) -> None:
        """Record a problem for each cell of `column` where the mask `rows` is true.

        A {} in `fault` stands for the cell's text. A cell is named only once, and cells beyond the first few are only
        counted.
        """
        faulty = np.flatnonzero(rows)
        self.more += max(faulty.size - MOST_LISTED, 0)
        for row in faulty[:MOST_LISTED]:
            place = int(column.lines[row]), column.number
            if place not in self._named:
                self._named.add(place)
                cause = fault.replace("{}", quoted(column.cells[row]), 1)
                self.problems.append(Problem(self.file, place[0], f"{column}: {cause}", fix))

    def check(self) -> None:
        """Raise an `InputError` with the problems found so far, in the order of their lines, if there are any."""
        if self.problems:
            raise InputError(sorted(self.problems, key=lambda problem: problem.line or 0), self.more)

    def question(self, line: int | None, cause: str, *choices: str, fix: str = "") -> InputError:
        """Return an error that asks what only the user can settle, after any problems found so far.

        Each choice is a setting that would answer the question. Without a `fix`, the message offers the choices.
        """
        fix = fix or offer(choices)
        return InputError([*self.problems, Problem(self.file, line, cause, fix, choices)], self.more)
