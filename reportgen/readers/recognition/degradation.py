"""This module recognises degradation measurements, which drift with time.

Their times are read-outs, so they must not be fitted as times to failure.
"""

import re
from typing import NamedTuple

import numpy as np

from reportgen.compat.reading import is_uncorrected
from reportgen.errors import InputError
from reportgen.readers.columns.guess import Guess, numbered
from reportgen.readers.columns.leftovers import could_bound_the_time
from reportgen.readers.columns.pool import Pool
from reportgen.readers.columns.relevance import is_an_outcome, is_irrelevant, may_count
from reportgen.readers.columns.status_words import is_flag
from reportgen.readers.reading import NOT_YET
from reportgen.readers.recognition.counts import could_be_rejects
from reportgen.readers.recognition.patterns import Events, Pattern, find_pattern
from reportgen.readers.sources.cells import offer
from reportgen.stats.base import Array
from reportgen.stats.data.screening import p_of_correlation, rank_correlation
from reportgen.text import some_of

_CLEAR = 0.001
"""A drift is clear if its p-value is below this."""
_CLOSE = 0.8
"""A measurement follows the time closely if their rank correlation is at least this."""
_MOST_COLUMNS = 40
_OF_LIFE_DATA = {"status", "failures", "suspensions", "count", "inspected", "start", "end", "lower", "upper", "entry"}


class _Drift(NamedTuple):
    """The columns that drift with time, and the column that identifies the units, if there is one."""

    measurements: list[Guess]
    serial: Guess | None = None
    has_a_row_for_each_time: bool = False


def refuse_degradation(pool: Pool) -> None:
    """Raise an InputError if a table seems to hold degradation measurements, whose times are not times to failure.

    The sign is a numeric column that drifts with the time, within each unit or over a schedule of read-outs. `pool`
    tracks which column has which role (meaning). A table passes unchecked if it is a repair log, has a status that is
    not mostly blank, or has any role assigned besides the time, the serial number and the group.
    """
    columns = list(pool.free.values())[:_MOST_COLUMNS]
    spec = pool.spec
    may_have_sparse_marks = not (spec.repeats or spec.failed or spec.suspended or is_uncorrected())
    statuses = [guess for guess in columns if _says_what_failed(guess)]
    has_a_status = not all(may_have_sparse_marks and _is_mostly_blank(guess) for guess in statuses)
    if pool.taken.keys() - {"time", "serial", "group"} or has_a_status or pool.spec.is_a_repair_log:
        return
    serials = [pool.guesses[pool.taken[role]] for role in ("serial", "group") if role in pool.taken]
    for time in _possible_times(pool, columns):
        others = [guess for guess in columns if guess is not time]
        measurements = [guess for guess in others if _could_be_measured(guess, time)]
        if measurements and (found := _drifting(measurements, time, [*serials, *others])):
            raise _ask(pool, time, found)


def _ask(pool: Pool, time: Guess, found: _Drift) -> InputError:
    """Return the question that offers the settings for degradation. Only the user knows the limit."""
    names = some_of([str(guess.column) for guess in found.measurements], 3)
    cause = f"the file looks like degradation measurements, because the values in {names} drift with {time.column}"
    ignored = ", ".join(map(str, found.measurements))
    otherwise = f"only if every row is a unit that failed at its time, add `ignore: [{ignored}]`"
    if found.serial:
        cause += f" for each unit in {found.serial.column}"
        columns = f"columns: {{serial: {found.serial}, time: {time}}}"
        choices = [f"{columns}\ndegradation: {{measurement: {each}, limit: LIMIT}}" for each in found.measurements[:3]]
    elif found.has_a_row_for_each_time:
        choices = [f"layout: wide\ncolumns: {{time: {time}}}\ndegradation: {{measurement: NAME, limit: LIMIT}}"]
    else:
        fix = f"If the same units were measured each time, add a column that identifies them. Or, {otherwise}"
        return pool.ask(
            f"{cause}, but each unit seems to be measured once, as in a destructive test, {NOT_YET}", fix=fix
        )
    fix = f"{offer(choices)}, where LIMIT is the value at which a unit has failed. Or, {otherwise}"
    return pool.ask(cause, *choices, fix=fix)


def _is_mostly_blank(guess: Guess) -> bool:
    return 5 * sum(bool(cell.strip()) for cell in guess.column.cells) < len(guess.column.cells)


def _is_a_rate(guess: Guess) -> bool:
    """Return whether a header's unit is per some time, as ml/h is, so that it names a measurement and no life."""
    return not is_uncorrected() and bool(re.search(r"[^\W\d] ?/ ?[^\W\d]+[)\]]$", guess.column.header))


def _says_what_failed(guess: Guess) -> bool:
    counts_failures = "failures" in guess.names and guess.holds_counts
    return counts_failures or guess.holds_status_words or (is_flag(guess.keys) and bool(guess.names))


def _possible_times(pool: Pool, columns: list[Guess]) -> list[Guess]:
    """Return the columns that the job or a header marks as the time, or else those that start at zero."""
    if "time" in pool.taken:
        return [pool.guesses[pool.taken["time"]]]
    numeric = [guess for guess in columns if guess.numeric and not (guess.has_plus or is_an_outcome(guess))]
    named = [guess for guess in numeric if "time" in guess.names or guess.has_a_unit_of_life]
    return named or [
        guess for guess in numeric if "0" in guess.keys and len(guess.keys) > 3 and not guess.counts_the_rows
    ]


def _could_be_measured(guess: Guess, time: Guess) -> bool:
    known = guess.values[np.isfinite(guess.values)]
    is_a_life = ("time" in guess.names or guess.has_a_unit_of_life) and not _is_a_rate(guess)
    if not guess.numeric or guess.names & _OF_LIFE_DATA or is_a_life:
        return False
    if is_an_outcome(guess) or may_count(guess) or guess.unix_times or could_bound_the_time(guess, time, surely=True):
        return False
    is_a_label = guess.holds_counts and (is_irrelevant(guess) or guess.counts_the_rows or guess.are_identifiers)
    return not is_a_label and np.unique(known).size > min(known.size / 2, 20)


def _drifting(measurements: list[Guess], time: Guess, labels: list[Guess]) -> _Drift | None:
    """Return the measurements that drift and how they were taken, or None if none drifts."""
    rows = np.isfinite(time.values)
    zeros = np.zeros(time.values.size, dtype=int)
    for label in (guess for guess in labels if guess not in measurements and (guess.holds_counts or not guess.numeric)):
        unit = np.where(rows, numbered(label.column.cells), -1)
        if pattern := find_pattern(Events(unit, time.values, zeros == 0, zeros)):
            least = 0 if pattern is Pattern.SCHEDULE else _CLOSE
            times = _from_the_mean(time.values, unit)
            if found := [guess for guess in measurements if _follows(_from_the_mean(guess.values, unit), times, least)]:
                return _Drift(found, label)
    ages, repeats = np.unique(time.values[rows], return_counts=True)
    if ages.size > 2 and repeats.min() > 1 and repeats.max() <= 3 * repeats.min():
        found = [guess for guess in measurements if _follows(guess.values, time.values)]
        found = [guess for guess in found if not could_be_rejects(guess, labels)]
        return _Drift(found) if found else None
    if ages.size > 4 and ages.size == rows.sum() and _are_planned(ages):
        found = [guess for guess in measurements if _follows(guess.values, time.values, _CLOSE)]
        are_tallies = len(found) < 3 and all(guess.holds_counts for guess in found)
        return None if are_tallies else _Drift(found, has_a_row_for_each_time=True)
    return None


def _are_planned(ages: Array) -> bool:
    """Return whether these different times start at zero, or are mostly evenly spaced."""
    steps = np.diff(ages)
    return bool(ages[0] == 0 or np.isclose(steps, np.median(steps), rtol=1e-3, atol=0).mean() >= 0.8)


def _from_the_mean(values: Array, unit: Array) -> Array:
    """Return each value less the mean of its unit."""
    known = np.isfinite(values)
    means = np.bincount(unit + 1, np.where(known, values, 0)) / np.maximum(np.bincount(unit + 1, known), 1)
    return np.where(unit >= 0, values - means[unit + 1], np.nan)


def _follows(values: Array, times: Array, least: float = 0) -> bool:
    """Return whether values clearly rise or fall with time, with an absolute rank correlation of `least` or more."""
    correlation = rank_correlation(values, times)
    rows = int((np.isfinite(values) & np.isfinite(times)).sum())
    return abs(correlation) >= least and p_of_correlation(correlation, rows) < _CLEAR
