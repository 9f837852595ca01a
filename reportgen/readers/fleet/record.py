"""These types record how shipments and claims became life data. The results hold the record as `fleet`."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field

from reportgen.text import counted

KINDS = {
    "after-as-of": "dated after the end of the data",
    "no-date": "with no date",
    "no-units": "with a quantity of zero",
    "duplicate": "identified as duplicated",
    "no-shipment": "with no matching shipment",
    "before-shipment": "with a failure date before shipment",
    "beyond-warranty": "with a failure after the warranty period",
    "beyond-usage-limit": "with a failure beyond the warranty’s limit on usage",
    "before-records": "dated before the records began",
    "after-retirement": "dated after the unit was retired",
    "no-name": "with no name",
    "retired-undated": "marked as retired, with no date of retirement",
    "retired-before-records": "retired before the records began",
    "same-time": "for the same asset and date as another, each counted as a repair",
    "same-repair": "for the same asset and date as another, and so part of that repair",
    "same-day": "for the same unit and day as another, to which the cost is added",
    "later-claim": "for a unit that had already failed",
    "more-than-shipped": "in excess of the units shipped",
    "alike": "identical to another in every column used",
    "other-ship-date": "with a ship date that differs from the shipment record",
    "other-group": "with a group that differs from the shipment record",
    "claimed-before-failure": "reported before the failure date",
    "before-first-use": "with a failure before the assumed first use",
    "no-cost": "with no readable cost",
    "negative-cost": "with a negative cost",
    "zero-cost": "with a cost of zero",
    "extreme-cost": "with an extreme cost",
    "no-reading": "with no usage reading",
    "odd-reading": "with a usage reading that is zero or implausible for the age",
}
"""These are the reasons to leave out a row or to remark on it, each in words that can follow "rows"."""


@dataclass(frozen=True)
class Entry:
    """The rows of a table that were left out, or remarked on, for one reason. `kind` is a key of `KINDS`."""

    kind: str
    rows: int
    units: int
    examples: list[str]


def in_words(entries: list[Entry], noun: str, kinds: Mapping[str, str] = KINDS) -> list[str]:
    """Return a phrase for each entry, with its number of rows, its reason and an example."""
    return [
        f"{counted(entry.rows, noun)} {kinds[entry.kind]} ({'such as ' if entry.rows > 1 else ''}{entry.examples[0]})"
        for entry in entries
    ]


@dataclass(frozen=True)
class Account:
    """What became of one table's rows. The rows that are `used` and those `left_out` add up to all its `rows`.

    The table holds shipments or warranty claims. `units` counts the units in the used rows. `remarks` are about rows
    that are odd, but still used. Each entry has one kind of reason, such as "duplicate", which is a key of `KINDS`.
    """

    rows: int
    used: int
    units: int
    left_out: list[Entry]
    remarks: list[Entry]

    def of_kinds(self, *kinds: str) -> list[Entry]:
        """Return the entries of these kinds, whether their rows were left out or only remarked on."""
        return [entry for entry in (*self.left_out, *self.remarks) if entry.kind in kinds]

    def units_of(self, *kinds: str) -> int:
        """Return the total number of units in the entries of these kinds."""
        return sum(entry.units for entry in self.of_kinds(*kinds))


@dataclass(frozen=True)
class DelayPoint:
    """A percentile of the reporting delay: this percent of claims arrive within so many days of the failure."""

    percent: float
    days: float


@dataclass(frozen=True)
class Spend:
    """The `total` cost of the claims to date, of which `left_out` is on claims that the analysis does not use.

    The sums of the `negative`, the `extreme` and the `duplicated` costs are not in the total.
    """

    total: float
    left_out: float
    negative: float
    extreme: float
    duplicated: float


@dataclass(frozen=True, kw_only=True)
class FleetRecord:
    """How a fleet's two tables were joined.

    `joined_by` is "serial" or "lot". `delay_from` is "job", "claims" or None. `recent_claims` counts the claims that
    arrived in the last `RECENT_DAYS` days, and `last_claim` is the date of the latest claim that has arrived.
    """

    as_of: datetime.date
    warranty: float | None = None
    sales_lag: float = 0
    joined_by: str
    delay_from: str | None = None
    delay: list[DelayPoint] = field(default_factory=list)
    recent_claims: int
    last_claim: datetime.date | None
    usage_column: str | None = None
    spend: Spend | None = None
    shipments: Account
    claims: Account


RECENT_DAYS = 90
