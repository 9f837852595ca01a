"""This module reads tables that count failures: trials, pass-or-fail results, and exposure with its failures."""

from dataclasses import replace

import numpy as np

from reportgen.job.dataset import Dataset
from reportgen.job.trials import TO_MERGE_READOUTS
from reportgen.readers.columns.multipliers import unit_with_multiplier
from reportgen.readers.columns.numbers import NumberReader, decimal_mark
from reportgen.readers.columns.status import read_status
from reportgen.readers.columns.stresses import read_stresses, without_units
from reportgen.readers.counts.roles import LotRoles
from reportgen.readers.fetching import Fetched
from reportgen.readers.labels import Serials, labels_of
from reportgen.readers.layouts.readouts import split_results
from reportgen.readers.reading import ReadContext, Reading
from reportgen.readers.sources.cells import Column, Complaints
from reportgen.readers.table.asides import take_multiplier
from reportgen.readers.whole import WholeTable, doubt_skipped_failures
from reportgen.stats.base import Array
from reportgen.stats.data.lifedata import Labels
from reportgen.stats.data.lots import Lots
from reportgen.text import counted, quoted

_NUMBERS = ("exposure", "time", "inspected", "failures", "count")


def read_lots(content: bytes, file: str, spec: Dataset, reading: Reading, context: ReadContext) -> Lots:
    """Return the counts in a file, whose rows are lots, single units that passed or failed, or times in service.

    `content` is the file's bytes, `file` its name for messages, and `spec` the data set's settings. `reading` is filled
    in with how the file was read, and with warnings. Bad or ambiguous input raises InputError.
    """
    table = WholeTable.of(Fetched(content, file, file), spec, reading=reading)
    complaints = table.first.complaints
    roles = LotRoles(table)
    columns = roles.assign(context.columns_elsewhere)
    reading.layout = "table" if spec.columns.exposure else "trials"
    reading.columns = {role: column.name for role, column in columns.items()}
    split_results(columns, reading, complaints)

    settings = list(spec.stress_columns.values())
    stresses = [without_units(*pair, complaints) for pair in zip(roles.stresses, settings, strict=True)]
    numeric = [*(columns[role] for role in _NUMBERS if role in columns), *stresses]
    reading.decimal = spec.decimal or decimal_mark(numeric, table.first.table.separator, complaints)
    numbers = NumberReader(reading.decimal, complaints, reading)
    stress = read_stresses(stresses, settings, numbers) if stresses else None
    time = _times(columns, numbers)
    failures, tested = _counts(columns, spec, numbers)
    if time is not None and tested is None:
        fault = "there are {} failures in a time of zero"
        complaints.add(columns["failures"], (failures > 0) & (time == 0), fault, "Correct the row")
    complaints.check()

    naming = columns.get("group") or (None if "status" in columns else columns.get("serial"))
    labels = labels_of(*naming.distinct()) if naming else _unnamed(failures.size)
    lots = Lots(failures, tested, time, labels, stress)
    if "status" in columns and "serial" in columns:
        lots = _one_row_for_each_unit(lots, columns["serial"], reading)
    elif "inspected" in columns and spec.cumulative is not False:
        _refuse_readouts(lots, columns, complaints)
    take_multiplier(reading)
    doubt_skipped_failures(reading)
    table.doubt_unread_sheets(context)
    return lots


def _unnamed(rows: int) -> Labels:
    return Labels(("All units",), np.zeros(rows, dtype=int))


def _times(columns: dict[str, Column], numbers: NumberReader) -> Array | None:
    """Return each row's duration or exposure, or None for a pass-or-fail test."""
    if (column := columns.get("exposure") or columns.get("time")) is None:
        return None
    numbers.reading.unit = unit_with_multiplier(column.header)
    time = numbers.times(column).value
    if "time" in columns:
        numbers.complaints.add(column, time == 0, "the duration is zero", "Leave out the check before the test")
    return time


def _counts(columns: dict[str, Column], spec: Dataset, numbers: NumberReader) -> tuple[Array, Array | None]:
    """Return each row's failures, and its units tested unless the row is a time in service."""
    if "status" in columns:
        failed = read_status(columns["status"], spec, numbers.reading, numbers.complaints).failed
        units = numbers.counts(columns["count"]).value if "count" in columns else np.ones(failed.size)
        return units * failed, units
    failures = numbers.counts(columns["failures"]).value
    if "exposure" in columns:
        return failures, None
    tested = numbers.counts(columns["inspected"]).value
    fault = "the number of failures, {}, exceeds the number of units tested"
    numbers.complaints.add(columns["failures"], failures > tested, fault, "Correct the row")
    numbers.complaints.add(columns["inspected"], tested == 0, "no unit was tested", "Remove the row")
    return failures, tested


def _one_row_for_each_unit(lots: Lots, serials: Column, reading: Reading) -> Lots:
    """Return pass-or-fail results with each unit counted once. A unit fails if any of its rows does.

    A row with no serial number stands by itself. If a named row counts several units, the names are those of lots, and
    no rows are merged.
    """
    assert lots.tested is not None
    rows = np.flatnonzero(lots.tested)
    lots, named = lots.take(rows), Serials.of("", serials, rows)
    assert lots.tested is not None
    is_named = np.array(named.names, dtype=str) != ""
    if not is_named.any() or (lots.tested[is_named] > 1).any():
        return lots
    if (unnamed := serials.lines[rows][~is_named & (lots.tested == 1)]).size:
        cause = (
            f"In {counted(unnamed.size, 'row')}, first on line {unnamed[0]}, {serials} names no unit. Each such row is "
            "counted as another unit, which is wrong if it repeats the test of a unit."
        )
        reading.doubt("missing-value", cause)
    first, unit = np.unique(named.first_rows(lots.labels), return_inverse=True)
    if first.size < rows.size:
        units = counted(int(lots.tested[first].sum()), "unit")
        reading.notes.append(f"The rows belong to {units}. A unit fails if any of its rows does.")
    return replace(lots.take(first), failures=np.minimum(np.bincount(unit, lots.failures), lots.tested[first]))


def _refuse_readouts(lots: Lots, columns: dict[str, Column], complaints: Complaints) -> None:
    """Raise an InputError if several rows may count the same units, as the read-outs of one lot do."""
    stresses = [] if lots.stress is None else list(lots.stress.T)
    naming = columns.get("serial") or columns.get("group")
    names = labels_of(*naming.distinct()) if naming else lots.labels
    keys = [lots.labels.index, names.index, *stresses]
    _, first, kind = np.unique(keys, axis=1, return_index=True, return_inverse=True)
    is_repeated = first[kind] != np.arange(kind.size)
    if naming is None and lots.time is not None:  # Unnamed rows of one duration are plainly lots.
        is_repeated &= lots.time != lots.time[first[kind]]
    if is_repeated.any():
        row = int(np.argmax(is_repeated))
        name = names.names[names.index[row]]
        rows = f"the lot {quoted(name)} has several rows" if naming else "the rows name no lots"
        fix = f"{TO_MERGE_READOUTS}, or set `cumulative: false`"
        cause = f"{rows}, so the same units may be counted twice"
        raise complaints.question(int(columns["inspected"].lines[row]), cause, fix=fix)
