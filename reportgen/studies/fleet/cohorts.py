"""A fleet's months of shipment: each against the others, and its returns as it ages."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reportgen.readers.columns.dates import DAYS_IN
from reportgen.stats.base import Array, finite
from reportgen.stats.data.claims import ShippedLots
from reportgen.stats.warranty.scan import MONTH, Compared, Exposure

_MOST_MONTHLY_LINES = 15
_POINTS = 40
_MOST_MONTHS_IN_SERVICE = 120
_LEAST_ARRIVED = 0.4
"""A line of up to three months ends at the age where under this share of its claims could have arrived."""


@dataclass(frozen=True)
class Cohort:
    """The units that were shipped in one month, with the test of their claims against the other months.

    `expected` is the number of failures that the months without an alarm lead one to expect. `acknowledged` is the
    job's reason for a known alarm.
    """

    period: str
    units: int
    failures: int
    expected: float | None
    p_value: float | None
    adjusted_p_value: float | None
    alarm: bool
    acknowledged: str | None


@dataclass(frozen=True, eq=False)
class Returns:
    """The cumulative fraction of some months' units that failed by each age, allowing for claims on their way."""

    period: str
    age: Array
    share: Array
    alarm: bool


@dataclass(frozen=True, eq=False)
class Cohorts:
    """Each month of shipment with its test, and the `exposure` from which its returns follow.

    A month has an alarm if it has significantly more claims than the others.
    """

    each: tuple[Cohort, ...]
    exposure: Exposure

    @classmethod
    def of(cls, exposure: Exposure, months: Compared, acknowledged: Mapping[str, str]) -> "Cohorts":
        """Return the months from their tests. `acknowledged` has the job's reason for each alarm that is known."""
        each = tuple(
            Cohort(
                period,
                int(months.units[index]),
                int(months.failures[index]),
                finite(months.expected[index]),
                finite(months.p_value[index]),
                finite(months.adjusted[index]),
                bool(months.alarm[index]),
                acknowledged.get(period),
            )
            for index, period in enumerate(months.names)
        )
        return cls(each, exposure)

    @property
    def alarms(self) -> list[Cohort]:
        """Return the months with clearly more claims than the others."""
        return [cohort for cohort in self.each if cohort.alarm]

    @property
    def by_quarter(self) -> bool:
        """Return whether there are so many months that the plot of returns joins them into quarters."""
        return len(self.each) > _MOST_MONTHLY_LINES

    @cached_property
    def _months(self) -> Array:
        """Return each month, counted from January 1970."""
        return np.array([cohort.period for cohort in self.each], dtype="datetime64[M]").astype(int)

    @cached_property
    def _tables(self) -> tuple[Array, Array]:
        return self.exposure.tables(MONTH)

    def lines(self) -> list[Returns]:
        """Return the lines of the plot of returns against age.

        First comes a line for each month or quarter, without the months that have an alarm. Then comes a line for each
        alarm, and last a line for all the months without an alarm together.
        """
        block = self._months // (3 if self.by_quarter else 1)
        without_alarm = np.array([not cohort.alarm for cohort in self.each])
        sets = [*(without_alarm & (block == number) for number in np.unique(block[without_alarm]))]
        sets += [*(self._months == month for month in self._months[~without_alarm]), without_alarm]
        return [self._returns(rows, np.linspace(0, self._oldest(rows), _POINTS)) for rows in sets]

    def by_month_in_service(self) -> list[Returns]:
        """Return the returns of each month of shipment, after each whole month in service that it has reached."""
        ages = np.arange(1, _MOST_MONTHS_IN_SERVICE + 1) * DAYS_IN["months"]
        sets = [self._months == month for month in self._months]
        return [self._returns(rows, ages[ages <= self._oldest(rows) * (1 + 1e-9)]) for rows in sets]

    def _lots(self, rows: Array) -> ShippedLots:
        """Return the lots of the months that the mask `rows` selects."""
        lots = self.exposure.fleet.lots
        return lots.take(np.isin(lots.month, self._months[rows]))

    def _oldest(self, rows: Array) -> float:
        """Return the greatest age in days that these months have reached under warranty."""
        lots = self._lots(rows)
        return float(max(np.minimum(lots.age, lots.covered).max(), 0))

    def _returns(self, rows: Array, ages: Array) -> Returns:
        """Return the cumulative returns of the months that the mask `rows` selects, at these ages in days.

        The ages end where too few claims could have arrived yet: 40% for up to three months, and 2% for more. Both
        limits are the project's own.
        """
        claims, lots = self.exposure.fleet, self._lots(rows)
        arrived = lots.units @ claims.delay.arrived(lots.age[:, None] - ages)
        ages = ages[arrived >= (_LEAST_ARRIVED if rows.sum() <= 3 else 0.02) * lots.units.sum()]
        failures, exposed = (table[rows].sum(axis=0) for table in self._tables)
        shares = np.append(0, np.cumsum(failures / np.maximum(exposed, 1e-300)))
        share = shares[np.searchsorted(self.exposure.ages, ages, side="right")]
        first = self.each[int(np.argmax(rows))]
        return Returns(
            first.period, ages * claims.day, share if claims.repeats == "repair" else np.minimum(share, 1), first.alarm
        )
