"""A fleet's lots and their claims, as lives.

Give each unit the delay that its claim would have. Its failure is then known only if it came by the unit's age less
that delay, and within the warranty: ordinary censoring. An unclaimed unit's delay is unknown, so those units are shared
among the delays in proportion to the chance of each, given no claim. At the fixed point of that sharing, the ordinary
likelihood has the score of the one that allows for claims on their way (Kalbfleisch, Lawless and Robinson).
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from reportgen.stats.base import Array
from reportgen.stats.data.delay import Delay
from reportgen.stats.data.lifedata import Labels, LifeData
from reportgen.stats.data.rounding import Rounding

_SHARING_STEPS = 8
_SHARED_AGES = 80


@dataclass(frozen=True, eq=False)
class Lots:
    """Units that entered service on one day. Ages are whole days, and negative for units that are still in stock.

    `covered` is the age up to which a failure brings a claim. `month` counts from January 1970, and is NaN for
    the replacements of failed units.
    """

    age: Array
    units: Array
    covered: Array
    month: Array
    group: Labels | None = None

    def take(self, rows: Array) -> "Lots":
        group = self.group and self.group.take(rows)
        return Lots(self.age[rows], self.units[rows], self.covered[rows], self.month[rows], group)


@dataclass(frozen=True, eq=False)
class Claims:
    """Each row of claims has its `lot`, its units' `age` at failure, and their `count`.

    `day` is the length of a day in the unit of the lives, and `lag` the days from shipment to first use.
    """

    lots: Lots
    lot: Array
    age: Array
    count: Array
    mode: Labels | None
    delay: Delay
    day: float = 1.0
    lag: float = 0.0

    def of_group(self, group: int) -> "Claims":
        assert self.lots.group is not None
        own = self.lots.group.index == group
        rows = own[self.lot]
        lot, mode = (np.cumsum(own) - 1)[self.lot[rows]], self.mode and self.mode.take(rows)
        return replace(self, lots=self.lots.take(own), lot=lot, age=self.age[rows], count=self.count[rows], mode=mode)

    @cached_property
    def unclaimed(self) -> Array:
        """The units of each lot."""
        return np.asarray(self.lots.units - np.bincount(self.lot, self.count, self.lots.age.size))

    @cached_property
    def days_in_use(self) -> Array:
        """At each failure. One that comes before the usual first use is put halfway from its shipment."""
        return np.where(self.age < 0, (self.age + self.lag) // 2, self.age)

    @cached_property
    def heard_until(self) -> tuple[Array, Array]:
        """For each lot and each delay: the age up to which a failure would have been heard of, whatever the warranty,
        and the unclaimed units that have it."""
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
        """Two dates give an age to about the nearest day. The middle of that day stands for it, unless failures on
        the first day, where the day's length matters, are enough to move the fit."""
        first_day = self.count[self.days_in_use == 0].sum()
        is_harmless = bool(first_day <= max(2, math.sqrt(self.count.sum()) / 2))
        return Rounding(self.day, "nearest", centred=is_harmless, suspensions=False)

    def lives(self) -> LifeData:
        """As they are recorded under `rounding`. Where failures are intervals, a last day is watched to its end."""
        lots, centred = self.lots, self.rounding.centred
        ages, units = self.heard_until
        ages = np.clip(ages if centred else np.floor(ages) + 0.5, 0, lots.covered[:, None])
        group = lots.group.index if lots.group else np.zeros(lots.age.size, dtype=int)
        width = math.ceil(ages.max() / _SHARED_AGES) if ages.shape[1] > 1 else 0
        each = [_in_whole_units(ages[group == own], units[group == own], width) for own in np.unique(group)]
        running, count = (np.concatenate(column) for column in zip(*each, strict=True))
        running = running if centred or not width else np.minimum(np.floor(running) + 0.5, ages.max())
        failed = np.maximum(self.days_in_use, 0.25 if centred else 0)
        groups = np.append(group[self.lot], np.repeat(np.unique(group), [own.size for own, _ in each]))
        return LifeData.from_rows(
            np.append(failed, running) * self.day,
            np.append(failed * self.day, np.full(running.size, np.inf)),
            np.append(self.count, count),
            mode=self.mode and Labels(self.mode.names, np.append(self.mode.index, np.full(running.size, -1))),
            group=lots.group and Labels(lots.group.names, groups),
        )


def _in_whole_units(ages: Array, units: Array, width: int) -> tuple[Array, Array]:
    """Ages within `width` days of each other at their mean, but for the oldest, and for zero. With no width, only
    equal ages are merged. The running total is rounded, so no unit is lost."""
    ages, units = ages.ravel(), units.ravel()
    cells = np.where(ages == ages.max(), np.inf, np.ceil(ages / width)) if width else ages
    _, first, cell = np.unique(cells, return_index=True, return_inverse=True)
    total = np.bincount(cell, units)
    beyond_the_first = np.bincount(cell, units * (ages - ages[first][cell])) / np.maximum(total, 1e-300)
    count = np.diff(np.rint(np.cumsum(total)), prepend=0)
    return (ages[first] + beyond_the_first)[count > 0], count[count > 0]
