"""This module reads tables of the units inspected and the failures found at each time.

Each row of the table gives two rows of life data: one for its failures, and one for its suspensions.
"""

from dataclasses import replace

import numpy as np

from reportgen.readers.columns.guess import FRACTION
from reportgen.readers.layouts.fields import Fields
from reportgen.readers.layouts.totals import counts_per_row, earlier_rows
from reportgen.readers.reading import Reading
from reportgen.readers.recognition.patterns import Events, follow_a_schedule, rising_runs
from reportgen.readers.sources.cells import Column, Complaints
from reportgen.stats.base import Array
from reportgen.text import capitalised, counted

_WAYS = "cumulative: true", "cumulative: false"


def split_results(columns: dict[str, Column], reading: Reading, complaints: Complaints) -> None:
    """Replace a column of results such as 1/77, which has the roles "failures" and "inspected", by one for each role.

    Nothing changes if `columns` has no such column. A cell of any other form raises an InputError.
    """
    results = columns.get("inspected")
    if results is None or results is not columns["failures"]:
        return
    matches = list(map(FRACTION.fullmatch, results.cells))
    is_other = np.array([match is None for match in matches])
    complaints.add(
        results,
        is_other,
        "{} is not a test result",
        "Write the number of failures and the number of units tested, like 1/77",
    )
    complaints.check()
    failures, tested = zip(*(match.groups() for match in matches if match), strict=True)
    columns["failures"], columns["inspected"] = replace(results, cells=failures), replace(results, cells=tested)
    reading.notes.append("Each result gives the number of failures, followed by the number of units tested.")


def read_readouts(fields: Fields) -> tuple[Array, Array, Array]:
    """Return the starts, ends and counts of a table of inspections: every row's failures, and then its suspensions.

    `fields` has the columns "time", "inspected" and "failures", and the data set's settings. By default each row has
    different units, whose failures are left-censored. With `cumulative: true` the rows follow the same units, whose
    failures lie between two inspections. A suspension has an infinite end.

    If the job does not say and both are possible, an InputError asks. That is only a warning if the job names the
    "inspected" column itself, and nothing at all if a column names another lot in every row.
    """
    columns = fields.columns
    time = fields.numbers.times(columns["time"]).value
    inspected, found = (fields.numbers.counts(columns[role]).value for role in ("inspected", "failures"))
    fault = "the number of failures, {}, exceeds the number of units inspected"
    fields.complaints.add(columns["failures"], found > inspected, fault, "Correct the row")
    fields.complaints.check()
    if fields.spec.cumulative:
        since, found, survivors = _of_the_same_units(fields, time, inspected, found)
    else:
        since = np.zeros(time.size)
        survivors = inspected - found
        fields.reading.notes.append(
            "Each unit was inspected once. "
            "It had either failed by then (left-censored) or was still running (right-censored)."
        )
    is_open = fields.spec.cumulative is None and not fields.has_a_row_for_each_lot
    if is_open and _may_be_the_same_units(time, inspected, found, fields.kinds("group")):
        ways = _WAYS if _is_a_plan(time, fields.kinds("group")) else _WAYS[::-1]
        cause = f"{columns['inspected']} may count the same units at each inspection, or different units each time"
        if fields.spec.columns.inspected is None:
            raise fields.complaints.question(fields.reading.header_line, cause, *ways)
        fields.reading.doubt("running-totals", f"{capitalised(cause)}. They are treated as different units.", *ways)
    return np.append(since, time), np.append(time, np.full(time.size, np.inf)), np.append(found, survivors)


def _of_the_same_units(fields: Fields, time: Array, inspected: Array, found: Array) -> tuple[Array, Array, Array]:
    """Return, for each row, the time of the previous inspection, the new failures, and the survivors last seen there.

    Either the failed units leave, so that fewer are inspected each time, or they stay and the failures are totals.
    """
    add = fields.complaints.add
    earlier = earlier_rows(time, fields.kinds("group"))
    follows = earlier >= 0
    survivors = inspected - found
    fix = "If the rows belong to several lots, name the column of lots with `columns: {group: NAME}`"
    add(fields.columns["time"], follows & (time == time[earlier]), "the same units are inspected twice at {}", fix)
    fields.complaints.check()
    fields.reading.notes.append(
        "The same units were inspected at each time, so the failures are interval-censored between inspections."
    )
    if (inspected <= survivors[earlier])[follows].all():
        survivors[earlier[follows]] -= inspected[follows]
        if withdrawn := int(survivors[earlier[follows]].sum()):
            note = (
                f"{counted(withdrawn, 'unit was', 'units were')} missing at a later inspection. Such a unit is "
                "suspended at its last inspection."
            )
            fields.reading.notes.append(note)
    else:
        fault = (
            "the number inspected is {}, but it must either stay the same or fall by at least the number of failures"
        )
        fix = "Correct the row, or write a table of start, end and count"
        add(fields.columns["inspected"], follows & (inspected != inspected[earlier]), fault, fix)
        fields.complaints.check()
        survivors[earlier[follows]] = 0
        found = counts_per_row(fields, "failures", found, time, np.ones(time.size, dtype=bool))
    return np.where(follows, time[earlier], 0), found, survivors


def _is_a_plan(time: Array, kind: Array) -> bool:
    """Return whether no time repeats in a group, or the rows go through one schedule for each lot."""
    has_repeats = np.unique([kind, time], axis=1).shape[1] < time.size
    return not has_repeats or follow_a_schedule(Events(rising_runs(time), time, np.zeros(time.size, bool), kind))


def _may_be_the_same_units(time: Array, inspected: Array, found: Array, kind: Array) -> bool:
    """Return whether the rows could be successive inspections of the same units.

    Lots that no column tells apart are tried both ways: summed at each time, and as runs of rows.
    """
    (kinds, times), cell = np.unique([kind, time], axis=1, return_inverse=True)
    runs = np.cumsum(np.append(0, (np.diff(time) <= 0) | (np.diff(kind) != 0)))
    summed = _most_follow_on(times, np.bincount(cell, inspected), np.bincount(cell, found), kinds)
    return summed or (times.size < time.size and _most_follow_on(time, inspected, found, runs))


def _most_follow_on(time: Array, inspected: Array, found: Array, series: Array) -> bool:
    """Return whether, in at least half of the series, every row could count the units of the row before it."""
    earlier = earlier_rows(time, series)
    rows, before = np.flatnonzero(earlier >= 0), earlier[earlier >= 0]
    as_totals = (inspected[rows] == inspected[before]) & (found[rows] >= found[before])
    as_survivors = inspected[rows] <= (inspected - found)[before]
    neither = np.intersect1d(series[rows][~as_totals], series[rows][~as_survivors])
    return bool(rows.size and 2 * neither.size <= np.unique(series[rows]).size)
