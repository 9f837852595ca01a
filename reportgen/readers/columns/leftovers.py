"""The columns that no role took and no name explains: levels of stress, and other numbers, which share one doubt."""

import re
from collections.abc import Iterator
from itertools import combinations

import numpy as np

from reportgen.readers.columns.guess import Guess
from reportgen.readers.columns.look_alikes import as_inspections
from reportgen.readers.columns.multipliers import unit_of
from reportgen.readers.columns.numbers import NOTHING
from reportgen.readers.columns.relevance import holds_levels, is_condition, may_count
from reportgen.readers.columns.status import is_flag
from reportgen.readers.columns.stresses import as_a_stress
from reportgen.readers.reading import Reading
from reportgen.text import some_of

_MOST_LEVELS = 8


def doubt_leftovers(unused: list[Guess], used: dict[str, Guess], given: set[str], reading: Reading) -> None:
    """`given` has the roles that the job itself names."""
    numeric = [guess for guess in unused if guess.numeric and not _is_harmless(guess, used, given)]
    levels = [guess for guess in unused if holds_levels(guess)]
    unknown = [guess for guess in numeric if guess not in levels]
    for guess in (guess for guess in levels if 1 < len(guess.keys) <= min(_MOST_LEVELS, len(guess.column.cells) / 2)):
        cause = f"All rows are pooled, though {guess.column} has several levels. `where` can pick one."
        choices = [as_a_stress(guess)] * any(re.search(r"\d", key) for key in guess.keys)
        choices += [f"columns: {{group: {guess}}}"] * ("group" not in used)
        reading.doubt("unused-column", cause, *choices, f"ignore: [{guess}]")
    if unknown:
        names = some_of([str(guess.column) for guess in unknown], 4)
        cause = f"The numbers in {names} are not used. They could be counts, bounds or more lives."
        ignored = f"ignore: [{', '.join(map(str, unknown[:50]))}]"
        reading.doubt("unused-column", cause, *list(_readings(unknown[:12], used, given))[:4], ignored)


def _is_harmless(guess: Guess, used: dict[str, Guess], given: set[str]) -> bool:
    """Row numbers, one value throughout, a flag, signed numbers, and usage in a unit that the job passed over."""
    if len(guess.keys) == 1:
        return not may_count(guess) or guess.keys <= {"0", "1"}
    if is_condition(guess):
        return False
    if _numbers_the_rows(guess) or (is_flag(guess.keys) and not may_count(guess)) or (guess.values < 0).sum() > 1:
        return True
    own, lives = unit_of(guess.column.header), unit_of(used["time"].column.header) if "time" in used else None
    if "time" not in guess.names and not (own and own.base):
        return False
    return "installed" in given or bool(own and lives and own.base and lives.base and own.base != lives.base)


def _numbers_the_rows(guess: Guess) -> bool:
    """From any start. An index with no header may have gaps, where rows were filtered out."""
    steps, is_index = np.diff(guess.values), guess.column.number == 1 and not guess.column.header
    return bool(guess.holds_counts and steps.size > 1 and (steps > 0 if is_index else steps == 1).all())


def as_counts(guess: Guess, used: dict[str, Guess]) -> list[str]:
    """The settings under which a column of whole numbers would count units."""
    time, failures = used.get("time"), used.get("failures")
    if time and failures:
        roles = [] if used.keys() & {"suspensions", "inspected"} else ["suspensions"]
        roles += ["inspected"] * bool(roles and as_inspections(time, failures, [guess]))
        return [f"columns: {{time: {time}, failures: {failures}, {role}: {guess}}}" for role in roles[::-1]]
    small = may_count(guess) or ("" not in guess.keys and len(guess.keys) < guess.values.size)
    choices = [f"columns: {{count: {guess}}}"] * bool(small and "count" not in used)
    if time and "0" in guess.keys and used.keys() <= {"time", "group", "entry"}:
        choices.insert(0, f"columns: {{time: {time}, failures: {guess}}}")
    return choices


def _readings(unknown: list[Guess], used: dict[str, Guess], given: set[str]) -> Iterator[str]:
    """The settings under which those columns would have a meaning that their numbers allow."""
    time = used.get("time")
    for guess in unknown:
        if (guess.unix_times or guess.day_numbers) and guess.keys & NOTHING and time and "removed" not in used:
            yield f"columns: {{time: {time}, removed: {guess}}}"
        elif time is None and "failures" in used and used["failures"].holds_counts and not guess.keys & NOTHING:
            yield f"columns: {{time: {guess}}}"
        elif guess.holds_counts:
            yield from as_counts(guess, used)
    unknown = [guess for guess in unknown if not (may_count(guess) or guess.unix_times)]
    if time is None or used.keys() & {"failures", "suspensions", "removed"}:
        return
    for one, other in combinations([*unknown, time], 2):
        lower, upper = (one, other) if one.is_at_most(other) else (other, one)
        if lower.is_at_most(upper) and "time" not in given and (time in (one, other)) == (len(unknown) == 1):
            rest = "" if time in (one, other) else f"\nignore: [{time}]"
            yield f"columns: {{start: {lower}, end: {upper}}}{rest}"
    if "entry" not in used:
        yield from (f"columns: {{time: {time}, entry: {guess}}}" for guess in unknown if guess.is_at_most(time))
