"""This module looks for an unused column that says which units failed, in a table that is read without a status.

In such a table the status is implied: by an empty end of an interval, by a date, by a plus sign or by a failure mode.
"""

import re

import numpy as np

from reportgen.readers.columns.guess import Guess
from reportgen.readers.columns.names import words_of
from reportgen.readers.columns.relevance import holds_levels, is_condition, is_irrelevant, may_count
from reportgen.readers.columns.roles import Roles
from reportgen.readers.columns.status_words import is_flag, is_no_failure, key_of, says_suspended, word_meaning
from reportgen.readers.recognition.survey import Survey
from reportgen.readers.sources.cells import Column
from reportgen.stats.base import Array
from reportgen.text import quoted

_AN_OUTCOME = r"(status|disposition|outcome|result|verdict|judge?ment|pass (or )?fail|ergebnis|befund)\b"
_SOUNDS_FAILED = re.compile(r"n ?ok|not ok(ay)?|n ?i ?o|ng|no go|ko|bad|reject(ed)?|defect(ive)?|defekt|faulty")
_SOUNDS_SUSPENDED = re.compile(r"(still )?(ok(ay)?|good|alive|intact)|i ?o|withdrawn|pulled")
_MOST_VALUES = 12
_MOST_UNKNOWN_VALUES = 3
_MOST_EXCEPTIONS = 0.15
"""A column of unknown words may be the status if it agrees with the implied status in all but this fraction of rows."""


def doubt_unused_statuses(roles: Roles, survey: Survey) -> None:
    """Add a doubt for each unread column that may say which units failed, and differs from the status as it was read.

    `roles` says what each column was read as, and its `reading` receives the doubts. `survey` has the life data beside
    the cells of the unread columns. Every row is compared, because a single row can change a verdict.
    """
    if "status" in roles.taken or roles.status_is_known or roles.has_two_rows_in_one or roles.spec.is_a_repair_log:
        return
    used = roles.pool.used()
    offered = {choice for doubt in roles.reading.doubts for choice in doubt.choices}
    for guess in roles.unread:
        is_doubted = offered & {f"columns: {{{role}: {guess}}}" for role in ("status", "mode")}
        if is_doubted or not _could_be_a_status(guess, roles.pool.sample_is_whole):
            continue
        if evidence := _disagreement(guess, *survey.beside_the_status(guess), "end" in used):
            cause = f"The analysis does not use {guess.column}, which may say which units failed. {evidence}"
            roles.reading.doubt("unused-column", cause, *_as_status(guess, used), f"ignore: [{guess}]")


def _as_status(guess: Guess, used: dict[str, Guess]) -> list[str]:
    """Return the setting, if any, that reads a column as the status."""
    if lives := used.get("failures") or used.get("suspensions"):
        return [] if "time" in used else [f"columns: {{time: {lives}, status: {guess}}}"]
    return [f"columns: {{status: {guess}}}"]


def _is_headed_as_a_status(guess: Guess) -> bool:
    return "status" in guess.names or guess.says(_AN_OUTCOME)


def _could_be_a_status(guess: Guess, sample_is_whole: bool) -> bool:
    """Return whether a column holds words or a few codes. Free text is examined only in a short table."""
    has_few_values = len(guess.keys) <= _MOST_VALUES
    if guess.numeric:
        return has_few_values and (is_flag(guess.keys) or _is_headed_as_a_status(guess)) and not guess.counts_the_rows
    return not guess.dates and (has_few_values or sample_is_whole or _is_headed_as_a_status(guess))


def _suggested(key: str, guess: Guess) -> bool | None:
    """Return True if a cell suggests a failure, False if it suggests a suspension, and otherwise None.

    More words count here than in a status column, because they only raise a doubt and never decide a status.
    """
    if len(key) < 2:
        return word_meaning(key) if guess.holds_status_words else None
    words = words_of(key)
    if word_meaning(key) or _SOUNDS_FAILED.fullmatch(words):
        return True
    return False if says_suspended(key) or is_no_failure(key) or _SOUNDS_SUSPENDED.fullmatch(words) else None


def _disagreement(guess: Guess, column: Column, failed: Array, has_intervals: bool) -> str | None:
    """Return a sentence on how a column differs from the implied status, or None if that gives no cause for doubt.

    `failed` marks the rows of `column` that are read as failures. A word that contradicts its row always counts. A
    column that looks like a status must also split the rows as `failed` does: each value stays on one side, and several
    values share a side only if all are known to belong there.
    """
    texts, index = column.distinct()
    spelling = {key_of(text): text for text in texts}
    keys = {key: position for position, key in enumerate(spelling)}
    value = np.array([keys[key_of(text)] for text in texts])[index]
    names = [quoted(text) if text else "a blank" for text in spelling.values()]
    suggested = [_suggested(key, guess) for key in keys]
    failures, suspensions = (np.bincount(value[rows], minlength=len(keys)) for rows in (failed, ~failed))

    def first_of(rows: Array) -> str:
        row = int(np.argmax(rows))
        kind = "a failure" if failed[row] else "a suspension"
        return f"Line {column.lines[row]} has {names[value[row]]} there, and is read as {kind}"

    contradicted = np.where(failed, *(np.array([said is side for said in suggested])[value] for side in (False, True)))
    if contradicted.any():
        return f"{first_of(contradicted)}."
    if len(keys) < 2 or not _looks_like_a_status(guess, suggested, failures, suspensions, has_intervals):
        return None
    if (exceptions := (failures * suspensions > 0)[value] & (failed == (failures < suspensions)[value])).any():
        return f"{first_of(exceptions)}, unlike other rows with the same value."
    for side, kind in (failures, "failures"), (suspensions, "suspensions"):
        present = sorted(np.flatnonzero(side), key=lambda at: suggested[at] is not None)
        if len(present) > 1 and suggested[present[0]] is None:
            return f"Rows with {names[present[0]]} and rows with {names[present[1]]} are both read as {kind}."
    return None


def _looks_like_a_status(
    guess: Guess, suggested: list[bool | None], failures: Array, suspensions: Array, has_intervals: bool
) -> bool:
    """Return whether a column's header, its words, or the way in which it divides the rows suggests a status.

    `suggested` has what each distinct value suggests, and `failures` and `suspensions` count the rows with that value.
    Intervals that are all closed give nothing to compare with, so any flag or few repeated values may be their status.
    """
    if _is_headed_as_a_status(guess):
        return True
    if is_irrelevant(guess) or is_condition(guess) or holds_levels(guess) or may_count(guess):
        return False
    if any(said is not None for said in suggested) and "" not in guess.keys and len(suggested) <= _MOST_VALUES:
        return True
    rows = failures.sum() + suspensions.sum()
    if not (is_flag(guess.keys) or ("" not in guess.keys and len(suggested) <= min(_MOST_UNKNOWN_VALUES, rows / 2))):
        return False
    if not suspensions.any():
        return has_intervals
    has_both_sides = (failures > suspensions).any() and (suspensions >= failures).any()
    return bool(has_both_sides and np.minimum(failures, suspensions).sum() <= _MOST_EXCEPTIONS * rows)
