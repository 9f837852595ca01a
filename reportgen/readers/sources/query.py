"""This module reads a query's result as a table. A number in the database stays a number, whatever `decimal` says."""

import datetime
import decimal
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from reportgen.inputs.database.outcome import QueryRow
from reportgen.job.dataset import Dataset
from reportgen.readers.columns.dates import DAYS_IN
from reportgen.readers.sources.cells import Block, Marks, Row, Stored, head_of
from reportgen.text.units import known_unit

_ROWS_IN_A_BLOCK = 50_000


class QueryTable:
    """The rows of a query, of which the first names the columns. A duration is given in the data set's unit of time."""

    separator: str | None = ","

    def __init__(self, rows: Sequence[QueryRow], spec: Dataset) -> None:
        self._rows = rows
        self._decimal = spec.decimal or "."
        unit = known_unit(spec.unit or "") or ""
        self._unit = unit if unit in DAYS_IN else "hours"
        self.marks = Marks()
        self.head = head_of(Row(line, list(map(self._cell, row))) for line, row in enumerate(rows, 1))

    def blocks(self, first_line: int) -> Iterator[Block]:
        """Yield the rows from `first_line` on, in blocks, as text. Line 1 holds the names of the columns."""
        for start in range(first_line - 1, len(self._rows), _ROWS_IN_A_BLOCK):
            rows = self._rows[start : start + _ROWS_IN_A_BLOCK]
            columns = [
                [value if type(value) is str else self._cell(value) for value in values]
                for values in zip(*rows, strict=True)
            ]
            yield Block(np.arange(len(rows)) + start + 1, columns)

    def _cell(self, value: Any) -> str:
        """Return a value from the database as the text of a cell."""
        match value:
            case None:
                return ""
            case bool():
                return str(value)
            case float() if value.is_integer() and abs(value) < 1e15:
                return Stored(int(value))
            case int() | float() | decimal.Decimal():
                return Stored(value)
            case datetime.datetime():  # A moment keeps the day that the database gives it, whatever its time zone.
                return value.replace(tzinfo=None).isoformat(" ", "seconds")
            case datetime.timedelta():
                amount = value / datetime.timedelta(days=DAYS_IN[self._unit])
                return f"{amount:.10f} {self._unit}".replace(".", self._decimal)
            case bytes():  # MySQL gives a BIT(1) as one byte.
                return Stored(value[0]) if len(value) == 1 else value.hex()
        return str(value)
