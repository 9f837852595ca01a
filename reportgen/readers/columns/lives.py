"""This module finds the columns that hold the life data.

They are a time, a column each of failures and suspensions, the two bounds of an interval, or two dates.
"""

from reportgen.errors import InputError
from reportgen.readers.columns.guess import Guess
from reportgen.readers.columns.leftovers import could_bound_the_time
from reportgen.readers.columns.look_alikes import ask_for_lives, refuse_missing_ages, runs_down
from reportgen.readers.columns.names import unit_in
from reportgen.readers.columns.pool import Pool
from reportgen.readers.columns.relevance import is_irrelevant, may_count
from reportgen.readers.columns.status_words import is_flag

_LIVES = {"time", "start", "end", "installed", "failures", "suspensions"}


def take_lives(pool: Pool, running: bool) -> None:
    """Decide which columns hold the life data, as far as the job has not named them, and record that in `pool.taken`.

    `pool` tracks which column has which role (meaning). The life data are a `time`, the `start` and `end` of an
    interval, the dates `installed` and `removed`, or a column each of `failures` and `suspensions`. `running` says that
    the table's title calls its units survivors, so that it needs no date of removal. Raise an InputError that offers
    settings if the columns can be read in several ways, or if a needed column is missing.
    """
    taken = pool.taken
    if not taken.keys() & (_LIVES | {"removed", "inspected"}):
        if pool.with_numbers("start") and pool.with_numbers("end"):
            pool.take("start", pool.with_numbers("start"))
        elif times := [index for index in pool.named("time") if pool.free[index].numeric]:
            telling = [index for index in times if not pool.free[index].counts_the_rows]
            if not _take_two_columns(pool, telling or times):
                pool.take("time", telling or times)
                refuse_missing_ages(pool.guesses[taken["time"]], list(pool.free.values()), pool.ask)
        elif _take_bounds(pool):
            return
        elif exposure := _time_beside_counts(pool):
            pool.take("time", exposure)
        elif not (_take_two_columns(pool, pool.with_numbers("time")) or pool.take("installed", _installed(pool))):
            flags = [index for index, guess in pool.free.items() if guess.keys <= {"0", "1"}]
            for role in "failures", "suspensions":
                pool.take(role, [index for index in pool.with_numbers(role) if index not in flags])
            if not taken.keys() & _LIVES:
                pool.take("time", _only_numbers(pool))
    if taken.keys() & {"start", "end"}:
        pool.require("start", pool.with_numbers("start"))
        pool.require("end", pool.with_numbers("end"))
    elif taken.keys() & {"installed", "removed"} and "time" not in taken:
        pool.require("installed", pool.with_dates("installed"))
        if not running or pool.with_dates("removed"):
            pool.require("removed", pool.with_dates("removed"))
    elif "time" in taken and "entry" not in taken and (starts := pool.with_numbers("start")):
        start = pool.free[starts[0]]
        time = taken["time"] + 1
        cause = f"{start.column} could be the age at entry (left truncation), or the last inspection before a failure"
        choices = [f"columns: {{entry: {start}}}", f"columns: {{start: {start}, end: {time}}}"]
        is_an_inspection = start.says("last") or could_bound_the_time(start, pool.used()["time"], surely=True)
        raise pool.ask(cause, *(choices[::-1] if is_an_inspection else choices), f"ignore: [{start}]")
    elif not taken.keys() & {"time", "inspected"}:
        for role in "failures", "suspensions":
            pool.take(role, pool.with_numbers(role))


def _time_beside_counts(pool: Pool) -> list[int]:
    """Return the columns with a unit of time, where a column named for failures holds smaller whole numbers."""
    counts = [pool.free[index] for index in pool.with_numbers("failures")]
    if len(counts) != 1 or not counts[0].holds_counts or counts[0].has_a_unit_of_life or _installed(pool):
        return []
    return [
        index
        for index, guess in pool.free.items()
        if guess.has_a_unit_of_life and not (guess.names or is_irrelevant(guess)) and counts[0].is_at_most(guess)
    ]


def _installed(pool: Pool) -> list[int]:
    """Return the columns that may hold the date of installation.

    Beside a column that is named for the date of removal, these dates need not be in a form that can be read.
    """
    named = [index for index in pool.named("installed") if not pool.free[index].empty]
    paired = any(pool.free[index].may_be_dates for index in pool.named("removed"))
    return [index for index in named if pool.free[index].dates] or [
        index for index in named if paired and pool.free[index].may_be_dates
    ]


def _take_two_columns(pool: Pool, times: list[int]) -> bool:
    """Take a column of failure times and a column of suspension times, if the table has both.

    Return whether it does.
    """
    free = pool.free
    others = [
        index
        for index in pool.with_numbers("suspensions")
        if (free[index].says("time|age") or unit_in(free[index].column.header))
        and not (free[index].numeric and is_flag(free[index].keys))
    ]
    if len(times) != 1 or len(others) != 1 or not free[times[0]].says("fail|ttf"):
        return False
    if any(index not in others for index in pool.named("status")):
        return False
    failures, suspensions = free[times[0]], free[others[0]]
    if suspensions.says("censoring") and "" not in failures.keys | suspensions.keys:
        raise pool.ask(
            f"every row has both {failures.column} and {suspensions.column}, so a row could be one unit or two",
            f"columns: {{failures: {failures}, suspensions: {suspensions}}}",
            fix="Name `failures` and `suspensions` under `columns` if a row is two units, or keep only the "
            "earlier time if it is one unit",
        )
    return pool.take("failures", times) and pool.take("suspensions", others)


def _take_bounds(pool: Pool) -> bool:
    """Take two columns as the bounds of intervals, and return whether that was done.

    Their headers are such as "Hours lower", or L and U, which mean bounds only as a pair.
    """
    lower, upper = pool.with_numbers("lower"), pool.with_numbers("upper")
    if not (len(lower) == len(upper) == 1):
        return False
    first, second = pool.free[lower[0]], pool.free[upper[0]]
    in_order = first.is_at_most(second) or (first.says("lower") and second.says("upper"))
    return in_order and pool.take("start", lower) and pool.take("end", upper)


def _only_numbers(pool: Pool) -> list[int]:
    """Return the columns that could be the time, where no numeric column has a usual name for it.

    These are the columns of numbers that could be nothing else. Raise a question if there is none, or if the table may
    have another layout.
    """
    free = pool.free
    if len(free) == 1 and not pool.taken and not any(guess.dates or guess.names & {"count"} for guess in free.values()):
        return list(free)
    if named := [index for index in pool.named("time") if not free[index].dates]:
        return named
    numeric = [index for index, guess in free.items() if guess.numeric and index not in pool.picked_by]
    numeric = [index for index in numeric if not (free[index].are_identifiers and is_irrelevant(free[index]))]
    if pool.body.header is None and len(numeric) > 1:
        raise _ask_without_a_header(pool, [free[index] for index in numeric])
    if any("shipped" in guess.names for guess in free.values()) and len(numeric) > 1:
        fix = "Set `layout: nevada` for a warranty chart, or name the column of times under `columns`"
        raise pool.ask("the table may be a Nevada (warranty) chart", "layout: nevada", fix=fix)
    likely = [
        index
        for index in numeric
        if not (free[index].names - {"end"} or free[index].counts_the_rows or is_flag(free[index].keys))
    ]
    likely = [index for index in likely if not is_irrelevant(free[index])] or likely
    likely = [index for index in likely if free[index].has_a_unit_of_life] or likely
    likely = [index for index in likely if not may_count(free[index])] or likely
    dated = [str(guess) for guess in free.values() if guess.dates or guess.unix_times]
    if not likely or len(dated) > 1:
        choices = [f"columns: {{installed: {dated[0]}, removed: {dated[1]}}}"] if len(dated) > 1 else []
        choices += ask_for_lives([free[index] for index in numeric[:6]])
        if any(guess.holds_status_words or guess.names & {"failures"} for guess in free.values()) and not dated[1:]:
            choices.append("layout: trials")
        fix = "" if choices else "Under `columns`, name the `time`, or `start` and `end`, or `installed` and `removed`"
        raise pool.ask("no header identifies the column of times to failure", *choices, fix=fix)
    return likely


def _ask_without_a_header(pool: Pool, numeric: list[Guess]) -> InputError:
    """Return a question about what several columns of numbers are, in a file with no header.

    A column of codes or levels shows that they are not all times.
    """
    cause = "the file has several columns of numbers, but no header that says what they are"
    coded = [guess for guess in numeric if 3 * len(guess.keys) <= guess.values.size]
    times = [guess for guess in numeric if guess not in coded and not guess.counts_the_rows]
    may_be_decimals = pool.body.table.separator == "," and not pool.spec.decimal
    decimal_commas = ['decimal: ","'] if may_be_decimals else []
    if times and len(times) < len(numeric):
        statuses = [f", status: {guess}" for guess in coded if len(guess.keys) == 2][:1]
        choices = [f"columns: {{time: {time}{status}}}" for time in times[:4] for status in (*statuses, "")]
        return pool.ask(cause, *choices, *(decimal_commas if len(numeric) == 2 else []))
    fix = (
        'Set `layout: list` if every number is a time, set `decimal: ","` for decimal commas, '
        "or give the column numbers under `columns`"
    )
    return pool.ask(cause, "layout: list", "columns: {time: 1}", *decimal_commas, fix=fix)


def take_inspected(pool: Pool) -> None:
    """Give the role "inspected" to the column that counts the units inspected, beside a time and the failures found.

    `pool` tracks which column has which role (meaning), and is changed in place. If the job names that column, the time
    and the failures are required too. A column that only counts down the units at risk, until all have failed, adds
    nothing. It gets no role, and is marked as explained so that it brings no warning.
    """
    if "inspected" in pool.taken:
        pool.require("time", pool.with_numbers("time"))
        pool.require("failures", pool.with_numbers("failures"))
    elif "time" in pool.taken and not pool.taken.keys() & {"status", "suspensions", "count"}:
        failures = [pool.taken["failures"]] if "failures" in pool.taken else pool.with_numbers("failures")
        inspected = [index for index in pool.named("inspected") if pool.free[index].holds_counts]
        if len(failures) == len(inspected) == 1 and not pool.with_numbers("suspensions"):
            found, units = pool.guesses[failures[0]], pool.free[inspected[0]]
            all_fail = runs_down(units, found) and units.values[0] == found.values.sum() and len(units.keys) > 1
            if found.is_at_most(units) and pool.take("failures", failures):
                pool.take("inspected", [] if all_fail else inspected)
                pool.explained.update(inspected)
