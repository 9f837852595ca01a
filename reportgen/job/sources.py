"""These are the parts of a job that say where a table is, and how to read it."""

import re
from typing import Annotated, Any, ClassVar, Literal, Self, get_args

from pydantic import BeforeValidator, Field, PlainSerializer, model_validator

from reportgen.inputs.database.address import public_address
from reportgen.job.section import Section
from reportgen.job.values import (
    AnyCase,
    BadValue,
    Cell,
    Decimal,
    Encoding,
    Flag,
    NotNegative,
    OneOrMore,
    Several,
    Text,
    parse_number,
    schema,
)
from reportgen.text import folded, listed, quoted, without_passwords

ConfirmableDoubt = Literal[
    "missing-value",
    "unread-numbers",
    "unread-sheet",
    "hidden-rows",
    "uncalculated-formulas",
    "unmatched-rows",
    "claims-stopped",
    "warranty-edge",
    "early-claims",
    "meter-falls",
    "other-unit",
    "readings-end-early",
    "repeated-readings",
    "readings-fall-back",
    "usage-edge",
    "extreme-costs",
    "maybe-retired",
    "records-begin",
    "counts-by-period",
    "same-day-orders",
]
CONFIRMABLE_DOUBTS = get_args(ConfirmableDoubt)
"""`as_read` settles these doubts about reading. Each of the other doubts has a setting of its own."""
FAILURES_AFTER_WARRANTY = "failures-after-warranty"
"""This is the only doubt of the analysis that `as_read` settles too."""

OTHER_NAMES = {"assets": "shipments", "work_orders": "claims"}
"""A job may give its two tables under these other names."""
TABLE_NAMES = (*OTHER_NAMES.values(), *OTHER_NAMES)

Address = Annotated[Text, PlainSerializer(public_address)]
Query = Annotated[Text, PlainSerializer(without_passwords)]
"""An `Address` or a `Query` loses its passwords whenever a job is serialised, such as for the templates."""


class Columns(Section):
    """Each key names a column by its header, or by its number counted from 1."""

    time: Text | None = Field(None, description="The column of times to failure or suspension.")
    status: Text | None = Field(None, description="The column that says whether a unit failed or was suspended.")
    count: Text | None = Field(None, description="The column with the number of units that each row represents.")
    mode: Text | None = Field(None, description="The column of failure modes.")
    group: Text | None = Field(None, description="The column of groups to compare, such as suppliers or designs.")
    entry: Text | None = Field(
        None, description="The column of ages at which observation began, for left truncation (delayed entry)."
    )
    start: Text | None = Field(
        None, description="The column of ages at the last inspection before the failure, for interval-censored data."
    )
    end: Text | None = Field(
        None, description="The column of ages at the inspection that found the failure, for interval-censored data."
    )
    installed: Text | None = Field(None, description="The column of dates on which the units entered service.")
    removed: Text | None = Field(None, description="The column of dates of failure or removal.")
    failures: Text | None = Field(
        None,
        description="The column of times to failure. If there is also a `time` column, "
        "it holds the number of failures.",
    )
    suspensions: Text | None = Field(
        None,
        description="The column of suspension times. If there is also a `time` column, "
        "it holds the number of suspensions.",
    )
    exposure: Text | None = Field(
        None, description="The column of total times in service. With it, `failures` holds the number of failures."
    )

    inspected: Text | None = Field(
        None, description="The column with the number of units inspected at `time`, of which `failures` had failed."
    )
    serial: Text | None = Field(
        None, description="The column of serial numbers, which identify the rows that belong to the same unit."
    )
    reported: Text | None = Field(None, description="The column of dates on which the claims were received.")
    claim: Text | None = Field(None, description="The column of claim numbers, which identify duplicate claims.")
    cost: Text | None = Field(None, description="The column with the cost of each claim.")
    line: Text | None = Field(None, description="The column that tells the lines of one claim apart, such as labour.")
    usage: Text | None = Field(None, description="The column with the usage at each claim, such as an odometer.")
    restored: Text | None = Field(None, description="The column of dates on which the systems returned to service.")
    downtime: Text | None = Field(None, description="The column with the length of each stoppage.")
    quantity: Text | None = Field(None, description="The column with the number of parts that each repair used.")

    def given(self) -> dict[str, str]:
        """Return the header or number of each column that the job names, by its role."""
        return self.model_dump(exclude_none=True)

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        given = self.given()
        for role, others in _EXCLUSIVE.items():
            if role in given and (other := next((name for name in others if name in given), None)):
                raise BadValue(f"`{role}` and `{other}` cannot be used together", "Remove one of them")
        if self.exposure and not self.failures:
            raise BadValue("`exposure` needs a column that counts the failures", "Name it with `failures`")
        return self


_EXCLUSIVE = {
    "exposure": ("time", "start", "end", "installed", "status", "suspensions", "inspected", "count"),
    "time": ("start", "end", "installed"),
    "installed": ("start", "end", "failures", "suspensions"),
    "failures": ("start", "end", "status", "removed"),
    "suspensions": ("start", "end", "status", "removed"),
    "removed": ("start", "end"),
    "inspected": ("start", "end", "installed", "removed", "status", "suspensions", "count"),
}


class Origin(Section):
    """A table in a file or a database."""

    file: Text | None = Field(None, description="The path of the data file, relative to the job file.")
    database: Address | None = Field(
        None,
        description="A SQLite file or a SQLAlchemy URL. Write ${NAME} to take a password from an environment variable.",
    )
    query: Query | None = Field(None, description="The SQL query that returns the table.")
    columns: Columns = Field(default_factory=lambda: Columns.model_construct())
    ignore: Several[Text] = Field([], description="The columns that must not be read, whatever they appear to contain.")
    where: dict[str, Several[Cell]] = Field(
        {}, description="A filter. Only the rows that have these values in these columns are read."
    )
    sheet: OneOrMore | None = Field(
        None, description="The name or number of the sheet in a workbook. A list of sheets is read as one table."
    )
    encoding: Encoding | None = None
    decimal: Decimal | None = None
    date_format: Text | None = Field(None, description="The format of the dates, such as %d/%m/%Y.")
    as_read: Several[Annotated[Literal[ConfirmableDoubt, "failures-after-warranty"], AnyCase]] = Field(
        [],
        description="The codes of the warnings that you have checked. "
        "Listing a code confirms that the data were read correctly.",
    )

    @property
    def sheets(self) -> list[str]:
        """Return the names or numbers under `sheet` as a list, which is empty if the job names no sheet."""
        return [self.sheet] if isinstance(self.sheet, str) else self.sheet or []

    def named_columns(self) -> list[str]:
        """Return the headers or numbers of the columns that `columns` and `where` name."""
        return [*self.columns.given().values(), *self.where]

    @model_validator(mode="after")
    def _one_place(self) -> Self:
        if self.file and self.database:
            raise BadValue("both a `file` and a `database` are given", "Remove one of them")
        if bool(self.database) != bool(self.query):
            raise BadValue(
                "only one of `database` and `query` is given", "Give both, such as `query: SELECT * FROM claims`"
            )
        if self.database and (keys := sorted(self.model_fields_set & {"sheet", "encoding"})):
            raise BadValue(f"`{keys[0]}` does not apply to a database", "Remove it", (keys[0],))
        return self


class FleetTable(Origin):
    ROLES: ClassVar[tuple[str, ...]] = ()

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if not (self.file or self.database):
            raise BadValue("this table has no source", "Give `file`, or `database` and `query`")
        if other := next((role for role in self.columns.given() if role not in self.ROLES), None):
            fix = f"Use {listed([f'`{role}`' for role in self.ROLES], 'or')}"
            raise BadValue(f"this table cannot have a `{other}` column", fix, ("columns", other))
        return self


class Shipments(FleetTable):
    """The table of shipments has a row for each lot, or for each unit. An asset register has one for each asset."""

    ROLES = ("installed", "count", "serial", "group", "removed", "status")
    sales_lag: NotNegative = Field(
        0, description="The typical time from shipment to first use, in the unit of the data."
    )


class ClaimsTable(FleetTable):
    """The table of warranty claims, or of work orders, has a row for each of them."""

    ROLES = (
        *("removed", "installed", "serial", "reported", "mode", "count", "group"),
        *("claim", "cost", "line", "usage", "restored", "downtime", "quantity"),
    )
    may_be_empty: Flag = Field(
        False, description="Set this to true to confirm that a table with no rows means that no unit has failed yet."
    )


def _delay(value: Any) -> dict[float, float]:
    """Parse `claim_delay_days` into the days within which each percent of claims arrives. One number is the median."""
    pairs = value.items() if isinstance(value, dict) else [(50, value)]
    days = dict(sorted((parse_number(str(share).removesuffix("%")), parse_number(within)) for share, within in pairs))
    in_order = list(days.values()) == sorted(days.values())
    if not (days and in_order and all(1 <= share < 100 and 0 <= within <= 3650 for share, within in days.items())):
        fix = (
            "Give increasing percentages of claims, each with the days within which they arrive, "
            "such as {50: 21, 90: 75}"
        )
        raise BadValue("the value is not a valid reporting delay", fix)
    return days


def _month(text: str) -> str | None:
    match = re.fullmatch(r"(\d{4})-(0?[1-9]|1[0-2])", text.strip())
    return match and f"{match[1]}-{int(match[2]):02}"


def factor_key(column: str, value: str) -> str:
    """Return the key under which `acknowledged` holds the alarm for one value of a factor, such as plant=east."""
    return f"{folded(column.strip())}={folded(value.strip())}"


def _alarm(text: str) -> str | None:
    column, is_a_factor, value = text.partition("=")
    return factor_key(column, value) if is_a_factor else _month(text)


def _acknowledged(value: Any, nested: bool = False) -> dict[str, Any]:
    """Parse `acknowledged` into a reason for each alarm, with the alarms under each part's name if there are parts."""
    fix = 'Write {P007: {2025-03: "the reason"}}, or without `for_each` just {2025-03: "the reason"}'
    if not isinstance(value, dict):
        raise BadValue("the value must list months, each with a reason", fix)
    months: dict[str, Any] = {}
    for key, entry in value.items():
        if isinstance(entry, dict) and not nested:
            months[key.strip()] = _acknowledged(entry, nested=True)
        elif (month := _alarm(key)) and isinstance(entry, str) and entry.strip():
            months[month] = entry.strip()
        else:
            raise BadValue(f"{quoted(key)} is not a month, or a factor such as Plant=East, with a reason", fix)
    return months


DelayInDays = Annotated[dict[float, float], BeforeValidator(_delay), schema("object", "number")]
Acknowledged = Annotated[dict[str, Any], BeforeValidator(lambda value: _acknowledged(value)), schema("object")]
