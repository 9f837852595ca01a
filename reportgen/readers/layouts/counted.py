"""Failures and suspensions in columns of their own. Each row gives two: its failures, then its suspensions."""

import numpy as np

from reportgen.readers.layouts.fields import Fields
from reportgen.readers.layouts.readouts import read_readouts
from reportgen.readers.layouts.totals import doubt_a_countdown, own_counts
from reportgen.stats.base import Array

_KINDS = ("failures", "suspensions")


def read_both_kinds(fields: Fields) -> tuple[Array, Array, Array]:
    """Starts, ends and counts."""
    if "inspected" in fields.columns:
        return read_readouts(fields)
    return _tallies(fields) if "time" in fields.columns else _two_columns(fields)


def _each_kind(read: dict[str, Array], size: int) -> Array:
    return np.concatenate([read.get(role, np.full(size, np.nan)) for role in _KINDS])


def _two_columns(fields: Fields) -> tuple[Array, Array, Array]:
    roles, size = [role for role in _KINDS if role in fields.columns], fields.lines.size
    read = {role: fields.numbers.times(fields.columns[role], blank=True, plus=True) for role in roles}
    for role, numbers in read.items():
        column = fields.columns[role]
        marked = numbers.blank & np.array([cell.strip().lower() in ("na", "n/a") for cell in column.cells])
        holes = np.flatnonzero(marked & np.append(~numbers.blank[1:], False))
        if holes.size and np.all([~other.blank for other in read.values()], axis=0).any():
            message = f"On line {fields.lines[holes[0]]}, {column} has no value, and no unit is counted for it."
            fields.reading.doubt("missing-value", message)
    start = _each_kind({role: numbers.value for role, numbers in read.items()}, size)
    failed = _each_kind({role: ~numbers.plus & (role == "failures") for role, numbers in read.items()}, size) == 1
    return start, np.where(failed, start, np.inf), np.isfinite(start).astype(float)


def _tallies(fields: Fields) -> tuple[Array, Array, Array]:
    time, counts = fields.numbers.times(fields.columns["time"]).value, {}
    for role in (role for role in _KINDS if role in fields.columns):
        count = fields.numbers.counts(fields.columns[role], blank=True).value
        counts[role] = own_counts(fields, role, count, time, np.full(time.size, role == "failures"))
    fields.reading.notes.append(f"Each row counts the {' and '.join(counts)} at its time.")
    if "failures" not in counts:
        doubt_a_countdown(fields, counts["suspensions"], time)
    if "suspensions" not in counts:
        cause = "Only failures are counted. If other units were still running, add a column of suspensions."
        fields.reading.doubt("no-suspensions", cause, "all_failed: true", "returns_only: true")
    return np.tile(time, 2), np.append(time, np.full(time.size, np.inf)), np.nan_to_num(_each_kind(counts, time.size))
