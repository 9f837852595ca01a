"""This module extracts, from a file that has already been read, only the rows that a data set reads."""

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from reportgen.errors import InputError
from reportgen.job.dataset import Dataset
from reportgen.readers.columns.dates import DATES, in_1900_system
from reportgen.readers.columns.guess import Guess
from reportgen.readers.reading import Reading, as_in_a_job
from reportgen.readers.sources.cells import Complaints, Table
from reportgen.readers.sources.formats import is_workbook, unpacked
from reportgen.readers.table.body import Body
from reportgen.readers.table.header import find_start, has_only_a_header, start_without_rows
from reportgen.readers.table.views import rows_across
from reportgen.readers.tables import body_of, every_row, open_tables

_LABELS = ("group", "mode", "status")


@dataclass(frozen=True)
class Extract:
    """The header of one table, and the rows that the job's filter `where` picks. `sheet` is None for a text file.

    `labels` has the indexes of the columns that are compared as text, such as the group and the status.
    """

    sheet: str | None
    rows: list[Sequence[str]]
    labels: set[int]
    names: list[str]
    """Each column's name, as a `Reading` records it. A list of numbers has no columns."""


def has_other_sheets(content: bytes, file: str, spec: Dataset) -> bool:
    """Return whether the file is a workbook with sheets, hidden or not, that the data set does not read."""
    content = unpacked(content, file)
    return is_workbook(content) and bool(open_tables(content, file, spec, Reading()).other_sheets)


def extracts(content: bytes, file: str, spec: Dataset, reading: Reading) -> Iterator[Extract]:
    """Yield, for each table that the data set `spec` reads from a file, its header and the rows that `where` picks.

    `content` is the file's bytes, and `file` its name for messages. `reading` is the record from an earlier, full read
    of the same file, which says which columns hold the labels and the dates. It is not changed.
    """
    opened = open_tables(unpacked(content, file), file, spec, Reading())
    for index, table in enumerate(opened.tables):
        yield Extract(opened.sheets[index].name if opened.sheets else None, *_picked(table, file, spec, reading))


def ignored_columns(content: bytes, file: str, spec: Dataset) -> list[str]:
    """Return the names, as a `Reading` records them, of the columns that the data set's `ignore` leaves out."""
    names = []
    for table in open_tables(unpacked(content, file), file, spec, Reading()).tables if spec.ignore else ():
        body = _body(table, file, spec)
        indexes = [body.find(name, "ignore") for name in spec.ignore if body.has(name)]
        names += [column.name for column in body.columns(indexes, Reading()).values()] if indexes else []
    return list(dict.fromkeys(names))


def _body(table: Table, file: str, spec: Dataset) -> Body:
    """Return the rows of a table that has been read before, and so may have none."""
    has_rows = find_start(table.head, spec).data and not has_only_a_header(table)
    if table.head and not (has_rows or rows_across(table, spec)):
        return Body(table, start_without_rows(table), spec, Complaints(file), may_be_empty=True)
    return replace(body_of(table, file, spec), may_be_empty=True)


def _picked(
    table: Table, file: str, spec: Dataset, reading: Reading
) -> tuple[list[Sequence[str]], set[int], list[str]]:
    """Return a table's header and the rows that `where` picks, with its label columns and its columns' names.

    Day numbers in the 1904 date system are converted, because the extract does not carry the workbook's system.
    """
    if spec.layout == "list":
        return [row.cells for row in every_row(table)], set(), []
    body = _body(table, file, spec)
    columns = body.columns(range(len(body.headers)), Reading())
    dates = _indexes(body, _names(reading, DATES))
    if table.marks.from_1904 and "installed" in reading.columns:
        dates |= {index for index, column in columns.items() if Guess(column).names & set(DATES)}
    cells = [
        (in_1900_system(column, table.marks) if index in dates else column).cells for index, column in columns.items()
    ]
    titles = [row.cells for row in body.start.titles[-1:] if spec.layout == "side-by-side"]
    rows = [*titles, *([body.headers] if body.header else []), *zip(*cells, strict=True)]
    return rows, _labels(body, reading), [column.name for column in columns.values()]


def label_columns(content: bytes, file: str, spec: Dataset, reading: Reading) -> set[int]:
    """Return the indexes of the first table's columns that are compared as text, without reading its rows.

    Those are the columns that the data set's filter `where` names, and its group, failure mode and status. `reading` is
    the record from an earlier, full read, which names the last three. `layout: list` has no columns, and gives an empty
    set.
    """
    table = open_tables(content, file, spec, Reading()).tables[0]
    return _labels(body_of(table, file, spec), reading) if spec.layout != "list" else set()


def _labels(body: Body, reading: Reading) -> set[int]:
    """Return the indexes of the columns that `where` names, or that hold the group, the mode or the status."""
    return _indexes(body, [*body.spec.where, *_names(reading, _LABELS)])


def _names(reading: Reading, roles: Sequence[str]) -> list[str]:
    return [as_in_a_job(reading.columns[role]) for role in roles if role in reading.columns]


def _indexes(body: Body, names: Sequence[str]) -> set[int]:
    """Return the indexes of the named columns. A name that matches no single column is passed over."""
    indexes = set()
    for name in names:
        with contextlib.suppress(InputError):  # Several columns may have its header.
            indexes.add(body.find(name, "columns"))
    return indexes
