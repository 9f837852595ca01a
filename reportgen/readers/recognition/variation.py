"""This module finds columns with which life varies.

Such a column holds a stress or a group, so its rows must not be pooled without a warning.
"""

import re

import numpy as np

from reportgen.readers.columns.guess import Guess
from reportgen.readers.columns.leftovers import could_bound_the_time
from reportgen.readers.columns.relevance import (
    holds_levels,
    is_an_outcome,
    is_beside_the_point,
    is_condition,
    is_irrelevant,
    may_count,
)
from reportgen.readers.columns.status_words import is_flag, key_of, names_no_failure
from reportgen.readers.columns.stresses import as_a_stress
from reportgen.readers.reading import ReadingDoubt
from reportgen.readers.recognition.survey import Candidate, strata_of
from reportgen.stats.base import Array
from reportgen.stats.data.lifedata import LifeData
from reportgen.stats.data.screening import Residuals, rank_correlation

_FALSE_ALARMS = 0.02
"""This is the chance that a file with only unrelated columns is doubted. Its columns share it (Bonferroni)."""
_SAME_MEASURE = 0.999
"""Above this rank correlation, a column is the time again, in another unit or as a rank."""
_MOST_DESIGNED_LEVELS = 8
_MOST_STRATA = 200
_MOST_GROUPS = 30


def is_a_designed_stress(candidate: Candidate) -> bool:
    """Return whether a column's header or units name a stress with a few levels. That needs no other evidence."""
    guess = candidate.guess
    return holds_levels(guess) and 1 < len(guess.keys) <= min(_MOST_DESIGNED_LEVELS, len(guess.column.cells) / 2)


def most_varying(
    candidates: list[Candidate], lives: LifeData, stresses: list[Candidate], used: dict[str, Guess]
) -> Candidate | None:
    """Return the unread column with which life varies most clearly, or None if there is no significant one.

    The `candidates` are tested within each group, and each level of the columns already taken for `stresses`, at 2% for
    all of them together (Bonferroni). A possible stress is preferred to a label. `used` maps each role, such as "time",
    to the column that is read for it.

    Only one column is returned, because the others may merely go with it, as a chamber goes with its temperature. They
    are judged again once the job reads that column.
    """
    tested = [candidate for candidate in candidates if _could_affect_life(candidate, lives, used)]
    strata = strata_of(lives, stresses)
    if not (tested and lives.failures) or strata.max() >= _MOST_STRATA:
        return None
    residuals = Residuals.of(lives, strata)
    p_values = {candidate: _p_value(candidate, residuals) for candidate in tested}
    varying = [candidate for candidate in tested if p_values[candidate] < _FALSE_ALARMS / len(tested)]
    return min(varying, key=lambda candidate: (not could_be_a_stress(candidate), p_values[candidate]), default=None)


def _p_value(candidate: Candidate, residuals: Residuals) -> float:
    """Return the p-value for life varying with a column: between its levels, or as a trend if it could be a stress.

    The smaller p-value is doubled if both tests apply.
    """
    p_values = [residuals.p_of_levels(candidate.label)]
    p_values += [residuals.p_of_trend(candidate.values)] if could_be_a_stress(candidate) else []
    return min(p_values) * (len(p_values) if candidate.has_repeated_levels else 1)


def could_be_a_stress(candidate: Candidate) -> bool:
    """Return whether a column holds measured numbers, and not numbers that name lots, rigs or rows."""
    guess = candidate.guess
    levels = np.unique(candidate.values[np.isfinite(candidate.values)])
    if holds_levels(guess) and all(re.search(r"\d", key) for key in guess.keys - {""}):
        return True
    if not guess.numeric or levels.size < 2:
        return False
    are_names = guess.holds_counts and (is_irrelevant(guess) or (np.diff(levels) == 1).all() or guess.are_identifiers)
    return not are_names


def _could_affect_life(candidate: Candidate, lives: LifeData, used: dict[str, Guess]) -> bool:
    """Return False for a column that follows from the life or the status, or that may be a part of the life data."""
    guess = candidate.guess
    if candidate.levels < 2 or guess.dates or _follows_the_status(candidate, lives.failed):
        return False
    if not guess.numeric:
        return candidate.has_repeated_levels or could_be_a_stress(candidate)
    if is_an_outcome(guess) or guess.has_a_unit_of_life or ("count" not in used and may_count(guess)):
        return False
    restates_the_time = rank_correlation(candidate.values, lives.last_seen) > _SAME_MEASURE
    if guess.unix_times or restates_the_time or ("time" in used and could_bound_the_time(guess, used["time"])):
        return False
    return candidate.has_repeated_levels or could_be_a_stress(candidate)


def _follows_the_status(candidate: Candidate, failed: Array) -> bool:
    """Return whether a column describes the failures, as a cause, an action or a second status does.

    Two plain words may instead be a stress at which every unit failed, and another at which none did.
    """
    guess, label = candidate.guess, candidate.label
    if failed.all() or is_condition(guess) or holds_levels(guess):
        return False
    of_survivors = (key_of(candidate.texts[index]) for index in np.unique(candidate.index[~failed]))
    if all(map(names_no_failure, of_survivors)):
        return True
    is_pure = not np.intersect1d(label[failed & (label >= 0)], label[~failed]).size
    is_worded = not guess.numeric and (candidate.levels > 2 or is_beside_the_point(guess))
    return is_pure and (is_worded or is_flag(guess.keys))


def doubt_of_pooling(candidate: Candidate, used: dict[str, Guess], varies: bool) -> ReadingDoubt:
    """Return the warning that all rows are pooled, although the unread column `candidate` holds a stress or a group.

    The warning offers the job settings that would read the column, or ignore it. `used` maps each role, such as "time",
    to the column that is read for it. `varies` says that a test found life to vary with the column. Otherwise only its
    header or units suggest a stress.
    """
    guess = candidate.guess
    is_a_stress = could_be_a_stress(candidate)
    choices = [as_a_stress(guess)] if is_a_stress else []
    if "group" not in used and candidate.has_repeated_levels and not (is_a_stress and candidate.levels > _MOST_GROUPS):
        choices.append(f"columns: {{group: {guess}}}")
    kind = "at several levels of stress" if is_a_stress else "of several groups"
    reason = f"life varies with {guess.column}" if varies else f"{guess.column} has several levels"
    cause = f"The file looks like life data {kind}: {reason}, but all rows are pooled."
    if candidate.has_repeated_levels:
        cause += " Use `where` to select one level."
    elif used.keys() <= {"time", "group"}:
        cause += " If the units had not failed, these may be degradation measurements, which need `degradation`."
    if is_a_stress and not holds_levels(guess):
        cause += " For a temperature, use `relation: arrhenius`."
    has_too_many_groups = not is_a_stress and candidate.levels > _MOST_GROUPS
    choices.insert(0 if has_too_many_groups else len(choices), f"ignore: [{guess}]")
    return ReadingDoubt("unused-column", cause, tuple(choices))
