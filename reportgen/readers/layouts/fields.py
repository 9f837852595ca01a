"""This module holds a table's columns by their roles, with everything that is needed to parse them."""

from dataclasses import dataclass

import numpy as np

from reportgen.job.dataset import Dataset
from reportgen.readers.columns.names import words_of
from reportgen.readers.columns.numbers import NOTHING, NumberReader
from reportgen.readers.columns.status import Status, read_status, read_status_from_modes
from reportgen.readers.columns.status_words import key_of
from reportgen.readers.reading import ReadContext, Reading
from reportgen.readers.sources.cells import Column, Complaints
from reportgen.stats.base import Array
from reportgen.text import counted, quoted, some_of


@dataclass
class Fields:
    """A table's columns, with the settings and records that are needed to turn them into life data.

    `columns` is keyed by role, that is, by meaning, such as "time", "status", "mode" or "removed" (the date of failure
    or removal). `lines` has each row's line in the file, and `stress` its stress levels in an accelerated test. `spec`
    is the data set's settings in the job. `reading` records how the file was read, and `complaints` collects faulty
    cells, to be raised together. `has_a_row_for_each_lot` says that an unused column names another lot in every row.
    """

    columns: dict[str, Column]
    lines: Array
    spec: Dataset
    context: ReadContext
    numbers: NumberReader
    reading: Reading
    complaints: Complaints
    stress: Array | None = None
    has_a_row_for_each_lot: bool = False

    def status(self) -> Status | None:
        """Return what the status column says of each row, or None if the table has no such column."""
        if "status" not in self.columns:
            return None
        return read_status(self.columns["status"], self.spec, self.reading, self.complaints)

    def failed_by_mode(self, dated: Array | None) -> Array:
        """Return a mask of the rows that failed, judged by their failure modes.

        `dated` marks the rows that have a date of removal, if the table has such dates. It decides where the mode is
        blank.
        """
        modes = self.columns["mode"]
        if dated is not None:
            cells = [
                ("failed" if has_date else "running") if cell.strip().lower() in NOTHING else cell
                for cell, has_date in zip(modes.cells, dated, strict=True)
            ]
            modes = Column(modes.header, modes.number, cells, modes.lines)
        return read_status_from_modes(modes, self.spec, self.reading, self.complaints)

    def with_modes_suspended(self, rows: Array, end: Array, count: Array) -> Array:
        """Return `end`, with each failure made a suspension if the job lists its failure mode under `suspended`.

        The arguments have an entry for each row of life data: the index of its row in the table, the upper bound of its
        failure time (infinite for a suspension), and its number of units. A listed value that also occurs in the status
        column is taken to mean that status, and not a mode. A row whose status says suspended, but whose mode is listed
        under `failed`, is added to the complaints. With `repeats: first` or `renewal`, where a failure must end a life,
        suspending one raises InputError.
        """
        modes = self.columns["mode"]
        status = self.columns.get("status")
        of_the_status = {"", *(map(key_of, status.distinct()[0]) if status else ())}
        values, index = modes.distinct()

        def is_listed(listed: list[str]) -> Array:
            keys = set(map(key_of, listed)) - of_the_status
            return np.array([key_of(value) in keys for value in values])[index][rows]

        failed = np.isfinite(end)
        if status and rows.size == self.lines.size:
            fault = "the mode {} is listed under `failed`, but the status says that the unit is suspended"
            self.complaints.add(modes, is_listed(self.spec.failed) & ~failed, fault, "Correct the status, or the list")
        suspended = is_listed(self.spec.suspended) & failed
        if suspended.any() and self.spec.repeats in ("first", "renewal"):
            cause = (
                "with `repeats`, a failure whose mode is listed under `suspended` would not end the life of the part"
            )
            fix = (
                "Remove the mode from the list, "
                "because the report already analyses each mode with the others as suspensions"
            )
            raise self.complaints.question(int(self.lines[rows][suspended][0]), cause, fix=fix)
        if units := count[suspended].sum():
            names = some_of(sorted({quoted(values[mode]) for mode in index[rows][suspended]}), 5, "or")
            self.reading.not_counted.append(
                f"{counted(int(units), 'failure')} with the mode {names}, treated as suspended (right-censored)"
            )
            self.reading.notes.append(f"A failure with the mode {names} is treated as a suspension.")
        return np.where(suspended, np.inf, end)

    def check_failure_dates(self, dated: Array, failed: Array) -> None:
        """Complain of each suspended unit that has a date, if the column is plainly headed as the date of failure.

        `dated` and `failed` are masks of the rows that have a date in the "removed" column, and of those that failed.
        """
        column = self.columns["removed"]
        words = set(words_of(column.header).split())
        if words & {"fail", "failed", "failure"} and words <= {"fail", "failed", "failure", "date", "of", "on"}:
            fix = (
                "Correct the status or the date, or head the column 'End date' if it also has the dates of suspensions"
            )
            self.complaints.add(column, dated & ~failed, "the unit is suspended, but has the failure date {}", fix)

    def kinds(self, *roles: str) -> Array:
        """Return a number for each row, shared by the rows that agree in these columns and in their stresses."""
        indexes = [self.columns[role].distinct()[1] for role in roles if role in self.columns]
        indexes += [] if self.stress is None else list(np.nan_to_num(self.stress.T))
        return np.unique(indexes, axis=1, return_inverse=True)[1] if indexes else np.zeros(self.lines.size, dtype=int)
