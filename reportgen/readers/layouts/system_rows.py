"""This module reads a repair log that has a row for each system.

A row has the system's name, its ages at failure, and perhaps its end of observation.
"""

import re
from dataclasses import dataclass

import numpy as np

from reportgen.compat.reading import is_uncorrected
from reportgen.readers.columns.guess import Guess, rough_numbers
from reportgen.readers.columns.multipliers import unit_with_multiplier
from reportgen.readers.columns.names import names_an_end, roles_for, words_of
from reportgen.readers.columns.numbers import NOTHING, NumberReader, decimal_mark, looks_numeric
from reportgen.readers.columns.relevance import is_named_as_a_serial
from reportgen.readers.labels import Serials
from reportgen.readers.layouts.table_life_data import TableLifeData
from reportgen.readers.reading import Reading
from reportgen.readers.sources.cells import Column
from reportgen.readers.table.body import Body
from reportgen.stats.base import Array
from reportgen.stats.data.lifedata import LifeData

_ROLES = ("serial", "entry", "start", "end")


@dataclass(frozen=True)
class _Columns:
    """The indexes of the columns that name the systems, hold their failures, and begin and end their observation."""

    serial: int
    failures: list[int]
    entry: int | None
    end: int | None


def looks_like_system_rows(body: Body) -> bool:
    """Return whether a table looks like a repair log with a row for each system, judged by its first rows.

    Each row must name another system, followed by rising ages with no gap, and the rows must differ
    in length. Less variety in length is needed if the headers form one series, such as "Failure 1" and "Failure 2". A
    table in which the job names any column but `serial` is never of this kind. Nor is any table when an earlier
    release's reading is reproduced (`is_uncorrected`).
    """
    spec = body.spec
    rows = body.start.data
    if spec.columns.given().keys() - {"serial"} or is_uncorrected():
        return False
    columns = _columns(body)
    if len(columns.failures) < 2 or len(set(_cells(body, columns.serial))) < max(len(rows), 2):
        return False
    cells = [_cells(body, index) for index in columns.failures]
    if not all(looks_numeric(cell) for column in cells for cell in column if cell.lower() not in NOTHING):
        return False
    ages = np.column_stack([rough_numbers(column) for column in cells])
    filled = np.isfinite(ages)
    is_packed_left = not (filled[:, 1:] & ~filled[:, :-1]).any()
    lengths = np.unique(filled.sum(axis=1)).size
    stems = {re.sub(r"\d+(st|nd|rd|th)?", "", words_of(_header(body, index))).strip() for index in columns.failures}
    is_one_series = len(stems - {""}) <= 1 and (len(columns.failures) > 2 or spec.repeats is not None)
    has_other_roles = any(
        roles_for(_header(body, index)) - {"time", "failures", "removed"} for index in columns.failures
    )
    is_ragged = lengths > (1 if is_one_series else 3) and not (has_other_roles and not is_one_series)
    return bool(
        is_packed_left and is_ragged and not (np.diff(ages, axis=1) < 0).any() and _names_systems(body, columns.serial)
    )


def _names_systems(body: Body, index: int) -> bool:
    """Return False where the column of names could be more of the same numbers, as in a grid of times to failure."""
    names = _cells(body, index)
    is_numbered = names == [str(number) for number in range(1, len(names) + 1)]
    is_headed = body.header is not None and not roles_for(_header(body, index)) & {"time", "failures", "start"}
    return is_numbered or is_headed or not any(map(looks_numeric, names))


def _header(body: Body, index: int) -> str:
    return "".join(body.headers[index : index + 1])


def _cells(body: Body, index: int) -> list[str]:
    return ["".join(row.cells[index : index + 1]) for row in body.start.data]


def _guess(body: Body, index: int) -> Guess:
    lines = np.array([row.line for row in body.start.data])
    return Guess(Column(_header(body, index), index + 1, _cells(body, index), lines))


def _is_headed_as_an_age(header: str) -> bool:
    return bool(names_an_end(header) or roles_for(re.sub(r"\d+", "", header)) & {"time", "failures", "entry", "start"})


def _columns(body: Body) -> _Columns:
    """Return the columns that the job names, and the others by their headers and places.

    The first column that is not ignored names the systems, and the ages follow the names. An end may be a last column
    that is always filled.
    """
    named = {role: body.find(name, "columns") for role, name in body.spec.columns.given().items()}
    ignored = {body.find(name, "ignore") for name in body.spec.ignore}
    width = max(len(body.headers), *(len(row.cells) for row in body.start.data))
    serial = named.get("serial", min(set(range(width)) - ignored, default=0))
    left_out = {serial, *body.left_out}
    kept = [index for index in range(width) if index not in left_out]
    kept = [index for index in kept if _header(body, index) or any(_cells(body, index))]
    if kept and serial < kept[-1]:
        kept = [index for index in kept if index > serial or _is_headed_as_an_age(_header(body, index))]
    entry = next((index for index in kept if roles_for(_header(body, index)) & {"entry", "start"}), None)
    entry = named.get("entry", named.get("start", entry))
    end = named.get("end", next((index for index in kept if names_an_end(_header(body, index))), None))
    if end is None and len(kept) > 2 and all(_cells(body, kept[-1])) and not all(_cells(body, kept[-2])):
        end = kept[-1]
    return _Columns(serial, [index for index in kept if index not in (entry, end)], entry, end)


def _check_the_columns(body: Body, chosen: _Columns) -> None:
    """Refuse a role that this layout cannot have, and a column of numbers that may or may not hold ages."""
    if other := next((role for role in body.spec.columns.given() if role not in _ROLES), None):
        cause = f"a table with one row for each system has no `{other}` column"
        fix = "Remove it from `columns`, or give each repair a row of its own"
        raise body.complaints.question(body.top_line, cause, fix=fix)
    for index in chosen.failures:
        if is_named_as_a_serial(guess := _guess(body, index)):
            cause = f"{guess.column} would be read as ages at failure, but it seems to name the systems"
            naming = [] if body.spec.columns.serial else [f"columns: {{serial: {guess}}}"]
            raise body.complaints.question(body.top_line, cause, *naming, f"ignore: [{guess}]")
    for index in sorted(set(range(chosen.serial)) - {*chosen.failures, chosen.entry, chosen.end, *body.left_out}):
        if (guess := _guess(body, index)).numeric:
            cause = f"{guess.column} holds numbers, but it stands before the names of the systems, and is not read"
            fix = f"Move it after the names if it holds ages, or set `ignore: [{guess}]`"
            raise body.complaints.question(body.top_line, cause, f"ignore: [{guess}]", fix=fix)


def read_system_rows(body: Body, reading: Reading) -> TableLifeData:
    """Return the life data of a table in which each row has a system's name, and then its ages at failure.

    The result has a row for each failure, and a suspension for each end of observation, as an ordinary repair log does.
    `body` is the table with its data set's settings, whose `repeats` must say how to treat a system's successive
    failures: repair, renewal or first. Otherwise an InputError asks. `reading` is filled in with how the table was
    read.
    """
    spec, complaints = body.spec, body.complaints
    chosen = _columns(body)
    if spec.repeats not in ("repair", "renewal", "first"):
        cause = "the file looks like a repair log with one row for each system, which lists its ages at failure"
        choices = ["repeats: repair", "repeats: renewal", "repeats: first"]
        if spec.layout is None:
            choices.append("layout: table")
        raise complaints.question(body.top_line, cause, *choices)
    _check_the_columns(body, chosen)
    if not chosen.failures:
        fix = "Give each row a system’s name, the ages at its failures, and the end of its observation"
        raise complaints.question(body.top_line, "no column holds the ages at failure", fix=fix)
    timed = [*chosen.failures, *(index for index in (chosen.end, chosen.entry) if index is not None)]
    body.headers += [""] * (max(timed) + 1 - len(body.headers))
    columns = body.columns([chosen.serial, *timed], reading)
    reading.decimal = spec.decimal or decimal_mark(
        [columns[index] for index in timed], body.table.separator, complaints
    )
    reading.unit = next(filter(None, (unit_with_multiplier(columns[index].header) for index in timed)), reading.unit)
    numbers = NumberReader(reading.decimal, complaints, reading)
    names = columns[chosen.serial]
    lines = names.lines

    def ages_in(index: int | None, blank: bool) -> Array:
        return np.full(lines.size, np.nan) if index is None else numbers.times(columns[index], blank=blank).value

    failures = np.column_stack([ages_in(index, blank=True) for index in chosen.failures])
    ages = np.column_stack([failures, ages_in(chosen.end, blank=False)])
    entry = np.nan_to_num(ages_in(chosen.entry, blank=True))
    complaints.add(names, np.isnan(ages).all(axis=1), "{} has no age", "Add a column with each system’s current age")
    is_early = np.asarray((ages < entry[:, None]).any(axis=1))
    complaints.add(names, is_early, "{} has an age that is before the start of its observation", "Correct the row")
    complaints.check()

    reading.layout = "row-per-system"
    reading.rows += lines.size
    named = {"serial": chosen.serial, "time": chosen.failures[0], "entry": chosen.entry, "end": chosen.end}
    reading.columns = {role: columns[index].name for role, index in named.items() if index is not None}
    reading.unused_columns += [header for index, header in enumerate(body.headers) if header and index not in columns]
    reading.notes.append("Each row is one system, and lists its ages at failure.")
    rows, places = np.nonzero(~np.isnan(ages))
    age = ages[rows, places]
    failed = places < len(chosen.failures)
    lives = LifeData.from_rows(age, np.where(failed, age, np.inf), entry=entry[rows])
    return TableLifeData(lives, lines[rows], serials=Serials.of(names.name, names, rows))
