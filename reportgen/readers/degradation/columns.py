"""This module decides what each column means, in a table of degradation measurements."""

import re
from collections.abc import Collection
from itertools import compress

import numpy as np

from reportgen.job.spelling import advice_for_unknown
from reportgen.readers.columns.guess import Guess
from reportgen.readers.columns.numbers import NOTHING, looks_numeric
from reportgen.readers.columns.relevance import holds_levels, is_irrelevant, is_named_as_a_serial, serial_among
from reportgen.readers.columns.status_words import is_flag, word_meaning
from reportgen.readers.columns.stresses import as_a_stress
from reportgen.readers.columns.whole_roles import WholeRoles
from reportgen.readers.degradation.names import HINTS_AT_A_FAILURE, SPECIMEN, are_not_units, readout_time
from reportgen.readers.recognition.wide import time_in_header
from reportgen.readers.whole import WholeTable
from reportgen.stats.base import Array
from reportgen.text import quoted

_CELLS_TO_GUESS_FROM = 10_000


class MeasurementColumns(WholeRoles):
    """The roles of the columns of a table of degradation measurements.

    A long table has one column of readings. A wide table has one for each unit, and then has a `time` column, or one
    for each time, and then has a `serial` column. The job's `columns` come first, and the headers decide the rest.
    """

    def __init__(self, table: WholeTable) -> None:
        body, spec = table.first, table.first.spec
        assert spec.degradation is not None
        if spec.layout != "wide" and not body.has(spec.degradation.measurement):
            known = [header for header in body.headers if header]
            advice = advice_for_unknown(spec.degradation.measurement, known, "columns") if known else "Add a header"
            cause = f"`measurement` names the column {quoted(spec.degradation.measurement)}, which the table lacks"
            fix = f"If each unit or each time has a column, set `layout: wide`. {advice}"
            raise body.complaints.question(body.top_line, cause, fix=fix)
        named = [] if spec.layout == "wide" else [body.find(spec.degradation.measurement, "measurement")]
        super().__init__(table, max(_CELLS_TO_GUESS_FROM // len(body.headers), 10), named)
        self.readings = [self.columns[index] for index in named]
        self._refuse_two_meanings([*self.readings, *self.stresses, *self.taken.values()])

    def assign(self) -> None:
        """Give the columns their roles, or raise an InputError that asks which column has one."""
        if self.spec.layout != "wide":
            self._take_the_time()
            self._take_the_serials()
            self._take_the_labels()
        elif self.body.header is None:
            raise self._ask("the wide table has no header", "Add a row that names the time and each unit")
        elif self._has_a_column_for_each_time():
            self._take_the_readouts()
        else:
            self._take_the_units()

    def _take_the_time(self) -> None:
        if not self._take("time", _holds_times):
            fix = "Name the column of each reading's time on test with `columns: {time: NAME}`"
            raise self._ask("no header identifies the times of the readings", fix)

    def _take_the_serials(self) -> None:
        found = serial_among(list(self.free.values()))
        if not (
            self._take("serial", lambda guess: guess.says(SPECIMEN))
            or self._take("serial", lambda guess: guess is found)
            or self._take("serial", lambda guess: guess.says("(id|number|no)$") and not guess.counts_the_rows)
        ):
            cause = "no column identifies the units, so their readings cannot be joined into paths"
            fix = (
                "Name it with `columns: {serial: NAME}`, or set `layout: wide` if each unit has a column. "
                "A destructive test, with one reading of each unit, cannot be analysed"
            )
            raise self._ask(cause, fix)

    def _take_the_labels(self) -> None:
        self._take("status", _holds_statuses)
        self._take("group", lambda guess: "group" in guess.names)

    def _has_a_column_for_each_time(self) -> bool:
        if self.taken.keys() & {"time", "serial"}:
            return "time" not in self.taken
        guesses = list(self.free.values())
        starts_with_serials = any(is_named_as_a_serial(guess) or guess.says(SPECIMEN) for guess in guesses[:1])
        return starts_with_serials or sum(time_in_header(guess.column.header) is not None for guess in guesses) > 1

    def _take_the_readouts(self) -> None:
        """Take the columns of a wide table with a row for each unit."""
        timed = [index for index, guess in self.free.items() if readout_time(guess.column.header)]
        self.readings = [self._pop(index) for index in timed]
        if not timed:
            raise self._ask("no header gives the time of a read-out", "Head each column of readings like 500 h")
        for guess in self.free.values():
            is_among_them = guess.index > timed[0] or re.search(r"\d", guess.column.header)
            if guess.numeric and is_among_them and guess.index not in (0, *self.picking):
                cause = f"{guess.column} may hold readings, but its header is not a plain time"
                raise self._ask(cause, f"Head it like 500 h, or set `ignore: [{guess}]`", f"ignore: [{guess}]")
        if "status" in self.taken:
            fix = "Remove `status` from `columns`, and write the word failed in place of the first missing reading"
            raise self._ask("a status for a whole row does not say when its unit failed", fix)
        if not self._take("serial", lambda guess: guess.index == 0):
            self._take_the_serials()
        self._take("group", lambda guess: "group" in guess.names)

    def _take_the_units(self) -> None:
        """Take the columns of a wide table with a row for each time."""
        if role := next((role for role in ("serial", "status") if role in self.taken), None):
            raise self._ask(f"a table with a column for each unit has no `{role}` column", "Remove it from `columns`")
        named = [guess.index for guess in self.free.values() if _holds_times(guess)]
        likeliest = named[0] if len(named) == 1 else 0
        if not self._take("time", lambda guess: guess.index == likeliest and guess.numeric):
            self._take_the_time()
        units = [
            guess
            for guess in self.free.values()
            if guess.index not in self.picking
            and (guess.numeric or any(map(looks_numeric, guess.keys)) or (guess.column.header and guess.empty))
            and not (guess.dates or guess.says("comment|note|remark"))
        ]
        if others := list(compress(units, are_not_units([guess.column.header for guess in units]))):
            cause = f"every column of numbers would be read as a unit, but {others[0].column} does not look like one"
            choice = f"ignore: [{', '.join(map(str, others))}]"
            raise self._ask(cause, f"Set `{choice}`, or give the column a unit's name", choice)
        if twice := next((guess for guess in units if not guess.goes_by_header), None):
            raise self._ask(f"two units are named {quoted(twice.column.header)}", "Give each a name of its own")
        if not units:
            raise self._ask("the table has no column of readings", "Give each unit a column")
        self.readings = [self._pop(guess.index) for guess in units]

    def account_for_the_rest(
        self, unit_of_row: Array | None, has_failed: Array, read_elsewhere: Collection[str]
    ) -> None:
        """Record the unused columns, with a doubt for each that may hold a failure, or may set the units apart.

        `unit_of_row` numbers the unit of each row, and is None if every row has all the units. `has_failed` marks
        the rows that record a failure already. `read_elsewhere` names the columns that the job's other data sets read.
        """
        self.reading.unused_columns = [column.name for column in self.ignored]
        unused = (Guess(self.columns[index], guess.goes_by_header) for index, guess in self.free.items())
        for guess in (guess for guess in unused if guess.keys - NOTHING and guess.index not in self.picking):
            self.reading.unused_columns.append(guess.column.name)
            ignoring = f"ignore: [{guess}]"
            if guess.column.header in read_elsewhere or guess.dates:
                continue
            if line := _first_mention_of_a_failure(guess, has_failed):
                cause = f"The analysis does not use {guess.column}, which may record a failure on line {line}."
                cause += " If it does, write the word failed in place of that unit's next reading."
                could_be_the_status = self.spec.layout != "wide" and "status" not in self.taken
                as_a_status = [f"columns: {{status: {guess}}}"] if could_be_the_status else []
                self.reading.doubt("unused-column", cause, *as_a_status, ignoring)
            elif _sets_units_apart(guess, unit_of_row):
                cause = f"The analysis does not use {guess.column}, so it pools units that may differ."
                use = as_a_stress(guess) if holds_levels(guess) else f"columns: {{group: {guess}}}"
                self.reading.doubt("unused-column", cause, use, f"where: {{{guess}: VALUE}}", ignoring)


def _holds_times(guess: Guess) -> bool:
    return guess.numeric and ("time" in guess.names or guess.has_a_unit_of_life)


def _holds_statuses(guess: Guess) -> bool:
    """Return whether a column is headed as a status, or every cell that is not blank says passed or failed."""
    keys = guess.keys - NOTHING
    if "status" in guess.names and (not guess.numeric or is_flag(keys)):
        return True
    return bool(keys) and all(len(key) > 1 and word_meaning(key) is not None for key in keys)


def _first_mention_of_a_failure(guess: Guess, is_accounted_for: Array) -> int | None:
    """Return the first line on which a column of text speaks of a failure that is not accounted for, or None."""
    if guess.numeric and all(map(looks_numeric, guess.keys - NOTHING)):
        return None
    texts, index = guess.column.distinct()
    says_so = np.array([bool(HINTS_AT_A_FAILURE.search(text[:500])) for text in texts])[index]
    says_so &= ~is_accounted_for
    return int(guess.column.lines[says_so][0]) if says_so.any() else None


def _sets_units_apart(guess: Guess, unit_of_row: Array | None) -> bool:
    """Return whether a column holds a test condition that varies, or a value that only some units share."""
    texts, index = guess.column.distinct()
    if len(set(texts)) < 2 or is_irrelevant(guess):
        return False
    if (holds_levels(guess) and not guess.numeric) or unit_of_row is None:
        return True
    units = int(unit_of_row.max()) + 1
    is_constant_in_each = np.unique(index.astype(np.int64) * units + unit_of_row).size == units
    return (is_constant_in_each and len(texts) < units) or (holds_levels(guess) and _has_set_points(guess))


def _has_set_points(guess: Guess) -> bool:
    """Return whether a condition varies by more than its control would allow: a tenth of its size."""
    values = guess.values[np.isfinite(guess.values)]
    return bool(values.size and np.ptp(values) > 0.1 * np.abs(values).max())
