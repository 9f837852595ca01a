"""This module judges the numeric columns that have no role and that nothing explains. They share one doubt."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from reportgen.readers.columns.guess import Guess
from reportgen.readers.columns.look_alikes import as_inspections, could_be_bounds
from reportgen.readers.columns.multipliers import unit_of
from reportgen.readers.columns.numbers import NOTHING
from reportgen.readers.columns.relevance import is_condition, may_count
from reportgen.readers.columns.status_words import is_flag
from reportgen.readers.reading import Reading
from reportgen.stats.data.screening import rank_correlation
from reportgen.text import some_of


def doubt_unknown_numbers(unused: list[Guess], used: dict[str, Guess], given: set[str], reading: Reading) -> None:
    """Add one doubt to `reading` for the unused numeric columns that could be a part of the life data.

    A doubt is a warning with the job settings that would settle it. The likeliest meanings are offered first, then
    `ignore`, and then the unlikely ones. `used` maps each role, such as "time" or "count", to the column that is read
    for it. `given` has the roles that the job itself names, as opposed to those that were guessed.
    """
    unknown = [guess for guess in unused if guess.numeric and not _is_harmless(guess, used, given)]
    if not unknown:
        return
    names = some_of([str(guess.column) for guess in unknown], 4)
    readings = list(_readings(unknown[:12], used, given))[:4]
    ignored = f"ignore: [{', '.join(map(str, unknown[:50]))}]"
    unlikely = [f"columns: {{count: {guess}}}" for guess in unknown if not _looks_like_counts(guess, used)]
    if time := used.get("time"):
        unlikely += [_as_entry(guess, time) for guess in unknown if not _looks_like_entry(guess, time)]
        unlikely += [choice for choice in readings if time.has_a_unit_of_life and choice.endswith(f"ignore: [{time}]")]
    likely = [choice for choice in readings if choice not in unlikely]
    if likely and likely[0].startswith("columns: {start:"):
        cause = f"The file looks like interval-censored data, but the numbers in {names} are not used."
    else:
        cause = (
            f"The numbers in {names} are not used. They could be counts of units, limits of inspection intervals, or "
            "further times to failure."
        )
    reading.doubt("unused-column", cause, *likely, ignored, *(choice for choice in readings if choice in unlikely))


def could_bound_the_time(guess: Guess, time: Guess, surely: bool = False) -> bool:
    """Return whether the column `guess` could be the other end of censoring intervals that have `time` as one end.

    `surely` asks for more evidence. At least half of the column's distinct values must also occur as times, or the
    column must have few values and rise with the time, as inspection times do.
    """
    if not (could_be_bounds(time, guess) or could_be_bounds(guess, time)):
        return False
    shares_values = 2 * len(guess.keys & time.keys) >= len(guess.keys)
    has_few_values = len(guess.keys) <= min(guess.values.size / 2, len(time.keys) + 1)
    is_rounded = has_few_values and rank_correlation(guess.values, time.values) > 0.8
    return shares_values or is_rounded or not surely


def _looks_like_counts(guess: Guess, used: dict[str, Guess]) -> bool:
    """Return whether the header or the values speak for counts: some are 1, or the rows are a table in time order."""
    ages = used.get("time") or used.get("start")
    is_a_table = ages is not None and (np.diff(ages.values) >= 0).mean() > 0.75 if guess.values.size > 1 else True
    return bool(may_count(guess) or guess.keys & {"0", "1"} or is_a_table)


def _is_harmless(guess: Guess, used: dict[str, Guess], given: set[str]) -> bool:
    """Return True for a constant, identifiers, a flag, signed numbers, a condition, or usage in another unit."""
    if len(guess.keys) == 1:
        return not may_count(guess) or guess.keys <= {"0", "1"}
    if is_condition(guess):
        return not ("time" in used and could_bound_the_time(guess, used["time"], surely=True))
    is_far_above_the_ages = all(_dwarfs(guess, other) for other in used.values())
    if guess.are_identifiers and is_far_above_the_ages and not (guess.keys & NOTHING or may_count(guess)):
        return True
    if _numbers_the_rows(guess) or (is_flag(guess.keys) and not may_count(guess)) or (guess.values < 0).sum() > 1:
        return True
    unit = unit_of(guess.column.header)
    time_unit = unit_of(used["time"].column.header) if "time" in used else None
    if "time" not in guess.names and not (unit and unit.base):
        return False
    return "installed" in given or bool(
        unit and time_unit and unit.base and time_unit.base and unit.base != time_unit.base
    )


def _dwarfs(guess: Guess, other: Guess) -> bool:
    """Return whether most of a column's numbers are over ten times the largest of another's."""
    return bool((guess.values > 10 * np.nanmax(other.values, initial=0)).mean() > 0.5)


def _numbers_the_rows(guess: Guess) -> bool:
    """Return whether a column numbers the rows, from any start.

    A first column with no header may have gaps, where rows were filtered out.
    """
    steps = np.diff(guess.values)
    is_index = guess.column.number == 1 and not guess.column.header
    return bool(guess.holds_counts and steps.size > 1 and (steps > 0 if is_index else steps == 1).all())


def as_counts(guess: Guess, used: dict[str, Guess]) -> list[str]:
    """Return the job settings, as YAML, under which a column of whole numbers would count units, the likeliest first.

    `guess` is that column, and `used` maps each role, such as "time", to the column that already has it. Beside a time
    and a count of failures, the column may count the units inspected or suspended. Otherwise it may count the units in
    each row, or, if it has zeros, the failures at each time.
    """
    time, failures = used.get("time"), used.get("failures")
    if time and failures:
        roles = [] if used.keys() & {"suspensions", "inspected"} else ["suspensions"]
        if roles and as_inspections(time, failures, [guess]):
            roles.append("inspected")
        return [f"columns: {{time: {time}, failures: {failures}, {role}: {guess}}}" for role in roles[::-1]]
    small = may_count(guess) or ("" not in guess.keys and len(guess.keys) < guess.values.size)
    choices = [f"columns: {{count: {guess}}}"] if small and "count" not in used else []
    if time and "0" in guess.keys and used.keys() <= {"time", "group", "entry"}:
        choices.insert(0, f"columns: {{time: {time}, failures: {guess}}}")
    return choices


def _readings(unknown: list[Guess], used: dict[str, Guess], given: set[str]) -> Iterator[str]:
    """Yield the settings that would give the `unknown` columns a role that their numbers allow."""
    time = used.get("time")
    has_one_time = not used.keys() & {"failures", "suspensions", "removed"}
    if time and has_one_time and "time" not in given and len(unknown) == 1 and not may_count(unknown[0]):
        yield from _as_bounds(unknown[0], time)
    for guess in unknown:
        if (guess.unix_times or guess.day_numbers) and guess.keys & NOTHING and time and "removed" not in used:
            yield f"columns: {{time: {time}, removed: {guess}}}"
        elif time is None and "failures" in used and used["failures"].holds_counts and not guess.keys & NOTHING:
            yield f"columns: {{time: {guess}}}"
        elif guess.holds_counts:
            yield from as_counts(guess, used)
    unknown = [guess for guess in unknown if not (may_count(guess) or guess.unix_times)]
    if time is None or not has_one_time:
        return
    alike = [guess for guess in unknown if not _dwarfs(time, guess)]
    for first, second in combinations(alike, 2) if "time" not in given else ():
        for choice in _as_bounds(first, second):
            is_before_both = time.is_at_most(first) and time.is_at_most(second)
            if is_before_both and time.keys - first.keys - second.keys and "entry" not in used:
                yield f"{choice.removesuffix('}')}, entry: {time}}}"
            yield f"{choice}\nignore: [{time}]"
    for guess in unknown if "entry" not in used else ():
        if guess.is_at_most(time) and (10 * guess.values >= time.values).any():
            yield _as_entry(guess, time)


def _as_entry(guess: Guess, time: Guess) -> str:
    return f"columns: {{time: {time}, entry: {guess}}}"


def _looks_like_entry(guess: Guess, time: Guess) -> bool:
    """Return whether some units were observed from new, or those that entered later also lived longer."""
    return bool(guess.keys & (NOTHING | {"0"})) or rank_correlation(guess.values, time.values) > 0


def _as_bounds(first: Guess, second: Guess) -> list[str]:
    """Return a list with the setting that reads two columns as the bounds of intervals, or [] if they cannot be."""
    pairs = [pair for pair in ((first, second), (second, first)) if could_be_bounds(*pair)]
    return [f"columns: {{start: {lower}, end: {upper}}}" for lower, upper in pairs[:1]]
