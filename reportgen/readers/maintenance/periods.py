"""This module reads failures that were counted by period, as in many reliability growth tests (grouped data)."""

import re

import numpy as np

from reportgen.job.dataset import Dataset
from reportgen.readers.columns.end_of_service import ends_observation, names_a_repair
from reportgen.readers.columns.guess import Guess, rough_numbers
from reportgen.readers.columns.multipliers import unit_with_multiplier
from reportgen.readers.columns.names import words_of
from reportgen.readers.columns.numbers import NumberReader, decimal_mark
from reportgen.readers.columns.pool import Pool
from reportgen.readers.columns.status_words import key_of
from reportgen.readers.layouts.totals import says_cumulative
from reportgen.readers.reading import Reading
from reportgen.readers.sources.cells import Column
from reportgen.readers.whole import WholeTable
from reportgen.stats.base import Array
from reportgen.stats.repairs.histories import Histories

_COUNTS = re.compile(
    r"((cum|cumulative|accumulated|total) )?((number|no|num|n) (of )?)?"
    r"(fail(ure)?s|faults|repairs|events|incidents|count|n)( count| in \w+| observed| to date)?"
)
_FEWEST_PERIODS = 3
_FEWEST_TO_DOUBT = 10
_LONG_FIRST_PERIOD = 1.5
_SEVERAL = 1.5
"""Counts that average this many are for periods, since exact times seldom tie."""


def roles_of_periods(pool: Pool) -> dict[str, int] | None:
    """Return the columns "count", "end" and perhaps "start" if a table counts failures by period, or else None.

    It does if it has a start and an end. Beside a single time, the counts must average several, or the times must be
    evenly spaced.
    """
    named, numeric = pool.used(), [guess for guess in pool.free.values() if guess.numeric]
    counts = [guess for guess in numeric if _COUNTS.fullmatch(guess.words) and not guess.counts_the_rows]
    counts.sort(key=lambda guess: says_cumulative(guess.words) or guess.says("total"))
    count = named.get("count") or named.get("failures") or next(iter(counts), None)
    numeric = [guess for guess in numeric if guess is not count]
    start, end = (
        named.get(role) or next((guess for guess in numeric if guess.names & names), None)
        for role, names in (("start", {"start", "lower"}), ("end", {"end", "upper"}))
    )
    if count and start and end:
        return {"start": start.index, "end": end.index, "count": count.index}
    times = [guess for guess in numeric if guess.names & {"time", "end"} or guess.has_a_unit_of_life]
    times = [guess for guess in times if not guess.counts_the_rows] or times
    times = [guess for guess in times if guess.says("cum|total")] or times
    time = named.get("time") or end or (times[0] if len(times) == 1 else None)
    if count is None or time is None or time.values.size < _FEWEST_PERIODS:
        return None
    steps = np.diff(np.unique(np.append(0, time.values)))
    is_even = np.ptp(steps) <= 1e-6 * steps.max(initial=0) if steps.size else False
    return {"end": time.index, "count": count.index} if is_even or np.nanmean(count.values) >= _SEVERAL else None


def counts_an_end_row(table: WholeTable, roles: dict[str, int]) -> bool:
    """Return whether a row with a count is marked as the end of the test, so that the counts are not all failures.

    Such a table is a log of events. If no other row is marked as a failure, the mark may be only a note on the last
    period, and a question is raised. `roles` are those that `roles_of_periods` found.
    """
    body, spec = table.first, table.first.spec
    status = body.find(spec.columns.status, "columns") if spec.columns.status else None
    columns = table.columns(range(len(body.headers)))
    has_a_count = rough_numbers(columns[roles["count"]].cells) > 0
    for index in columns.keys() - roles.values() - body.left_out:
        values, places = columns[index].distinct()
        keys = list(map(key_of, values))
        is_a_status = index == status or names_a_repair(keys)
        is_an_end = [ends_observation(key, spec) and (is_a_status or key.startswith("end")) for key in keys]
        lines = columns[index].lines[np.array(is_an_end)[places] & has_a_count]
        if lines.size and is_a_status:
            return True
        if lines.size:
            cause = f"{columns[index]} marks the end of the test, so this row's count may not be of failures"
            choice = f"ignore: [{Guess(columns[index])}]"
            fix = f"Write a count of 0 if the row has no failure, or else set `{choice}`"
            raise body.complaints.question(int(lines[0]), cause, choice, fix=fix)
    return False


def read_periods(table: WholeTable, roles: dict[str, int]) -> Histories:
    """Return the history of a test whose rows each count the failures in one period. Bad input raises InputError."""
    body, reading = table.first, table.reading
    complaints = body.complaints
    by_index = table.columns(set(roles.values()))
    columns = {role: by_index[index] for role, index in roles.items()}
    reading.columns = {role if "start" in roles or role != "end" else "time": columns[role].name for role in roles}
    reading.unused_columns = [name for index, name in enumerate(body.headers) if name and index not in by_index]
    reading.unit = unit_with_multiplier(columns["end"].header)
    reading.decimal = body.spec.decimal or decimal_mark(list(columns.values()), reading.separator, complaints)
    numbers = NumberReader(reading.decimal, complaints, reading)
    count, end = numbers.counts(columns["count"]).value, numbers.times(columns["end"]).value
    start = numbers.times(columns["start"]).value if "start" in columns else None
    complaints.check()
    if start is None and body.spec.cumulative is None:
        _ask_whether_times_add_up(end, columns["end"], table)
    if start is None and body.spec.cumulative is False:
        end = np.cumsum(end)
    order = np.arange(end.size) if start is None else np.argsort(start, kind="stable")
    previous = np.empty(end.size)
    previous[order] = np.append(0 if start is None else start.min(), end[order][:-1])
    _check_the_periods(previous, start, end, table, columns)
    count = _in_each_period(count, order, columns["count"], table)
    reading.notes.append("Each row counts the failures in one period of the test.")
    rows = order[count[order] > 0]
    whole_test = previous.min(keepdims=True), end.max(keepdims=True), np.ones(1, dtype=bool)
    return Histories(["The system"], *whole_test, 0 * rows, end[rows], count[rows], since=previous[rows])


def _in_each_period(count: Array, order: Array, column: Column, table: WholeTable) -> Array:
    """Return the failures in each period alone, where the header calls the counts running totals.

    `order` puts the rows in the order of time. A header such as Total failures may instead add up several prototypes,
    so it counts only if the counts never fall.
    """
    steps = np.empty(count.size)
    steps[order] = np.diff(count[order], prepend=0)
    if says_cumulative(words_of(column.header)):
        fix = "Correct the total, or head the column Failures if it counts each period alone"
        table.first.complaints.add(column, steps < 0, "the running total decreases to {}", fix)
        table.first.complaints.check()
    elif not column.header.lower().startswith("total") or (steps < 0).any():
        return count
    table.reading.notes.append("The counts are running totals, so each period has the increase over the one before.")
    return steps


def _ask_whether_times_add_up(times: Array, column: Column, table: WholeTable) -> None:
    """Raise a question if rising times could be the periods' lengths, since as ends they make the first the longest."""
    steps = np.diff(times)
    is_said = re.search(r"cum|total|\bend|elapsed", column.header.lower())
    if not is_said and (steps > 0).all() and times[0] > _LONG_FIRST_PERIOD * np.median(steps):
        cause = f"{column} may hold the length of each period, or the total test time at its end"
        fix = "Set `cumulative: false` for the lengths, or `cumulative: true` for the totals"
        raise table.first.complaints.question(
            table.first.top_line, cause, "cumulative: false", "cumulative: true", fix=fix
        )


def _check_the_periods(
    previous: Array, start: Array | None, end: Array, table: WholeTable, columns: dict[str, Column]
) -> None:
    """Refuse periods that overlap, leave a gap or have no length. `previous` is the end of each row's forerunner."""
    complaints = table.first.complaints
    if start is None:
        fix = (
            "Give the total test time of all prototypes at the end of each period, in order, "
            "or set `cumulative: false` if the times are the lengths of the periods"
        )
        complaints.add(columns["end"], end <= previous, "{} is not later than the time in the row before", fix)
    else:
        complaints.add(columns["end"], end <= start, "the end {} is not after the start", "Correct the period")
        fix = "List every period once, on the total test time of all prototypes, with a count of 0 if it had no failure"
        is_apart = ~np.isclose(start, previous, rtol=1e-9) & (start != previous + 1)  # Such as 1 to 500, 501 to 1000.
        complaints.add(columns["start"], is_apart, "{} is not where the previous period ends", fix)
    complaints.check()


def doubt_counts_by_period(histories: Histories, is_by_period: bool, spec: Dataset, reading: Reading) -> None:
    """Add a doubt if a log's repairs were read as at exact times, although they seem to be counted by period.

    `is_by_period` says that `roles_of_periods` recognised the table. Otherwise the counts must average several.
    """
    has_counts = reading.columns.keys() & {"count", "failures"}
    is_by_period = is_by_period or bool(has_counts and histories.events >= _SEVERAL * histories.age.size)
    if is_by_period and histories.events >= _FEWEST_TO_DOUBT and histories.overdispersion > 1:
        cause = (
            "The repairs seem to be counted by period, but each count is placed at the end of its period. That makes "
            "the trend look worse than it is."
        )
        as_periods = "columns: {time: NAME, count: NAME}" if spec.growth else "growth: true"
        is_a_log_of_events = spec.growth and "status" in reading.columns
        choices = [as_periods] if histories.systems == 1 and not is_a_log_of_events else []
        reading.doubt("counts-by-period", cause, *choices, "as_read: [counts-by-period]")
