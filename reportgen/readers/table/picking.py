"""This module picks the rows that a job's `where` asks for, and notes what that shows about the table."""

import numpy as np

from reportgen.readers.sources.cells import Block, Column
from reportgen.stats.base import Array
from reportgen.text import folded, quoted

_MOST_OFFERED = 12


class Picking:
    """A filter that applies a job's `where` to each block of a table's rows in turn.

    `where` lists the wanted values of some columns. A row is picked if it has a wanted value in every such column,
    whatever its case and spacing. `offered` collects some of the values that the columns have, for the message in case
    no row is picked.
    """

    def __init__(self, conditions: list[tuple[int, list[str]]]) -> None:
        """Take the conditions, each of which is a column's index and the values that are wanted in that column."""
        self._conditions = [(column, {folded(value) for value in values}) for column, values in conditions]
        self._seen: dict[int, set[str]] = {column: set() for column, _ in conditions}
        self._unlabelled: dict[int, int] = {}
        self.offered: dict[str, None] = {}

    def pick(self, block: Block, rows: Array) -> tuple[Array, Array]:
        """Return two masks within `rows`: the rows that are picked, and those left out only because a cell is blank.

        `rows` is the mask of the block's data rows. The values seen, and any blank just below a picked row, are
        remembered for `doubts`.
        """
        keep, keep_or_blank = rows.copy(), rows.copy()
        for column, values in self._conditions:
            texts, index = Column("", 0, block.columns[column], block.lines).distinct()
            self.offered |= dict.fromkeys(texts[:_MOST_OFFERED] if len(self.offered) < _MOST_OFFERED else [])
            self._seen[column] |= values & {folded(text) for text in texts}
            picked = np.array([folded(text) in values for text in texts])[index]
            blank = np.array([not text for text in texts])[index] & ~picked
            if (below := block.lines[1:][(blank & keep)[1:] & picked[:-1]]).size:
                self._unlabelled.setdefault(column, int(below[0]))
            keep &= picked
            keep_or_blank &= picked | blank
        return keep, keep_or_blank & ~keep

    def doubts(self, headers: list[str]) -> list[str]:
        """Return a message for each wanted value that no row had, and for each column with a blank below a picked row.

        Such a blank may stand for the value above it.

        Call this after every block has been through `pick`. `headers` has the header of each of the table's columns.
        """
        absent = [
            (
                f"No row has {quoted(value)} under {quoted(headers[column] or column + 1)}, although rows with that "
                "value were requested. Check `where`."
            )
            for column, values in self._conditions
            for value in sorted(values - self._seen[column])
        ]
        return absent + [
            (
                f"Line {line} is blank under {quoted(headers[column] or column + 1)}, so it is left out. If the value "
                "above also applies to this row, enter it in every row so that `where` can select them."
            )
            for column, line in self._unlabelled.items()
        ]
