"""This module finds where a table starts: its titles, its header, and its first row of data."""

import re
from dataclasses import dataclass, replace
from itertools import zip_longest

from reportgen.compat.reading import is_uncorrected
from reportgen.job.dataset import Dataset
from reportgen.readers.columns.dates import looks_like_date
from reportgen.readers.columns.names import roles_for
from reportgen.readers.columns.numbers import NOTHING, is_error_value, looks_numeric
from reportgen.readers.columns.status_words import key_of, word_meaning
from reportgen.readers.sources.cells import Row, Table
from reportgen.text import folded
from reportgen.text.units import known_unit

LIFE_ROLES = {"time", "failures", "suspensions", "start", "end", "installed", "shipped"}
_OTHER_UNITS = ("-", "$", "€", "%", "%RH", "°C", "°F", "V", "kV", "MPa", "kN")
_OTHER_ROLES = {"status", "count", "mode", "group", "entry", "removed"}
_FEWEST_BELOW_PROSE = 5
_ROUGHLY = re.compile(r"(?i)(about|approx\w*|ca|circa|over|under|[<>~≈]=?)\.? ?\d")


@dataclass(frozen=True)
class Start:
    """The first rows of a table, divided into titles, header, data, and any row of units below the header.

    `named` says that the header holds a known name for a column of life data.
    """

    titles: list[Row]
    header: Row | None
    data: list[Row]
    named: bool
    units: Row | None = None


def is_value(cell: str) -> bool:
    """Return whether a cell looks like a number or a date."""
    return looks_numeric(cell) or looks_like_date(cell)


def is_decoration(row: Row) -> bool:
    """Return whether a row is a comment, or a rule such as -----. The row must not be empty."""
    filled = row.filled
    return bool(
        re.match(r"#(\s|$|[a-z])|##(?!#)|//|```", filled[0]) or all(re.fullmatch(r"[-=_:+ ]{2,}", c) for c in filled)
    )


def _is_broken_value(cell: str) -> bool:
    """Return whether a cell may be a faulty value, such as 12O0 or #N/A.

    Such a cell must be reported, and not taken for a header.
    """
    return (
        is_error_value(cell) or cell.lower() in NOTHING | {"nan", "inf"} or bool(re.fullmatch(r"[-+<>~]? ?\d\S*", cell))
    )


def _is_unit(cell: str) -> bool:
    """Return whether a cell could stand in a row of units below the header, as "h" or "(kV)" could."""
    written_so = known_unit(cell) is not None or cell[0] in "([" or cell in _OTHER_UNITS
    return written_so and not is_value(cell.strip("()")) and word_meaning(key_of(cell)) is None


def _score(row: Row, spec: Dataset) -> int:
    """Return the number of known column names in a row, or 0 if the row cannot be the header of life data."""
    if looks_numeric(row.filled[0]):
        return 0
    named = {folded(name) for name in spec.named_columns() if not name.isdigit()}
    roles = [roles_for(cell) | ({"time"} if folded(cell) in named else set()) for cell in row.filled[:200]]
    if not any(cell_roles & LIFE_ROLES for cell_roles in roles):
        return 0
    chart = any("shipped" in cell_roles for cell_roles in roles[1:2])
    if not chart and any(map(is_value, row.filled[:200])):
        return 0
    return sum(bool(cell_roles & (LIFE_ROLES | _OTHER_ROLES)) for cell_roles in roles)


def find_start(head: list[Row], spec: Dataset) -> Start:
    """Divide a table's first rows into titles, header and data.

    Prose above a table can hold known names and numbers. Such prose is passed over if a regular table follows it.

    `head` has the first rows that are not empty. The data set `spec` adds the columns that it names to the known names
    of headers, such as "time" and "status". The result has no header if the table starts with its data.
    """
    if spec.holds_counts and (start := _start_of_counts(head)):
        return start
    if spec.layout == "wide" and (start := _start_of_a_wide_table(head)):
        return start
    start = _first_start(head, spec)
    rows = [row for row in start.data if not is_decoration(row)]
    if (rule := _rule_below_prose(head, start)) is not None:
        first = rule - 1 if len(head[rule - 1].filled) == len(head[rule + 1].filled) else rule + 1
        later = _first_start(head[first:], spec)
        return replace(later, titles=[*head[:first], *later.titles])
    for position in range(1, len(rows) - _FEWEST_BELOW_PROSE + 1):
        if not _is_prose(rows[position - 1]) and not re.fullmatch(
            r"[^\W\d]\D*\d+", " ".join(rows[position - 1].filled)
        ):
            break
        if _starts_a_table(rows, position) and not (
            start.header and len(start.header.cells) == len(rows[position].cells)
        ):
            first = head.index(rows[position - 1])
            later = _first_start(head[first:], spec)
            return replace(later, titles=[*head[:first], *later.titles])
    return start


def _start_of_counts(head: list[Row]) -> Start | None:
    """Divide the rows of a table of counts, whose pass-or-fail results may hold no number at all.

    The header is the first row that is as wide as any below it. The result is None if that row holds a value.
    """
    rows = [row for row in head if not is_decoration(row)]
    widest = max((len(row.filled) for row in rows), default=0)
    first = next((index for index, row in enumerate(rows) if len(row.filled) == widest), None)
    if first is None or any(is_value(cell) for row in rows[: first + 1] if row.filled[1:] for cell in row.filled):
        return None
    header, below = rows[first], rows[first + 1 :]
    if _has_status(header) and any(map(_has_status, below)):  # That row is itself a result, so there is no header.
        return None if first else Start([], None, rows, False)
    units = below.pop(0) if below and all(map(_is_unit, below[0].filled)) else None
    return Start([row for row in head if row.line < header.line], header, below, True, units)


def _start_of_a_wide_table(head: list[Row]) -> Start | None:
    """Divide the rows of a wide table of readings, whose headers may be numbers, such as serial numbers or times.

    The header is the first row that reaches as far as any below it. The result is None if it starts with a value.
    """
    rows = [row for row in head if not is_decoration(row)]
    ends = [max(index for index, cell in enumerate(row.cells) if cell) for row in rows]
    first = next((index for index, end in enumerate(ends) if end == max(ends)), None)
    if first is None or any(is_value(row.cells[0]) for row in rows[: first + 1]):
        return None
    header, below = rows[first], rows[first + 1 :]
    units = below.pop(0) if below and all(map(_is_unit, below[0].filled)) else None
    return Start([row for row in head if row.line < header.line], header, below, True, units)


def _rule_below_prose(head: list[Row], start: Start) -> int | None:
    """Return the index of a rule such as ----- that has only prose above it, and only numbers below."""
    first = next((index for index, row in enumerate(head) if all(map(looks_numeric, row.filled))), 0)
    below = head[first : first + _FEWEST_BELOW_PROSE]
    is_ruled = first > 1 and all(re.fullmatch(r"[-=]{3,}", cell) for cell in head[first - 1].filled)
    if not (is_ruled and len(below) == _FEWEST_BELOW_PROSE and all(map(is_data, below))):
        return None
    above = [row for row in start.data if row.line < head[first].line]
    ends_a_longer_header = start.titles and start.header and len(start.header.cells) == 1 < len(start.titles[-1].cells)
    is_misled = any(map(_is_prose, above)) or (
        ends_a_longer_header and all(len(row.filled) > 1 for row in below) and not is_uncorrected()
    )
    return first - 1 if is_misled else None


def _is_prose(row: Row) -> bool:
    """Return whether a row is mostly words, with no status beside a value."""
    words = " ".join(row.filled[:200]).split()
    values = sum(map(is_value, words))
    if len(row.filled) < len(words) and any(map(is_value, row.filled[:200])) and not row.filled[0].endswith(":"):
        return False
    return not values or (len(words) > 2 * values and not _has_status(row))


def _has_status(row: Row) -> bool:
    return any(word_meaning(key_of(cell)) is not None for cell in row.filled)


def _starts_a_table(rows: list[Row], index: int) -> bool:
    """Return whether a table's data start at this index.

    That takes several similar rows with values, which lie below a row with no value, and differ from every row above.
    """

    def kind(row: Row) -> tuple[bool, ...]:
        return tuple(map(is_value, row.filled[:2]))

    below = rows[index : index + _FEWEST_BELOW_PROSE]
    if any(map(is_value, rows[index - 1].filled)) or not all(any(map(is_value, row.filled)) for row in below):
        return False
    alike = sum(kind(row) == kind(below[0]) and len(row.cells) == len(below[0].cells) for row in rows[:index])
    return len({kind(row)[0] for row in below}) == 1 and not (alike and any(kind(below[0])))


def _first_start(head: list[Row], spec: Dataset) -> Start:
    """Divide the rows into titles, header and data, without allowing for prose above the table.

    The header is the first row with the most known names, or else the row above the first number.
    """
    scores = [_score(row, spec) for row in head]
    if any(scores):
        best = scores.index(max(scores))
        below = [row for row in head[best + 1 :] if not is_decoration(row)]
        if below and all(map(_is_unit, below[0].filled)):
            return Start(head[:best], head[best], below[1:], True, below[0])
        if not any(is_data(row) for row in head[:best]):
            return Start(head[:best], head[best], below, True)
    rows = [row for row in head if not is_decoration(row)]
    first = next((i for i, row in enumerate(rows) if _starts_data(rows, i)), len(rows))
    if spec.layout == "nevada" and first < len(rows) - 1 and not any(map(looks_numeric, rows[first].cells[1:2])):
        first += 1  # The header's months are dates or numbers.
    while first > 1 and _is_broken_row(rows[first - 1], rows[first - 2], rows[first : first + 50]):
        first -= 1
    header = rows[first - 1] if first else None
    line = header.line if header else rows[0].line if rows else 0
    titles = [row for row in head if row.line < line]
    data = rows[first:]
    if header and data and len(header.filled) > 1 and all(map(_is_unit, data[0].filled)):
        return Start(titles, header, data[1:], False, data[0])
    return Start(titles, header, data, False)


def _is_broken_row(row: Row, above: Row, below: list[Row]) -> bool:
    """Return whether a row with no value is a faulty row of the table, or its units, so that the header is above it."""
    if (
        not below
        or len(above.filled) < max(len(row.filled), len(below[0].filled) - 1)
        or any(map(is_value, above.filled))
    ):
        return False
    for index, (cell, value) in enumerate(zip_longest(row.cells, below[0].cells, fillvalue="")):
        if (
            is_value(value)
            and "".join(above.cells[index : index + 1])
            and (_is_broken_value(cell) or _ROUGHLY.match(cell))
        ):
            return True
        if cell and not is_value(value) and [cell] in (other.cells[index : index + 1] for other in below):
            return not any(other.cells == row.cells for other in below)
    return False


def is_data(row: Row) -> bool:
    """Return whether a row is too like life data to be passed over as a title.

    Such a row holds only numbers, or starts with a number and has a status.
    """
    filled = row.filled
    return all(map(looks_numeric, filled)) or (looks_numeric(filled[0]) and _has_status(row))


def _starts_data(rows: list[Row], index: int) -> bool:
    """Return whether the row at `index` could be the first row of data.

    It must have a value, and must not be a title such as "Exported, 2026-03-31" that has a header still below it.
    """
    row = rows[index]
    if (
        is_data(row)
        or all(map(_is_broken_value, row.filled))
        or (_is_broken_value(row.filled[0]) and len(row.filled) > 1)
    ):
        return not (len(row.filled) == 1 and looks_like_date(row.filled[0]))
    if not any(map(is_value, row.filled)):
        return False
    later = rows[index + 1 : index + 12]
    worded = [i for i, other in enumerate(later[:-1]) if len(other.filled) > 1 and not any(map(is_value, other.filled))]
    return not (worded and row.filled[0].endswith(":")) and not (
        worded and len(later[worded[0]].filled) > len(row.filled)
    )


def has_only_a_header(table: Table) -> bool:
    """Return whether the table is one row of words."""
    return len(table.head) == 1 and not any(map(is_value, table.head[0].filled))


def start_without_rows(table: Table) -> Start:
    """Return the start of a table that has no data rows, whose last row is therefore its header."""
    header = table.head[-1]
    if len(header.cells) == 1:  # With no row below it, a header does not show its separator.
        header = Row(header.line, re.split(r"[,;|\t]", header.cells[0]))
    return Start([], header, [header], named=True)
