"""This module reads interval-censored data from a lower and an upper bound."""

import re

import numpy as np

from reportgen.readers.columns.names import words_of
from reportgen.readers.columns.numbers import Numbers
from reportgen.readers.columns.status import Status
from reportgen.readers.layouts.fields import Fields
from reportgen.stats.base import Array


def read_intervals(fields: Fields) -> tuple[Array, Array]:
    """Return the start and end of each row's interval. The unit failed after its start and by its end.

    A blank start is 0 (left-censored). A blank end is infinite, for a unit that was still running at its start
    (right-censored). Any status column must agree with the bounds.

    `fields` has the table's columns by meaning, and faulty rows are added to its `complaints`. A suspension with both
    bounds is suspended at its end, unless its status is Right. Its start could be an entry age instead, so an
    InputError asks, unless the job or the header settles that. With no status, a largest end such as 9999 brings a
    warning, because it may stand for no failure.
    """
    first, last = fields.columns["start"], fields.columns["end"]
    add = fields.complaints.add
    starts = fields.numbers.times(first, blank=True)
    ends = fields.numbers.times(last, blank=True, endless=True)
    add(first, starts.blank & ends.blank, "the row has neither a start nor an end", "Enter at least one of them")
    start, end = np.nan_to_num(starts.value), np.where(ends.blank, np.inf, ends.value)
    if status := fields.status():
        start, end = _with_one_bound(status, start, end)
    add(
        last,
        end < start,
        "the end {} is before the start",
        "Correct the interval, or leave the end empty for a unit that is still running",
    )
    if status:
        failed = status.failed
        open_ended = np.isinf(end)
        add(last, failed & open_ended, "the unit failed, but the end is empty", "Give the age by which it had failed")
        add(
            last, status.interval & (start == end), "the interval starts and ends at {}", "Correct the start or the end"
        )
        _refuse_a_late_entry(fields, ~failed & ~status.right & ~open_ended & (start < end), starts)
        start, end = np.where(failed | open_ended, start, end), np.where(failed, end, np.inf)
    elif re.fullmatch(r"9{4,}", f"{(largest := np.max(end, where=np.isfinite(end), initial=0)):.0f}"):
        cause = (
            f"The end value {largest:.0f} on line {fields.lines[np.argmax(end == largest)]} is treated as an age, but "
            "it may be a code for a unit that had not failed. For such a unit, leave `end` empty."
        )
        fields.reading.doubt("missing-value", cause)
    fields.reading.notes.append(
        "Each failure occurred after the start of its interval and no later than the end. A unit with no end is "
        "suspended (right-censored) at its start."
    )
    return start, end


def _with_one_bound(status: Status, start: Array, end: Array) -> tuple[Array, Array]:
    """Return the starts and ends, with Left rows as (0, bound) and Right rows as (bound, infinity).

    Such a row has one bound, which programs write in either column or in both.
    """
    alone = status.left & (np.isinf(end) | (start == end)) & (start > 0)
    return np.where(alone, 0, start), np.where(alone, start, np.where(status.right & (start > 0), np.inf, end))


def _refuse_a_late_entry(fields: Fields, has_two_ages: Array, starts: Numbers) -> None:
    """Raise a question if a suspension has two ages, since the start may then be its age at entry.

    `has_two_ages` marks those suspensions. Nothing is asked if the job names the start, or if its header begins with
    "last".
    """
    first, last = fields.columns["start"], fields.columns["end"]
    inspected = "start" in fields.spec.columns.given() or words_of(first.header).startswith("last")
    if (has_two_ages & ~starts.blank).any() and not inspected:
        cause = f"a suspended unit has both a start and an end, so {first} may be its age at entry (left truncation)"
        choices = (
            f"columns: {{{lower}: {first.number}, {upper}: {last.number}}}"
            for lower, upper in (("entry", "time"), ("start", "end"))
        )
        raise fields.complaints.question(int(fields.lines[np.argmax(has_two_ages)]), cause, *choices)
