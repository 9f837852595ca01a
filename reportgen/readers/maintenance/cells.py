"""This module parses the times of failure and the downtimes in a table of work orders or stoppages."""

import re
from dataclasses import dataclass, replace

import numpy as np

from reportgen.readers.columns.dates import DAYS_IN, counted_from_1900, read_dates
from reportgen.readers.columns.names import unit_in
from reportgen.readers.columns.numbers import NumberReader
from reportgen.readers.fleet.rows import Rows
from reportgen.readers.sources.cells import Column
from reportgen.readers.whole import WholeTable
from reportgen.stats.base import Array
from reportgen.text import counted

WORDS_FOR_A_ROW = {"claim": "order ", "serial": "", "installed": "installed ", "removed": "dated "}
"""These words go before the cells by which a message quotes a row."""
_CLOCK = re.compile(r"(\d{1,5}):([0-5]\d)(?::([0-5]\d))?")


@dataclass(frozen=True, eq=False)
class Times:
    """Each row's time of failure in days since 1970, with any time of day, and its downtime. NaN means unknown."""

    failed: Array
    hours_down: Array
    quantity: Array | None = None
    """This is the number of parts that each row used, if a column gives it."""

    @classmethod
    def of(cls, table: WholeTable, rows: Rows) -> "Times":
        """Parse the times in a table whose `rows` have been read. A faulty downtime raises InputError."""
        body, reading = table.first, table.reading
        if not rows.count.size:
            return cls(np.empty(0), np.empty(0))
        dated = [rows.columns[role] for role in ("removed", "restored") if role in rows.columns]
        if body.table.marks.from_1904:
            dated = [replace(column, cells=list(map(counted_from_1900, column.cells))) for column in dated]
        (failed, *restored), _ = read_dates(dated, reading.date_format, body.complaints)
        hours = np.full(failed.size, np.nan)
        if restored:
            hours = np.round((restored[0] - failed) * 86400) / 3600
            if (is_reversed := hours < 0).any():
                reading.remark(
                    "rows-left-out",
                    f"In {counted(int(is_reversed.sum()), 'row')} ({rows.describe(int(np.argmax(is_reversed)))}), the "
                    "stoppage ends before it begins. It counts as a repair, but its downtime is left out.",
                )
            hours = np.where(is_reversed, np.nan, hours)
        elif "downtime" in rows.columns:
            hours = _hours_in(rows.columns["downtime"], table)
        quantity = None
        if "quantity" in rows.columns:
            numbers = NumberReader(reading.decimal or ".", body.complaints, reading)
            quantity = numbers.counts(rows.columns["quantity"], blank=True).value
        body.complaints.check()
        return cls(failed, hours, quantity)


def _hours_in(column: Column, table: WholeTable) -> Array:
    """Return a column of downtimes in hours. They are numbers in the unit of the header, or are written like 2:30."""
    reading = table.reading
    clocks = [_CLOCK.fullmatch(cell.strip()) for cell in column.cells]
    others = replace(column, cells=["" if clock else cell for clock, cell in zip(clocks, column.cells, strict=True)])
    numbers = NumberReader(reading.decimal or ".", table.first.complaints, reading).times(others, blank=True).value
    days = DAYS_IN.get(unit_in(column.header) or "")
    if days is None and np.isfinite(numbers).any():
        reading.notes.append("The header of the downtimes names no unit of time, so they are taken to be hours.")
    on_a_clock = [
        int(clock[1]) + int(clock[2]) / 60 + int(clock[3] or 0) / 3600 if clock else np.nan for clock in clocks
    ]
    return np.where(np.isnan(numbers), on_a_clock, numbers * (24 * days if days else 1))
