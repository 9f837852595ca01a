"""The account of a table's rows: each is used, or is set aside for one reason."""

import heapq

import numpy as np

from reportgen.readers.fleet.record import Account, Entry
from reportgen.readers.fleet.rows import Rows
from reportgen.stats.base import Array

_EXAMPLES = 3


class Ledger:
    def __init__(self, rows: Rows) -> None:
        self.rows, self.kept = rows, np.ones(rows.count.size, dtype=bool)
        self.left_out: list[Entry] = []
        self.remarks: list[Entry] = []

    def set_aside(self, kind: str, where: Array) -> None:
        self.left_out += self._entry(kind, where)
        self.kept = self.kept & ~where

    def remark(self, kind: str, where: Array) -> None:
        """On rows that are used all the same."""
        self.remarks += self._entry(kind, where)

    def _entry(self, kind: str, where: Array) -> list[Entry]:
        found = np.flatnonzero(where & self.kept)
        examples = heapq.nsmallest(_EXAMPLES, set(map(self.rows.describe, found.tolist())))
        return [Entry(kind, found.size, int(self.rows.count[found].sum()), examples)] if found.size else []

    def close(self) -> Account:
        units = int(self.rows.count[self.kept].sum())
        return Account(self.kept.size, int(self.kept.sum()), units, self.left_out, self.remarks)
