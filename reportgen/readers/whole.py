"""This module reads a plain table as columns, before any column is given a role."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from itertools import chain

import numpy as np

from reportgen.errors import InputError, refuse
from reportgen.job.dataset import Dataset
from reportgen.readers.columns.names import words_of
from reportgen.readers.columns.status_words import word_meaning
from reportgen.readers.fetching import Fetched
from reportgen.readers.reading import A_TITLE, ReadContext, Reading
from reportgen.readers.sources.cells import Column, Complaints
from reportgen.readers.sources.formats import unpacked
from reportgen.readers.sources.query import QueryTable
from reportgen.readers.table.body import Body
from reportgen.readers.table.header import find_start, has_only_a_header, start_without_rows
from reportgen.readers.table.marks import doubt_hidden_rows, doubt_uncalculated, uncalculated
from reportgen.readers.table.sheets import Opened, doubt_other_sheets
from reportgen.readers.tables import open_tables

IF_EMPTY = "Check the export or the query"
IF_NO_CLAIMS = f"{IF_EMPTY}, or set `may_be_empty: true` on the claims of a product that has had no failures"
"""This is the advice for a table that has no rows, and that for such a table of claims or work orders."""


@dataclass(frozen=True, eq=False)
class WholeTable:
    """One table, or several sheets with the same headers that are read as one table.

    `bodies` has each sheet's data rows, with their headers and the data set's settings. No column has been given a
    meaning yet. `reading` records how the file was read, with any warnings.
    """

    bodies: list[Body]
    reading: Reading
    opened: Opened

    @classmethod
    def of(
        cls,
        fetched: Fetched,
        spec: Dataset,
        may_be_empty: bool = False,
        reading: Reading | None = None,
        if_empty: str = IF_EMPTY,
    ) -> "WholeTable":
        """Open the fetched content, and find the header of each sheet.

        Refuse sheets that differ in their headers. Refuse a table with no rows, unless it has a header and
        `may_be_empty` is true. `if_empty` is the advice in that refusal. `reading` is the record to fill in, if the
        caller has begun one.
        """
        reading = reading or fetched.new_reading()
        complaints = Complaints(fetched.place)
        opened = _opened(fetched, spec, reading)
        tables = opened.tables
        starts = [(table, start) for table in tables if (start := find_start(table.head, spec)).data]
        if not starts or all(has_only_a_header(table) for table, _ in starts):
            if not (may_be_empty and tables[0].head):
                raise refuse(fetched.place, None, "the table has no rows", if_empty)
            starts = [(tables[0], start_without_rows(tables[0]))]
        bodies = [Body(table, start, spec, complaints, may_be_empty) for table, start in starts]
        if any(body.headers != bodies[0].headers for body in bodies):
            raise InputError(
                [bodies[0].problem("the sheets have different headers", "Give every sheet the same columns")]
            )
        reading.header_line = bodies[0].header.line if bodies[0].header else None
        for body in bodies:
            reading.set_aside(A_TITLE, body.start.titles)
        return cls(bodies, reading, opened)

    @property
    def first(self) -> Body:
        """Return the first sheet's body. Its headers and settings stand for those of every sheet."""
        return self.bodies[0]

    def columns(self, wanted: Collection[int]) -> dict[int, Column]:
        """Return the wanted columns by index, with the rows of all sheets one after another."""
        by_sheet = [self._columns_of_sheet(body, wanted) for body in self.bodies]
        if len(by_sheet) == 1:
            return by_sheet[0]
        lines = np.concatenate([next(iter(columns.values())).lines for columns in by_sheet])
        cells = {index: list(chain.from_iterable(columns[index].cells for columns in by_sheet)) for index in wanted}
        return {index: replace(by_sheet[0][index], cells=cells[index], lines=lines) for index in wanted}

    def doubt_unread_sheets(self, context: ReadContext) -> None:
        """Add a doubt if the job names no sheet, and a sheet that no data set reads may hold more data."""
        doubt_other_sheets(self.opened, self.first.spec, {True, False}, self.reading, context)

    def _columns_of_sheet(self, body: Body, wanted: Collection[int]) -> dict[int, Column]:
        """Return one sheet's wanted columns, count its rows, and doubt its hidden rows and uncalculated formulas."""
        columns = body.columns(wanted, self.reading)
        lines = next(iter(columns.values())).lines
        if problem := uncalculated(body, lines):
            doubt_uncalculated(problem, self.reading)
        doubt_hidden_rows(body.table.marks, lines, self.reading, body)
        self.reading.rows += lines.size
        return columns


def _opened(fetched: Fetched, spec: Dataset, reading: Reading) -> Opened:
    if not fetched.rows:
        return open_tables(unpacked(fetched.content, fetched.place), fetched.place, spec, reading)
    table = QueryTable(fetched.rows, spec)
    reading.separator = table.separator
    return Opened([table], [], [])


def doubt_skipped_failures(reading: Reading) -> None:
    """Add a doubt if a line that was skipped as a note below the header speaks of a failure."""
    for line, text, is_a_title in reading.asides:
        if not is_a_title and any(word_meaning(word) for word in words_of(text).split() if word[1:]):
            reading.doubt("missing-value", f"Line {line} was skipped as a note, but it may record a failure.")
