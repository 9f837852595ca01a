"""This module knows the statuses that say whether a unit is still in service, or its observation has ended."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from reportgen.compat.reading import is_uncorrected
from reportgen.job.dataset import Dataset
from reportgen.readers.columns.names import words_of
from reportgen.readers.columns.status_words import key_of, word_meaning
from reportgen.readers.sources.cells import Column
from reportgen.stats.base import Array

_RUNNING = re.compile(r"(still )?(running|working|operating|in (service|use))|active|alive|current|installed")
_IN_THE_FLEET = re.compile(r"^(operational|on ?line|live|available|ready|up|down|stand ?by)$|repair|maintenance")
_REMOVAL = re.compile(r"\b(removed|removal|withdrawn|replaced|prevent(at)?ive|scheduled|planned|pm|obsolete)\b")
RETIRED_WORDS = ("retired", "scrapped", "sold", "decommissioned", "disposed", "written off")
LOG_WORDS = {
    **dict.fromkeys(("repair", "repaired", "replacement", "replaced", "breakdown", "corrective", "fault"), True),
    **dict.fromkeys(("end", "end of watch", "end of observation", "end of test", "current", "latest"), False),
    **dict.fromkeys(RETIRED_WORDS, False),
}
"""These statuses of a repair log have a meaning once the job sets `repeats`. True is a repair, and False an end."""


def says_running(key: str) -> bool:
    """Return whether a status says that the unit is still in service, and not merely that it had not failed."""
    return bool(_RUNNING.fullmatch(words_of(key)))


def is_a_removal(key: str) -> bool:
    """Return whether a status, such as "Preventive replacement", suggests that the unit was taken out of service."""
    return bool(_REMOVAL.search(words_of(key)))


def may_be_retired(key: str) -> bool:
    """Return whether an asset's status, such as "Inactive", may mean that it has left service for good."""
    return bool(key) and not (says_running(key) or word_meaning(key) is not None or _IN_THE_FLEET.search(words_of(key)))


def retired_words(spec: Dataset) -> set[str]:
    """Return the statuses of units that left service without failing: the usual ones, and those that the job lists."""
    return {*RETIRED_WORDS, *map(key_of, spec.retired)} - set(map(key_of, spec.failed))


def marked_as_retired(column: Column, spec: Dataset) -> Array:
    """Return a mask of the rows whose status is one of the `retired_words`."""
    values, index = column.distinct()
    return np.asarray(np.isin(list(map(key_of, values)), list(retired_words(spec)))[index])


def ends_observation(key: str, spec: Dataset) -> bool:
    """Return whether a status in a repair log, such as "end", "retired" or "censored", ends a system's observation."""
    if key in map(key_of, spec.failed):
        return False
    told = {*map(key_of, spec.suspended), *retired_words(spec)}
    return key in told or LOG_WORDS.get(key) is False or word_meaning(key) is False


def names_a_repair(keys: Iterable[str]) -> bool:
    """Return whether any of a column's cells is a word for a repair or a failure, as in a column of statuses."""
    return any(LOG_WORDS.get(key) or word_meaning(key) for key in keys)


def first_end_of_observation(columns: Iterable[Sequence[str]], rows: Array, spec: Dataset) -> int | None:
    """Return the first of the row indexes `rows` in which any cell marks the end of a system's observation, or None.

    `columns` has the cells of each column. A word like "end" or "retired", or a value that the data set `spec` lists,
    counts in any column. A word like "S" or "OK" may mean something else, so it counts only in a column that also has
    a word for a repair. The result is always None unless the table is a log of repairable systems.
    """
    if not (spec.is_a_repair_log and rows.size):
        return None
    in_any_column = {*LOG_WORDS, *map(key_of, spec.suspended), *retired_words(spec)}
    is_an_end = np.zeros(rows.size, dtype=bool)
    for cells in map(list, columns):
        keys = [key_of(cells[row]) for row in rows.tolist()]
        ends = {key for key in set(keys) if key and ends_observation(key, spec)}
        if ends - in_any_column and (is_uncorrected() or not names_a_repair(map(key_of, set(cells)))):
            ends &= in_any_column
        is_an_end |= [key in ends for key in keys]
    return int(rows[is_an_end][0]) if is_an_end.any() else None


def with_the_words_of_a_log(spec: Dataset) -> Dataset:
    """Return the data set with the usual words of a repair log added to its `failed` and `suspended` lists.

    With them, the status column is found under any header. A word that the job already lists keeps the job's meaning.
    """
    told = {key_of(value) for value in (*spec.failed, *spec.suspended, *spec.retired)}
    failed, suspended = (
        [word for word in LOG_WORDS if LOG_WORDS[word] is is_repair and word not in told] for is_repair in (True, False)
    )
    return spec.model_copy(update={"failed": [*spec.failed, *failed], "suspended": [*spec.suspended, *suspended]})
