"""This module judges a table's columns without a role by their values, once its life data have been read."""

from dataclasses import dataclass, replace

import numpy as np

from reportgen.compat.reading import is_uncorrected
from reportgen.readers.columns.guess import Guess
from reportgen.readers.columns.leftovers import could_bound_the_time, doubt_unknown_numbers
from reportgen.readers.columns.relevance import (
    holds_levels,
    is_an_outcome,
    is_beside_the_point,
    is_named_as_a_serial,
    is_surely_a_serial,
    names_a_batch,
)
from reportgen.readers.columns.roles import Roles
from reportgen.readers.recognition.outcomes import doubt_unused_statuses
from reportgen.readers.recognition.patterns import Pattern
from reportgen.readers.recognition.survey import Candidate, Survey
from reportgen.readers.recognition.variation import (
    could_be_a_stress,
    doubt_of_pooling,
    is_a_designed_stress,
    most_varying,
)
from reportgen.stats.data.lifedata import LifeData

_MOST_SORTED_GROUPS = 3
_FEWEST_REPAIRS_IN_ORDER = 4


@dataclass(frozen=True)
class UnitColumn:
    """The column that identifies the units, as a serial number does.

    `guess` is that column. If it is None, each run of rows with rising times is a unit. `pattern` is what the rows of
    each unit show, if anything. `by_values` says that only this pattern marks the units, and neither the job nor a
    header. `is_written_once` says that a name stands only in its unit's first row.
    """

    guess: Guess | None
    pattern: Pattern | None
    by_values: bool = False
    is_written_once: bool = False


def judge_columns(roles: Roles, survey: Survey) -> UnitColumn | None:
    """Add warnings (doubts) for unread columns that may matter, and return the column that names the units, or None.

    `roles` says what each column was read as, and its `reading` receives the doubts. `survey` has the life data beside
    the cells of the unread columns. A column may matter as a stress, a group or a part of the life data. Raise an
    InputError if the job's `repeats`, which says what several rows of one unit mean, needs the units, and it is unclear
    which column identifies them.
    """
    used = roles.pool.used()
    is_a_log = roles.spec.is_a_repair_log
    candidates = [survey.candidate(guess) for guess in roles.unread]
    stresses = [
        candidate
        for candidate in candidates
        if candidate.guess in roles.unexplained and is_a_designed_stress(candidate)
    ]
    others = [candidate for candidate in candidates if candidate not in stresses]
    varying = None if is_a_log else most_varying(others, survey.lives, stresses, used)
    units = _unit_column(roles, survey, others, stresses, varying)
    if units and units.by_values:
        varying = None  # The rows are not lives, so the test of variation did not apply.
        roles.reading.withdraw_doubts_about(str(units.guess))
    if varying:
        _doubt_variation(varying, roles)
    roles.reading.doubts[:0] = [doubt_of_pooling(stress, used, varies=False) for stress in stresses]
    judged = [units and units.guess, varying and varying.guess, *(stress.guess for stress in stresses)]
    unexplained = [guess for guess in roles.unexplained if guess not in judged]
    doubt_unknown_numbers(unexplained, used, set(roles.spec.columns.given()), roles.reading)
    doubt_unused_statuses(roles, survey)
    if units is None and roles.spec.repeats in ("first", "renewal", "repair"):
        _ask_for_the_units(roles, survey, others)
    return units


def _doubt_variation(varying: Candidate, roles: Roles) -> None:
    """Add a doubt that the rows are pooled, although life varies with this column.

    A column of two values that may be the status has a doubt already, which gains the new choices instead.
    """
    doubt = doubt_of_pooling(varying, roles.pool.used(), varies=True)
    earlier = roles.reading.withdraw_doubts_about(str(varying.guess))
    if earlier and varying.levels <= 2 and not could_be_a_stress(varying):
        doubt = replace(earlier[0], choices=tuple(dict.fromkeys((*earlier[0].choices[:-1], *doubt.choices))))
    roles.reading.doubts.insert(0, doubt)


def _unit_column(
    roles: Roles, survey: Survey, candidates: list[Candidate], stresses: list[Candidate], varying: Candidate | None
) -> UnitColumn | None:
    """Return the column that identifies the units, or None.

    The job or a header usually names it. A column with a vague header whose values never repeat gives way to a column
    whose values show a pattern.
    """
    named = None
    if roles.serial is not None:
        serial = survey.candidate(roles.guesses[roles.serial])
        named = UnitColumn(serial.guess, survey.pattern(serial, stresses))
        if once := _written_once(serial, survey, stresses):
            return once
        if "serial" in roles.taken or named.pattern or is_surely_a_serial(serial.guess):
            return named
        if serial.levels < (serial.label >= 0).sum():
            return _runs(roles, survey) or named
        may_number_rows = serial.guess.words == "id" or not is_named_as_a_serial(serial.guess)
        if roles.spec.is_a_repair_log and may_number_rows and _is_one_history(survey.lives):
            named = None
    if roles.has_two_rows_in_one:
        return named
    time = roles.pool.used().get("time")
    for candidate in sorted(candidates, key=lambda candidate: -candidate.levels):
        if not _could_name_units(candidate.guess, time):
            continue
        units = _written_once(candidate, survey, stresses)
        units = units or UnitColumn(candidate.guess, survey.pattern(candidate, stresses))
        is_only_sorted = units.pattern is Pattern.IN_ORDER and _is_a_sort_key(candidate, varying)
        if units.pattern and (roles.spec.repeats or not is_only_sorted):
            return replace(units, by_values=True)
    return _runs(roles, survey) or named


def _runs(roles: Roles, survey: Survey) -> UnitColumn | None:
    """Return the units of read-outs that no one column tells apart, such as those named by a board and a socket."""
    may_apply = roles.spec.repeats in (None, "first") and not (roles.has_two_rows_in_one or is_uncorrected())
    return UnitColumn(None, Pattern.SCHEDULE, by_values=True) if may_apply and survey.has_runs_of_readouts() else None


def _written_once(candidate: Candidate, survey: Survey, stresses: list[Candidate]) -> UnitColumn | None:
    """Return a column that names each unit only in its first row, if the rows below each name show a pattern."""
    filled = None if is_uncorrected() else candidate.filled_down
    pattern = survey.pattern(filled, stresses) if filled else None
    return UnitColumn(candidate.guess, pattern, is_written_once=True) if pattern else None


def _could_name_units(guess: Guess, time: Guess | None) -> bool:
    is_a_bound = time is not None and guess.numeric and could_bound_the_time(guess, time, surely=True)
    return not (guess.dates or is_an_outcome(guess) or is_a_bound)


def _is_one_history(lives: LifeData) -> bool:
    """Return whether the rows could be the successive repairs of one system, which any unique column only numbers."""
    is_in_order = lives.failed[:-1].all() and (np.diff(lives.start) >= 0).all()
    return bool(is_in_order and lives.start.size >= _FEWEST_REPAIRS_IN_ORDER)


def _is_a_sort_key(candidate: Candidate, varying: Candidate | None) -> bool:
    """Return whether times that are in order are better explained by sorting, within batches or levels of stress."""
    has_stress_levels = varying and varying.has_repeated_levels and could_be_a_stress(varying)
    if has_stress_levels or names_a_batch(candidate.guess) or holds_levels(candidate.guess):
        return True
    return candidate is varying and candidate.levels <= _MOST_SORTED_GROUPS


def _ask_for_the_units(roles: Roles, survey: Survey, candidates: list[Candidate]) -> None:
    """Ask which column names the units. A repair log in which no column could is the log of one system."""
    is_one_history = _is_one_history(survey.lives)
    possible = [
        candidate.guess
        for candidate in candidates
        if candidate.levels > 1
        and (candidate.levels < (candidate.label >= 0).sum() or not is_one_history)
        and not (candidate.guess.dates or is_beside_the_point(candidate.guess))
    ]
    choices = [f"columns: {{serial: {guess}}}" for guess in possible[:6]]
    if not roles.spec.is_a_repair_log:
        fix = "" if choices else "Name the column with `columns: {serial: NAME}`"
        raise roles.pool.ask("`repeats` needs a column that identifies the units", *choices, fix=fix)
    if possible:
        cause = "`repeats` needs a column that identifies the systems, unless all rows belong to one system"
        raise roles.pool.ask(cause, *choices, f"ignore: [{', '.join(map(str, possible[:50]))}]")
    roles.reading.notes.append("No column identifies the systems, so all rows are treated as one system.")
