"""Where a data set came from, and how it was read."""

import datetime
from dataclasses import dataclass


@dataclass(frozen=True)
class SkippedRows:
    """The rows that were left out for one reason, with the first of their lines."""

    reason: str
    rows: int
    lines: list[int]


@dataclass(frozen=True)
class Reading:
    """The decisions by which a file became life data."""

    layout: str
    encoding: str | None
    separator: str | None
    sheet: str | list[str] | None
    header_line: int | None
    rows: int
    """The number of rows that were used."""
    columns: dict[str, str]
    """The header of the column with each role."""
    unused_columns: list[str]
    failed: list[str]
    """The status values that were read as failures."""
    suspended: list[str]
    """The status values that were read as suspensions."""
    decimal: str | None
    date_format: str | None
    as_of: datetime.date | None
    skipped: list[SkippedRows]
    notes: list[str]


@dataclass(frozen=True)
class Attachment:
    """The copy of the data inside a dossier."""

    file: str
    sha256: str


@dataclass(frozen=True)
class Source:
    """A file or a query. Every key is null for data that are written in the job."""

    file: str | None
    """For a database, its scheme, host and name."""
    sha256: str | None
    """The hash of the file, or of the query's rows."""
    reading: Reading | None
    attached: Attachment | None
    query: str | None
    shipments: "Source | None"
    """A fleet's table of shipments."""
    claims: "Source | None"
    """A fleet's table of claims."""


@dataclass(frozen=True)
class RowsOfAKind:
    """The rows of a fleet's table that were left out, or remarked on, for one reason."""

    kind: str
    rows: int
    units: int
    examples: list[str]


@dataclass(frozen=True)
class Reconciliation:
    """The account of a fleet's table. The rows used and those left out add up to all its rows."""

    rows: int
    used: int
    units: int
    left_out: list[RowsOfAKind]
    remarks: list[RowsOfAKind]


@dataclass(frozen=True)
class DelayPercentile:
    """The days after their failures within which this percentage of claims arrive."""

    percent: float
    days: float


@dataclass(frozen=True)
class Fleet:
    """How shipments were joined to claims."""

    as_of: datetime.date
    warranty: float | None
    sales_lag: float
    joined_by: str
    """serial or lot."""
    delay_from: str | None
    """job, which includes a pooled delay, or claims."""
    delay: list[DelayPercentile]
    recent_claims: int
    """The claims of the last 90 days."""
    last_claim: datetime.date | None
    """The date of the latest claim that had arrived by `as_of`."""
    usage_column: str | None
    shipments: Reconciliation
    claims: Reconciliation
