"""This module recognises logs of stoppages.

Their two dates enclose the downtime, which must not be fitted as a time to failure.
"""

from dataclasses import dataclass
from itertools import permutations

import numpy as np

from reportgen.compat.reading import is_uncorrected
from reportgen.readers.columns.dates import DAYS_IN, rough_days
from reportgen.readers.columns.guess import Guess, numbered
from reportgen.readers.columns.names import unit_in
from reportgen.readers.columns.pool import Pool
from reportgen.readers.columns.relevance import is_an_outcome, is_beside_the_point, is_named_as_a_serial
from reportgen.readers.reading import Reading
from reportgen.readers.sources.cells import offer
from reportgen.stats.base import Array
from reportgen.text import counted

_FEWEST_STOPPAGES = 6
_MOST_ROWS = 0.8
"""Only this share of the rows must fit, since real logs have open, reversed and overlapping entries."""
_LONGEST_SHARE_DOWN, _LONGEST_SHARE_OF_THE_LOG = 0.2, 0.02
"""The median stoppage is shorter than these shares of the time between two, and of the time that the log covers."""
_DAY_2000, _DAY_2040 = 36_526, 51_136
_MOST_DOWN, _MOST_DOWN_IN_A_LOG = 0.05, 0.2
"""A column's times may be downtimes where they fill less than this share of the period, or this in a repair log."""


@dataclass(frozen=True)
class Stoppages:
    """The `columns` of a log of stoppages, by role: "removed", "restored", and "serial" if one names the machines."""

    columns: dict[str, Guess]

    @property
    def choice(self) -> str:
        """Return the settings with which the log is analysed."""
        return f"repeats: repair\ncolumns: {{{', '.join(f'{role}: {guess}' for role, guess in self.columns.items())}}}"


def find_stoppages(pool: Pool) -> Stoppages | None:
    """Return the columns of a table whose two dates seem to enclose downtimes, and not times to failure, or None.

    The sign is short spells that follow one another on the same machines. `pool` tracks which column has which role
    (meaning). With `all_failed`, only a column that names the machines can show the sign.
    """
    used, spec = pool.used(), pool.spec
    dated = _dates_that_would_give_ages(pool)
    labels = [used["serial"]] if "serial" in used else list(filter(_may_name_machines, pool.free.values()))[:12]
    labels.sort(key=lambda guess: not is_named_as_a_serial(guess))
    for stopped, restarted in permutations(dated) if len(dated) == 2 else ():
        began, ended = rough_days([stopped.column, restarted.column], spec.date_format)
        machines = next((guess for guess in labels if _are_stoppages(began, ended, numbered(guess.column.cells))), None)
        if machines or (not spec.all_failed and _are_stoppages(began, ended, np.zeros(began.size, dtype=int))):
            return Stoppages(({"serial": machines} if machines else {}) | {"removed": stopped, "restored": restarted})
    return None


def refuse_stoppages(pool: Pool) -> None:
    """Raise a question that offers the analysis of repairs, if a table that is read as life data lists stoppages.

    Nothing is checked with `repeats: separate` or `repair`, or when an earlier release's reading is reproduced
    (`is_uncorrected`).
    """
    if pool.spec.repeats in ("separate", "repair") or is_uncorrected() or not (found := find_stoppages(pool)):
        return
    machines, stopped, restarted = (found.columns.get("serial"), found.columns["removed"], found.columns["restored"])
    whose = f"the {counted(len(machines.keys - {''}), 'machine')} in {machines.column}" if machines else "a machine"
    cause = (
        f"the file looks like a log of the stoppages of {whose}, in which the time from {stopped.column} to "
        f"{restarted.column} is downtime rather than time to failure"
    )
    choice = "repeats: repair" if pool.spec.columns.given() else found.choice  # It would contradict those columns.
    raise pool.ask(cause, choice, fix=_fix(choice, "ran between its two dates, add `repeats: separate`"))


def ask_about_work_orders(pool: Pool) -> None:
    """Raise a question that offers the analysis of repairs, if a table has dated work orders and no ages."""
    if pool.spec.repeats or pool.taken.keys() - {"serial", "group"} or is_uncorrected():
        return
    free = pool.free.values()
    has_ages = any(guess.names & {"time", "installed", "start", "failures"} and not guess.empty for guess in free)
    if not has_ages and any(guess.dates for guess in free) and any(guess.says(r"wo\b|work order") for guess in free):
        fix = "Set `repeats: repair`. If you have a register of the assets, give both as `assets` and `work_orders`"
        raise pool.ask("the file looks like a list of work orders", "repeats: repair", fix=fix)


def _dates_that_would_give_ages(pool: Pool) -> list[Guess]:
    """Return the columns of dates, with those that the job names first, unless other columns hold the ages."""
    used = pool.used()
    free = pool.free.values()
    has_a_time = "installed" not in used and any("time" in guess.names and guess.numeric for guess in free)
    if has_a_time or used.keys() & {"time", "start", "end", "failures", "suspensions"}:
        return []
    named = [used[role] for role in ("installed", "removed") if role in used]
    others = [guess for guess in free if guess.dates or _holds_recent_day_numbers(guess)]
    return [*named, *others][:2] if named else others


def _holds_recent_day_numbers(guess: Guess) -> bool:
    """Return whether a column with no usual name holds what a spreadsheet stores for dates from 2000 to 2039."""
    is_recent = (guess.values >= _DAY_2000) & (guess.values < _DAY_2040)
    return not guess.names and guess.day_numbers and is_recent.mean() >= _MOST_ROWS


def refuse_downtimes(pool: Pool) -> None:
    """Refuse a dated log in which the only numbers that could be times are named as downtimes or costs.

    `pool` tracks which column has which role (meaning). The refusal is an InputError. A time column passes if the job
    names it, or if its header says that it is a logarithm.
    """
    time = pool.used().get("time")
    dated = [guess for guess in pool.free.values() if guess.dates]
    if time and len(dated) == 1 and is_an_outcome(time) and not (pool.spec.columns.time or time.says("log|ln")):
        cause = (
            "the file looks like a log of stoppages, "
            f"with dates in {dated[0].column} and no times to failure in {time.column}"
        )
        found = Stoppages({"removed": dated[0]})
        raise pool.ask(
            cause, found.choice, fix=_fix(found.choice, f"failed at that time, add `columns: {{time: {time}}}`")
        )


def doubt_short_spells(pool: Pool, reading: Reading) -> None:
    """Add a doubt if dated rows with no status have times that fill only a tiny part of the period they cover.

    Such times may be downtimes, and not times to failure.

    `pool` tracks which column has which role (meaning). The doubt, a warning for the user to settle, goes into
    `reading`. There is none if the header suggests a life, or if the job vouches for the times by naming their column,
    or by setting `all_failed`, `returns_only` or a `repeats` other than `repair`.
    """
    spec = pool.spec
    used = pool.used()
    time = used.get("time")
    dated = [guess for guess in (*used.values(), *pool.free.values()) if guess.dates]
    is_of_lives = spec.repeats and (is_uncorrected() or not spec.is_a_repair_log)
    is_vouched_for = spec.columns.time or spec.all_failed or spec.returns_only or is_of_lives
    if (
        is_vouched_for
        or time is None
        or not dated
        or used.keys() - {"time", "mode", "group", "removed", *(["serial"] if spec.repeats else [])}
    ):
        return
    days_in_the_unit = DAYS_IN.get(unit_in(time.column.header) or "")
    is_named_as_a_life = time.says(r"fail|life|lives|ttf|age|to\b|operat|run|servic") or time.has_plus
    if days_in_the_unit is None or is_named_as_a_life:
        return
    (days,) = rough_days([dated[0].column], spec.date_format)
    days = days[np.isfinite(days)]
    spells = time.values[np.isfinite(time.values)] * days_in_the_unit
    most_down = _MOST_DOWN_IN_A_LOG if spec.is_a_repair_log else _MOST_DOWN
    if min(np.unique(days).size, spells.size) >= 2 * _FEWEST_STOPPAGES and spells.sum() < most_down * np.ptp(days):
        cause = (
            f"The file may be a log of stoppages, because the times in {time.column} are short compared with the gaps "
            f"between the dates in {dated[0].column}. They are treated as times to failure. If they are downtimes, "
            "the results do not describe reliability."
        )
        reading.doubt(
            "unused-column", cause, f"repeats: repair\ncolumns: {{downtime: {time}}}", f"columns: {{time: {time}}}"
        )


def _fix(choice: str, otherwise: str) -> str:
    return f"{offer([choice])} for the time between failures. Or, only if every row is a unit that {otherwise}"


def _may_name_machines(guess: Guess) -> bool:
    repeats = len(guess.keys) <= len(guess.column.cells) / 2
    return repeats and not (guess.empty or guess.dates or is_beside_the_point(guess))


def _are_stoppages(began: Array, ended: Array, machine: Array) -> bool:
    """Return whether the spells are short, and mostly follow one another on each machine without overlapping."""
    rows = np.flatnonzero(ended >= began)
    if rows.size < max(_FEWEST_STOPPAGES, _MOST_ROWS * began.size):
        return False
    rows = rows[np.lexsort((began[rows], machine[rows]))]
    uptime = (began[rows][1:] - ended[rows][:-1])[np.diff(machine[rows]) == 0]
    if not uptime.size or (uptime >= 0).mean() < _MOST_ROWS:
        return False
    longest = min(_LONGEST_SHARE_DOWN * np.median(uptime), _LONGEST_SHARE_OF_THE_LOG * np.ptp(began[rows]))
    return bool(np.median(ended[rows] - began[rows]) < longest)
