"""The conversion of a fleet's shipments and warranty claims to life data, allowing for the reporting delay.

Suppose that each unit has a delay that its claim would take. Its failure is then known only if it happened by the
unit's age less that delay, and within the warranty, which is ordinary right censoring. The delay of an unclaimed unit
is unknown, so those units are shared among the delays d in proportion to P(d) × R(age − d). At the fixed point of that
sharing, the ordinary likelihood has the same score as one that allows for claims still on their way.

The model of delayed claims is that of Kalbfleisch, Lawless and Robinson (see docs/methods.md). Fitting it by sharing is
this project's own method, and `benchmarks/fleets.py` measures the coverage of its confidence bounds.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from reportgen.stats.base import Array
from reportgen.stats.data.delay import Delay
from reportgen.stats.data.factors import Factors
from reportgen.stats.data.lifedata import Labels, LifeData
from reportgen.stats.data.rounding import Rounding

FIRST_DAY = 0.25
"""A failure on the first day is put at this age in days."""
_SHARING_STEPS = 8
_SHARED_AGES = 80


@dataclass(frozen=True, eq=False)
class ShippedLots:
    """A fleet's lots. A lot is the units that entered service on one day.

    Ages are whole days, and are negative for units that are still in stock. `covered` is the age up to which a failure
    brings a claim. `month` counts from January 1970, and is NaN for the replacements of failed units. Under a
    limit on usage, `rate` is the daily usage of each replacement's unit, and is NaN for the lots that were shipped.
    """

    age: Array
    units: Array
    covered: Array
    month: Array
    group: Labels | None = None
    rate: Array | None = None

    @property
    def is_shipped(self) -> Array:
        """Return a mask of the lots that were shipped, as opposed to the replacements."""
        return np.asarray(~np.isnan(self.month))

    def take(self, rows: Array) -> "ShippedLots":
        """Return the lots that `rows` selects."""
        group = self.group and self.group.take(rows)
        rate = _rows_of(self.rate, rows)
        return ShippedLots(self.age[rows], self.units[rows], self.covered[rows], self.month[rows], group, rate)


@dataclass(frozen=True)
class UsageLimit:
    """The usage at which a warranty ends, with what is known beforehand of the lognormal usage rates.

    `median` is the median usage in a day, and `sigma` is the standard deviation of the rates' logarithm.
    """

    limit: float
    median: float | None = None
    sigma: float | None = None


@dataclass(frozen=True, eq=False)
class Claims:
    """A fleet's lots and warranty claims. A lot is the units that entered service on one day.

    Each row of claims has the index of its `lot`, an `age` at failure in days, a `count` of units, and perhaps a
    failure `mode`. Ages count from the usual first use, which is `lag` days after shipment, so they can be negative.
    `delay` is the distribution of the reporting delay from a failure to its claim. `day` is the length of a day in the
    unit of the life data. `lots.covered` is the age at which each lot's warranty ends.
    """

    lots: ShippedLots
    lot: Array
    age: Array
    count: Array
    mode: Labels | None
    delay: Delay
    day: float = 1.0
    lag: float = 0.0
    repeats: str = "first"
    """With "renewal" or "repair", a unit's later claims are among the rows. Otherwise only its first is."""
    earlier: Array | None = None
    """The number of earlier claims on the same unit, for each row."""
    cost: Array | None = None
    """The cost for each of a row's units, which is NaN where it is unknown."""
    rate: Array | None = None
    """The daily usage of each row's unit up to its failure, which is NaN where it is unknown."""
    usage: UsageLimit | None = None
    factors: Factors | None = None

    def take(self, rows: Array) -> "Claims":
        """Return the same lots, with only the claims that `rows` selects."""
        return replace(
            self,
            lot=self.lot[rows],
            age=self.age[rows],
            count=self.count[rows],
            mode=self.mode and self.mode.take(rows),
            earlier=_rows_of(self.earlier, rows),
            cost=_rows_of(self.cost, rows),
            rate=_rows_of(self.rate, rows),
            factors=self.factors and replace(self.factors, claimed=self.factors.claimed[rows]),
        )

    @cached_property
    def ending_a_life(self) -> "Claims":
        """Return the claims that each end a life. Of a repaired unit's claims, only the first does."""
        if self.repeats != "repair" or self.earlier is None:
            return self
        return replace(self.take(self.earlier == 0), repeats="first")

    def of_group(self, group: int) -> "Claims":
        """Return the lots of one group, with their claims."""
        assert self.lots.group is not None
        in_group = self.lots.group.index == group
        claims = self.take(in_group[self.lot])
        lot = (np.cumsum(in_group) - 1)[claims.lot]
        factors = claims.factors and claims.factors.of_lots(in_group)
        return replace(claims, lots=self.lots.take(in_group), lot=lot, factors=factors)

    @cached_property
    def unclaimed(self) -> Array:
        """Return the number of units in each lot that have no claim."""
        return np.asarray(self.lots.units - np.bincount(self.lot, self.count, self.lots.age.size))

    @cached_property
    def days_in_use(self) -> Array:
        """Return the days in use at each failure.

        A failure that comes before the usual first use is given half of the days since its shipment.
        """
        return np.where(self.age < 0, (self.age + self.lag) // 2, self.age)

    @cached_property
    def reported_until(self) -> tuple[Array, Array]:
        """Return the ages up to which a failure would have been reported, and the unclaimed units that have each age.

        Both arrays have a row for each lot and a column for each possible reporting delay. An age is the lot's age less
        that delay, and ignores the end of the warranty. The delay of an unclaimed unit is unknown, so a lot's units are
        shared among the delays in proportion to P(delay) × R(age). Each step shares them by the current Kaplan-Meier
        estimate of R, and then updates that estimate.
        """
        delays, chances = self.delay.points
        ages = self.lots.age[:, None] - delays
        failed_at, row = np.unique(self.days_in_use, return_inverse=True)
        failures = np.bincount(row, self.count, failed_at.size)
        passed = np.searchsorted(failed_at, np.minimum(ages, self.lots.covered[:, None]), side="right")
        surviving = np.ones(failed_at.size + 1)
        for _ in range(_SHARING_STEPS):
            weights = chances * surviving[passed]
            units = self.unclaimed[:, None] * weights / weights.sum(axis=1, keepdims=True)
            leaving = np.bincount(passed.ravel(), units.ravel(), surviving.size)[1:] + failures
            at_risk = np.cumsum(leaving[::-1])[::-1]
            surviving[1:] = np.maximum(np.cumprod(1 - failures / at_risk), 1e-12)
        return ages, units

    @cached_property
    def rounding(self) -> Rounding:
        """Return how the ages at failure are rounded. Two dates give an age to about the nearest day.

        The middle of that day stands for the age, unless there are enough failures on the first day to move the fit.
        The length of a day matters there, so the failures are then treated as interval-censored.
        """
        first_day = self.count[self.days_in_use == 0].sum()
        is_harmless = bool(first_day <= max(2, math.sqrt(self.count.sum()) / 2))
        return Rounding(self.day, "nearest", centred=is_harmless, suspensions=False)

    def lives(self) -> LifeData:
        """Return the fleet's life data: each claim is a failure, and each unclaimed unit is a suspension.

        A unit is suspended at the age up to which its failure would have been reported, or at the end of its warranty
        if that is earlier. Failures are returned as single ages. If `rounding.centred` is true, those ages are fitted
        as exact, and a failure on day 0 is put at a quarter of a day. Otherwise they are later widened to one-day
        intervals, so a suspended unit is observed to the end of its last day. Where the delay varies, nearby suspension
        ages are merged.
        """
        lots = self.lots
        centred = self.rounding.centred
        ages, units = self.reported_until
        ages = np.clip(ages if centred else np.floor(ages) + 0.5, 0, lots.covered[:, None])
        group = lots.group.index if lots.group else np.zeros(lots.age.size, dtype=int)
        width = math.ceil(ages.max() / _SHARED_AGES) if ages.shape[1] > 1 else 0
        by_group = [_in_whole_units(ages[group == index], units[group == index], width) for index in np.unique(group)]
        running, count = (np.concatenate(column) for column in zip(*by_group, strict=True))
        running = running if centred or not width else np.minimum(np.floor(running) + 0.5, ages.max())
        failed = np.maximum(self.days_in_use, FIRST_DAY if centred else 0)
        groups = np.append(
            group[self.lot], np.repeat(np.unique(group), [group_ages.size for group_ages, _ in by_group])
        )
        return LifeData.from_rows(
            np.append(failed, running) * self.day,
            np.append(failed * self.day, np.full(running.size, np.inf)),
            np.append(self.count, count),
            mode=self.mode and Labels(self.mode.names, np.append(self.mode.index, np.full(running.size, -1))),
            group=lots.group and Labels(lots.group.names, groups),
        )


def _rows_of(column: Array | None, rows: Array) -> Array | None:
    return None if column is None else column[rows]


def _in_whole_units(ages: Array, units: Array, width: int) -> tuple[Array, Array]:
    """Return suspension ages with whole-number counts, from ages with fractional counts.

    Ages in the same bin of `width` days are merged at their mean, but the oldest age and zero are kept as they are.
    With a width of 0, only equal ages are merged. The running total is what is rounded, so no unit is lost.
    """
    ages, units = ages.ravel(), units.ravel()
    cells = np.where(ages == ages.max(), np.inf, np.ceil(ages / width)) if width else ages
    _, first, cell = np.unique(cells, return_index=True, return_inverse=True)
    total = np.bincount(cell, units)
    beyond_the_first = np.bincount(cell, units * (ages - ages[first][cell])) / np.maximum(total, 1e-300)
    count = np.diff(np.rint(np.cumsum(total)), prepend=0)
    return (ages[first] + beyond_the_first)[count > 0], count[count > 0]
