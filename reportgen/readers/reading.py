"""The record of how a file was read, which the report and the results both show."""

import datetime
import re
from dataclasses import dataclass, field
from typing import Any

from reportgen.stats.base import Array

READING_DOUBTS = ("unused-column", "blank-mode", "missing-value", "no-suspensions")
"""The codes of the doubts that reading a file can bring."""
HARMLESS_READING_DOUBTS = ("no-suspensions",)
"""Those that cannot turn a verdict to met: running units that were left out only make the product look worse."""

_LINES_NAMED = 10


def as_in_a_job(column: str) -> str:
    """A column with no header goes by its number."""
    return re.sub(r"^column (\d+)$", r"\1", column)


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

    def as_settings(self) -> dict[str, Any]:
        """The keys of a data set that pin down where its lives were found."""
        by_name = self.layout == "table" and len(set(self.columns.values())) == len(self.columns)
        columns = {role: as_in_a_job(name) for role, name in self.columns.items()}
        settings = {
            "sheet": self.sheet,
            "layout": self.layout if self.layout != "table" else None,
            "columns": columns if by_name else None,
            "date_format": self.date_format,
        }
        return {key: value for key, value in settings.items() if value}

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
