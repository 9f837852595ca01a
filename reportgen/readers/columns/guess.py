"""This module says what a column's header and first cells suggest about its role."""

import re
from collections.abc import Sequence
from functools import cached_property
from itertools import takewhile

import numpy as np

from reportgen.job.values import LARGEST
from reportgen.readers.columns.censoring import RIGHT, kinds_of_censoring
from reportgen.readers.columns.dates import UNIX_TIME, is_no_date, looks_like_date
from reportgen.readers.columns.multipliers import unit_of
from reportgen.readers.columns.names import roles_for, unit_in, words_of
from reportgen.readers.columns.numbers import ENDLESS, NOTHING, looks_numeric
from reportgen.readers.columns.status_words import is_flag, key_of, word_meaning
from reportgen.readers.sources.cells import Column, in_yaml
from reportgen.stats.base import Array

SAMPLE_ROWS = 2000

_DAY_NUMBER = re.compile(r"[2-7]\d{4}(\.\d+)?|(19|20)\d{6}")
_ROUGH_NUMBER = re.compile(r"\s*(-?(?=[.,]?\d)\d{0,30})(?:[.,](\d*))?([eE][-+]?\d\d?\d?)?\+?\s*", re.ASCII)
FRACTION = re.compile(r"\s*(\d{1,9}) ?(?:/|of|out of) ?(\d{1,9})\s*", re.ASCII)
PASSES = r"pass|ok\b|good"
"""A header with one of these words speaks of the units that passed."""


def rough_numbers(cells: Sequence[str]) -> Array:
    """Return cells as numbers that are good enough to compare one column with another.

    A point or a comma is always taken as the decimal mark, and a trailing plus is ignored. A cell that is not a number,
    or whose size exceeds 1e100, gives NaN.
    """
    matches = map(_ROUGH_NUMBER.fullmatch, cells)
    values = np.array([float(f"{match[1]}.{match[2] or 0}{match[3] or ''}") if match else np.nan for match in matches])
    return np.where(np.abs(values) <= LARGEST, values, np.nan)


def numbered(cells: Sequence[str]) -> Array:
    """Return a number for each cell, shared by those that differ only in case or spacing. A blank gives -1."""
    numbers: dict[str, int] = {}
    keys = (cell.strip().casefold() for cell in cells)
    return np.array([-1 if key in NOTHING else numbers.setdefault(key, len(numbers)) for key in keys], dtype=int)


class Guess:
    """The evidence about one column of a data file, from which its role is guessed.

    A role is what a column means, such as "time", "status" or "count". `column` usually holds only the first
    `SAMPLE_ROWS` rows. `names` has the roles that the header could name, and `words` is the header in lower case
    without punctuation. `keys` has the distinct cells, normalised so that "1.0" is "1" and "Susp." is "susp". `NOTHING`
    is the set of cells that mean no value, such as "" and "n/a".

    `dates` and `numeric` say what most filled cells are. `years` and `unix_times` say that the filled cells all have
    that form, and `day_numbers` that each is a spreadsheet's serial date or a written date. `empty` says that no cell
    has a value, and `undated` that every cell is a blank or a placeholder for no date.

    As a string, a guess is the column's name in a job: its header, or its number if the header is missing, very long or
    shared with another column.
    """

    def __init__(self, column: Column, header_is_unique: bool = True) -> None:
        self.goes_by_header = header_is_unique and 0 < len(column.header) < 200
        self.column = column
        self.names = roles_for(column.header)
        self.words = words_of(column.header)
        self.keys = {key_of(cell) for cell in column.distinct()[0][:SAMPLE_ROWS]}
        filled = [cell.strip() for cell in column.cells[:SAMPLE_ROWS] if cell.strip().lower() not in NOTHING]
        dated = [cell for cell in filled if not is_no_date(cell)][:200]
        filled = filled[:200]
        self.empty = not filled
        self.undated = not dated
        self.dates = 2 * sum(map(looks_like_date, dated)) > len(dated)
        self.day_numbers = all(_DAY_NUMBER.fullmatch(cell) or looks_like_date(cell) for cell in dated)
        self.years = bool(dated) and all(re.fullmatch(r"(19|20)\d\d", cell) for cell in dated)
        if "installed" in self.names and not (self.names & {"start", "shipped"} or self.says(r"at\b")):
            self.dates = self.dates or (self.day_numbers and not self.undated)
        self.unix_times = bool(dated) and all(map(UNIX_TIME.fullmatch, dated))
        if "installed" in self.names or self.says("date|timestamp"):
            self.dates = self.dates or (self.unix_times and unit_in(column.header) in (None, "seconds", "ms"))
        numbers = sum(looks_numeric(cell) or cell.lower() in ENDLESS for cell in filled)
        self.numeric = not self.dates and 2 * numbers > len(filled)

    @property
    def index(self) -> int:
        """Return the column's index in its table, counted from 0."""
        return self.column.number - 1

    def says(self, pattern: str) -> bool:
        """Return whether a word of the header starts with a match of the regular expression `pattern`."""
        return bool(re.search(rf"\b(?:{pattern})", self.words))

    @property
    def counts_the_rows(self) -> bool:
        """Return whether the cells merely number the rows, from 0 or from 1. That takes at least three rows."""
        cells = [cell.strip() for cell in self.column.cells[:SAMPLE_ROWS]]
        return len(cells) > 2 and any(cells == [str(row + first) for row in range(len(cells))] for first in (0, 1))

    @cached_property
    def values(self) -> Array:
        """Return the cells as rough numbers, to compare one column with another. A cell that is no number gives NaN."""
        return rough_numbers(self.column.cells)

    @property
    def are_identifiers(self) -> bool:
        """Return whether the cells look like serial numbers: long whole numbers of one length, close together."""
        known = self.values[np.isfinite(self.values)]
        is_long = self.holds_counts and known.size > 2 and known.min() >= 1000
        return bool(is_long and len(set(map(len, self.keys - NOTHING))) == 1 and np.ptp(known) < 0.1 * known.min())

    @cached_property
    def fractions(self) -> Array | None:
        """Return an array with the two numbers of each cell if all cells are written like 1/77, or else None."""
        matches = list(takewhile(bool, map(FRACTION.fullmatch, self.column.cells)))
        if len(matches) < len(self.column.cells):
            return None
        return np.array([match.groups() for match in matches if match], dtype=float)

    @property
    def may_count_passes(self) -> bool:
        """Return whether results such as 76/77 may give the units that passed, going by their size or their header."""
        assert self.fractions is not None
        first, tested = self.fractions.T
        return bool((2 * first > tested).any() or self.says(f"{PASSES}|surviv"))

    @property
    def has_a_unit_of_life(self) -> bool:
        """Return whether the header names a unit of time or of use, such as hours or km."""
        unit = unit_of(self.column.header)
        return bool(unit and unit.base)

    @property
    def has_plus(self) -> bool:
        """Return whether some cell ends in a plus, which marks a suspension."""
        return any(key.endswith("+") for key in self.keys)

    @property
    def holds_counts(self) -> bool:
        """Return whether the column is numeric, and every cell with a value is a whole number of zero or more."""
        return self.numeric and all(map(str.isdecimal, self.keys - NOTHING))

    def is_at_most(self, other: "Guess") -> bool:
        """Return whether this column never exceeds `other`, and both have a number in at least one row."""
        return bool((self.values <= other.values).any() and not (self.values > other.values).any())

    @property
    def holds_status_words(self) -> bool:
        """Return whether the cells read as statuses.

        Either all are words for failed or suspended, or both kinds occur beside at most three unknown words.

        The kinds of censoring (Left, Right, Interval) count as such words. A column with more than 12 distinct values
        is not a status, and neither is a column that holds only "C", which could mean censored or complete.
        """
        if len(self.keys) > 12:
            return False
        kinds = kinds_of_censoring(self.column.header, self.keys)
        meanings = [kinds[key] != RIGHT if key in kinds else word_meaning(key) for key in self.keys]
        return (any(meanings) and False in meanings and meanings.count(None) <= 3) or (
            None not in meanings and self.keys != {"c"}
        )

    @property
    def may_be_dates(self) -> bool:
        """Return whether a column that is named as a date could hold dates, perhaps in a form that cannot be read.

        It could unless its cells are plainly something else: other numbers, flags or statuses.
        """
        return self.dates or self.years or not (self.numeric or is_flag(self.keys) or self.holds_status_words)

    def __str__(self) -> str:
        return in_yaml(self.column.header) if self.goes_by_header else str(self.column.number)
