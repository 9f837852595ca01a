"""Which rows of a data set's tables belong to each part."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from reportgen.errors import refuse
from reportgen.job.document import Key
from reportgen.parts.cutting import Cutter
from reportgen.parts.strays import doubts_of_strays
from reportgen.readers.columns.end_of_service import first_end_of_observation
from reportgen.readers.reading import NOT_PICKED, ReadingDoubt
from reportgen.stats.base import Array
from reportgen.text import counted

NO_ROWS = np.empty(0, dtype=int)


@dataclass(frozen=True)
class Share:
    """What one part gets of a data set. A part is the report on one value of the job's `for_each` column.

    `rows` has the indexes of the part's rows in each table, by the table's key below the data set: (), ("shipments",)
    or ("claims",). `settings` are job keys to add to the part's data set. `doubts` has, for each table, any warning
    that the part's rows alone would not show.
    """

    rows: dict[Key, Array]
    settings: dict[str, Any] = field(default_factory=dict)
    doubts: dict[Key, ReadingDoubt | None] = field(default_factory=dict)


@dataclass
class Division:
    """A data set divided into parts, which are the reports on each value of the job's `for_each` column.

    `shares` has each part's rows, by its value. `notes` account for the rows that are in no part. `alerts` are such
    messages that need someone's attention today.
    """

    shares: dict[str, Share] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    alerts: list[str] = field(default_factory=list)


def rows_by_value(cutter: Cutter) -> dict[str, Array]:
    """Return the indexes of a table's rows for each value in its `for_each` column, which the table must have.

    `cutter` holds the table, and `cutter.by` is the index of that column, each of whose values gets a report of its
    own.
    """
    assert cutter.by is not None
    return rows_by_text(*cutter.columns[cutter.by].distinct())


def rows_by_text(texts: Sequence[str], index: Array) -> dict[str, Array]:
    """Return the indexes of the rows that have each text, where row i has the text `texts[index[i]]`.

    Several of `texts` may be equal. A text that no row has is left out.
    """
    values, same = np.unique(np.array(texts, dtype=object), return_inverse=True)
    order = np.argsort(same[index], kind="stable")
    ends = np.cumsum(np.bincount(same[index], minlength=values.size))
    return {value: rows for value, rows in zip(values, np.split(order, ends)[:-1], strict=True) if rows.size}


def as_shares(sizes: dict[str, int]) -> dict[str, float]:
    """Return each part's size as a fraction of the total. All fractions are 0 if the total is 0."""
    total = max(sum(sizes.values()), 1)
    return {value: size / total for value, size in sizes.items()}


def divide_rows(cutter: Cutter) -> Division:
    """Return the rows of a single table for each part, that is, for each value of the job's `for_each` column.

    `cutter` holds the table. A row that is blank in that column is in no part. It brings an urgent message about the
    whole job (an alert), and a warning in the report of each part whose estimates it could move. If such a row ends a
    system's observation period in a repair log, InputError is raised. The key () stands for a data set's only table.
    """
    rows = rows_by_value(cutter)
    division = Division()
    if (blank := rows.pop("", NO_ROWS)).size:
        cells = (column.cells for column in cutter.columns.values())
        if (row := first_end_of_observation(cells, blank, cutter.spec)) is not None:
            cause = (
                "this row ends a system's observation period, "
                "but it belongs to no report because its `for_each` column is blank"
            )
            fix = (
                "Fill in the cell, or give each kind of repair its own data set, "
                'as with `where: {Mode: [Seal leak, ""]}`'
            )
            raise refuse(cutter.fetched.place, int(cutter.lines[row]), cause, fix)
        where = f"{cutter.fetched.name}, from line {cutter.lines[blank[0]]}"
        division.alerts.append(f"The reports leave out {counted(blank.size, 'row')} with no part name ({where}).")
    sizes = {value: part_rows.size for value, part_rows in rows.items()}
    doubts = doubts_of_strays(+Counter({"": blank.size}), sizes, as_shares(sizes))
    division.shares = {
        value: Share({(): part_rows}, doubts={(): doubts.get(value)}) for value, part_rows in rows.items()
    }
    return division


def notes_on_skipped_rows(cutters: Iterable[Cutter]) -> list[str]:
    """Return a note for each kind of row, such as a title or a total, that was skipped when these tables were read.

    Each of the `cutters` holds a table from which the rows of each report are cut, so no report has the skipped rows.
    Empty rows, and rows that the job's filter `where` left out, get no note.
    """
    return [
        (
            f"{cutter.fetched.name}: the reports leave out {counted(skipped.rows, 'row')}, starting at line "
            f"{skipped.lines[0]} ({skipped.reason})."
        )
        for cutter in cutters
        for skipped in cutter.table.reading.skipped
        if skipped.reason not in ("empty", NOT_PICKED)
    ]
