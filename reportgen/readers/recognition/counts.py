"""This module recognises tables whose rows count failures: lots on test, and the exposure of units.

Neither kind holds times to failure.
"""

import numpy as np

from reportgen.errors import InputError
from reportgen.readers.columns.guess import PASSES, Guess
from reportgen.readers.columns.pool import Pool
from reportgen.readers.columns.relevance import is_beside_the_point, is_condition, is_irrelevant, may_count
from reportgen.readers.columns.status_words import is_flag
from reportgen.readers.reading import Reading
from reportgen.stats.data.screening import p_of_correlation, rank_correlation
from reportgen.text import counted

_SMALLEST_LOT = 5
_FEWEST_UNSORTED_ROWS = 5
_FEWEST_IRREGULAR_STEPS = 12


def take_lot_results(pool: Pool, reading: Reading) -> None:
    """Take a column of results such as 1/77 as both the failures and the units tested.

    `pool` tracks which column has which role (meaning), and is changed in place. This applies only to a table in which
    just the time, and perhaps a group, has a role. The column is taken if its header names a status or failures, or if
    some result has no failure. Raise an InputError if the first number may count passes, and add a warning to `reading`
    if the cells may not be results at all.
    """
    if not _has_only_a_time(pool):
        return
    for index, guess in list(pool.free.items()):
        if (results := guess.fractions) is None or is_beside_the_point(guess):
            continue
        failures, tested = results.T
        is_named = guess.names & {"status", "failures"} or guess.says("fail|rej")
        if guess.may_count_passes:
            if is_named or not tested.all() or (failures == tested).any():
                raise _ask_which_way_round(guess, pool)
        elif is_named or not failures.all():
            pool.take("failures", [index])
            pool.taken["inspected"] = index
            return
        elif not _has_a_status(pool):
            cause = (
                "The file may be a table of lots, "
                f"if {guess.column} holds the number of failures out of the units tested."
            )
            choice = _as_lots(pool.guesses[pool.taken["time"]], guess, guess)
            reading.doubt("unused-column", cause, choice, f"ignore: [{guess}]")


def _ask_which_way_round(results: Guess, pool: Pool) -> InputError:
    cause = (
        "the file looks like a table of lots, "
        f"but it is not clear that {results.column} holds failures out of units tested"
    )
    fix = (
        "Give the units tested and the failures in two columns, headed Tested and Failed, or add `ignore: "
        f"[{results}]` if the column holds no results"
    )
    return pool.ask(cause, fix=fix)


def ask_about_lots(pool: Pool) -> None:
    """Raise an InputError if two columns of whole numbers look like the size of each tested lot and its failures.

    Columns of passes and failures raise one too. The error says how to have the table read. `pool` tracks which column
    has which role (meaning). Nothing is asked unless only the time, and perhaps a group, has a role, nor if the job
    lists status values or a column is headed as suspensions.
    """
    if not _has_only_a_time(pool) or pool.spec.failed or pool.spec.suspended or pool.with_numbers("suspensions"):
        return
    time = pool.guesses[pool.taken["time"]]
    _ask_about_passes(time, pool)
    counts = [guess for guess in pool.free.values() if _could_count(guess)][:12]
    for failures in (guess for guess in counts if "0" in guess.keys and (guess.index or not guess.counts_the_rows)):
        for tested in (guess for guess in counts if _are_lots(time, failures, guess)):
            cause = (
                f"the file looks like a table of lots, with the units tested in {tested.column} "
                f"and their failures in {failures.column}"
            )
            roles = f"status: {failures}" if is_flag(failures.keys) else f"time: {time}, failures: {failures}"
            raise pool.ask(cause, _as_lots(time, failures, tested), f"columns: {{{roles}}}", f"ignore: [{failures}]")


def _ask_about_passes(time: Guess, pool: Pool) -> None:
    """Ask for the units tested, where one column counts those that failed and another those that passed."""
    counts = [guess for guess in pool.free.values() if _is_full_of_counts(guess)]
    passes = [guess for guess in counts if guess.says(PASSES) and not is_flag(guess.keys)]
    failures = [guess for guess in counts if "failures" in guess.names]
    if len(passes) == len(failures) == 1 and not pool.named("inspected"):
        cause = f"the file looks like a table of lots, with {passes[0].column} and {failures[0].column}"
        fix = (
            "Add a column headed Tested with the sum of the two, or, only if the failures occurred exactly at their "
            f"row’s time, add `columns: {{time: {time}, failures: {failures[0]}, suspensions: {passes[0]}}}`"
        )
        raise pool.ask(cause, fix=fix)


def names_each_lot(guess: Guess) -> bool:
    """Return whether a column is headed as the lot or batch, is not a count, and differs in every row."""
    return guess.says("lot|batch") and not may_count(guess) and 1 < len(guess.keys) == len(guess.column.cells)


def could_be_rejects(guess: Guess, others: list[Guess]) -> bool:
    """Return whether the column `guess` could count the failures in lots whose sizes are in one of the `others`.

    The sizes must never be below the failures, and the largest must be at most twice the smallest.
    """
    sizes = (other for other in others if other is not guess and _could_count(other) and guess.is_at_most(other))
    return _could_count(guess) and any(other.values.max() <= 2 * other.values.min() for other in sizes)


def _as_lots(time: Guess, failures: Guess, tested: Guess) -> str:
    return f"columns: {{time: {time}, failures: {failures}, inspected: {tested}}}"


def _has_only_a_time(pool: Pool) -> bool:
    return pool.taken.keys() - {"group"} == {"time"} and not pool.spec.repeats


def _has_a_status(pool: Pool) -> bool:
    return any(guess.holds_status_words for guess in pool.free.values())


def _could_count(guess: Guess) -> bool:
    is_something_else = is_irrelevant(guess) or is_condition(guess) or guess.says("susp|censor|surviv|pass")
    return _is_full_of_counts(guess) and not (is_something_else or guess.are_identifiers)


def _is_full_of_counts(guess: Guess) -> bool:
    return guess.holds_counts and bool(np.isfinite(guess.values).all())


def _are_lots(time: Guess, failures: Guess, tested: Guess) -> bool:
    """Return whether two columns could be the failures and the sizes of lots.

    Zeros and ones are a status instead, unless lots of similar size were tested for the same times.
    """
    sizes = tested.values
    if _is_scattered(time) or sizes.min() < _SMALLEST_LOT or (failures.values > sizes).any():
        return False
    if not is_flag(failures.keys):
        return not (failures.counts_the_rows and sizes.size > 4)
    _, index, repeats = np.unique(time.values, return_inverse=True, return_counts=True)
    return bool(sizes.max() <= 2 * sizes.min() and (repeats[index][failures.values > 0] > 1).all())


def ask_about_exposure(pool: Pool) -> None:
    """Ask about rows that each give a time in service and the number of failures within it.

    Failures that are tallied at each time differ: their rows are in order of time, and no column names each row.

    `pool` tracks which column has which role (meaning). Only a table with a time, and at most a group and failures
    beside it, is checked. The job vouches for its data by naming both columns, or by setting `all_failed`,
    `returns_only`, `repeats` or `cumulative`. The question is an InputError.
    """
    spec = pool.spec
    used = pool.used()
    is_vouched_for = spec.all_failed or spec.returns_only or spec.repeats or spec.cumulative is not None
    are_both_named = spec.columns.time and spec.columns.failures
    if is_vouched_for or are_both_named or used.keys() - {"group", "failures"} != {"time"}:
        return
    time = used["time"]
    others = list(pool.free.values())
    failures = used.get("failures") or next((guess for guess in others if _grows_with(guess, time)), None)
    is_unplanned = _is_scattered(time) or ("failures" not in used and _is_irregular(time))
    is_a_tally = not (is_unplanned or any(map(_names_each_row, others)))
    if failures is None or is_a_tally or any(_could_be_more(guess, failures) for guess in others):
        return
    has_totals = pool.sample_is_whole and not any(may_count(guess) for guess in others if guess is not failures)
    cause = (
        f"the file looks like exposure and counts, with a time in service in {time.column} and the number of failures "
        f"within it in {failures.column}{_in_all(time, failures) if has_totals else ''}"
    )
    as_exposure, as_a_tally = (f"columns: {{{role}: {time}, failures: {failures}}}" for role in ("exposure", "time"))
    fix = (
        f"Add `{as_exposure}` for their failure rate, or, only if each row counts the units that failed at its "
        f"time, add `{as_a_tally}`"
    )
    raise pool.ask(cause, as_exposure, as_a_tally, fix=fix)


def _is_scattered(time: Guess) -> bool:
    """Return whether the times are mostly different and in no order, unlike those of a tally or of a test plan."""
    rises = np.diff(time.values) > 0
    is_unsorted = time.values.size >= _FEWEST_UNSORTED_ROWS and 0.25 <= rises.mean() <= 0.75
    return bool(is_unsorted and len(time.keys) > 0.75 * rises.size)


def _is_irregular(time: Guess) -> bool:
    """Return whether there are many times, and hardly any two steps between them are alike."""
    steps = np.diff(np.sort(time.values))
    return bool(steps.size >= _FEWEST_IRREGULAR_STEPS and np.unique(steps[steps > 0]).size > 0.9 * steps.size)


def _names_each_row(guess: Guess) -> bool:
    is_unique = 2 < len(guess.keys) == len(guess.column.cells)
    holds_names = guess.are_identifiers or not (guess.numeric or guess.dates)
    return is_unique and holds_names and not is_beside_the_point(guess)


def _grows_with(guess: Guess, time: Guess) -> bool:
    """Return whether small whole numbers rise with the time, as counts of failures do with the exposure."""
    if not _could_count(guess) or guess.names - {"count"} or is_flag(guess.keys) or guess.counts_the_rows:
        return False
    if _is_sorted(guess) and not _is_sorted(time) and "0" not in guess.keys:  # It numbers the systems of a log.
        return False
    correlation = rank_correlation(guess.values, time.values)
    rises = correlation > 0 and p_of_correlation(correlation, guess.values.size) < 0.01
    return rises and bool(np.median(guess.values) < min(100, np.nanmedian(time.values) / 10))


def _is_sorted(guess: Guess) -> bool:
    steps = np.diff(guess.values)
    return bool((steps >= 0).all() or (steps <= 0).all())


def _could_be_more(guess: Guess, failures: Guess) -> bool:
    """Return whether another column may make these life data after all, as their status or their survivors."""
    is_a_status = guess.holds_status_words or is_flag(guess.keys)
    return guess is not failures and (is_a_status or guess.says("susp|censor|surviv|running|inspect|tested"))


def _in_all(time: Guess, failures: Guess) -> str:
    """Return the totals in brackets, where every cell is a plain whole number."""
    if not (_is_full_of_counts(time) and _is_full_of_counts(failures)):
        return ""
    exposure = time.values.sum()
    count = int(failures.values.sum())
    return f" ({counted(count, 'failure')} in a total time of {exposure:,.0f})"
