"""These types record how a file was read. The report and the results both show that record."""

import datetime
import re
from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from reportgen.errors import Problem
from reportgen.job.sources import CONFIRMABLE_DOUBTS
from reportgen.readers.fleet.record import FleetRecord
from reportgen.readers.sources.cells import Row, offer
from reportgen.stats.base import Array

READING_DOUBTS = (
    *("unused-column", "blank-mode", "no-suspensions", "returns-only", "repeated-unit", "running-totals"),
    *("unit-multiplier", "claim-delay", "rows-left-out", *CONFIRMABLE_DOUBTS),
    *("odd-costs", "odd-readings", "repeat-claims", "factor-skipped"),
)
"""These are the codes of the doubts that reading a file can bring."""

NOT_PICKED = "not selected for this data set"
"""This is the reason that is recorded for the rows that `where` leaves out."""

A_TITLE = "a title above the table"
"""This is the reason that is recorded for the rows above the header."""

NOT_YET = "and such data cannot be analysed yet"
"""This ends the cause of the error for a kind of data that is recognised, but has no analysis."""

_MOST_ASIDES = 1000
_LINES_NAMED = 10


def as_in_a_job(column: str) -> str:
    """Return a column's name as a job writes it. A column with no header, such as "column 3", becomes "3"."""
    return re.sub(r"^column (\d+)$", r"\1", column)


@dataclass(frozen=True)
class ReadContext:
    """What the reading of a data file depends on, besides the file and the data set's own settings.

    `as_of` is the date up to which running units have run, with "today" resolved, or None if the job gives none.
    `columns_elsewhere` and `sheets_elsewhere` are read by the job's other data sets, and so need no warning here. If
    the file is an extract, `cut_from` names the sheets that its rows came from.
    """

    as_of: datetime.date | None = None
    columns_elsewhere: frozenset[str] = frozenset()
    sheets_elsewhere: frozenset[str] = frozenset()
    cut_from: tuple[str, ...] = ()


class Aside(NamedTuple):
    """A title, a comment or a note that was skipped. A title stands above the table's header."""

    line: int
    text: str
    is_a_title: bool


@dataclass(frozen=True)
class ReadingDoubt:
    """A warning that something was read one way and could have been meant another.

    Each of the `choices` is a setting that would settle the doubt.

    `code` names the kind of doubt, and `cause` is its text. A choice is a piece of a job's YAML. The choice `as_read:
    [code]` confirms that the file is meant as it was read.
    """

    code: str
    cause: str
    choices: tuple[str, ...] = ()

    @property
    def message(self) -> str:
        """Return the cause, followed by a sentence that offers any settings that would settle the doubt."""
        if all(choice.startswith("as_read") for choice in self.choices):
            return self.cause + "".join(
                f" Correct the data if necessary, or set `{choice}` to confirm that they were read correctly."
                for choice in self.choices
            )
        return f"{self.cause} {offer(self.choices)}."

    def as_question(self, file: str) -> Problem:
        """Return the doubt as a `Problem` of the whole file, so that it can be listed with the file's questions.

        A question is an error that offers the job settings which would answer it.
        """
        return Problem(
            file, None, self.cause[0].lower() + self.cause[1:].rstrip("."), offer(self.choices), self.choices
        )


@dataclass
class Skipped:
    """The rows that were left out for one reason. `rows` counts them all, and `lines` names the first few."""

    reason: str
    rows: int = 0
    lines: list[int] = field(default_factory=list)


@dataclass
class Reading:
    """The record of how one file was read. The readers fill it in as they go, and add their notes and doubts.

    A doubt is a warning that something was read one way and could have been meant another. It has a code for its kind,
    and choices, which are job settings in YAML that would settle it. The user confirms that the file is meant as it was
    read by listing the code under the data set's `as_read`.

    `columns` maps each role (a column's meaning, such as "time") to the column's name. `failed` and `suspended` list
    the status values that were found. `asides` has each skipped title, comment and note.
    """

    layout: str = "table"
    encoding: str | None = None
    separator: str | None = None
    sheet: str | list[str] | None = None
    header_line: int | None = None
    rows: int = 0
    columns: dict[str, str] = field(default_factory=dict)
    unused_columns: list[str] = field(default_factory=list)
    failed: list[str] = field(default_factory=list)
    suspended: list[str] = field(default_factory=list)
    decimal: str | None = None
    date_format: str | None = None
    as_of: datetime.date | None = None
    skipped: list[Skipped] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    unit: str | None = field(default=None, repr=False)
    """The file itself names or implies this unit."""
    doubts: list[ReadingDoubt] = field(default_factory=list, repr=False)
    asides: list[Aside] = field(default_factory=list, repr=False)
    not_counted: list[str] = field(default_factory=list, repr=False)
    """Each phrase names a kind of recorded failure that the job does not count as a failure. Page one lists them."""

    def doubt(self, code: str, cause: str, *choices: str) -> None:
        """Add a doubt with the settings that would settle it. With no `choices`, the doubt offers `as_read`."""
        self.doubts.append(ReadingDoubt(code, cause, choices or (f"as_read: [{code}]",)))

    def withdraw_doubts_about(self, column: str) -> list[ReadingDoubt]:
        """Remove and return the doubts that ignoring this column would settle, since more is now known of it."""
        withdrawn = [doubt for doubt in self.doubts if doubt.choices[-1:] == (f"ignore: [{column}]",)]
        self.doubts[:] = [doubt for doubt in self.doubts if doubt not in withdrawn]
        return withdrawn

    def remark(self, code: str, cause: str) -> None:
        """Add a harmless doubt, which needs no setting to settle it."""
        self.doubts.append(ReadingDoubt(code, cause))

    def set_aside(self, reason: str, rows: list[Row]) -> None:
        """Record these rows as skipped, and keep their text so that it can be checked for signs of more units."""
        self.skip(reason, [row.line for row in rows])
        kept = rows[: _MOST_ASIDES - len(self.asides)]
        self.asides += [Aside(row.line, " ".join(row.filled), reason == A_TITLE) for row in kept]

    def close(self, as_read: Collection[str]) -> None:
        """Finish the record: drop repeated entries, and turn each doubt whose code is in `as_read` into a note.

        The caller passes the data set's `as_read` from the job file, in which the user lists the doubts that were
        checked. Entries repeat where several tables are read as one.
        """
        settled = [doubt for doubt in self.doubts if doubt.code in as_read]
        self.notes = list(
            dict.fromkeys(
                [
                    *self.notes,
                    *(f"The author checked this warning and confirmed the data: {doubt.cause}" for doubt in settled),
                ]
            )
        )
        self.doubts = [doubt for doubt in dict.fromkeys(self.doubts) if doubt not in settled]
        for values in self.unused_columns, self.failed, self.suspended:
            values[:] = dict.fromkeys(values)

    def as_settings(self) -> dict[str, Any]:
        """Return the data set's settings that pin down where its life data were found in the file.

        Empty settings and the default layout, "table", are left out. `columns` is given only for a single table in that
        layout, in which no two roles have the same column name.
        """
        by_name = self.layout == "table" and not isinstance(self.sheet, list)
        by_name = by_name and len(set(self.columns.values())) == len(self.columns)
        columns = {role: as_in_a_job(name) for role, name in self.columns.items() if role != "measurement"}
        settings = {
            "sheet": self.sheet,
            "layout": self.layout if self.layout != "table" else None,
            "columns": columns if by_name else None,
            "date_format": self.date_format,
        }
        return {key: value for key, value in settings.items() if value}

    def skip(self, reason: str, lines: list[int] | Array) -> None:
        """Record that the rows on these lines were left out for this reason."""
        if not len(lines):
            return
        if reason not in [skipped.reason for skipped in self.skipped]:
            self.skipped.append(Skipped(reason))
        skipped = next(skipped for skipped in self.skipped if skipped.reason == reason)
        skipped.rows += len(lines)
        skipped.lines += map(int, lines[: _LINES_NAMED - len(skipped.lines)])
        skipped.lines.sort()


@dataclass(frozen=True)
class Attached:
    """The copy of a data file inside a dossier. It may hold only some of the file's rows."""

    file: str
    sha256: str


@dataclass(frozen=True)
class Source:
    """Where a data set came from. Every field is empty for data that are written in the job itself.

    `file` names a database where there is a `query`. A fleet has a source for each of its two tables.

    A fleet is a data set of `shipments` and warranty `claims`, and `fleet` records how they were joined. `reading`
    records how the file was read. `attached` is the file's copy in a dossier, the kind of report that carries its data.
    """

    file: str | None = None
    sha256: str | None = None
    reading: Reading | None = None
    attached: Attached | None = None
    query: str | None = None
    shipments: "Source | None" = None
    claims: "Source | None" = None
    is_extract: bool = field(default=False, repr=False)
    """This is true if the hash covers only the rows that were cut out of the file."""
    fleet: FleetRecord | None = field(default=None, repr=False)

    def of_a_part(self) -> "Source":
        """Return the source for one group or failure mode, which need not repeat how the whole data set was read."""
        return replace(self, reading=None, shipments=None, claims=None, fleet=None)
