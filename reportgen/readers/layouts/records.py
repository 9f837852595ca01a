"""A table with a row for each unit, or each group of like units, to LifeData."""

import datetime
from dataclasses import replace

import numpy as np

from reportgen.job.model import Dataset
from reportgen.readers.columns.dates import DAYS_IN, EPOCH, read_dates, rows_with_a_date
from reportgen.readers.columns.names import folded, known_unit, natural_order, unit_in, words_of
from reportgen.readers.columns.numbers import NOTHING, NumberReader, decimal_mark
from reportgen.readers.columns.roles import Roles
from reportgen.readers.columns.status import read_status, read_status_from_modes
from reportgen.readers.reading import Reading
from reportgen.readers.sources.cells import Column
from reportgen.readers.table.body import Body
from reportgen.stats.base import Array
from reportgen.stats.data.lifedata import Labels, LifeData
from reportgen.text import quoted

NOT_GIVEN = "(not given)"
_NUMERIC = ("time", "start", "end", "failures", "suspensions", "entry", "count")


class Records:
    """Each way of giving lives yields a start and an end for every row. Two columns yield two for each row."""

    def __init__(self, body: Body, reading: Reading, as_of: datetime.date | None) -> None:
        self.spec: Dataset = body.spec
        self.reading, self.complaints, self.as_of = reading, body.complaints, as_of
        roles = Roles(body, reading).assign()
        by_index = body.columns(set(roles.values()), reading)
        self.columns = {role: by_index[at] for role, at in roles.items()}
        self.lines = next(iter(by_index.values())).lines
        reading.columns = {role: column.name for role, column in self.columns.items()}
        numeric = [self.columns[role] for role in _NUMERIC if role in roles]
        reading.decimal = self.spec.decimal or decimal_mark(numeric, body.table.separator, self.complaints)
        self.numbers = NumberReader(reading.decimal, self.complaints, reading)
        for column in (column for role, column in self.columns.items() if role in _NUMERIC[:-1]):
            unit = unit_in(column.header)
            if unit and reading.unit and known_unit(unit) and unit != reading.unit:
                raise self.complaints.question(
                    reading.header_line, f"{column} is not in {reading.unit}", fix="Use one unit"
                )
            reading.unit = reading.unit or unit

    def read(self) -> LifeData:
        columns, size = self.columns, self.lines.size
        rows, count = np.arange(size), np.ones(size)
        if columns.keys() & {"failures", "suspensions"}:
            rows = np.tile(rows, 2)
            start, end, count = self._tallies() if "time" in columns else self._two_columns()
        else:
            start, end = (
                self._times() if "time" in columns else self._intervals() if "start" in columns else self._dates()
            )
        if "count" in columns:
            count = count * self.numbers.counts(columns["count"]).value[rows]
        entry = self._entry(rows, start, end, count)
        self.complaints.check()
        used = np.bincount(rows, count, size) > 0
        self.reading.skip("no units in the row", self.lines[~used])
        self.reading.rows = int(used.sum())
        empty = [line for skipped in self.reading.skipped if skipped.reason == "empty" for line in skipped.lines]
        if len(columns) == 1 and (holes := [line for line in empty if self.lines[0] < line < self.lines[-1]]):
            message = (
                f"Line {holes[0]} is empty, among the lives. If a value is missing there, the sample is incomplete."
            )
            self.reading.doubts.append(("missing-value", message))
        if not used.any():
            raise self.complaints.question(int(self.lines[0]), "the file holds no units", fix="Add a row for each unit")
        mode, group = (_labels(columns[role], rows) if role in columns else None for role in ("mode", "group"))
        if mode:
            mode = _modes_of_failures(mode, np.isfinite(end) & (count > 0))
        if count.all():
            return LifeData.from_rows(start, end, count, entry, mode, group)
        keep = count > 0
        return LifeData.from_rows(
            start[keep], end[keep], count[keep], entry[keep], mode and mode.take(keep), group and group.take(keep)
        )

    def _failed(self) -> Array | None:
        if "status" in self.columns:
            return read_status(self.columns["status"], self.spec, self.reading, self.complaints)
        return None

    def _times(self) -> tuple[Array, Array]:
        columns = self.columns
        times, failed = self.numbers.times(columns["time"], plus=True), self._failed()
        dated = (
            rows_with_a_date(columns["removed"], self.spec.date_format, self.complaints)
            if "removed" in columns
            else None
        )
        self._doubt_a_sum(times.value)
        if failed is not None:
            fault = "{} has the plus of a suspension, but its status says that it failed"
            self.complaints.add(columns["time"], times.plus & failed, fault, "Correct one of the two")
        elif times.plus.any():
            failed = ~times.plus
            self.reading.notes.append("A life that ends in a plus is a suspension.")
        elif "mode" in columns:
            failed = self._failed_by_mode(dated)
        elif dated is not None:
            failed = dated
            self.reading.notes.append(f"A unit with a date under {quoted(columns['removed'].name)} has failed.")
        else:
            failed = np.ones(self.lines.size, dtype=bool)
            self.reading.notes.append("There is no status column, so every life is a failure.")
        if dated is not None:
            self._check_failure_dates(dated, failed)
        return times.value, np.where(failed, times.value, np.inf)

    def _doubt_a_sum(self, times: Array) -> None:
        others, last = times[:-1], times[-1]
        largest = others.size > 2 and 0 <= others.min() <= others.max() < last < np.inf
        if largest and abs((others / last).sum() - 1) < 1e-6:
            message = f"The life on line {self.lines[-1]} is the sum of all the others. If it is a total, remove it."
            self.reading.doubts.append(("missing-value", message))

    def _failed_by_mode(self, dated: Array | None) -> Array:
        """Where the mode is blank, a date says whether the unit failed."""
        modes = self.columns["mode"]
        if dated is not None:
            cells = [
                ("failed" if has_date else "running") if cell.strip().lower() in NOTHING else cell
                for cell, has_date in zip(modes.cells, dated, strict=True)
            ]
            modes = replace(modes, cells=cells)
        return read_status_from_modes(modes, self.spec, self.reading, self.complaints)

    def _check_failure_dates(self, dated: Array, failed: Array) -> None:
        column = self.columns["removed"]
        words = set(words_of(column.header).split())
        if words & {"fail", "failed", "failure"} and words <= {"fail", "failed", "failure", "date", "of", "on"}:
            fix = "Correct one of the two, or head the column 'End date' if it also dates suspensions"
            self.complaints.add(column, dated & ~failed, "the unit is suspended, but has the failure date {}", fix)

    def _each_kind(self, read: dict[str, Array]) -> Array:
        return np.concatenate(
            [read.get(role, np.full(self.lines.size, np.nan)) for role in ("failures", "suspensions")]
        )

    def _two_columns(self) -> tuple[Array, Array, Array]:
        roles = self.columns.keys() & {"failures", "suspensions"}
        read = {role: self.numbers.times(self.columns[role], blank=True, plus=True) for role in sorted(roles)}
        for role, numbers in read.items():
            column = self.columns[role]
            marked = numbers.blank & np.array([cell.strip().lower() in ("na", "n/a") for cell in column.cells])
            holes = np.flatnonzero(marked & np.append(~numbers.blank[1:], False))
            if holes.size and np.all([~other.blank for other in read.values()], axis=0).any():
                message = f"On line {self.lines[holes[0]]}, {column} has no value, and no unit is counted for it."
                self.reading.doubts.append(("missing-value", message))
        start = self._each_kind({role: numbers.value for role, numbers in read.items()})
        failed = self._each_kind({role: ~numbers.plus & (role == "failures") for role, numbers in read.items()}) == 1
        return start, np.where(failed, start, np.inf), np.isfinite(start).astype(float)

    def _tallies(self) -> tuple[Array, Array, Array]:
        time = self.numbers.times(self.columns["time"]).value
        roles = sorted(self.columns.keys() & {"failures", "suspensions"})
        count = self._each_kind({role: self.numbers.counts(self.columns[role], blank=True).value for role in roles})
        self.reading.notes.append(f"Each row counts the {' and '.join(roles)} at its time.")
        if roles == ["failures"]:
            message = "Only failures are counted. If other units were still running, add a column of suspensions."
            self.reading.doubts.append(("no-suspensions", message))
        return np.tile(time, 2), np.append(time, np.full(time.size, np.inf)), np.nan_to_num(count)

    def _intervals(self) -> tuple[Array, Array]:
        first, last = self.columns["start"], self.columns["end"]
        starts, ends = self.numbers.times(first, blank=True), self.numbers.times(last, blank=True, endless=True)
        start, end, add = np.nan_to_num(starts.value), np.where(ends.blank, np.inf, ends.value), self.complaints.add
        add(
            first, starts.blank & ends.blank, "the row has neither a start nor an end", "Fill one in, or remove the row"
        )
        add(last, end < start, "the end {} is before the start", "Correct it; leave the end empty for a running unit")
        if (failed := self._failed()) is not None:
            add(
                last,
                failed & ends.blank,
                "the unit failed, but the end is empty",
                "Give the age by which it had failed",
            )
            watched = ~failed & (start > 0) & (start < end) & ~ends.blank
            from_new = ~failed & ~starts.blank & (start == 0) & ~ends.blank
            inspected = "start" in self.spec.columns.given() or words_of(first.header).startswith("last")
            if (watched | from_new).any() and not inspected:
                cause = f"a suspended unit has both a start and an end, so {first} may be its age at entry"
                choices = (
                    f"columns: {{{a}: {first.number}, {b}: {last.number}}}"
                    for a, b in (("entry", "time"), ("start", "end"))
                )
                raise self.complaints.question(int(self.lines[np.argmax(~failed & ~ends.blank)]), cause, *choices)
            start, end = np.where(failed | ends.blank, start, end), np.where(failed, end, np.inf)
        self.reading.notes.append(
            "A unit failed after its start and by its end; with no end, it was running at its start."
        )
        return start, end

    def _dates(self) -> tuple[Array, Array]:
        first, last, add = self.columns["installed"], self.columns["removed"], self.complaints.add
        (installed, removed), self.reading.date_format = read_dates(
            [first, last], self.spec.date_format, self.complaints
        )
        self.complaints.check()
        add(first, np.isnan(installed), "the date is missing", "Fill it in, or remove the row")
        add(last, removed < installed, "{} is before the unit was installed", "Correct it, or check `date_format`")
        running, failed = np.isnan(removed), self._failed()
        if failed is None and "mode" in self.columns:
            failed = self._failed_by_mode(~running)
        elif failed is None:
            failed = ~running
            self.reading.notes.append(f"A unit with a date under {quoted(last.name)} failed on that date.")
        self._check_failure_dates(~running, failed)
        add(last, failed & running, "the unit failed, but the date is missing", "Fill it in")
        if self.as_of is None and running.any():
            cause = f"{last} is empty, so the unit is still running, and nothing says until when"
            fix = "Set `as_of` to the date of the data, such as 2026-03-31, or to `today`"
            raise self.complaints.question(
                int(self.lines[np.argmax(running)]), cause, "as_of: today", "as_of: YYYY-MM-DD", fix=fix
            )
        if self.as_of:
            self.reading.as_of, now = self.as_of, (self.as_of - EPOCH.date()).days
            for column, days in (first, installed), (last, removed):
                add(
                    column, days >= now + 1, f"{{}} is after `as_of`, {self.as_of}", "Correct the date, or move `as_of`"
                )
            removed = np.where(running, np.maximum(now, installed), removed)
        unit = self.reading.unit = known_unit(self.spec.unit or "days") or ""
        if unit not in DAYS_IN:
            cause = f"dates give calendar time, not {quoted(self.spec.unit)}"
            raise self.complaints.question(self.reading.header_line, cause, "unit: days", "unit: months", "unit: hours")
        self.reading.notes.append(f"Ages are calendar {unit} since installation.")
        age = np.round((removed - installed) * 86400) / 86400 / DAYS_IN[unit]
        return age, np.where(failed, age, np.inf)

    def _entry(self, rows: Array, start: Array, end: Array, count: Array) -> Array:
        if "entry" not in self.columns:
            return np.zeros(rows.size)
        column = self.columns["entry"]
        entries = self.numbers.times(column, blank=True)
        if entries.blank.any():
            self.reading.notes.append("A unit with no entry age was watched from new.")
        entry = np.nan_to_num(entries.value)[rows]
        if "start" in self.columns:  # "Failed before the first inspection" means since entry.
            start[:] = np.where((start == 0) & (entry < end) & np.isfinite(end), entry, start)
        late = (entry > start) & (count > 0)
        self.complaints.add(
            column,
            np.bincount(rows, late, self.lines.size) > 0,
            "the entry age {} is beyond the unit's life",
            "Correct it",
        )
        return entry


def _labels(column: Column, rows: Array) -> Labels:
    """Names in sorted order. Those that differ only in case or spacing are one."""
    texts, index = column.distinct()
    texts = [NOT_GIVEN if text.lower() in ("", "-", "*") else " ".join(text.split()) for text in texts]
    keys = [folded(text).rstrip(".") for text in texts]
    spelling = dict(sorted(zip(keys, texts, strict=True), reverse=True))
    order = {key: at for at, key in enumerate(sorted(spelling, key=natural_order))}
    return Labels(tuple(spelling[key] for key in order), np.array([order[key] for key in keys])[index][rows])


def _modes_of_failures(mode: Labels, failed: Array) -> Labels | None:
    mode = Labels(mode.names, np.where(failed, mode.index, -1))
    return None if {mode.names[at] for at in np.unique(mode.index[failed])} <= {NOT_GIVEN} else mode
