"""This module turns a long or a wide table of degradation measurements into one entry for each unit and time."""

import re
from dataclasses import dataclass, replace

import numpy as np

from reportgen.job.dataset import Dataset
from reportgen.readers.columns.multipliers import unit_with_multiplier
from reportgen.readers.columns.numbers import NOTHING, NumberReader, decimal_mark, is_error_value, looks_numeric
from reportgen.readers.columns.status import read_status
from reportgen.readers.columns.status_words import key_of
from reportgen.readers.columns.stresses import read_stresses, without_units
from reportgen.readers.degradation.columns import MeasurementColumns
from reportgen.readers.degradation.names import OF_A_FAILURE, is_a_summary, readout_time
from reportgen.readers.labels import NOT_GIVEN, labels_of
from reportgen.readers.reading import ReadContext, Reading
from reportgen.readers.sources.cells import Column
from reportgen.readers.sources.packed import END, in_texts
from reportgen.readers.whole import WholeTable
from reportgen.stats.base import Array
from reportgen.stats.data.lifedata import Labels

_LARGEST = 1e50
_WITH_A_UNIT = re.compile(r"(?P<number>.*\d) ?(?P<unit>[^\d\s+]{1,8})")
_STILL_ON_TEST = re.compile(
    r"ok(ay)?|p|pass(ed)?|good|(still )?(running|working|operating)|alive|on test|n|no|false|\d"
)
_OF_NUMBERS = b"0123456789.,eE+- " + END.encode()


@dataclass(frozen=True, eq=False, kw_only=True)
class Entries:
    """What a table says of each unit at each time, with the `line` that says it. `value` is NaN if it is missing."""

    serial: Labels
    time: Array
    value: Array
    is_marked_as_failed: Array
    is_marked_as_withdrawn: Array
    line: Array
    group: Labels | None
    stress: Array | None

    def take(self, rows: Array) -> "Entries":
        """Return the entries that a mask or an array of indexes selects."""
        return Entries(
            serial=self.serial.take(rows),
            time=self.time[rows],
            value=self.value[rows],
            is_marked_as_failed=self.is_marked_as_failed[rows],
            is_marked_as_withdrawn=self.is_marked_as_withdrawn[rows],
            line=self.line[rows],
            group=self.group.take(rows) if self.group else None,
            stress=None if self.stress is None else self.stress[rows],
        )


def read_entries(table: WholeTable, context: ReadContext) -> Entries:
    """Return the entries of a table, and fill in the record of how it was read. Raises InputError."""
    spec, reading, complaints = table.first.spec, table.reading, table.first.complaints
    columns = MeasurementColumns(table)
    columns.assign()
    taken = columns.taken
    reading.layout = spec.layout or reading.layout
    reading.columns = {role: column.name for role, column in taken.items()}
    if spec.layout != "wide":
        reading.columns["measurement"] = columns.readings[0].name

    settings = list(spec.stress_columns.values())
    stresses = [without_units(*pair, complaints) for pair in zip(columns.stresses, settings, strict=True)]
    times = (
        [taken["time"]] if "time" in taken else [_header_of(each, table.first.top_line) for each in columns.readings]
    )
    numeric = [*times, *columns.readings, *stresses]
    reading.decimal = spec.decimal or decimal_mark(numeric, table.first.table.separator, complaints)
    reading.unit = unit_with_multiplier(times[0].header)
    numbers = NumberReader(reading.decimal, complaints, reading)
    time = np.concatenate([_times(column, numbers) for column in times])
    values, marks = zip(*(_readings(column, spec, numbers) for column in columns.readings), strict=True)
    stress = read_stresses(stresses, settings, numbers) if stresses else None
    serials = _serials(taken["serial"], numbers) if "serial" in taken else None
    lines = columns.readings[0].lines
    has_failed, is_withdrawn = np.zeros((2, lines.size), dtype=bool)
    if "status" in taken:
        has_failed, is_withdrawn = _statuses(taken["status"], spec, numbers)
    complaints.check()
    records_a_failure = has_failed | np.any(marks, axis=0)
    columns.account_for_the_rest(serials.index if serials else None, records_a_failure, context.columns_elsewhere)

    column, row = np.divmod(np.arange(len(values) * lines.size), lines.size)
    return Entries(
        serial=serials.take(row) if serials else Labels(tuple(each.name for each in columns.readings), column),
        time=time[row if "time" in taken else column],
        value=np.concatenate(values),
        is_marked_as_failed=np.concatenate(marks) | has_failed[row],
        is_marked_as_withdrawn=is_withdrawn[row],
        line=lines[row],
        group=labels_of(*taken["group"].distinct()).take(row) if "group" in taken else None,
        stress=None if stress is None else stress[row],
    )


def _header_of(readout: Column, line: int) -> Column:
    """Return the time that heads a column of readings, as if it were a column of one cell."""
    return Column("", readout.number, [readout_time(readout.header) or ""], np.array([line]))


def _times(column: Column, numbers: NumberReader) -> Array:
    times = numbers.times(column, blank=True)
    numbers.complaints.add(column, times.blank, "the time of the reading is missing", "Fill it in")
    return times.value


def _readings(column: Column, spec: Dataset, numbers: NumberReader) -> tuple[Array, Array]:
    """Return a column's readings, and a mask of the cells that say instead that the unit has failed."""
    is_marked = np.zeros(len(column.cells), dtype=bool)
    if any(text.encode(errors="replace").translate(None, _OF_NUMBERS) for text in in_texts(column.cells)):
        texts, index = column.distinct()
        words = {key_of(word) for word in spec.failed}
        is_a_word = [key in words or bool(re.fullmatch(f"f|{OF_A_FAILURE}", key)) for key in map(key_of, texts)]
        is_marked = np.array(is_a_word)[index]
        texts = ["" if word or key_of(text) == "nan" else text for text, word in zip(texts, is_a_word, strict=True)]
        bare = _without_their_unit(texts)
        column = replace(column, cells=[bare[each] for each in index.tolist()])
        fix = "Write a number, leave the cell empty, or write the word failed if the unit had failed"
        is_text = np.array(
            [not (text.lower() in NOTHING or looks_numeric(text) or is_error_value(text)) for text in bare]
        )
        numbers.complaints.add(column, is_text[index], "{} is not a number", fix)
    readings = replace(numbers, reading=Reading()).signed(column)
    is_faulty = readings.plus | (np.abs(readings.value) > _LARGEST)
    numbers.complaints.add(column, is_faulty, "{} is not a valid reading", "Correct it, or leave the cell empty")
    return readings.value, is_marked


def _without_their_unit(texts: list[str]) -> list[str]:
    """Return readings such as 3.2% or 48 mA as bare numbers, if every one of them has the same unit."""
    matches = [_WITH_A_UNIT.fullmatch(text[:80]) for text in texts]
    units = {match and match["unit"] for match, text in zip(matches, texts, strict=True) if text.lower() not in NOTHING}
    if len(units) > 1:
        return texts
    return [match["number"] if match else text for match, text in zip(matches, texts, strict=True)]


def _serials(column: Column, numbers: NumberReader) -> Labels:
    serials = labels_of(*column.distinct())
    is_blank = np.array([name == NOT_GIVEN for name in serials.names])[serials.index]
    numbers.complaints.add(column, is_blank, "the unit is not named", "Give every reading its unit's serial number")
    is_no_unit = np.array([is_a_summary(name) for name in serials.names])[serials.index]
    fix = "Remove the row, or give the unit another name"
    numbers.complaints.add(column, is_no_unit, "{} does not look like the name of a unit", fix)
    return serials


def _statuses(column: Column, spec: Dataset, numbers: NumberReader) -> tuple[Array, Array]:
    """Return masks of the rows whose status says that the unit has failed, and that it was taken off the test.

    A blank, or a word such as OK, says neither.
    """
    texts, index = column.distinct()
    is_filled = np.array([text.lower() not in NOTHING for text in texts])[index]
    has_failed = np.zeros(is_filled.size, dtype=bool)
    if is_filled.any():
        filled = replace(column, cells=[texts[each] for each in index[is_filled]], lines=column.lines[is_filled])
        has_failed[is_filled] = read_status(filled, spec, numbers.reading, numbers.complaints).failed
    is_withdrawn = np.array([not _STILL_ON_TEST.fullmatch(key_of(text)) for text in texts])[index]
    return has_failed, is_filled & is_withdrawn & ~has_failed
