"""This module turns cells into the labels of groups and failure modes, and into the names of units."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from reportgen.readers.columns.numbers import NOTHING
from reportgen.readers.recognition.patterns import Pattern
from reportgen.readers.sources.cells import Column, trimmed
from reportgen.stats.base import Array
from reportgen.stats.data.lifedata import Labels
from reportgen.text import folded

NOT_GIVEN = "(not given)"


@dataclass(frozen=True, eq=False)
class Serials:
    """The column that identifies the units, and each row's name in it. A blank name identifies no unit.

    `column` is empty where only the order of the rows tells the units apart.
    """

    column: str
    names: Sequence[str]
    spelt: Sequence[str]
    """These are the names as the file spells them. `names` has them in the form in which they are compared."""
    pattern: Pattern | None = None
    """The rows of each unit show this pattern, if they show any."""
    by_values: bool = False
    """This is true if only that pattern marks the column as naming units."""

    @classmethod
    def of(cls, name: str, column: Column, rows: Array) -> "Serials":
        """Return the serial numbers in these `rows` of a column, which a job calls `name`.

        Case and spacing are ignored, and a placeholder such as "n/a" or "unknown" becomes a blank.
        """
        spelt = [trimmed(column.cells[row]) for row in rows.tolist()]
        names = [" ".join(cell.casefold().split()) for cell in spelt]
        return cls(name, ["" if serial in NOTHING or serial in ("unknown", "?") else serial for serial in names], spelt)

    def first_rows(self, groups: Labels | None) -> Array:
        """Return, for each row, the index of the first row of its unit.

        Each of the `groups` may number its units afresh, and a row with no name is a unit by itself.
        """
        numbers = groups.index.tolist() if groups else [0] * len(self.names)
        first: dict[tuple[int, str], int] = {}
        rows = enumerate(zip(numbers, self.names, strict=True))
        return np.array([first.setdefault(key, row) if key[1] else row for row, key in rows])


def labels_of(texts: Sequence[str], index: Array) -> Labels:
    """Return labels for rows that each have an `index` into `texts`, with the names in natural order.

    Texts that differ only in case, spacing or a final full stop become one name, and blanks become `NOT_GIVEN`. An
    index of -1, for no label, stays -1.
    """
    texts = [NOT_GIVEN if text.lower() in ("", "-", "*") else " ".join(text.split()) for text in texts]
    keys = [folded(text).rstrip(".") for text in texts]
    spelling = dict(sorted(zip(keys, texts, strict=True), reverse=True))
    order = {key: position for position, key in enumerate(sorted(spelling, key=_natural_order))}
    return Labels(tuple(spelling[key] for key in order), np.array([*(order[key] for key in keys), -1])[index])


def _natural_order(name: str) -> list[tuple[int, float, str]]:
    """Return a sort key that compares the numbers in a name by value, so that "9 kV" comes before "26 kV"."""
    parts = re.split(r"(\d+(?:\.\d+)?)", name, flags=re.ASCII)
    return [(index % 2, float(part) if index % 2 else 0.0, part) for index, part in enumerate(parts)]
