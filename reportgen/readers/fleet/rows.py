"""This module parses the cells of a table of shipments or claims into dates, counts and names."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from reportgen.readers.columns.dates import DATES, in_1900_system, read_dates
from reportgen.readers.columns.numbers import NumberReader, decimal_mark
from reportgen.readers.fleet.amounts import read_amounts, without_currency
from reportgen.readers.labels import Serials, labels_of
from reportgen.readers.sources.cells import Column, Complaints, trimmed
from reportgen.readers.whole import WholeTable
from reportgen.stats.base import Array
from reportgen.stats.data.lifedata import Labels

_DAY_AND_CLOCK = re.compile(r"(\d{4}-\d\d-\d\d)[ T]\d\d:\d\d.*")
_SHOWN = {"claim": "claim ", "serial": "", "installed": "shipped ", "removed": "failed ", "reported": "claimed "}


@dataclass(frozen=True, eq=False)
class Rows:
    """The parsed rows of a table of shipments or warranty claims.

    `columns` has the columns that are read, by role, that is, by meaning: "serial", "claim" (the claim's number),
    "count", "group", "mode", "cost", "usage", a factor or a date. The `DATES` are "installed" (shipment), "removed"
    (failure, or a shipped unit's retirement), "reported" (the claim's arrival) and "restored". `days` has an array for
    each of these, in whole days since 1970, with NaN where there is no date. `count` has each row's number of units.
    """

    columns: dict[str, Column]
    days: dict[str, Array]
    count: Array
    cost: Array | None = None
    usage: Array | None = None
    """Each claim's cost and usage reading, if it has such a column, with NaN where there is no number."""
    words: Mapping[str, str] = field(default_factory=_SHOWN.copy)
    """These are the roles by which a message quotes a row, each with the word that goes before its cell."""

    @classmethod
    def of(cls, table: WholeTable, roles: dict[str, int]) -> "Rows":
        """Parse the columns that `roles` gives by index, and note in the table's reading how they were read.

        Each row counts as one unit unless there is a `count` column. Faulty cells raise an `InputError`.
        """
        body = table.first
        reading = table.reading
        by_index = table.columns(set(roles.values()))
        columns = {role: by_index[index] for role, index in roles.items()}
        reading.columns = {role: column.name for role, column in columns.items()}
        known = {*by_index, *(body.find(name, "where") for name in body.spec.where)}
        reading.unused_columns = [name for index, name in enumerate(body.headers) if name and index not in known]
        days, reading.date_format = read_days(table, columns, body.complaints)
        count = np.ones(days["installed"].size)
        numbers = numeric_columns(columns)
        named = [column for role, column in numbers.items() if role != "usage" or body.spec.columns.usage]
        if named and count.size:
            reading.decimal = body.spec.decimal or decimal_mark(named, reading.separator, body.complaints)
        decimal = reading.decimal or body.spec.decimal or "."
        if "count" in columns and count.size:
            count = NumberReader(decimal, body.complaints, reading).counts(columns["count"]).value
        body.complaints.check()
        cost, usage = (read_amounts(numbers[role], decimal) if role in numbers else None for role in ("cost", "usage"))
        return cls(columns, days, count, cost, usage)

    def names(self, role: str) -> list[str]:
        """Return each row's serial or claim number, in the form in which such names are compared.

        A name is blank where the row has none, or where no column has this role. A blank identifies nothing.
        """
        return self._names.get(role) or [""] * self.count.size

    @cached_property
    def _names(self) -> dict[str, list[str]]:
        rows = np.arange(self.count.size)
        roles = self.columns.keys() & {"serial", "claim"}
        return {role: list(Serials.of(role, self.columns[role], rows).names) for role in roles}

    def labels(self, role: str) -> Labels | None:
        """Return the labels, such as the groups, in the column with this role. Return None if there are none."""
        return labels_of(*self.columns[role].distinct()) if role in self.columns and self.count.size else None

    @property
    def names_are_lots(self) -> bool:
        """Return whether some serial number comes with a count above one, so that it names a lot and not a unit."""
        several = np.flatnonzero(self.count > 1)
        return several.size > 0 and any(map(self.names("serial").__getitem__, several))

    def describe(self, row: int) -> str:
        """Return a phrase that identifies a row by its numbers and dates, for use as an example in a message.

        A line number would not do. A database has no lines, and where one table feeds the reports of several products,
        a new row of one product would move the lines that the other reports quote.
        """
        cells = {role: trimmed(self.columns[role].cells[row])[:40] for role in self.words if role in self.columns}
        return ", ".join(self.words[role] + cell for role, cell in cells.items() if cell) or "a blank row"


def numeric_columns(columns: dict[str, Column]) -> dict[str, Column]:
    """Return those of a table's columns, by role, that hold numbers. The costs lose any currency symbols."""
    numbers = {role: columns[role] for role in ("count", "cost", "usage", "downtime", "quantity") if role in columns}
    return numbers | ({"cost": without_currency(numbers["cost"])} if "cost" in numbers else {})


def read_days(
    table: WholeTable, columns: dict[str, Column], complaints: Complaints
) -> tuple[dict[str, Array], str | None]:
    """Return the dates of each role in `DATES` as whole days since 1970, and the format of the dates.

    A missing date or column gives NaN. The format is None unless the job gave it or it had to be worked out.

    `columns` has the table's columns by role (meaning). Faulty cells are added to `complaints`, for the caller to
    raise.
    """
    size = len(next(iter(columns.values())).cells)
    given_format = table.first.spec.date_format
    dated = {role: _by_the_day(columns[role], table) for role in DATES if role in columns and size}
    days, date_format = read_dates(list(dated.values()), given_format, complaints)
    found = {role: np.floor(role_days) for role, role_days in zip(dated, days, strict=True)}
    return {role: found.get(role, np.full(size, np.nan)) for role in DATES}, date_format


def _by_the_day(column: Column, table: WholeTable) -> Column:
    """Return a column of dates in the 1900 date system, and without the time of day after ISO dates.

    The time of day would make every cell a different text to parse.
    """
    column = in_1900_system(column, table.first.table.marks)
    if not _DAY_AND_CLOCK.fullmatch(next(filter(None, column.cells), "")):
        return column
    return replace(column, cells=[cell[:10] if _DAY_AND_CLOCK.fullmatch(cell) else cell for cell in column.cells])
