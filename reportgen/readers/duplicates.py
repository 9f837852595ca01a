"""This module finds the rows that repeat the key of an earlier row."""

from collections.abc import Hashable, Iterable, Sequence

import numpy as np

from reportgen.stats.base import Array


def earlier_rows(keys: Sequence[Hashable], rows: Iterable[int]) -> Array:
    """Return, for each of `rows`, the last row before it in that order that has the same key.

    The result has an entry for every key. The entry is -1 if there is no such row, or if the key is blank.
    """
    earlier = np.full(len(keys), -1)
    last_row: dict[Hashable, int] = {}
    for row in map(int, rows):
        if key := keys[row]:
            earlier[row] = last_row.get(key, -1)
            last_row[key] = row
    return earlier
