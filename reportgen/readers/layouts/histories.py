"""This module reads rows as events in the histories of repairable systems.

A failure is a repair, and a suspension is the end of a system's observation period.
"""

import numpy as np

from reportgen.compat.reading import is_uncorrected
from reportgen.job.dataset import Dataset
from reportgen.readers.columns.dates import DAYS_IN, as_day
from reportgen.readers.labels import NOT_GIVEN
from reportgen.readers.layouts.table_life_data import TableLifeData
from reportgen.readers.reading import Reading, as_in_a_job
from reportgen.readers.records_began import doubt_lost_repairs, entry_ages, leave_out_earlier, require_dates
from reportgen.readers.sources.cells import Complaints, in_yaml
from reportgen.stats.base import Array
from reportgen.stats.data.lifedata import Labels
from reportgen.stats.repairs.histories import Histories
from reportgen.text import quoted


class _Log:
    """The rows of a repair log, each with the index of its `system`. A system is one name within one group."""

    def __init__(self, part: TableLifeData, complaints: Complaints) -> None:
        self.lines = part.lines
        self.complaints = complaints
        size = part.lines.size
        names = part.serials.names if part.serials else ["system"] * size
        if "" in names:
            raise complaints.question(
                int(part.lines[names.index("")]), "the row does not name a system", fix="Enter the name of the system"
            )
        places = {name: index for index, name in enumerate(sorted(set(names)))}
        named = np.array([places[name] for name in names])
        groups = self._filled_in(part.lives.group, named)
        keys = named * (len(groups.names) if groups else 1) + (groups.index if groups else 0)
        _, self.first_row, self.system = np.unique(keys, return_index=True, return_inverse=True)
        self.names = [
            part.serials.spelt[row].strip() if part.serials else "The system" for row in self.first_row.tolist()
        ]
        self.name_of = named[self.first_row]
        self.group = groups and groups.take(self.first_row)
        self.in_order = np.argsort(self.system, kind="stable")

    def _filled_in(self, groups: Labels | None, named: Array) -> Labels | None:
        """Return the groups, with each blank filled in from another row of the same system.

        Raise a question if several groups have a system of that row's name.
        """
        if groups is None or NOT_GIVEN not in groups.names:
            return groups
        blank = groups.names.index(NOT_GIVEN)
        given = groups.index != blank
        known = np.full(named.max() + 1, blank)
        known[named[given]] = groups.index[given]
        if (is_unclear := ~given & np.isin(named, named[given & (known[named] != groups.index)])).any():
            cause = "the row has no group, and several groups have a system with this name"
            raise self.complaints.question(int(self.lines[np.argmax(is_unclear)]), cause, fix="Enter the group")
        return Labels(groups.names, np.where(given, groups.index, known[named]))

    def greatest(self, values: Array) -> Array:
        """Return the greatest of the rows' values for each system."""
        found = np.full(self.first_row.size, -np.inf)
        np.maximum.at(found, self.system, values)
        return found

    def refuse(self, rows: Array, cause: str, *choices: str, fix: str = "") -> None:
        """Raise a question at the first row in the mask `rows`, if there is one.

        A {} in `cause` stands for its system.
        """
        if rows.any():
            row = int(np.argmax(rows))
            cause = cause.format(quoted(self.names[self.system[row]]))
            raise self.complaints.question(int(self.lines[row]), cause, *choices, fix=fix)

    def falling(self, ages: Array, repair: Array) -> Array:
        """Return a mask of the repairs whose age is below that of their system's previous repair in the file."""
        rows = self.in_order[repair[self.in_order]]
        falls = np.zeros(ages.size, dtype=bool)
        falls[rows[1:]] = (np.diff(ages[rows]) < 0) & (np.diff(self.system[rows]) == 0)
        return falls

    def running_totals(self, gaps: Array) -> Array:
        """Return each row's age, as the sum of its system's gaps up to and including that row."""
        totals = np.cumsum(gaps[self.in_order], dtype=np.longdouble)
        ages = np.empty(gaps.size)
        starts = np.searchsorted(self.system[self.in_order], self.system[self.in_order])
        ages[self.in_order] = totals - np.append(0, totals)[starts]
        return ages


def read_histories(part: TableLifeData, spec: Dataset, reading: Reading, complaints: Complaints) -> Histories:
    """Return the histories of the systems in a repair log: their ages at entry, at each repair, and at the end.

    The times are ages, unless they come from dates or the job sets `cumulative: false` for gaps. A system with no row
    for its end is observed until `as_of` if the log has dates, and otherwise until its last row. Raise a question if a
    system's rows contradict each other.

    `part` is the table as it was read, in which a failure is a repair, and a suspension ends a system's observation.
    `spec` is the data set's settings, and `as_of` the date of the data. Notes and warnings go into `reading`. A
    question is an InputError, made by `complaints`, that says how to resolve it. A log with no column of names is of
    one system, and is refused if it looks like several, except when an earlier release's reading is reproduced
    (`is_uncorrected`).
    """
    lives = part.lives
    log = _Log(part, complaints)
    repair = lives.failed
    ages = lives.start
    system = log.system
    if part.serials is None and not is_uncorrected():
        _ask_about_unnamed_systems(part, reading, complaints)
    log.refuse(
        repair & ~lives.exact,
        "a repair of {} is interval-censored, but a repair log needs exact ages",
        fix="Give your best estimate of the age at the repair",
    )
    entry = log.greatest(lives.entry)
    is_other = (lives.entry != entry[system]) & (
        (lives.entry > 0) | ((ages <= entry[system]) & (spec.cumulative is not False))
    )
    log.refuse(
        is_other,
        "the rows of {} disagree on the age at which observation began",
        fix="Give each system one `entry` age",
    )
    default_end = np.full(entry.size, -np.inf)
    if part.installed is not None:
        installed = -log.greatest(-part.installed)
        ages = ages + (part.installed - installed[system])
        if reading.as_of:
            default_end = as_day(reading.as_of) / DAYS_IN[reading.unit or "days"] - installed
    elif spec.cumulative is False:
        ages = entry[system] + log.running_totals(ages - lives.entry)
        reading.notes.append("Each time is treated as the time since the previous row of the same system.")
    else:
        _check_the_meter(log, ages, repair, spec, reading)
    only_seen, retires = part.log_rows
    goes_on = repair | (only_seen & (ages < log.greatest(ages)[system]))
    end = log.greatest(np.where(goes_on, -np.inf, ages))
    may_be_gaps = part.installed is None and spec.cumulative is None
    as_gaps = ", or set `cumulative: false` if the values are times between failures" if may_be_gaps else ""
    is_late = repair & np.isfinite(end[system]) & (ages > end[system] * (1 + 1e-12))
    log.refuse(
        is_late,
        "this repair of {} comes after the end of its observation period",
        fix="Correct the repair or the end of observation" + as_gaps,
    )
    if spec.growth and entry.size > 1 and part.installed is None and not np.isfinite(end).all():
        cause = (
            "not every prototype has an end of observation, so the times may be either each prototype's own, "
            "or the total test time of all"
        )
        choice = f"ignore: [{in_yaml(as_in_a_job(reading.columns.get('serial', '1')))}]"
        fix = f"Give each prototype an end row, or set `{choice}` if the times are the total test time"
        raise complaints.question(reading.header_line, cause, choice, fix=fix)
    _doubt_a_split_system(log, np.isfinite(end), reading)
    end = np.maximum(np.where(np.isfinite(end), end, default_end), log.greatest(ages))
    if not (end > entry).any():
        raise complaints.question(
            int(part.lines[0]),
            "no system was observed for any length of time",
            fix="Give each system's ages at its repairs and at the end of observation",
        )
    log.refuse(
        retires & (ages < end[system] * (1 - 1e-12)),
        "{} is retired in this row, but is observed to a greater age",
        fix="Correct this row or the later rows",
    )
    if spec.records_began:
        installed = -log.greatest(-require_dates(part, reading, complaints))
        entry = np.maximum(entry, entry_ages(installed, spec.records_began, reading))
        is_earlier = repair & (ages < entry[system] * (1 - 1e-9))
        leave_out_earlier(part.lines, is_earlier, reading)
        repair = repair & ~is_earlier
        entry = np.minimum(entry, end)
        if not (end > entry).any():
            cause = f"no system was observed after `records_began`, {spec.records_began}"
            raise complaints.question(reading.header_line, cause, fix="Correct that date")
    repairs = system[repair], np.maximum(ages, entry[system])[repair], lives.count[repair]
    histories = Histories.of(log.names, entry, end, repairs, log.group, log.greatest(retires) == 0)
    if part.installed is not None and not (spec.records_began or is_uncorrected()):
        doubt_lost_repairs(histories, installed, reading)
    return histories


def _ask_about_unnamed_systems(part: TableLifeData, reading: Reading, complaints: Complaints) -> None:
    """Refuse to read a log as one system's where it has several ends, or units in service side by side."""
    ends = np.flatnonzero(~part.lives.failed & ~part.log_rows.only_seen)
    cause = "the file looks like the repair log of several systems, but no column names them"
    if part.installed is not None and (dates := np.unique(part.installed, return_inverse=True))[0].size > 1:
        installed, index = dates
        last_seen = np.zeros(installed.size)
        np.maximum.at(last_seen, index, part.lives.start)
        if (np.diff(installed) < last_seen[:-1] * (1 - 1e-9)).any():
            choice = f"columns: {{serial: {in_yaml(as_in_a_job(reading.columns['installed']))}}}"
            cause += f" (there are {installed.size:,} dates of entering service)"
            fix = f"Set `{choice}` if each system has a different date, or add a column that names the systems"
            raise complaints.question(reading.header_line, cause, choice, fix=fix)
    if ends.size > 1:
        fix = "Add a column that names the system in each row, even if there is only one system"
        raise complaints.question(
            int(part.lines[ends[1]]), f"{cause} (this row is a second end of observation)", fix=fix
        )


def _doubt_a_split_system(log: _Log, has_end: Array, reading: Reading) -> None:
    """Add a doubt if one name is a system in two groups, and has an end of observation in only one of them."""
    if (is_split := ~has_end & np.isin(log.name_of, log.name_of[has_end])).any():
        system = int(np.argmax(is_split))
        cause = (
            f"On line {log.lines[log.first_row[system]]}, {quoted(log.names[system])} is in a different group than at "
            "the end of its observation period, so it is treated as two systems."
        )
        reading.doubt("missing-value", cause)


def _check_the_meter(log: _Log, ages: Array, repair: Array, spec: Dataset, reading: Reading) -> None:
    """Raise a question if a system's repair times fall, or only add a doubt if the job says that they are ages."""
    falls = log.falling(ages, repair)
    if spec.cumulative is None:
        cause = (
            "the time of {} decreases here, so a meter reading is wrong, the ages are out of order, or the values "
            "are times between failures"
        )
        fix = (
            "Correct the meter readings, set `cumulative: false` for times between failures, "
            "or set `cumulative: true` for ages"
        )
        ways = ["cumulative: false", "cumulative: true"]
        if (log.greatest(np.where(repair, -np.inf, ages)) == log.greatest(ages)).all():  # Every end is the latest.
            fix = "Set `cumulative: true` for ages, or `cumulative: false` for times between failures"
            ways.reverse()
        log.refuse(falls, cause, *ways, fix=fix)
    elif falls.any():
        row = int(np.argmax(falls))
        cause = (
            f"The time of {quoted(log.names[log.system[row]])} decreases on line {log.lines[row]}, so the rows were "
            "sorted by age. If the meter was reset or replaced, the ages are wrong."
        )
        reading.doubt("meter-falls", cause)
