"""This module picks the rows by which a table's columns without a role are judged.

A short table gives all its rows, and a long table gives runs of rows that are spread through it.
"""

import re
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from reportgen.readers.columns.guess import Guess, numbered, rough_numbers
from reportgen.readers.columns.relevance import holds_levels
from reportgen.readers.recognition.patterns import Events, Pattern, find_pattern, restart_on_a_schedule
from reportgen.readers.sources.cells import Column
from reportgen.readers.sources.packed import cells_at
from reportgen.stats.base import Array
from reportgen.stats.data.lifedata import LifeData

_RUNS = 10
_ROWS_IN_A_RUN = 500
_MOST_READOUTS = 100
_UNITS_FOLLOWED = 200


@dataclass(frozen=True, eq=False)
class Candidate:
    """A column that is not read as life data, but may turn out to hold a stress, a group or the units' names.

    `guess` has the evidence from its header and first rows. `texts` has its distinct cells, and `index` has the
    position in `texts` of each row that `Survey` sampled. `label` numbers those rows' values, with -1 for a blank.
    """

    guess: Guess
    texts: list[str]
    index: Array

    @cached_property
    def label(self) -> Array:
        """Return a number for each row, shared by cells that differ only in case or spacing. A blank gives -1."""
        return np.asarray(numbered(self.texts)[self.index])

    @cached_property
    def values(self) -> Array:
        """Return each row's cell as a number, or NaN. A stress level such as 85 °C loses its unit."""
        texts = [re.sub(r"\D+$", "", text[:80]) for text in self.texts] if holds_levels(self.guess) else self.texts
        return np.asarray(rough_numbers(texts)[self.index])

    @property
    def levels(self) -> int:
        """Return the number of distinct values, not counting blanks."""
        return int(self.label.max()) + 1

    @property
    def has_repeated_levels(self) -> bool:
        """Return whether the column has several values, and they appear in at least two rows each on average."""
        return 1 < self.levels <= (self.label >= 0).sum() / 2

    @property
    def filled_down(self) -> "Candidate | None":
        """Return the column with its blanks filled from above, if each name stands once, at the head of a run of rows.

        Return None for any other column.
        """
        is_named = self.label >= 0
        if not (is_named[0] and 1 < self.levels == is_named.sum() <= is_named.size / 2):
            return None
        return replace(self, index=self.index[last_true(is_named)])


def last_true(flags: Array) -> Array:
    """Return for each row the index of the last row up to it that is flagged, or else 0."""
    return np.maximum.accumulate(np.where(flags, np.arange(flags.size), 0))


class Survey:
    """A sample of a table's life data, against which the table's unread columns are judged.

    `every_life` is all the life data, `table_rows` has the table's row for each of their rows, and `columns` has the
    table's columns by index. `lives` is the sample: every row if there are at most 5,000 (`is_whole`), and otherwise
    ten runs of 500 rows that are spread through the table.
    """

    def __init__(self, every_life: LifeData, table_rows: Array, columns: dict[int, Column]) -> None:
        self._every_life = every_life
        self._table_rows = table_rows
        self._columns = columns
        rows = np.arange(table_rows.size)
        self.is_whole = rows.size <= _RUNS * _ROWS_IN_A_RUN
        if not self.is_whole:
            starts = np.linspace(0, rows.size - _ROWS_IN_A_RUN, _RUNS).astype(int)
            rows = np.add.outer(starts, np.arange(_ROWS_IN_A_RUN)).ravel()
        self._rows = rows
        self.lives = every_life.take(rows)

    def candidate(self, guess: Guess) -> Candidate:
        """Return a column's cells in the surveyed rows, ready to be judged."""
        cells = cells_at(self._columns[guess.index].cells, self._table_rows[self._rows])
        return Candidate(guess, *Column("", 0, cells, self._rows).distinct())

    def beside_the_status(self, guess: Guess) -> tuple[Column, Array]:
        """Return a column's cells in every row of the life data, with a mask of the rows that are read as failures."""
        column = self._columns[guess.index]
        rows = self._table_rows
        if not np.array_equal(rows, np.arange(column.lines.size)):
            column = replace(column, cells=cells_at(column.cells, rows), lines=column.lines[rows])
        return column, self._every_life.failed

    def pattern(self, candidate: Candidate, stresses: list[Candidate]) -> Pattern | None:
        """Return the pattern which shows that the column `candidate` names units with several rows each, or None.

        Rows are compared within each group, and each level of the unread columns `stresses`. In a long table that is
        sorted by read-out, the sample may miss a unit's other rows. So if the table has few distinct times, its first
        units are also followed through all the rows.
        """
        if pattern := _pattern(candidate.label, self.lives, strata_of(self.lives, stresses)):
            return pattern
        times = self.lives.last_seen
        may_repeat = candidate.levels < times.size or not np.ptp(times[:_UNITS_FOLLOWED])
        may_be_readouts = may_repeat and 1 < np.unique(times).size <= _MOST_READOUTS
        if self.is_whole or candidate.levels < _UNITS_FOLLOWED or not may_be_readouts:
            return None
        return self._pattern_of_the_first_units(candidate)

    def has_runs_of_readouts(self) -> bool:
        """Return whether the order of the rows shows read-outs of one unit after another, whatever their names."""
        lives = self.lives
        may_be_readouts = lives.suspensions and (lives.count == 1).all() and not lives.has_intervals
        return bool(may_be_readouts) and restart_on_a_schedule(lives.last_seen, lives.failed, strata_of(lives, []))

    def _pattern_of_the_first_units(self, candidate: Candidate) -> Pattern | None:
        """Follow some units through a long table, since one that is sorted by read-out has their rows far apart."""
        cells = self._columns[candidate.guess.index].cells
        followed = set(cells_at(cells, self._table_rows[:_UNITS_FOLLOWED]))
        rows = np.flatnonzero(np.fromiter(map(followed.__contains__, cells), bool)[self._table_rows])
        if not len(followed) < rows.size <= _UNITS_FOLLOWED * _MOST_READOUTS:
            return None
        lives = self._every_life.take(rows)
        return _pattern(numbered(cells_at(cells, self._table_rows[rows])), lives, strata_of(lives, []))


def _pattern(label: Array, lives: LifeData, strata: Array) -> Pattern | None:
    return find_pattern(Events(label, lives.last_seen, lives.failed, strata), bool((lives.count > 1).any()))


def strata_of(lives: LifeData, stresses: list[Candidate]) -> Array:
    """Return a number for each row, shared by the rows of one group at the same levels of stress.

    The stresses are those in `lives`, and also `stresses`: unread columns that seem to hold stress levels.
    """
    keys = [stress.label for stress in stresses]
    keys += [lives.group.index] if lives.group else []
    keys += [] if lives.stress is None else list(lives.stress.T)
    return np.unique(keys, axis=1, return_inverse=True)[1] if keys else np.zeros(lives.start.size, dtype=int)
