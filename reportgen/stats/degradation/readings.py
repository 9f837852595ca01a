"""Repeated readings of a quantity that drifts towards a limit, and what they show without any fitted path."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from reportgen.stats.base import Array
from reportgen.stats.data.lifedata import Labels, LifeData


@dataclass(frozen=True, eq=False, kw_only=True)
class Readings:
    """The readings of several units, in order of unit and then of time.

    `unit`, `time` and `value` have an entry for each reading, and `unit` is an index into `serials`. The other arrays
    have an entry for each unit. A unit has no reading at or after the time by which it failed outright.
    """

    serials: tuple[str, ...]
    unit: Array
    time: Array
    value: Array
    limit: float
    direction: int
    """This is 1 if a unit fails by rising to the limit, and −1 if it fails by falling to it."""
    failed_by: Array
    """The time at which each unit was found to have failed outright, or infinity."""
    group: Labels | None = None
    stress: Array | None = None

    def __len__(self) -> int:
        return len(self.serials)

    def take(self, units: Array) -> "Readings":
        """Return the readings of the units that this mask selects."""
        kept = units[self.unit]
        return replace(
            self,
            serials=tuple(self.serials[index] for index in np.flatnonzero(units)),
            unit=(np.cumsum(units) - 1)[self.unit[kept]],
            time=self.time[kept],
            value=self.value[kept],
            failed_by=self.failed_by[units],
            group=self.group.take(units) if self.group else None,
            stress=None if self.stress is None else self.stress[units],
        )

    @cached_property
    def after_time_zero(self) -> "Readings":
        """Return the same units, without their readings at time zero."""
        kept = self.time > 0
        return replace(self, unit=self.unit[kept], time=self.time[kept], value=self.value[kept])

    @cached_property
    def counts(self) -> Array:
        """Return the number of each unit's readings."""
        return np.bincount(self.unit, minlength=len(self))

    @cached_property
    def readouts(self) -> Array:
        """Return the number of different times at which each unit has a reading."""
        is_new = (np.diff(self.time, prepend=-1) != 0) | (np.diff(self.unit, prepend=-1) != 0)
        return np.bincount(self.unit[is_new], minlength=len(self))

    @cached_property
    def schedule(self) -> tuple[Array, Array]:
        """Return the different times of the readings in order, and each reading's index among them."""
        times = np.unique(self.time)
        return times, np.searchsorted(times, self.time)

    def sums(self, values: Array) -> Array:
        """Return each unit's sum of these values, of which there is one for each reading."""
        sums, has_readings = np.zeros(len(self)), self.counts > 0
        sums[has_readings] = np.add.reduceat(values, (np.cumsum(self.counts) - self.counts)[has_readings])
        return sums

    def for_each_reading(self, of_each_unit: Array) -> Array:
        """Return each unit's value once for each of its readings."""
        return np.repeat(of_each_unit, self.counts)

    def of_unit(self, unit: int) -> tuple[Array, Array]:
        """Return the times and the values of one unit's readings."""
        rows = slice(*np.searchsorted(self.unit, [unit, unit + 1]))
        return self.time[rows], self.value[rows]

    @cached_property
    def condition(self) -> Array:
        """Return a number for each unit, which the units of one group at one stress level share."""
        groups = self.group.index if self.group else np.zeros(len(self))
        stresses = () if self.stress is None else self.stress.T
        return np.asarray(np.unique([groups, *stresses], axis=1, return_inverse=True)[1]).ravel()

    def is_beyond_the_limit(self, values: Array) -> Array:
        """Return a mask of the values that are at the limit or beyond it."""
        return np.asarray(self.direction * (values - self.limit) >= 0)

    def _latest(self, rows: Array) -> Array:
        """Return the time of each unit's last reading among these rows, or 0 if it has none."""
        latest = np.zeros(len(self))
        np.maximum.at(latest, self.unit[rows], self.time[rows])
        return latest

    @cached_property
    def last_time(self) -> Array:
        """Return the time of each unit's last reading."""
        return self._latest(np.ones(self.time.size, dtype=bool))

    @cached_property
    def observed_until(self) -> Array:
        """Return the time of each unit's last reading, or at which it was found to have failed outright."""
        return np.where(np.isfinite(self.failed_by), self.failed_by, self.last_time)

    @cached_property
    def crossed_at(self) -> Array:
        """Return the time of each unit's first reading at or beyond the limit, or infinity if it has none."""
        beyond = self.is_beyond_the_limit(self.value)
        first = np.full(len(self), np.inf)
        np.minimum.at(first, self.unit[beyond], self.time[beyond])
        return first

    @property
    def crossed(self) -> Array:
        """Return a mask of the units that have a reading at or beyond the limit."""
        return np.isfinite(self.crossed_at)

    @property
    def failed_outright(self) -> Array:
        """Return a mask of the units that failed before any reading reached the limit."""
        return np.isfinite(self.failed_by) & ~self.crossed

    @cached_property
    def seen(self) -> LifeData:
        """Return the life data that need no path, with a row for each unit.

        A unit failed between its last good reading and the time at which it was found beyond the limit, or failed.
        Every other unit is suspended at its last reading.
        """
        found = np.minimum(self.crossed_at, self.failed_by)
        last_good = self._latest(self.time < found[self.unit])
        return LifeData.from_rows(last_good, found, group=self.group, stress=self.stress)
