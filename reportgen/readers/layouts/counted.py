"""This module reads tables that have failures and suspensions in separate columns.

Each row of the table gives two rows of life data: one for its failures, and one for its suspensions.
"""

import numpy as np

from reportgen.readers.layouts.fields import Fields
from reportgen.readers.layouts.readouts import read_readouts
from reportgen.readers.layouts.totals import counts_per_row, doubt_a_countdown
from reportgen.stats.base import Array

_KINDS = ("failures", "suspensions")


def read_both_kinds(fields: Fields) -> tuple[Array, Array, Array]:
    """Return the starts, ends and counts of a table with columns of failures, suspensions or units inspected.

    Each array is twice as long as the table: first the failures of every row, and then the suspensions of every row. A
    suspension has an infinite end.

    `fields.columns` has the columns by meaning. With "inspected", each row gives the failures found among the units
    inspected. Otherwise the two columns hold counts if there is a "time", and else hold the times themselves.
    """
    if "inspected" in fields.columns:
        return read_readouts(fields)
    return _tallies(fields) if "time" in fields.columns else _two_columns(fields)


def _each_kind(read: dict[str, Array], size: int) -> Array:
    """Return the values for the failures followed by those for the suspensions, with NaN for a missing column."""
    return np.concatenate([read.get(role, np.full(size, np.nan)) for role in _KINDS])


def _two_columns(fields: Fields) -> tuple[Array, Array, Array]:
    """Return the starts, ends and counts of a column of failure times and a column of suspension times."""
    roles = [role for role in _KINDS if role in fields.columns]
    size = fields.lines.size
    read = {role: fields.numbers.times(fields.columns[role], blank=True, plus=True) for role in roles}
    for role, numbers in read.items():
        column = fields.columns[role]
        marked = numbers.blank & np.array([cell.strip().lower() in ("na", "n/a") for cell in column.cells])
        holes = np.flatnonzero(marked & np.append(~numbers.blank[1:], False))
        if holes.size and np.all([~other.blank for other in read.values()], axis=0).any():
            message = f"On line {fields.lines[holes[0]]}, {column} has no value, so no unit is counted for that cell."
            fields.reading.doubt("missing-value", message)
    start = _each_kind({role: numbers.value for role, numbers in read.items()}, size)
    failed = _each_kind({role: ~numbers.plus & (role == "failures") for role, numbers in read.items()}, size) == 1
    return start, np.where(failed, start, np.inf), np.isfinite(start).astype(float)


def _tallies(fields: Fields) -> tuple[Array, Array, Array]:
    """Return the starts, ends and counts of rows that count the failures and suspensions at each time."""
    time = fields.numbers.times(fields.columns["time"]).value
    counts = {}
    for role in (role for role in _KINDS if role in fields.columns):
        count = fields.numbers.counts(fields.columns[role], blank=True).value
        counts[role] = counts_per_row(fields, role, count, time, np.full(time.size, role == "failures"))
    fields.reading.notes.append(f"Each row gives the number of {' and '.join(counts)} at one time.")
    if "failures" not in counts:
        doubt_a_countdown(fields, counts["suspensions"], time)
    if "suspensions" not in counts:
        cause = (
            "The data count only failures. If other units were still running, reliability is underestimated. To "
            "include such units, add a column of `suspensions`."
        )
        are_periods = time.size > 2 and np.allclose(np.diff(time, prepend=0), time[0]) and not fields.spec.repeats
        as_growth = ["growth: true"] if are_periods else []
        fields.reading.doubt("no-suspensions", cause, "all_failed: true", "returns_only: true", *as_growth)
    return np.tile(time, 2), np.append(time, np.full(time.size, np.inf)), np.nan_to_num(_each_kind(counts, time.size))
