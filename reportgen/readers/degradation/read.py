"""This module reads degradation measurements, and checks them against the job's limit and path."""

from dataclasses import dataclass

import numpy as np

from reportgen.errors import InputError
from reportgen.job.dataset import Dataset
from reportgen.job.degradation import Degradation
from reportgen.readers.degradation.entries import Entries, read_entries
from reportgen.readers.degradation.units import in_units
from reportgen.readers.fetching import Fetched
from reportgen.readers.reading import ReadContext, Reading
from reportgen.readers.sources.cells import Complaints
from reportgen.readers.table.asides import take_multiplier
from reportgen.readers.whole import WholeTable, doubt_skipped_failures
from reportgen.stats.base import Array
from reportgen.stats.degradation.checks import drifts_away, readings_that_fall_back
from reportgen.stats.degradation.paths import PATHS, PathFit, has_no_logarithm, has_too_few_readings
from reportgen.stats.degradation.readings import Readings
from reportgen.text import counted, quoted, some_of

_EARLY = 0.9
"""A unit's readings end early if they cover less than this share of the longest test at its conditions."""
_DIRECTIONS = {"rising": 1, "falling": -1}
_AWAY = {1: ("above", "fall", "rising"), -1: ("below", "rise", "falling")}
"""For each direction, these are the side of the limit, the move away from it, and the job's name for the direction."""


@dataclass(frozen=True)
class Measured:
    """The readings of a table, and the number of readings that are missing from it."""

    readings: Readings
    missing: int


def read_degradation(content: bytes, file: str, spec: Dataset, reading: Reading, context: ReadContext) -> Measured:
    """Return the readings in a file, to which the job's path can be fitted, or else at least the linear path.

    `content` is the file's bytes, `file` its name for messages, and `spec` the data set's settings. `reading` is filled
    in with how the file was read, and with warnings. Bad or ambiguous input raises InputError.
    """
    assert spec.degradation is not None
    table = WholeTable.of(Fetched(content, file, file), spec, reading=reading)
    complaints = table.first.complaints
    every_entry = read_entries(table, context)
    entries = in_units(every_entry, reading, complaints)
    checked = _Test(entries, spec.degradation, complaints)
    readings = checked.readings(reading)
    withdrawn = every_entry.serial.take(every_entry.is_marked_as_withdrawn)
    _doubt_early_ends(readings, {withdrawn.names[index] for index in withdrawn.present()}, reading)
    take_multiplier(reading)
    doubt_skipped_failures(reading)
    table.doubt_unread_sheets(context)
    return Measured(readings, every_entry.time.size - entries.time.size)


@dataclass(frozen=True, eq=False)
class _Test:
    """The entries of a test in order of unit and time, with the job's `settings` and the checks between the two."""

    entries: Entries
    settings: Degradation
    complaints: Complaints

    @property
    def _unit(self) -> Array:
        return self.entries.serial.index

    @property
    def _first_rows(self) -> Array:
        return np.flatnonzero(np.diff(self._unit, prepend=-1))

    def _refusal(self, row: int, cause: str, fix: str) -> InputError:
        """Return the error about one entry. A {} in `cause` stands for its unit."""
        unit = f"the unit {quoted(self.entries.serial.names[self._unit[row]])}"
        return self.complaints.question(int(self.entries.line[row]), cause.replace("{}", unit, 1), fix=fix)

    def readings(self, reading: Reading) -> Readings:
        """Return the readings up to each unit's outright failure, and note any later ones. Raises InputError."""
        entries, first = self.entries, self._first_rows
        values = self._relative() if self.settings.relative else entries.value
        direction = self._direction(values[first])
        limit = self.settings.limit
        is_a_crossing = (direction * (values - limit) >= 0) & ((values > 0) | (limit <= 0)) & (entries.time > 0)
        is_outright = entries.is_marked_as_failed & ~is_a_crossing
        self._check_the_statuses(is_outright & np.isfinite(values))
        failed_by = np.full(first.size, np.inf)
        np.minimum.at(failed_by, self._unit[is_outright], entries.time[is_outright])
        rows = np.flatnonzero(entries.time < failed_by[self._unit])
        if later := int(np.isfinite(values).sum()) - rows.size:
            reading.notes.append(f"No path is fitted to {counted(later, 'reading')} of units that had already failed.")
        readings = Readings(
            serials=entries.serial.names,
            unit=self._unit[rows],
            time=entries.time[rows],
            value=values[rows],
            limit=limit,
            direction=direction,
            failed_by=failed_by,
            group=entries.group.take(first) if entries.group else None,
            stress=None if entries.stress is None else entries.stress[first],
        )
        self._check_the_limit(readings, rows)
        self._check_the_path(readings, rows)
        self._doubt_retreats(readings, rows, reading)
        return readings

    def _doubt_retreats(self, readings: Readings, rows: Array, reading: Reading) -> None:
        """Add a doubt if a unit's readings move far away from the limit."""
        if (back := rows[readings_that_fall_back(readings)]).size:
            names = [quoted(self.entries.serial.names[unit]) for unit in np.unique(self._unit[back])]
            cause = (
                f"The readings of {_units(names)} move far away from the limit, first on line "
                f"{self.entries.line[back[0]]}, which gives a long life. That may instead be a failure, a faulty "
                "reading, or a drift towards a limit on the other side."
            )
            reading.doubt("readings-fall-back", cause)

    def _relative(self) -> Array:
        """Return each reading divided by its unit's first, or by their mean if it has several at that time."""
        entries, first = self.entries, self._first_rows
        is_first = (entries.time == entries.time[first][self._unit]) & np.isfinite(entries.value)
        counts = np.bincount(self._unit, is_first)
        initial = np.bincount(self._unit, np.where(is_first, entries.value, 0)) / np.where(counts, counts, np.nan)
        if (zeros := first[initial == 0]).size:
            cause = "the first reading of {} is zero, so its readings cannot be made relative to it"
            raise self._refusal(zeros[0], cause, "Remove `relative`, and give the limit in the unit of the readings")
        if entries.time.min() == 0 and (late := first[(entries.time[first] > 0) & (counts > 0)]).size:
            cause = "{} has no reading at time zero, so its readings would be relative to an aged value"
            raise self._refusal(late[0], cause, "Fill in its first reading, or remove `relative`")
        return np.asarray(entries.value / initial[self._unit])

    def _direction(self, first_values: Array) -> int:
        """Return the job's direction, or else the one in which the limit lies from most of the first readings."""
        if self.settings.direction:
            return _DIRECTIONS[self.settings.direction]
        return 1 if (first_values < self.settings.limit).sum() >= (first_values > self.settings.limit).sum() else -1

    def _check_the_statuses(self, is_failed_within_the_limit: Array) -> None:
        """Refuse a status that gives a unit's final result on each of its rows, and so does not say when it failed."""
        first = self._first_rows
        is_always_failed = np.bincount(self._unit, ~self.entries.is_marked_as_failed) == 0
        if (rows := first[is_always_failed & is_failed_within_the_limit[first] & (np.bincount(self._unit) > 1)]).size:
            cause = "every row of {} is marked as failed, so the table does not say when it failed"
            fix = "Mark only the row at which it failed. If the status only repeats the limit, list it under `ignore`"
            raise self._refusal(rows[0], cause, fix)

    def _check_the_limit(self, readings: Readings, rows: Array) -> None:
        """Refuse a limit that the units have passed at the start, or that they clearly move away from."""
        limit = f"the limit of {readings.limit:g}"
        fix = "Correct `limit`" + ", which is a fraction of the first reading, such as 0.7" * self.settings.relative
        if not readings.time.size:
            raise self._refusal(0, "no unit has a reading before it failed", "Analyse the times to failure instead")
        first = np.flatnonzero(np.diff(readings.unit, prepend=-1))
        starts_beyond = first[readings.is_beyond_the_limit(readings.value[first])]
        if 2 * starts_beyond.size < first.size:
            starts_beyond = starts_beyond[readings.time[starts_beyond] == 0]
        if starts_beyond.size:
            value = readings.value[starts_beyond[0]]
            cause = (
                f"{limit} is on the wrong side of the first reading of {{}}, {value:g}, which has reached it already"
            )
            fix += ". If the unit was faulty from the start, write the word failed in place of that reading"
            raise self._refusal(rows[starts_beyond[0]], cause, fix)
        if not self.settings.direction and drifts_away(PathFit(readings, PATHS["linear"])):
            side, moving, direction = _AWAY[readings.direction]
            cause = (
                f"{limit} is on the wrong side of the first readings: it lies {side} them, but the readings {moving}"
            )
            fix += f". If it is right, and the units have not begun to degrade, set `direction: {direction}`"
            raise self._refusal(rows[0], cause, fix)

    def _check_the_path(self, readings: Readings, rows: Array) -> None:
        """Refuse readings that the job's path cannot be fitted to, or the linear path if the job names none."""
        path = PATHS[self.settings.path or "linear"]
        if (units := np.flatnonzero(has_too_few_readings(readings, path))).size:
            others = f" (it is one of {units.size:,} such units)" if units[1:].size else ""
            needs = f"a {path.name} path needs two after time zero" if path.exponent == 0 else "a path needs two"
            cause = f"{{}} has too few readings{others}, because {needs}"
            fix = "If it failed, add a reading with the word failed. If it was withdrawn, remove its readings"
            raise self._refusal(self._first_rows[units[0]], cause, fix)
        takes = f"the {path.name} path takes the logarithm of"
        if (faulty := np.flatnonzero(has_no_logarithm(readings, path))).size:
            cause = f"{{}} has a reading of {readings.value[faulty[0]]:g}, but {takes} readings, which must exceed zero"
            fix = "Choose the linear, logarithmic or square-root path. If the unit had failed, write the word failed"
            raise self._refusal(rows[faulty[0]], cause, fix)
        if path.takes_logarithms and readings.limit <= 0:
            cause = f"the limit is {readings.limit:g}, but {takes} the limit, so it must be above zero"
            raise self._refusal(rows[0], cause, "Correct `limit`, or choose another `path`")


def _units(names: list[str]) -> str:
    return f"the units {some_of(names, 4)}" if names[1:] else f"the unit {names[0]}"


def _doubt_early_ends(readings: Readings, withdrawn: set[str], reading: Reading) -> None:
    """Add a doubt if a unit's readings stop within the limit before others do, since it may have failed outright.

    `withdrawn` has the serial numbers of the units whose status explains that.
    """
    longest = np.zeros(len(readings))
    np.maximum.at(longest, readings.condition, readings.observed_until)
    is_early = (readings.last_time < _EARLY * longest[readings.condition]) & ~readings.seen.failed
    early = (readings.serials[unit] for unit in np.flatnonzero(is_early))
    if names := [quoted(serial) for serial in early if serial not in withdrawn]:
        cause = (
            f"The readings of {_units(names)} stop before those of other units, with no failure on record. "
            "If a unit failed outright, its extrapolated life is too long."
        )
        reading.doubt("readings-end-early", cause)
