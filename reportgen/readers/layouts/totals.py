"""This module handles counts that may be running totals."""

import re

import numpy as np

from reportgen.compat.reading import is_uncorrected
from reportgen.readers.layouts.fields import Fields
from reportgen.readers.reading import Reading
from reportgen.stats.base import Array

_SAYS_SO = re.compile(r"(?i)(?<![a-z])(cum(ul\w*)?|kum(ul\w*)?|a[ck]c?umul\w*|running[ _]totals?|to[ _]date)(?![a-z])")
_STILL_THERE = re.compile(r"(?i)surviv|running|working|remain|left|alive|unfailed|not failed|good|\bok\b")
_FEWEST_STEPS = 4
_FEWEST_RISES = 3
"""Counts for each period can rise by chance, or with wear. With fewer steps or rises, that is the likelier cause."""


def says_cumulative(text: str) -> bool:
    """Return whether a header or title has a word for running totals, such as "cumulative" or "to date"."""
    return bool(_SAYS_SO.search(text[:1000]))


def look_like_totals(before: Array, after: Array, label: str) -> bool:
    """Return whether counts seem to be running totals.

    `before[i]` is a count, and `after[i]` the count that follows it in time. The counts must never fall, and `before`
    must not be all zero. They must also rise in at least three pairs, with at least four nonzero counts in `before`,
    unless `label`, their header or title, calls them cumulative.
    """
    if (after < before).any() or not before.any():
        return False
    by_shape = np.count_nonzero(before) >= _FEWEST_STEPS and (after > before).sum() >= _FEWEST_RISES
    return bool(by_shape or says_cumulative(label))


def doubt_totals(counts: str, reading: Reading) -> None:
    """Add a doubt that some counts may be running totals. `counts` is a phrase that says which."""
    cause = f"The {counts} never decrease, so they may be running totals. They are treated as separate counts."
    reading.doubt("running-totals", cause, "cumulative: true", "cumulative: false")


def doubt_a_countdown(fields: Fields, count: Array, time: Array) -> None:
    """Add a doubt if suspensions, with no column of failures beside them, seem to count the same survivors each time.

    The failures would then be the falls from one count to the next.

    `count` and `time` have each row's suspensions and time, and `fields` has the table's columns and settings. The
    header must have a word such as "surviving", and `cumulative: false` in the job settles the matter. The doubt, a
    warning for the user to settle, goes into `fields.reading`.
    """
    column = fields.columns["suspensions"]
    earlier = earlier_rows(time, fields.kinds("group"))
    falls = (count[earlier] - count)[earlier >= 0]
    counts_down = (falls >= 0).all() and (falls > 0).any() and (falls.size >= _FEWEST_RISES or 0 in time)
    if counts_down and fields.spec.cumulative is not False and _STILL_THERE.search(column.header):
        cause = (
            f"The counts in {column} never increase, so they may be the survivors of the same units at each time. "
            "They are treated as different units. If they are the same units, count each unit once, under `failures` "
            "or `suspensions`."
        )
        fields.reading.doubt("running-totals", cause, "cumulative: false")


def earlier_rows(time: Array, kind: Array) -> Array:
    """Return, for each row, the index of the row of the same `kind` that comes just before it in time, or -1."""
    order = np.lexsort((time, kind))
    earlier = np.full(time.size, -1)
    earlier[order[1:]] = np.where(np.diff(kind[order]) == 0, order[:-1], -1)
    return earlier


def counts_per_row(fields: Fields, role: str, count: Array, time: Array, failed: Array) -> Array:
    """Return the units that each row adds, by taking differences if the column holds running totals.

    `role` is the column's key in `fields.columns`, such as "failures". `count` has its values, with NaN for a blank,
    `time` orders the rows, and `failed` marks those that count failures. Differences are taken within each group, mode
    and stress level.

    The counts are totals if the job sets `cumulative: true`, unless `repeats` makes that setting refer to a unit's
    times. `repeats: separate` does not, except when an earlier release's reading is reproduced (`is_uncorrected`).
    Otherwise `count` is returned unchanged, with a warning if the job does not say and the failures look like running
    totals. Suspensions beside totals of failures are totals too, unless they fall somewhere. A total of failures that
    falls is added to the complaints.
    """
    column = fields.columns[role]
    cumulative = fields.spec.cumulative
    is_of_the_counts = not fields.spec.repeats or (
        fields.spec.repeats == "separate" and cumulative and not is_uncorrected()
    )
    if cumulative is False or not is_of_the_counts or (cumulative is None and not np.any(failed & (count > 1))):
        return count
    counted = np.flatnonzero(np.isfinite(count))
    kind = (2 * fields.kinds("group", "mode") + failed)[counted]
    earlier = earlier_rows(time[counted], kind)
    rows, before = counted[earlier >= 0], count[counted[earlier[earlier >= 0]]]
    if cumulative is None:
        if look_like_totals(before[failed[rows]], count[rows][failed[rows]], column.header):
            doubt_totals(f"counts in {column}", fields.reading)
        return count
    added = count.copy()
    added[rows] -= before
    fields.complaints.add(
        column, failed & (added < 0), "the running total decreases to {}", "Correct the total, or remove `cumulative`"
    )
    fields.reading.notes.append(
        "The counts are running totals, so the count for each row is the increase over the previous row."
    )
    return np.where(failed | (added[~failed] >= 0).all() | np.isnan(count), added, count)
