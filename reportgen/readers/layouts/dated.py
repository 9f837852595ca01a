"""This module works out ages from the dates on which units entered service and left it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from reportgen.readers.columns.dates import DAYS_IN, as_day, read_dates
from reportgen.readers.layouts.fields import Fields
from reportgen.readers.reading import Reading
from reportgen.readers.sources.cells import Complaints
from reportgen.stats.base import Array
from reportgen.text import quoted
from reportgen.text.units import known_unit


class Ages(NamedTuple):
    """Each row's age, whether it failed, and when it was installed.

    `days_ago` is the time from its end date to the end of the data, or NaN if it has no end date.
    """

    age: Array
    failed: Array
    installed: Array
    days_ago: Array


def read_ages(fields: Fields) -> Ages:
    """Return each row's age, whether it failed, and when it was installed, from its dates of installation and removal.

    `fields` has the table's columns by meaning, and the data set's settings. A unit with no date of removal runs until
    the job's `as_of`, the date of the data. The status says whether a unit failed, or else its failure mode, or else
    its having a date of removal. Ages are in the job's unit of time, or else in days. The time of installation is in
    the same unit, counted from 1970.

    Faulty rows are added to `fields.complaints`. An unreadable date, a running unit with no `as_of`, or a unit that is
    not calendar time raises InputError.
    """
    reading, complaints = fields.reading, fields.complaints
    as_of = fields.context.as_of
    installed_column = fields.columns["installed"]
    removed_column = fields.columns.get("removed") or replace(installed_column, cells=[""] * fields.lines.size)
    (installed, removed), date_format = read_dates(
        [installed_column, removed_column], fields.spec.date_format, complaints
    )
    reading.date_format = date_format or reading.date_format
    complaints.check()
    complaints.add(
        installed_column,
        np.isnan(installed),
        "the date is missing",
        "Enter the date, or remove the row if the unit never entered service",
    )
    fix = "Correct the date, or check `date_format`"
    complaints.add(removed_column, removed < installed, "{} is before the unit was installed", fix)
    running = np.isnan(removed)
    failed = _failed(fields, running)
    complaints.add(
        removed_column, failed & running, "the unit failed, but the date is missing", "Enter the date of failure"
    )
    if as_of is None and running.any():
        cause = "the unit has no end date, so it is still running, but the job does not say on which date the data end"
        fix = "Set `as_of` to that date, such as 2026-03-31, or to `today`"
        line = int(fields.lines[np.argmax(running)])
        raise complaints.question(line, cause, "as_of: today", "as_of: YYYY-MM-DD", fix=fix)
    days_ago = (as_day(as_of) if as_of else removed.max()) - removed
    if as_of:
        reading.as_of = as_of
        now = as_day(as_of)
        for column, days in (installed_column, installed), (removed_column, removed):
            complaints.add(
                column, days >= now + 1, f"{{}} is after `as_of`, {as_of}", "Correct the date, or set a later `as_of`"
            )
        removed = np.where(running, np.maximum(now, installed), removed)
    unit = calendar_unit(fields.spec.unit, reading, complaints)
    reading.notes.append(f"Ages are calendar {unit} since installation.")
    age = np.round((removed - installed) * 86400) / 86400 / DAYS_IN[unit]
    return Ages(age, failed, installed / DAYS_IN[unit], days_ago)


def calendar_unit(stated: str | None, reading: Reading, complaints: Complaints) -> str:
    """Return the unit for ages that come from dates, and record it. Raise a question if it is not calendar time."""
    unit = reading.unit = known_unit(stated or reading.unit or "days") or ""
    if unit not in DAYS_IN:
        cause = f"dates give calendar time, not {quoted(stated or unit)}"
        raise complaints.question(reading.header_line, cause, "unit: days", "unit: months", "unit: hours")
    return unit


def _failed(fields: Fields, running: Array) -> Array:
    """Return a mask of the rows that failed: by their status, else by their mode, else by having a second date."""
    if status := fields.status():
        fix = "Give the ages in two columns, headed Start and End"
        fields.complaints.add(
            fields.columns["status"],
            status.left | status.interval,
            "the status {} needs ages, but the table has dates",
            fix,
        )
        failed = status.failed
    elif "mode" in fields.columns:
        failed = fields.failed_by_mode(~running)
    else:
        if "removed" in fields.columns:
            name = quoted(fields.columns["removed"].name)
            fields.reading.notes.append(f"A unit with a date under {name} is treated as having failed on that date.")
        return ~running
    if "removed" in fields.columns:
        fields.check_failure_dates(~running, failed)
    return failed
