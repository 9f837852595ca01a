"""This module parses the times of failure and the downtimes in a table of work orders or stoppages."""

import re
from dataclasses import dataclass, replace

import numpy as np

from reportgen.readers.columns.dates import DAYS_IN, in_1900_system, read_dates
from reportgen.readers.columns.names import unit_in
from reportgen.readers.columns.numbers import NumberReader, number_and_unit
from reportgen.readers.fleet.rows import Rows
from reportgen.readers.reading import Reading
from reportgen.readers.sources.cells import Column
from reportgen.readers.whole import WholeTable
from reportgen.stats.base import Array
from reportgen.text import counted

WORDS_FOR_A_ROW = {"claim": "order ", "serial": "", "installed": "installed ", "removed": "dated "}
"""These words go before the cells by which a message quotes a row."""
_CLOCK = re.compile(r"(\d{1,5}):([0-5]\d)(?::([0-5]\d))?")
_MINUTES_AND_SECONDS = re.compile(r"(?i)(?<![:\w])m(m|in)?:s")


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
        roles = [role for role in ("removed", "restored") if role in rows.columns]
        dated = [in_1900_system(rows.columns[role], body.table.marks) for role in roles]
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
            numbers = NumberReader(reading.decimal or ".", body.complaints, Reading())
            quantity = numbers.counts(rows.columns["quantity"], blank=True).value
        body.complaints.check()
        return cls(failed, hours, quantity)


def _hours_in(column: Column, table: WholeTable) -> Array:
    """Return a column of downtimes in hours, and complain of any whose unit is not clear.

    A number is in the unit that follows it, or else in that of the header, or else in hours. A cell may also be written
    like 2:30.
    """
    reading, complaints = table.reading, table.first.complaints
    clocks = [_CLOCK.fullmatch(cell.strip()) for cell in column.cells]
    written = [number_and_unit(cell) for cell in column.cells]
    bare = [
        "" if clock else number if unit else cell
        for clock, cell, (number, unit) in zip(clocks, column.cells, written, strict=True)
    ]
    numbers = (
        NumberReader(reading.decimal or ".", complaints, Reading()).times(replace(column, cells=bare), blank=True).value
    )
    of_the_header = unit if (unit := unit_in(column.header)) in DAYS_IN else None
    units = [unit or of_the_header for _, unit in written]
    fix = "Give it a unit of time, as in 30 min or 2 h"
    complaints.add(
        column, np.array([unit not in (None, *DAYS_IN) for unit in units]), "{} is not a length of time", fix
    )
    has_no_unit = (numbers > 0) & np.array([unit is None for unit in units])
    if set(units) - {None, "hours"}:
        complaints.add(column, has_no_unit, "{} has no unit, although other downtimes have one", fix)
    elif has_no_unit.any():
        reading.notes.append("The header of the downtimes names no unit of time, so they are taken to be hours.")
    if of_the_header in ("minutes", "seconds") or _MINUTES_AND_SECONDS.search(column.header):
        is_short = np.array([bool(clock and not clock[3]) for clock in clocks])
        complaints.add(column, is_short, "{} may be hours and minutes, or minutes and seconds", "Write it like 0:02:30")
    on_a_clock = [
        int(clock[1]) + int(clock[2]) / 60 + int(clock[3] or 0) / 3600 if clock else np.nan for clock in clocks
    ]
    hours_in_the_unit = np.array([24 * DAYS_IN.get(unit or "hours", np.nan) for unit in units])
    return np.where(np.isnan(numbers), on_a_clock, numbers * hours_in_the_unit)
