"""The columns of numbers that no role took and no name explains. They share one doubt."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from reportgen.readers.columns.guess import Guess
from reportgen.readers.columns.multipliers import unit_of
from reportgen.readers.columns.relevance import is_condition
from reportgen.readers.columns.status import is_flag
from reportgen.readers.reading import Reading
from reportgen.text import listed

_SAYS_COUNT = "occur|weight|wt|freq|cases|count|size|population|fleet|units|menge|anzahl|cantidad|nombre|quantit|aantal"
_MOST_LEVELS = 8


def doubt_leftovers(unused: list[Guess], used: dict[str, Guess], given: set[str], reading: Reading) -> None:
    """`given` has the roles that the job itself names."""
    numeric = [guess for guess in unused if guess.numeric and not _is_harmless(guess, used, given)]
    levels = [guess for guess in numeric if is_condition(guess) and not _may_count(guess)]
    unknown = [guess for guess in numeric if guess not in levels]
    for guess in (guess for guess in levels if 1 < len(guess.keys) <= min(_MOST_LEVELS, len(guess.column.cells) / 3)):
        cause = f"All rows are pooled, though {guess.column} has several levels. `where` can pick one."
        choices = [f"columns: {{group: {guess}}}"] * ("group" not in used)
        reading.doubt("unused-column", cause, *choices, f"ignore: [{guess}]")
    if unknown:
        names = listed([str(guess.column) for guess in unknown[:4]] + [f"{len(unknown) - 4} more"] * (len(unknown) > 4))
        cause = f"The numbers in {names} are not used. They could be counts, bounds or more lives."
        ignored = f"ignore: [{', '.join(map(str, unknown[:50]))}]"
        reading.doubt("unused-column", cause, *list(_readings(unknown[:12], used, given))[:4], ignored)


def _is_harmless(guess: Guess, used: dict[str, Guess], given: set[str]) -> bool:
    """Row numbers, one value throughout, a flag, signed numbers, and usage in a unit that the job passed over."""
    if len(guess.keys) == 1:
        return not _may_count(guess) or guess.keys <= {"0", "1"}
    if guess.counts_the_rows or (is_flag(guess.keys) and not guess.says(_SAYS_COUNT)) or (guess.values < 0).sum() > 1:
        return True
    own, lives = unit_of(guess.column.header), unit_of(used["time"].column.header) if "time" in used else None
    if "time" not in guess.names and not (own and own.base):
        return False
    return "installed" in given or bool(own and lives and own.base and lives.base and own.base != lives.base)


def _may_count(guess: Guess) -> bool:
    """Not a weight in grams."""
    return guess.holds_counts and guess.says(_SAYS_COUNT) and not is_condition(guess)


def _readings(unknown: list[Guess], used: dict[str, Guess], given: set[str]) -> Iterator[str]:
    """The settings under which those columns would have a meaning that their numbers allow."""
    time = used.get("time")
    for guess in unknown:
        if guess.unix_times and time and "removed" not in used:
            yield f"columns: {{time: {time}, removed: {guess}}}"
        elif guess.holds_counts and time and "failures" in used and "suspensions" not in used:
            yield f"columns: {{time: {time}, failures: {used['failures']}, inspected: {guess}}}"
            yield f"columns: {{time: {time}, failures: {used['failures']}, suspensions: {guess}}}"
        elif guess.holds_counts and "count" not in used and (np.sum(guess.values == 1) > 1 or _may_count(guess)):
            yield f"columns: {{count: {guess}}}"
    unknown = [guess for guess in unknown if not (_may_count(guess) or guess.unix_times)]
    if time is None or used.keys() & {"failures", "suspensions", "removed"}:
        return
    for one, other in combinations([*unknown, time], 2):
        lower, upper = (one, other) if one.is_at_most(other) else (other, one)
        if lower.is_at_most(upper) and "time" not in given and (time in (one, other)) == (len(unknown) == 1):
            rest = "" if time in (one, other) else f"\nignore: [{time}]"
            yield f"columns: {{start: {lower}, end: {upper}}}{rest}"
    if "entry" not in used:
        yield from (f"columns: {{time: {time}, entry: {guess}}}" for guess in unknown if guess.is_at_most(time))
