"""This module sorts the entries of a degradation table into units, and refuses a test whose units have no paths."""

from dataclasses import replace

import numpy as np

from reportgen.readers.degradation.entries import Entries
from reportgen.readers.reading import Reading
from reportgen.readers.sources.cells import Complaints
from reportgen.stats.base import Array
from reportgen.stats.data.lifedata import Labels
from reportgen.text import counted, quoted


def in_units(entries: Entries, reading: Reading, complaints: Complaints) -> Entries:
    """Return the entries that say something, in order of unit and of time, with a different serial for each unit.

    The units are in the order in which the table first names them. Raises InputError.
    """
    is_missing = np.isnan(entries.value) & ~entries.is_marked_as_failed
    _count_the_missing(entries.line[is_missing], reading)
    has_none = np.bincount(entries.serial.index, ~is_missing) == 0
    if (rows := np.flatnonzero(has_none[entries.serial.index])).size:
        cause = f"the unit {quoted(entries.serial.names[entries.serial.index[rows[0]]])} has no reading"
        fix = "If it failed, write the word failed in place of its first reading. If it was never tested, remove it"
        raise complaints.question(int(entries.line[rows[0]]), cause, fix=fix)
    entries = entries.take(~is_missing)
    entries = replace(entries, serial=_units(entries, complaints))
    entries = entries.take(np.lexsort((entries.is_marked_as_failed, entries.time, entries.serial.index)))
    is_same_unit = np.diff(entries.serial.index) == 0
    is_same_time = np.diff(entries.time) == 0
    if not (is_same_unit & ~is_same_time).any():
        cause = "each unit has been measured only once, as in a destructive test, so no unit has a degradation path"
        fix = "Check the column of serial numbers. Destructive degradation tests cannot be analysed"
        raise complaints.question(int(entries.line.min()), cause, fix=fix)
    _doubt_repeats(entries, np.flatnonzero(is_same_unit & is_same_time & ~entries.is_marked_as_failed[1:]) + 1, reading)
    return entries


def _count_the_missing(lines: Array, reading: Reading) -> None:
    if reading.layout != "wide":
        reading.skip("the reading is missing", lines)
    elif lines.size:
        reading.notes.append(f"It skipped {counted(lines.size, 'missing reading')}, the first on line {lines.min()}.")


def _units(entries: Entries, complaints: Complaints) -> Labels:
    """Return the unit of each entry. A serial number may be used again in another group or at another stress level.

    Such units must start at the same time. Otherwise they are one unit whose conditions changed, which is refused.
    """
    conditions = [
        *([entries.group.index] if entries.group else []),
        *([] if entries.stress is None else entries.stress.T),
    ]
    key = entries.serial.index
    for condition in conditions:
        levels, level = np.unique(condition, return_inverse=True)
        key = np.unique(key.astype(np.int64) * levels.size + level, return_inverse=True)[1]
    _, first, unit = np.unique(key, return_index=True, return_inverse=True)
    unit, first = np.argsort(np.argsort(first))[unit], np.sort(first)
    serial = entries.serial.index[first]
    starts = np.full(first.size, np.inf)
    np.minimum.at(starts, unit, entries.time)
    earliest = np.full(len(entries.serial.names), np.inf)
    np.minimum.at(earliest, serial, starts)
    if (late := first[starts > earliest[serial]]).size:
        name = quoted(entries.serial.names[entries.serial.index[late[0]]])
        cause = f"the unit {name} changes its stress level or its group during the test"
        fix = "Give each unit one group and one set point, and a serial number of its own. Step stress is not supported"
        raise complaints.question(int(entries.line[late[0]]), cause, fix=fix)
    is_shared = np.bincount(serial)[serial] > 1
    return Labels(tuple(_name(entries, *pair) for pair in zip(first, is_shared, strict=True)), unit)


def _name(entries: Entries, row: int, is_shared: bool) -> str:
    """Return the serial number of this entry's unit, with its conditions if other units have the same number."""
    name = entries.serial.names[entries.serial.index[row]]
    group = [entries.group.names[entries.group.index[row]]] if entries.group else []
    levels = [] if entries.stress is None else [f"{level:g}" for level in entries.stress[row]]
    return f"{name} ({', '.join([*group, *levels])})" if is_shared else name


def _doubt_repeats(entries: Entries, repeats: Array, reading: Reading) -> None:
    """Add a doubt if a unit has several readings at one time, since they may be of different units or quantities."""
    if repeats.size:
        row = repeats[0]
        name = quoted(entries.serial.names[entries.serial.index[row]])
        cause = (
            f"The unit {name} has a second reading at the same time, on line {entries.line[row]}. Such readings are "
            "fitted as repeated measurements, but they may be of different units or quantities."
        )
        reading.doubt("repeated-readings", cause)
