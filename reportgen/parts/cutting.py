"""This module reads a table once, so that any of its rows can then be cut out as a table of their own."""

import contextlib
import csv
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from itertools import repeat
from typing import Any

import numpy as np

from reportgen.errors import InputError, refuse
from reportgen.inputs.tabular import as_table, csv_lines, safe_cells
from reportgen.job.dataset import Dataset
from reportgen.parts.sheets import check_the_sheets
from reportgen.readers.columns.dates import DATES, in_1900_system, looks_like_date, read_dates
from reportgen.readers.columns.guess import Guess
from reportgen.readers.columns.numbers import decimal_mark, looks_numeric
from reportgen.readers.fetching import Fetched
from reportgen.readers.fleet.roles import claim_roles, shipment_roles
from reportgen.readers.fleet.rows import numeric_columns, read_days
from reportgen.readers.maintenance.roles import is_headed_as_a_date
from reportgen.readers.reading import ReadContext, ReadingDoubt
from reportgen.readers.sources.cells import Column, Complaints, Stored
from reportgen.readers.survivors import column_describes_failures
from reportgen.readers.whole import IF_EMPTY, IF_NO_CLAIMS, WholeTable
from reportgen.stats.base import Array
from reportgen.text import counted

_ROLES = {"shipments": shipment_roles, "claims": claim_roles}


class Cutter:
    """A table that is read once, so that any rows can be cut out as an extract: CSV text that is read like a file.

    A job with `for_each` gets a report, called a part, for each value of one column. `by` names that column, or is None
    if the table is not divided. The attribute `by` is the column's index, and is also None for shipments that lack the
    column, and for claims that lack it but have serial numbers. `fetched` is the table's raw content, and `spec` has
    the job's settings for reading it. `may_be_empty` allows a table with no rows.

    `kind` is "shipments", "claims", or None for a data set's only table. Shipments and claims keep only the cells that
    are read, with those columns first and in sorted rows (`is_sorted`), so that no other change to the table causes a
    part to be rebuilt. The extracts of any other table carry its titles, its notes and the doubts about its sheets.
    `context` has the date of the data, and what the job's other data sets read of the same file.
    """

    def __init__(
        self,
        fetched: Fetched,
        spec: Dataset,
        kind: str | None,
        by: str | None,
        may_be_empty: bool,
        context: ReadContext,
    ) -> None:
        self.fetched = fetched
        self.spec = spec
        self.context = context
        self.is_sorted = kind is not None
        with fetched.blamed():
            nulls = self._account_for_null_rows()
            if_empty = IF_NO_CLAIMS if kind == "claims" else IF_EMPTY
            self.table = table = WholeTable.of(fetched, spec, may_be_empty, if_empty=if_empty)
            self.body = body = table.first
            self.roles = _ROLES[kind](table) if kind else {}
            may_lack_it = kind == "shipments" or (kind == "claims" and "serial" in self.roles)
            self.by = body.find(by, "for_each") if by and (body.has(by) or not may_lack_it) else None
            picking = {body.find(name, "where") for name in spec.where} | ({self.by} if self.by is not None else set())
            all_indexes = range(len(body.headers))
            self.columns = table.columns(sorted({*self.roles.values(), *picking}) if self.is_sorted else all_indexes)
            self.order = [*self.columns, *(index for index in all_indexes if index not in self.columns)]
            self.days, self.date_format = self._dates()
            if not self.is_sorted:
                check_the_sheets(fetched, table, context)
        self.lines = next(iter(self.columns.values())).lines
        self.decimal = self._decimal()
        self._numbers: dict[int, set[str]] = {}
        self.doubts = (*table.reading.doubts, *nulls)
        self.header = csv_lines([safe_cells([body.headers[index] for index in self.order])] if body.header else [])
        unread = [repeat("")] * (len(self.order) - len(self.columns))
        with fetched.blamed():
            self.rows = csv_lines(zip(*map(self._cells, self.columns), *unread, strict=False))

    def _account_for_null_rows(self) -> list[ReadingDoubt]:
        """Refuse a query's row that has no value, which the readers would pass over like a file's empty line.

        An outer join gives such rows in a fleet's table of several columns. There they are left out, with a warning, as
        they are in a data frame of several columns.
        """
        rows = self.fetched.rows
        lines = [line for line, row in enumerate(rows, 1) if line > 1 and all(map(_is_missing, row))]
        if not lines:
            return []
        if (self.is_sorted or not self.fetched.query) and len(rows[0]) > 1:
            return [
                ReadingDoubt(
                    "rows-left-out",
                    f"The analysis leaves out {counted(len(lines), 'row')} in which every value is missing.",
                )
            ]
        cause = "the value is missing" + (f", here and in {counted(len(lines) - 1, 'more row')}" if lines[1:] else "")
        fix = (
            "Select the current age and a status for each unit that is still running, or exclude NULL values with WHERE"
            if self.fetched.query
            else "Give the current age and a status for each unit that is still running, or remove such rows"
        )
        raise refuse(self.fetched.place, lines[0], cause, fix)

    def _dates(self) -> tuple[dict[str, Array], str | None]:
        """Return a fleet table's dates by role, and the date format, which the whole table must settle.

        A part's rows alone may not show whether the day comes first. A bad cell is left for its own part to refuse.
        """
        unheard = Complaints(self.fetched.place)
        if self.is_sorted:
            return read_days(self.table, {role: self.columns[index] for role, index in self.roles.items()}, unheard)
        dated = [column for column in self.columns.values() if looks_like_date(_first_cell(column))]
        with contextlib.suppress(InputError):
            return {}, read_dates(dated, self.spec.date_format, unheard)[1]
        return {}, None

    def _decimal(self) -> str | None:
        """Return the whole table's decimal mark, or None if it is unclear.

        An extract's separator would not hint at it.
        """
        if self.is_sorted:
            numeric = list(numeric_columns({role: self.columns[index] for role, index in self.roles.items()}).values())
        else:
            others = (column for index, column in self.columns.items() if index != self.by)
            numeric = [column for column in others if looks_numeric(_first_cell(column))]
        with contextlib.suppress(InputError):
            return self.spec.decimal or decimal_mark(numeric, self.table.reading.separator, Complaints(""))
        return None

    def _cells(self, index: int) -> Sequence[str]:
        """Return a column's cells as an extract has them."""
        column = self.columns[index]
        cells = list(column.cells)
        if self.body.table.marks.from_1904 and self._holds_dates(index):
            cells = list(in_1900_system(column, self.body.table.marks).cells)
        elif self.decimal == ",":
            cells = [cell.replace(".", ",") if isinstance(cell, Stored) else cell for cell in cells]
        limit = csv.field_size_limit()
        if max(map(len, cells), default=0) >= limit:
            line = next(int(line) for line, cell in zip(column.lines, cells, strict=True) if len(cell) >= limit)
            cause = f"{column}: the cell exceeds the limit of {limit - 1:,} characters"
            raise refuse(self.fetched.place, line, cause, "Shorten the cell, or remove that column")
        return safe_cells(cells)

    def _holds_dates(self, index: int) -> bool:
        """Return whether a column has the role of a date, or else has a header that would give it such a role."""
        named = {role: self.body.find(name, "columns") for role, name in self.spec.columns.given().items()}
        if roles := {role for role, role_index in (named | self.roles).items() if role_index == index}:
            return bool(roles & set(DATES))
        guess = Guess(self.columns[index])
        return bool(guess.names & set(DATES)) or (self.spec.is_a_repair_log and is_headed_as_a_date(guess))

    def _as_extracted(self, index: int, values: list[str]) -> list[str]:
        """Return the values that pick rows by this column, where an extract writes its numbers with decimal commas."""
        if self.decimal != ",":
            return values
        if index not in self._numbers:
            self._numbers[index] = {
                cell for cell in self.columns[index].cells if isinstance(cell, Stored) and "." in cell
            }
        as_numbers = [value.replace(".", ",") for value in values if value in self._numbers[index]]
        as_text = [value for value in values if value not in self._numbers[index]]
        return [*as_text, *as_numbers]

    def extract(self, rows: Array, doubt: ReadingDoubt | None) -> Fetched:
        """Return the table's header and these `rows` as a table of their own, with `doubt` added to its doubts.

        The extract keeps each row's original line number, so that errors point into the whole table.

        `rows` are indexes of data rows. A doubt is a warning about the reading, and `doubt` is one that these rows
        alone would not show, or None. Every extract of the whole table is the same object, so that the parts share it.
        """
        extract = self._whole if rows.size == self.lines.size else self._cut(rows)
        return replace(extract, doubts=(*extract.doubts, doubt)) if doubt else extract

    @cached_property
    def _whole(self) -> Fetched:
        return self._cut(np.arange(self.lines.size))

    def _cut(self, rows: Array) -> Fetched:
        picked = sorted(rows.tolist(), key=self.rows.__getitem__) if self.is_sorted else rows.tolist()
        content = as_table("".join([*self.header, *map(self.rows.__getitem__, picked)]))
        lines = np.append([self.table.reading.header_line or 0] * len(self.header), self.lines[picked])
        extract = replace(self.fetched, content=content, lines=lines, doubts=self.doubts, rows=())
        if self.is_sorted:
            return extract
        sheets = tuple(sheet.name for sheet in self.table.opened.sheets)
        return replace(extract, asides=tuple(self.table.reading.asides), sheets=sheets)

    def cuts_by_failure(self) -> bool:
        """Return whether the column to cut by describes only the failures, as a failure mode does.

        Each part would then lose its survivors. The table must have a column to cut by.
        """
        assert self.by is not None
        whole = self.extract(np.arange(self.lines.size), None)
        settings = self.spec.model_dump(exclude_unset=True) | self.settings(None)
        # The table is read again from memory, so "rows" only stands in for a file's name.
        spec = Dataset.model_validate(settings | {"file": "rows", "database": None, "query": None})
        context = ReadContext(self.context.as_of)
        return column_describes_failures(whole.content, whole.place, spec, self._name(self.by), context)

    def settings(self, value: str | None) -> dict[str, Any]:
        """Return the settings with which an extract must be read, in place of those of the whole table.

        They fix the decimal mark and the date format, and allow for the new order of the columns. With a `value`,
        `where` also picks that value in the column to cut by. A key that must be unset has None.

        The keys are those of a data set in a job file, where `where` is the row filter. `value` is the part's value, or
        None for the whole table.

        In shipments and claims, the columns that are not read stay in the extract, at the end, with blank cells.
        Without a header nothing marks such a column, so `ignore` could not find it, and is dropped.
        """
        spec = self.spec
        where = {
            self._renamed(name): self._as_extracted(self.body.find(name, "where"), values)
            for name, values in spec.where.items()
        }
        if self.by is not None and value is not None:
            where[self._name(self.by)] = self._as_extracted(self.by, [value])
        ignored = [name for name in spec.ignore if self.body.header or not self.is_sorted]
        settings = {
            "columns": {role: self._renamed(name) for role, name in spec.columns.given().items()},
            "ignore": list(map(self._renamed, ignored)),
            "where": where,
            "decimal": self.decimal,
            "date_format": self.date_format,
        }
        return {key: setting or None for key, setting in settings.items()} | dict.fromkeys(("sheet", "encoding"))

    def _renamed(self, name: str) -> str:
        return self._name(self.body.find(name, "columns")) if name.isdecimal() else name

    def _name(self, index: int) -> str:
        """Return a column's name in an extract: its header if that is unique, and otherwise its new number."""
        header = self.body.headers[index]
        return header if header and self.body.headers.count(header) == 1 else str(self.order.index(index) + 1)


def _first_cell(column: Column) -> str:
    return next(filter(None, map(str.strip, column.cells)), "")


def _is_missing(value: object) -> bool:
    return value is None or (isinstance(value, str) and not value.strip())
