"""This module reads a table that has a row for each unit, or for each group of like units, as `LifeData`."""

from dataclasses import replace

import numpy as np

from reportgen.compat.reading import is_literal, is_uncorrected
from reportgen.errors import InputError
from reportgen.readers.columns.dates import in_1900_system, rows_with_a_date
from reportgen.readers.columns.guess import numbered
from reportgen.readers.columns.multipliers import unit_of, unit_with_multiplier
from reportgen.readers.columns.names import unit_in, words_of
from reportgen.readers.columns.numbers import NumberReader, decimal_mark
from reportgen.readers.columns.roles import Roles
from reportgen.readers.columns.stresses import read_stresses, without_units
from reportgen.readers.labels import NOT_GIVEN, Serials, labels_of
from reportgen.readers.layouts.counted import read_both_kinds
from reportgen.readers.layouts.dated import read_ages
from reportgen.readers.layouts.fields import Fields
from reportgen.readers.layouts.intervals import read_intervals
from reportgen.readers.layouts.logs import doubt_repeated_orders, read_log_rows, with_end_rows
from reportgen.readers.layouts.readouts import split_results
from reportgen.readers.layouts.retired import running_rows
from reportgen.readers.layouts.table_life_data import TableLifeData
from reportgen.readers.layouts.totals import counts_per_row
from reportgen.readers.reading import ReadContext, Reading
from reportgen.readers.recognition.counts import names_each_lot
from reportgen.readers.recognition.judging import judge_columns
from reportgen.readers.recognition.patterns import rising_runs
from reportgen.readers.recognition.survey import Survey, last_true
from reportgen.readers.sources.cells import Column
from reportgen.readers.table.body import Body
from reportgen.stats.base import Array
from reportgen.stats.data.lifedata import Labels, LifeData
from reportgen.text import quoted
from reportgen.text.units import known_unit

_AGES = ("time", "start", "end", "failures", "suspensions", "entry")
_COUNTS = ("count", "inspected")


def read_records(body: Body, reading: Reading, context: ReadContext, running: bool = False) -> TableLifeData:
    """Decide what each column means, and return the life data of a table with a row for each unit or group of units.

    `body` is the table's data rows, with its data set's settings. Every row gives a start and an end that enclose its
    failure time, with an infinite end for a suspension. A row that holds both failures and suspensions gives two of
    each. Rows with a count of 0 are dropped. `running` says that the table's title makes its units suspensions, unless
    the table has a status of its own.

    `context` has the date of the data, and the columns that other data sets read. `reading` is filled in with how the
    table was read, and with warnings. Bad or ambiguous input raises InputError. Failures whose mode the job lists under
    `suspended` become suspensions, except in a repair log, and when an earlier release's reading is reproduced
    (`is_uncorrected`).
    """
    roles = Roles(body, reading, context, running)
    taken = roles.assign()
    wanted = {
        *taken.values(),
        *roles.unseen,
        *roles.pool.stresses,
        *(guess.index for guess in roles.unread),
        *(index for index in (roles.serial, roles.order, roles.ends) if index is not None),
    }
    by_index = body.columns(wanted, reading)
    roles.check_unseen(by_index)
    stresses = [by_index[index] for index in roles.pool.stresses]
    fields = _fields(body, {role: by_index[index] for role, index in taken.items()}, stresses, reading, context)
    fields.has_a_row_for_each_lot = any(map(names_each_lot, roles.free.values()))
    columns = fields.columns
    size = fields.lines.size
    rows = np.arange(size)
    count = np.ones(size)
    installed = days_ago = None
    log = None
    if columns.keys() & {"failures", "suspensions"}:
        rows = np.tile(rows, 2)
        start, end, count = read_both_kinds(fields)
    elif "installed" in columns:
        start, failed, installed, days_ago = read_ages(fields)
        end = np.where(failed, start, np.inf)
    else:
        start, end = _times(fields, running) if "time" in columns else read_intervals(fields)
    has_status = _has_status(columns) or not np.isfinite(end).all()
    if running and not _has_status(columns):
        end = np.full(end.size, np.inf)
    if body.spec.is_a_repair_log and rows.size == size:
        end, count, log = read_log_rows(fields, end)
    elif "count" in columns:
        written = fields.numbers.counts(columns["count"]).value
        count = count * (
            counts_per_row(fields, "count", written, end, np.isfinite(end)) if rows.size == size else written[rows]
        )
    entry = _entry(fields, rows, start, end, count)
    is_running = ~np.isfinite(end)
    if rows.size == size and not (log or is_uncorrected()):
        is_running = running_rows(fields, is_running, days_ago)
    if "mode" in columns and not (body.spec.is_a_repair_log or is_uncorrected()):
        end = fields.with_modes_suspended(rows, end, count)
    fields.complaints.check()
    _count_rows(fields, count.reshape(-1, size).sum(axis=0) > 0)
    keep = slice(None) if count.all() else count > 0
    rows, start, end = rows[keep], start[keep], end[keep]
    mode, group = (_labels(columns[role], rows) if role in columns else None for role in ("mode", "group"))
    stress = None if fields.stress is None else fields.stress[rows]
    lives = LifeData.from_rows(start, end, count[keep], entry[keep], mode and _of_failures(mode, end), group, stress)
    if not is_uncorrected() and (is_running[keep] == lives.failed).any():
        lives = lives.with_running(is_running[keep])
    serials = _serials(roles, lives, rows, by_index)
    if log and roles.order is not None:
        doubt_repeated_orders(by_index[roles.order], serials, end, fields)
    part = TableLifeData(
        lives, fields.lines[rows], has_status, serials, None if installed is None else installed[keep], log
    )
    return part if roles.ends is None else with_end_rows(part, by_index[roles.ends], rows, fields)


def needs_its_title(body: Body, context: ReadContext) -> bool:
    """Return whether a table that is titled as survivors would be read as having failures without that title.

    It is False for a table that does not hold life data, and True for one with faulty cells and no status.
    """
    roles = Roles(body, Reading(), context, running=True)
    try:
        taken = roles.assign()
    except InputError:
        return False
    if _has_status({role: roles.guesses[index].column for role, index in taken.items()}):
        return False
    try:
        return read_records(body, Reading(), context).lives.failures > 0
    except InputError:
        return True


def _serials(roles: Roles, lives: LifeData, rows: Array, columns: dict[int, Column]) -> Serials | None:
    """Judge the columns that are not read, and return each row's unit if one of them names the units."""
    units = judge_columns(roles, Survey(lives, rows, columns))
    if units is None:
        return None
    if units.guess is None:
        runs = list(map(str, rising_runs(lives.last_seen).tolist()))
        if roles.spec.repeats:
            roles.reading.notes.append("Each run of rows with increasing times is treated as one unit.")
        return Serials("", runs, runs, units.pattern)
    column = columns[units.guess.index]
    reading = roles.reading
    if roles.spec.repeats in ("first", "renewal", "repair"):
        reading.columns.setdefault("serial", column.name)
        reading.unused_columns[:] = [name for name in reading.unused_columns if name != column.name]
    elif "serial" not in roles.taken and not np.diff(np.sort(rows)).all():
        return None  # A row that holds two units does not name either.
    if units.is_written_once:
        rows = last_true(numbered(column.cells) >= 0)[rows]
        if roles.spec.repeats not in (None, "separate"):
            reading.notes.append(f"A row with no name under {quoted(column.name)} belongs to the unit above it.")
    return replace(Serials.of(str(units.guess), column, rows), pattern=units.pattern, by_values=units.by_values)


def _has_status(columns: dict[str, Column]) -> bool:
    """Return whether some column says which units failed."""
    dates_failures = "removed" in columns and "fail" in words_of(columns["removed"].header)
    return dates_failures or bool(columns.keys() & {"status", "mode", "failures", "suspensions", "end"})


def _fields(
    body: Body, columns: dict[str, Column], stresses: list[Column], reading: Reading, context: ReadContext
) -> Fields:
    """Return the columns ready to be parsed: with the decimal mark and the unit settled, and the stresses read."""
    complaints = body.complaints
    marks = body.table.marks
    lines = next(iter(columns.values())).lines
    reading.columns = {role: column.name for role, column in columns.items()} | reading.columns
    split_results(columns, reading, complaints)
    counting = {*_COUNTS, *(("failures", "suspensions") if "time" in columns else ())}
    for role, column in columns.items():
        if role in counting and marks.merged:
            merged = np.isin(lines, [line for line, merges in marks.merged.items() if column.number - 1 in merges])
            complaints.add(
                column,
                merged,
                "the count {} is merged over several rows",
                "Unmerge the cells, and give each row its own count",
            )
        if role in ("installed", "removed"):
            columns[role] = in_1900_system(column, marks)
    settings = list(body.spec.stress_columns.values())
    stresses = [without_units(column, setting, complaints) for column, setting in zip(stresses, settings, strict=True)]
    numeric = [columns[role] for role in (*_AGES, *_COUNTS) if role in columns] + stresses
    reading.decimal = body.spec.decimal or decimal_mark(numeric, body.table.separator, complaints)
    for column in (column for role, column in columns.items() if role in _AGES):
        unit = unit_in(column.header) if is_literal() else unit_with_multiplier(column.header)
        if unit and reading.unit and _contradicts(unit, reading.unit):
            raise complaints.question(
                reading.header_line, f"{column} is not in {reading.unit}", fix="Give every time in the same unit"
            )
        reading.unit = reading.unit or unit
    numbers = NumberReader(reading.decimal, complaints, reading)
    stress = read_stresses(stresses, settings, numbers) if stresses else None
    return Fields(columns, lines, body.spec, context, numbers, reading, complaints, stress)


def _contradicts(unit: str, other: str) -> bool:
    """Return whether `unit`, from one header, surely differs from the `other` unit that was read before."""
    first, second = unit_of(unit), unit_of(other)
    return unit != other and bool(known_unit(unit) or (first and first.power and second and first.contradicts(second)))


def _count_rows(fields: Fields, used: Array) -> None:
    """Note in the reading how many rows hold units, and refuse a table that has none.

    Add a doubt if only one column is read and an empty line lies among its values.
    """
    reading = fields.reading
    lines = fields.lines
    reading.skip("no units in the row", lines[~used])
    reading.rows += int(used.sum())
    empty = [line for skipped in reading.skipped if skipped.reason == "empty" for line in skipped.lines]
    if len(fields.columns) == 1 and (holes := [line for line in empty if lines[0] < line < lines[-1]]):
        cause = (
            f"Line {holes[0]} is empty, although there are data above and below it. If a value is missing there, "
            "the sample is incomplete."
        )
        reading.doubt("missing-value", cause)
    if not used.any():
        raise fields.complaints.question(int(lines[0]), "the file holds no units", fix="Add a row for each unit")


def _times(fields: Fields, running: bool) -> tuple[Array, Array]:
    """Return the start and end of each row, from a column of times and whatever says which units failed.

    That is the status, or else a trailing plus, the failure mode or a date. With none of them, every unit failed.
    """
    columns = fields.columns
    notes = fields.reading.notes
    add = fields.complaints.add
    times = fields.numbers.times(columns["time"], plus=True)
    status = fields.status()
    dated = None
    if "removed" in columns:
        dated = rows_with_a_date(columns["removed"], fields.spec.date_format, fields.complaints)
    _doubt_a_sum(fields, times.value)
    start = times.value
    if status:
        failed = status.failed
        fault = "{} has a plus sign, which marks a suspension, but the status says that the unit failed"
        add(columns["time"], times.plus & failed, fault, "Correct the time or the status")
        fix = "Give both limits of the interval, and name them as `start` and `end` under `columns`"
        add(
            columns["status"],
            status.interval,
            "the status {} needs two ages, but only one column of times is read",
            fix,
        )
        if status.left.any():
            start = np.where(status.left, 0, start)
            notes.append("A left-censored unit failed at an unknown age before its recorded time.")
    elif times.plus.any():
        failed = ~times.plus
        notes.append("A time that ends in a plus sign is a suspension (right-censored).")
    elif "mode" in columns:
        failed = fields.failed_by_mode(dated)
    elif dated is not None:
        failed = dated
        notes.append(f"A unit with a date under {quoted(columns['removed'].name)} is treated as a failure.")
    else:
        failed = np.ones(start.size, dtype=bool)
        if not running:
            notes.append("There is no status column, so every unit is treated as a failure.")
    if start.size - np.count_nonzero(start) > 1 and (~failed).sum() > 1 and not start[~failed].any():
        cause = (
            "Every suspended unit has an age of 0, so the suspensions add no information. If their ages are missing, "
            "name the columns of dates under `columns`."
        )
        fields.reading.doubt("missing-value", cause)
    if dated is not None:
        fields.check_failure_dates(dated, failed)
    return start, np.where(failed, times.value, np.inf)


def _doubt_a_sum(fields: Fields, times: Array) -> None:
    """Add a doubt if the last time is the sum of all the others, as an unlabelled total would be."""
    others, last = times[:-1], times[-1]
    largest = others.size > 2 and 0 <= others.min() <= others.max() < last < np.inf
    if largest and abs((others / last).sum() - 1) < 1e-6:
        cause = (
            f"The time on line {fields.lines[-1]} equals the sum of all the other times. It is treated as a unit, "
            "but it may be a total."
        )
        fields.reading.doubt("missing-value", cause)


def _entry(fields: Fields, rows: Array, start: Array, end: Array, count: Array) -> Array:
    """Return each life's age at entry (left truncation), which is 0 where none is given.

    This changes `start` and `end` in place where they count from the entry.
    """
    if "entry" not in fields.columns:
        return np.zeros(rows.size)
    column = fields.columns["entry"]
    entries = fields.numbers.times(column, blank=True)
    if entries.blank.any():
        fields.reading.notes.append("A unit with no entry age is treated as observed from new.")
    entry = np.nan_to_num(entries.value)[rows]
    # "Failed before the first inspection" means since entry.
    start[:] = np.where((start == 0) & (entry < end) & np.isfinite(end), entry, start)
    if fields.spec.is_a_repair_log and fields.spec.cumulative is False:  # Gaps count from the entry.
        start += entry
        end[:] = np.where(np.isfinite(end), start, end)
    late = np.bincount(rows, (entry > start) & (count > 0), fields.lines.size) > 0
    fields.complaints.add(
        column, late, "the entry age {} is later than the unit's failure or suspension", "Correct the entry age"
    )
    return entry


def _labels(column: Column, rows: Array) -> Labels:
    texts, index = column.distinct()
    return labels_of(texts, index[rows])


def _of_failures(mode: Labels, end: Array) -> Labels | None:
    """Return the modes with the suspensions unlabelled, or None if no failure has a named mode."""
    failed = np.isfinite(end)
    mode = Labels(mode.names, np.where(failed, mode.index, -1))
    return None if {mode.names[index] for index in np.unique(mode.index[failed])} <= {NOT_GIVEN} else mode
