"""This module reads `layout: list`, in which every number in the file is a life, however the numbers are arranged."""

import re
from collections.abc import Iterable, Iterator

import numpy as np

from reportgen.compat.reading import is_uncorrected
from reportgen.job.dataset import Dataset
from reportgen.readers.columns.numbers import NumberReader, decimal_mark, is_error_value, looks_numeric
from reportgen.readers.layouts.table_life_data import TableLifeData
from reportgen.readers.reading import Reading
from reportgen.readers.sources.cells import MOST_ROWS, Column, Complaints, Row, too_many_rows
from reportgen.readers.sources.delimited import chunks
from reportgen.readers.table.header import is_decoration
from reportgen.stats.data.lifedata import LifeData
from reportgen.text import quoted

_GROUPED = re.compile(r"[1-9]\d{0,2}( \d{3})+([.,]\d+)?\+?")
_WIDEST_GAP = 30
"""Numbers with a space for thousands are believed where the smallest is within this factor of the other numbers."""


def rows_of_text(text: str, spec: Dataset, reading: Reading, complaints: Complaints) -> Iterator[Row]:
    """Yield each line of a list of numbers as a row, split at tabs, semicolons, spaces and commas.

    A comma between digits is kept inside its number if the job sets decimal commas, or if something else separates the
    values. Raise a question if such a comma could be meant either way.

    The question is an InputError, made by `complaints`, that asks for the `decimal` setting of the data set `spec`.
    Between tabs or semicolons, a space may mark the thousands of one number, and then does not split it. If that is
    unsure, a warning is added to `reading`.
    """
    lines = [line.strip() for line in text[:100_000].split("\n") if re.match(r'[\s"]*[\d.]', line)]
    tight = [line for line in lines if re.search(r"\d,\d", re.sub('"[^"]*"', "", line))]
    inside = spec.decimal == "," or any(
        re.search(r"[\d+][\t; ]+\d", line) or re.search(r", +\d", line) for line in tight
    )
    if tight and not inside and all(re.fullmatch(r"\d+,\d+\+?|\d{1,3}(,\d{3})+(\.\d+)?\+?", line) for line in tight):
        if spec.decimal is None:
            cause = f"the comma in '{tight[0][:30]}' could separate two times, or be part of one number"
            fix = (
                'Set `decimal: ","` for decimal commas or `decimal: "."` for thousands separators, '
                "or put a space after each comma"
            )
            raise complaints.question(
                text.count("\n", 0, text.index(tight[0])) + 1, cause, 'decimal: ","', 'decimal: "."', fix=fix
            )
        inside = all(re.fullmatch(r"\d{1,3}(,\d{3})+(\.\d+)?\+?", line) for line in tight)
    parted = "\t; " if _spaces_part_values(lines, reading) else "\t;"
    cell = re.compile(rf'"([^"]*)"|((?:[^{parted},]|(?<=\d),(?=\d))+)' if inside else rf'"([^"]*)"|([^{parted},]+)')
    lines_in_order = (line for chunk in chunks(text, complaints.file) for line in chunk.split("\n"))
    for number, line in enumerate(lines_in_order, 1):
        yield Row(number, [(match[1] or match[2] or "").strip() for match in cell.finditer(line)])


def _spaces_part_values(lines: list[str], reading: Reading) -> bool:
    """Return whether a space parts two values. Between tabs or semicolons, it may mark the thousands of one."""
    if not any(re.search(r"\d[\t;]", line) for line in lines):
        return True
    cells = [cell.strip(' "') for line in lines for cell in re.split(r"[\t;]", line)]
    spaced = [cell for cell in cells if re.search(r"[\d+] +\d", cell)]
    if not spaced or is_uncorrected():
        return False
    if not all(map(_GROUPED.fullmatch, spaced)):
        return True
    plain = [float(match[0]) for cell in cells if cell not in spaced and (match := re.match(r"[0-9]+", cell))]
    smallest = min(float(re.split(r"[.,+]", cell)[0].replace(" ", "")) for cell in spaced)
    if not plain or smallest <= _WIDEST_GAP * max(plain) or any(" 0" in cell for cell in spaced):
        return False
    cause = (
        f"{quoted(spaced[0])} is read as separate values. If the space is a thousands separator, these times are wrong."
    )
    reading.doubt("missing-value", cause)
    return True


def read_grid(rows: Iterable[Row], spec: Dataset, reading: Reading, complaints: Complaints) -> TableLifeData:
    """Return life data in which every cell is one unit: a failure, or a suspension if the cell ends in a plus.

    Comments, and titles above the first number, are set aside.

    The decimal mark is that of the data set `spec`, or else is found from the cells. `reading` records the skipped rows
    and how the file was read. Faulty cells are collected in `complaints`, and raised as one InputError.
    """
    cells: list[str] = []
    lines: list[int] = []
    places: list[int] = []
    for row in rows:
        if not row.filled:
            continue
        if is_decoration(row) or not (
            cells or looks_numeric(row.filled[0]) or is_error_value(row.filled[0]) or row.filled[0][0].isdigit()
        ):
            reading.set_aside("a title or a comment", [row])
            continue
        cells += row.filled
        lines += [row.line] * len(row.filled)
        places += [number for number, cell in enumerate(row.cells, 1) if cell]
        reading.rows += 1
        if len(cells) > MOST_ROWS:
            raise too_many_rows(complaints.file)
    if not cells:
        raise complaints.question(1, "the file contains no life data", fix="Add the times to failure")
    line, place = np.array(lines), np.array(places)
    order = np.argsort(place, kind="stable")
    runs = np.split(order, np.flatnonzero(np.diff(place[order])) + 1)
    columns = [Column("", int(place[run[0]]), [cells[index] for index in run], line[run]) for run in runs]
    reading.decimal = spec.decimal or decimal_mark([Column("", 1, cells, line)], None, complaints)
    numbers = NumberReader(reading.decimal, complaints, reading)
    value = np.empty(line.size)
    plus = np.empty(line.size, dtype=bool)
    for run, column in zip(runs, columns, strict=True):
        read = numbers.times(column, plus=True)
        value[run], plus[run] = read.value, read.plus
    complaints.check()
    reading.notes.append(
        "Every number is the time of one unit"
        + (
            ". A number that ends in a plus sign is a suspension (right-censored), and any other is a failure."
            if plus.any()
            else ", and every unit is treated as a failure."
        )
    )
    return TableLifeData(LifeData.from_rows(value, np.where(plus, np.inf, value)), line, bool(plus.any()))
