"""This module recognises tables with a row for each unit and a column for each time.

Their cells are measurements or results, and not times to failure.
"""

import re

from reportgen.compat.reading import is_uncorrected
from reportgen.job.dataset import Dataset
from reportgen.readers.columns.names import roles_for
from reportgen.readers.columns.numbers import NOTHING, looks_numeric
from reportgen.readers.columns.status_words import key_of, word_meaning
from reportgen.readers.sources.cells import Complaints, Row, offer
from reportgen.readers.table.header import LIFE_ROLES
from reportgen.text.units import known_unit

_TIME = re.compile(r"(?:after |at |t ?= ?)?(?:(\d[\d.,]*) ?([^\W\d]+)\.?|([^\W\d]+)\.? ?(\d[\d.,]*))", re.IGNORECASE)
_FEWEST_TIMES = 3
_TOP_ROWS = 10


def refuse_a_column_for_each_time(head: list[Row], spec: Dataset, complaints: Complaints) -> None:
    """Refuse a table whose columns are headed with times, such as 500 h or Week 2, and say what its cells are.

    `head` has the table's first rows. The InputError, made by `complaints`, is raised if the cells are mostly statuses
    (read-outs), or are all numbers that are not counts (degradation). Nothing is checked if the data set `spec` sets
    `layout`, `columns` or `ignore`, or when an earlier release's reading is reproduced (`is_uncorrected`).
    """
    top = next((row for row in head[:_TOP_ROWS] if sum(map(_is_a_time, row.cells)) >= _FEWEST_TIMES), None)
    if top is None or spec.layout or spec.columns.given() or spec.ignore or spec.degradation or is_uncorrected():
        return
    timed = [index for index, cell in enumerate(top.cells) if _is_a_time(cell)]
    rows = [row.cells for row in head if row.line > top.line]
    cells = [row[index] for row in rows for index in timed if index < len(row) and row[index].lower() not in NOTHING]
    words = [cell for row in (top.cells, *rows[:_TOP_ROWS]) for cell in row if not _is_a_result(cell)]
    names_life_data = any(roles_for(word) & (LIFE_ROLES | {"count"}) for word in words if not _is_a_time(word))
    if names_life_data or not cells or any(map(_is_a_time, cells)):
        return
    if 2 * sum(map(_is_a_result, cells)) > len(cells):
        cause = (
            "the file looks like read-outs of the same units with a column for each time, "
            "and this layout cannot be read"
        )
        fix = "Give a row for each unit and time, with the columns Unit, Time and Result, and set `repeats: first`"
        raise complaints.question(top.line, cause, fix=fix)
    may_be_counts = "0" in cells and all(map(str.isdecimal, cells))
    if all(map(looks_numeric, cells)) and not may_be_counts:
        cause = "the file looks like degradation measurements with a column for each time"
        choice = "layout: wide\ndegradation: {measurement: NAME, limit: LIMIT}"
        fix = (
            f"{offer([choice])}, where LIMIT is the value at which a unit has failed. If the cells are times to "
            "failure, set `layout: list` on a copy that holds only those cells"
        )
        raise complaints.question(top.line, cause, choice, fix=fix)


def time_in_header(header: str) -> str | None:
    """Return the time that a header such as "After 500 h" or "Week 2" gives, as a number and its unit, or None."""
    match = _TIME.fullmatch(header.strip()[:40])
    unit = match and known_unit(match[2] or (match[3] if len(match[3]) > 1 else ""))
    return f"{match[1] or match[4]} {unit}" if match and unit else None


def _is_a_time(cell: str) -> bool:
    return time_in_header(cell) is not None


def _is_a_result(cell: str) -> bool:
    return word_meaning(key_of(cell)) is not None
