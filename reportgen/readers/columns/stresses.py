"""This module reads the columns that hold each unit's stresses in an accelerated test."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from reportgen.job.stresses import StressSetting, temperature_unit
from reportgen.readers.columns.guess import Guess
from reportgen.readers.columns.names import TEMPERATURE, words_of
from reportgen.readers.columns.numbers import NumberReader
from reportgen.readers.reading import Reading
from reportgen.readers.sources.cells import Column, Complaints
from reportgen.stats.base import Array

_SUFFIX = re.compile(r"(?<=\d)\s*((?:[°º%]|[^\W\d_])[^\d]{0,12})$")
_LARGEST = 1e30


def unit_in_header(header: str) -> str | None:
    """Return the unit of temperature, C, K or F, that a header ends in or has in brackets, or None."""
    return temperature_unit(words_of(header).rpartition(" ")[2]) or next(
        filter(None, map(temperature_unit, re.findall(r"[(\[]([^)\]]*)", header))), None
    )


def without_units(column: Column, stress: StressSetting, complaints: Complaints) -> Column:
    """Return a column of stress levels without their units, so that "85 °C" becomes "85".

    A cell with no unit is kept as it is. Every unit that is written must be the same: the job's temperature scale
    (`stress.scale`) if the stress has one, and otherwise the first unit in the column. A cell in another unit is added
    to `complaints`, for the caller to raise. A header that names another temperature scale than the job's raises an
    InputError at once.
    """
    suffixes = [_SUFFIX.search(cell.strip()[:80]) for cell in column.cells]
    units = [suffix and (temperature_unit(suffix[1]) or suffix[1].strip()) for suffix in suffixes]
    usual = stress.scale or next(filter(None, units), None)
    other = np.array([bool(unit) and unit != usual for unit in units], dtype=bool)
    complaints.add(column, other, f"{{}} is not in {usual}", "Give every stress level in the same unit")
    if stress.scale and (named := unit_in_header(column.header)) and named != stress.scale:
        cause = f"the job gives the temperature in {stress.scale}, but {column} is in {named}"
        raise complaints.question(None, cause, fix=f"Set `unit: {named}` for this stress, and give `use` in that unit")
    return replace(
        column,
        cells=[
            cell.strip()[: suffix.start()] if suffix else cell
            for cell, suffix in zip(column.cells, suffixes, strict=True)
        ],
    )


def read_stresses(columns: Sequence[Column], stresses: Sequence[StressSetting], numbers: NumberReader) -> Array:
    """Return the stress levels as an array with a row for each of the table's rows and a column for each stress.

    Levels that are missing or impossible are added to the complaints of `numbers`.

    `stresses` has the job's settings for each of the `columns`, in the same order. A level is impossible at or below
    `stress.floor`, such as absolute zero. The parser `numbers` is copied with a blank record, so that nothing in these
    columns is taken for the unit of the life data.
    """
    numbers = replace(numbers, reading=Reading())
    add = numbers.complaints.add
    levels_by_stress = []
    for column, stress in zip(columns, stresses, strict=True):
        levels = numbers.signed(column)
        floor, fault = stress.floor
        add(
            column,
            levels.blank,
            "the stress level is missing",
            "Give every row the stress at which its units were tested",
        )
        add(
            column,
            levels.plus | (np.abs(levels.value) > _LARGEST),
            "{} is not a valid stress level",
            "Correct the stress level",
        )
        add(column, levels.value <= floor, f"{{}} {fault}", "Correct the stress level")
        levels_by_stress.append(levels.value)
    return np.column_stack(levels_by_stress)


def as_a_stress(guess: Guess) -> str:
    """Return the setting that would read this column as a stress.

    The use level is left as a placeholder, because only the user knows it.
    """
    suffix = _SUFFIX.search(guess.column.cells[0].strip()[:80])
    unit = unit_in_header(guess.column.header) or (suffix and temperature_unit(suffix[1]))
    if unit or guess.says(rf"(?:{TEMPERATURE})\b"):
        return f"stresses: [{{column: {guess}, relation: arrhenius, unit: {unit or 'UNIT'}, use: USE}}]"
    return f"stresses: [{{column: {guess}, relation: power, use: USE}}]"
