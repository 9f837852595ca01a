"""This module asks about tables that have the usual headers of one layout, and may well have another layout."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from reportgen.errors import InputError
from reportgen.job.dataset import Dataset
from reportgen.readers.columns.guess import PASSES, Guess
from reportgen.readers.columns.multipliers import unit_of
from reportgen.readers.columns.numbers import ENDLESS, NOTHING
from reportgen.stats.data.screening import rank_correlation

Ask = Callable[..., InputError]
_WIDEST_INTERVAL = 10
_FEWEST_TO_COMPARE = 6


def could_be_bounds(lower: Guess, upper: Guess) -> bool:
    """Return whether two columns could be the lower and upper bounds of interval-censored failure times.

    `lower` must never exceed `upper`. That is enough if `upper` has a cell such as "inf", or if no row has two positive
    bounds. Otherwise the median ratio of the bounds must be at most 10, and from six such rows on, their rank
    correlation must not be negative.
    """
    both = (lower.values > 0) & (upper.values > 0)
    if not lower.is_at_most(upper):
        return False
    if not both.any() or upper.keys & ENDLESS:
        return True
    is_near = np.median(upper.values[both] / lower.values[both]) <= _WIDEST_INTERVAL
    return bool(is_near and (both.sum() < _FEWEST_TO_COMPARE or rank_correlation(lower.values, upper.values) >= 0))


def ask_for_lives(guesses: list[Guess]) -> list[str]:
    """Return the settings to choose from where several columns could hold the life data.

    Each column may be the time. Two neighbours may also be the bounds of intervals, an entry age and a time, a time and
    a date of failure, or failure times and suspension times.

    `guesses` are those columns, in the file's order, and each setting is a piece of a job's YAML. Neighbours in
    different units are not paired. Columns that number the rows, or that have few distinct values, are offered as the
    time last.
    """
    choices = []
    for pair in pairwise(guesses):
        if len({unit.base for guess in pair if (unit := unit_of(guess.column.header)) and unit.base}) > 1:
            continue
        first, second = pair if pair[0].is_at_most(pair[1]) else pair[::-1]
        if (second.unix_times or second.day_numbers) and second.keys & NOTHING:
            choices.append(f"columns: {{time: {first}, removed: {second}}}")
        if could_be_bounds(first, second):
            choices += [f"columns: {{start: {first}, end: {second}}}", f"columns: {{entry: {first}, time: {second}}}"]
        elif (first.keys | second.keys) & NOTHING:
            choices += [
                f"columns: {{failures: {failed}, suspensions: {suspended}}}" for failed, suspended in (pair, pair[::-1])
            ]
    levels_last = sorted(guesses, key=lambda guess: guess.counts_the_rows or 2 * len(guess.keys) <= guess.values.size)
    return [*choices[:6], *(f"columns: {{time: {guess}}}" for guess in levels_last)]


def as_inspections(time: Guess | None, failures: Guess | None, others: list[Guess]) -> list[str]:
    """Return a `columns` setting, as YAML, for up to four `others` that could count the units inspected at each time.

    `time` and `failures` are the columns of the inspection times and of the failures found. If the table lacks either,
    it is None and the list is empty. A candidate holds whole numbers that are never below the failures, under a header
    that does not name passes or survivors.
    """
    if time is None or failures is None:
        return []
    enough = [other for other in others if other.holds_counts and failures.is_at_most(other)]
    enough = [other for other in enough if not other.says(f"{PASSES}|sound|surviv|withdr|remov|susp|cens")]
    return [f"columns: {{time: {time}, failures: {failures}, inspected: {other}}}" for other in enough[:4]]


def refuse_missing_ages(time: Guess, others: list[Guess], ask: Ask) -> None:
    """Raise an InputError if the `time` column has blanks, while two columns of dates could give all the ages.

    Often only the returned units have a meter reading, though all units have dates. `others` are the columns not yet
    used. `ask(cause, *choices)` makes the error, with the job settings that would resolve it.
    """
    starts, ends = (
        [guess for guess in others if guess.dates and role in guess.names] for role in ("installed", "removed")
    )
    if starts and ends and time.keys & NOTHING:
        by_dates = f"columns: {{installed: {starts[0]}, removed: {ends[0]}}}\nignore: [{time}]"
        raise ask(
            f"{time.column} is empty for some units, which must not be left out, "
            "but the dates give an age for every unit",
            by_dates,
        )


def refuse_look_alikes(used: dict[str, Guess], others: list[Guess], given: set[str], spec: Dataset, ask: Ask) -> None:
    """Raise an InputError if a column's role (its meaning) was guessed from its header, and could well be another.

    A start may be an entry age (left truncation), suspensions may be the number at risk, and a status may count
    failures. `used` maps each role to its column, and `others` are the remaining columns. `given` has the roles that
    the job itself names, which are not questioned. Nor is a status whose values the data set `spec` lists under
    `failed` or `suspended`. `ask(cause, *choices)` makes the error, with the job settings that would resolve it.
    """
    time, status = used.get("time"), used.get("status")
    if status and "start" in used and "start" not in given:
        start, end = used["start"], used["end"]
        is_inspected = start.says("last") or any(key.startswith("interval") for key in status.keys)
        if (end.says("stop") or status.says("event")) and not is_inspected:
            raise ask(
                f"{start.column} could be the age at entry (left truncation), or the last inspection before a failure",
                f"columns: {{entry: {start}, time: {end}}}",
                f"columns: {{start: {start}, end: {end}}}",
            )
    if time and used.keys() >= {"failures", "suspensions"} and "suspensions" not in given:
        left = used["suspensions"]
        if left.says("surviv|running|unfailed|not failed") and runs_down(left, used["failures"]):
            raise ask(
                f"{left.column} may count all the units still on test, rather than the units suspended at each time",
                f"columns: {{time: {time}, failures: {used['failures']}, suspensions: {left}}}",
                fix="Count each unit once, at its last time, and name `time` and `suspensions` under `columns`",
            )
    if time and status and not ("status" in given or spec.failed or spec.suspended) and _may_count_failures(status):
        cause = f"{status.column} has values other than 0 and 1, so it may count the failures at each time"
        raise ask(cause, *as_inspections(time, status, others), f"columns: {{time: {time}, failures: {status}}}")


def _may_count_failures(guess: Guess) -> bool:
    return "failures" in guess.names and guess.holds_counts and np.nanmax(guess.values, initial=0) > 2


def runs_down(left: Guess, failures: Guess) -> bool:
    """Return whether the column `left` falls from row to row by at least the failures, as a number at risk does.

    The failures may be those of the upper or of the lower row of each pair.
    """
    units, failed = np.nan_to_num(left.values), np.nan_to_num(failures.values)
    falls = -np.diff(units)
    return bool(units.size > 1 and units[:-1].all() and ((falls >= failed[1:]).all() or (falls >= failed[:-1]).all()))
