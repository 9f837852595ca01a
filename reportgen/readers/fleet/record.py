"""The record of how shipments and claims became lives, which the results hold as `fleet`."""

import datetime
from dataclasses import dataclass

KINDS = {
    "after-as-of": "dated after the data’s end",
    "no-date": "with no date",
    "no-units": "with no units",
    "duplicate": "duplicated",
    "no-shipment": "with no shipment",
    "before-shipment": "failed before shipment",
    "beyond-warranty": "failed after the warranty",
    "later-claim": "of a unit that had failed before",
    "more-than-shipped": "beyond the units shipped",
    "alike": "like another in every column read",
    "other-ship-date": "with another ship date than its unit’s",
    "other-group": "with another group than its unit’s",
    "claimed-before-failure": "dated before the failure",
    "before-first-use": "failed before the usual first use",
}
"""Why a row is left out or remarked on, in words that follow "rows"."""


@dataclass(frozen=True)
class Entry:
    kind: str
    rows: int
    units: int
    examples: list[str]


@dataclass(frozen=True)
class Account:
    """Of one table. The rows that are `used`, and those `left_out`, add up to all its `rows`."""

    rows: int
    used: int
    units: int
    left_out: list[Entry]
    remarks: list[Entry]

    def of_kinds(self, *kinds: str) -> list[Entry]:
        return [entry for entry in (*self.left_out, *self.remarks) if entry.kind in kinds]

    def units_of(self, *kinds: str) -> int:
        return sum(entry.units for entry in self.of_kinds(*kinds))


@dataclass(frozen=True)
class DelayPoint:
    percent: float
    days: float


@dataclass(frozen=True, kw_only=True)
class FleetRecord:
    """`joined_by` is serial or lot. `delay_from` is job, claims or None. `recent_claims` arrived in `RECENT_DAYS`."""

    as_of: datetime.date
    warranty: float | None
    sales_lag: float
    joined_by: str
    delay_from: str | None
    delay: list[DelayPoint]
    recent_claims: int
    usage_column: str | None
    shipments: Account
    claims: Account


RECENT_DAYS = 90
