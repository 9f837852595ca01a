"""This module reads what the rows of a repair log say besides an age and a status."""

from dataclasses import replace

import numpy as np

from reportgen.readers.columns.end_of_service import marked_as_retired
from reportgen.readers.duplicates import earlier_rows
from reportgen.readers.labels import Serials
from reportgen.readers.layouts.fields import Fields
from reportgen.readers.layouts.table_life_data import LogRows, TableLifeData, joined
from reportgen.readers.sources.cells import Column, in_yaml
from reportgen.stats.base import Array
from reportgen.stats.data.lifedata import LifeData
from reportgen.text import counted, quoted


def read_log_rows(fields: Fields, end: Array) -> tuple[Array, Array, LogRows]:
    """Return each row's end and count in a log of repairable systems, and what the rows without a repair mean.

    `end` has each row's age at repair, and is infinite in a row that is not a repair. `fields` has the table's columns
    by meaning. A row that counts 0 repairs only shows that its system was seen at that age (`only_seen`), and gets an
    infinite end and a count of 1. A row with a status such as "scrapped" takes its system out of service (`retires`).
    """
    count = np.ones(end.size)
    retires = np.zeros(end.size, dtype=bool)
    if column := fields.columns.get("count"):
        counts = fields.numbers.counts(column, blank=True)
        fields.complaints.add(
            column, counts.blank & np.isfinite(end), "the number of repairs is missing", "Enter the number of repairs"
        )
        count = counts.value
    if column := fields.columns.get("status"):
        retires = marked_as_retired(column, fields.spec) & ~np.isfinite(end)
    rows = LogRows(only_seen=(count == 0) & np.isfinite(end), retires=retires)
    return np.where(count > 0, end, np.inf), np.fmax(count, 1), rows


def with_end_rows(part: TableLifeData, column: Column, rows: Array, fields: Fields) -> TableLifeData:
    """Return the repair log `part` with a suspension added for each system, at its end of observation.

    `column` repeats that age in every row of the system. `rows` has, for each row of `part`, the index of its row in
    the table. A system whose rows give different ends gets a suspension at each. `fields` supplies the number parser
    and the record of the reading. A faulty cell raises InputError.
    """
    ends = fields.numbers.times(column).value[rows]
    lives, serials = part.lives, part.serials
    fields.complaints.check()
    fields.reading.notes.append(f"Each system was observed up to its age under {quoted(column.name)}.")
    group = lives.group.index.tolist() if lives.group else [0] * rows.size
    keys = zip(serials.names if serials else group, group, ends.tolist(), strict=True)
    last = list({key: row for row, key in enumerate(keys)}.values())
    kept = lives.take(np.array(last))
    at_the_end = LifeData.from_rows(ends[last], np.inf, 1, kept.entry, None, kept.group, kept.stress)
    if serials:
        serials = replace(
            serials, names=[serials.names[row] for row in last], spelt=[serials.spelt[row] for row in last]
        )
    return joined([part, TableLifeData(at_the_end, part.lines[last], serials=serials)])


def doubt_repeated_orders(orders: Column, serials: Serials | None, ages: Array, fields: Fields) -> None:
    """Add a doubt if a work order appears in several repairs of one system at one age.

    An export often has a row for each spare part of one work order. `ages` is infinite in a row with no repair.

    `orders` is the column of work-order numbers. `serials` names each row's system, and is None if all rows are of one
    system. The doubt, a warning for the user to settle, goes into `fields.reading`.
    """
    numbers = Serials.of("", orders, np.arange(ages.size)).names
    keys = zip(numbers, serials.names if serials else numbers, ages.tolist(), strict=True)
    again = np.flatnonzero(earlier_rows([key[0] and key for key in keys], np.flatnonzero(ages < np.inf)) >= 0)
    if again.size:
        cause = (
            f"In {counted(len(again), 'row')}, first on line {fields.lines[again[0]]}, {orders} repeats for the same "
            "system at the same age. Each row is counted as a repair, so the number of repairs may be too high."
        )
        fields.reading.doubt("repeated-unit", cause, f"ignore: [{in_yaml(orders.header)}]")
