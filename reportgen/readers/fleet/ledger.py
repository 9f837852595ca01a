"""This module accounts for a table's rows: each row is used, or is set aside for exactly one reason."""

import heapq

import numpy as np

from reportgen.readers.fleet.record import Account, Entry
from reportgen.readers.fleet.rows import Rows
from reportgen.stats.base import Array

_EXAMPLES = 3


class Ledger:
    """A running record of which rows are still in use (`kept`), and of why the others were left out.

    The `rows` are those of a table of shipments or warranty claims. A `kind` is the code of a reason, such as
    "duplicate", and is a key of `KINDS`.
    """

    def __init__(self, rows: Rows) -> None:
        self.rows = rows
        self.kept = np.ones(rows.count.size, dtype=bool)
        self.left_out: list[Entry] = []
        self.remarks: list[Entry] = []
        self.rows_of: dict[str, Array] = {}
        """This has a mask of the rows that were left out for each reason."""

    def set_aside(self, kind: str, where: Array) -> None:
        """Leave out the rows in the mask `where` that are still in use, and record `kind` as the reason."""
        self.left_out += self._entry(kind, where)
        self.rows_of[kind] = self.kept & where
        self.kept = self.kept & ~where

    def remark(self, kind: str, where: Array) -> None:
        """Record a remark of this `kind` on the rows in the mask `where` that are still in use. They stay in use."""
        self.remarks += self._entry(kind, where)

    def _entry(self, kind: str, where: Array) -> list[Entry]:
        """Return a list with one entry for the rows in `where` that are still in use, or an empty list."""
        found = np.flatnonzero(where & self.kept)
        examples = heapq.nsmallest(_EXAMPLES, set(map(self.rows.describe, found.tolist())))
        return [Entry(kind, found.size, int(self.rows.count[found].sum()), examples)] if found.size else []

    def close(self) -> Account:
        """Return the final account of the rows that are used, left out and remarked on."""
        units = int(self.rows.count[self.kept].sum())
        return Account(self.kept.size, int(self.kept.sum()), units, self.left_out, self.remarks)
