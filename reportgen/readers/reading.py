"""The record of how a file was read, which the report and the results both show."""

import datetime
from dataclasses import dataclass, field

from reportgen.stats.base import Array

READING_DOUBTS = ("unused-column", "blank-mode", "missing-value", "no-suspensions")
"""The codes of the doubts that reading a file can bring."""

_LINES_NAMED = 10


@dataclass
class Skipped:
    """Rows left out for one reason. `lines` has the first few."""

    reason: str
    rows: int = 0
    lines: list[int] = field(default_factory=list)


@dataclass
class Reading:
    layout: str = "table"
    encoding: str | None = None
    separator: str | None = None
    sheet: str | None = None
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
    """The unit that the file itself names or implies."""
    doubts: list[tuple[str, str]] = field(default_factory=list, repr=False)
    """Codes and messages of what was read one way and could have been meant another."""

    def skip(self, reason: str, lines: list[int] | Array) -> None:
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
    """The copy inside a dossier, which may hold only some of the file's rows."""

    file: str
    sha256: str


@dataclass(frozen=True)
class Source:
    """Where a data set came from. All parts are None for one that is written in the job."""

    file: str | None = None
    sha256: str | None = None
    reading: Reading | None = None
    attached: Attached | None = None
