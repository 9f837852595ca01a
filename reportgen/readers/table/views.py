"""These views show a table inside another: one that runs across the page, or one of several side by side."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, zip_longest

from reportgen.job.dataset import Dataset
from reportgen.readers.columns.names import roles_for
from reportgen.readers.columns.numbers import looks_numeric
from reportgen.readers.sources.cells import HEAD_ROWS, Block, Marks, Row, Table, in_blocks
from reportgen.readers.table.header import LIFE_ROLES, Start, is_value
from reportgen.text import folded

_MOST_ROWS_ACROSS = 20
_FEWEST_CELLS_ACROSS = 4


class Across:
    """A table whose headers stand left of their values, turned upright. Its lines are the file's columns."""

    def __init__(self, table: Table, rows: list[Row]) -> None:
        self.separator = table.separator
        self.marks = Marks()
        self.first_line = rows[0].line
        upright = zip_longest(*(row.cells for row in rows), fillvalue="")
        self.rows = [Row(line, list(cells)) for line, cells in enumerate(upright, 1)]
        self.head = [row for row in self.rows[:HEAD_ROWS] if row.filled]

    def blocks(self, first_line: int) -> Iterator[Block]:
        """Yield the upright rows in blocks, from the file's column number `first_line` on."""
        return in_blocks(self.rows[first_line - 1 :])


def rows_across(table: Table, spec: Dataset) -> list[Row]:
    """Return the rows below any titles if the table runs across the page, and otherwise an empty list.

    A table runs across if each row starts with its own header, and life data or many numbers follow one of those
    headers. A Nevada chart with a column for each shipment also does.

    The data set `spec` rules this out by another `layout`, or by naming columns by number. Apart from a Nevada chart,
    such a table has at most 20 rows.
    """
    head = table.head
    given = spec.columns.given().values()
    rows = head[next((index for index, row in enumerate(head) if len(row.filled) > 1), len(head)) :]
    if spec.layout in (None, "nevada") and not given and len(head) < HEAD_ROWS and _is_a_turned_chart(rows, spec):
        return rows
    if len(head) > _MOST_ROWS_ACROSS or spec.layout not in (None, "table") or any(map(str.isdecimal, given)):
        return []
    labels = [folded(row.filled[0]) for row in rows]
    if any(map(is_value, labels)) or len(set(labels)) < len(labels) or any(map(_names_lives, _others(rows))):
        return []
    holds_lives = (
        (_names_lives(row.filled[0]) or label in map(folded, given))
        and len(row.filled) >= _FEWEST_CELLS_ACROSS
        and 2 * sum(map(is_value, row.filled)) > len(row.filled)
        for label, row in zip(labels, rows, strict=True)
    )
    long = (
        bool(rows) and len(rows[0].filled) > len(rows) + _FEWEST_CELLS_ACROSS and all(map(is_value, rows[0].filled[1:]))
    )
    return rows if long or any(holds_lives) else []


def _is_a_turned_chart(rows: list[Row], spec: Dataset) -> bool:
    """Return whether the rows are a Nevada chart with a column for each shipment, and the units shipped on top."""
    if len(rows) < 3 or exceeds_the_rest(rows[1].cells[1:]):
        return False
    is_named = spec.layout == "nevada" or "shipped" in roles_for(rows[1].cells[0])
    returns = [row for row in rows[1:] if not re.match("total|sum", folded(row.cells[0]))]
    shipments = list(zip_longest(*(row.cells[1 : len(rows[1].cells)] for row in returns), fillvalue=""))
    return is_named and len(shipments) > 1 and all(exceeds_the_rest(cells) for cells in shipments if any(cells))


def exceeds_the_rest(cells: Sequence[str]) -> bool:
    """Return whether the first cell is a count of at least 1, and at least the sum of the others.

    That holds for the units shipped, followed by their returns. A cell that is not a number counts as 0.
    """
    counts = [int(re.sub(r"[.,]0$|\D", "", cell[:20]) or 0) if looks_numeric(cell) else 0 for cell in cells]
    return bool(counts) and counts[0] >= max(sum(counts[1:]), 1)


def _others(rows: list[Row]) -> list[str]:
    """Return the cells that would be headers if the table stood upright, unless they are a row of statuses or modes."""
    return rows[0].filled[1:] if rows and not roles_for(rows[0].filled[0]) & {"status", "mode"} else []


def _names_lives(header: str) -> bool:
    return bool(roles_for(header) & LIFE_ROLES)


@dataclass
class Side:
    """A view of some of a table's columns. The columns to their left are blank, so that each keeps its number."""

    table: Table
    kept: range

    def __post_init__(self) -> None:
        self.separator, self.marks = self.table.separator, self.table.marks
        self.head = [row for row in map(self._row, self.table.head) if row.filled]

    def _row(self, row: Row) -> Row:
        return Row(
            row.line, [cell if index in self.kept else "" for index, cell in enumerate(row.cells[: self.kept.stop])]
        )

    def blocks(self, first_line: int) -> Iterator[Block]:
        """Yield the table's blocks from `first_line` on, with only this side's columns filled."""
        for block in self.table.blocks(first_line):
            blank = [""] * block.lines.size
            columns = block.columns[: self.kept.stop]
            yield Block(block.lines, [column if index in self.kept else blank for index, column in enumerate(columns)])


def sides(start: Start) -> list[range]:
    """Return the range of columns of each of several similar tables that stand side by side, or an empty list.

    Either empty columns separate the tables, or their headers repeat.

    `start` has the header and the first rows of data. The tables are similar if they have numbers in the same columns.
    """
    if start.header is None:
        return []
    headers = [folded(cell) for cell in start.header.cells]
    width = len(headers)
    columns = list(zip_longest(*(row.cells[:width] for row in [start.header, *start.data]), fillvalue=""))
    runs = [list(run) for filled, run in groupby(range(width), lambda index: any(columns[index])) if filled]
    found = [range(run[0], run[-1] + 1) for run in runs]
    if len(found) == 1:
        (whole,) = found
        starts = [index for index in whole if headers[index] == headers[whole.start]]
        found = [range(index, end) for index, end in zip(starts, [*starts[1:], whole.stop], strict=True)]
    kinds = {tuple(any(map(looks_numeric, columns[index][1:])) for index in side) for side in found}
    return found if len(found) > 1 and len(kinds) == 1 and any(kinds.pop()) else []
