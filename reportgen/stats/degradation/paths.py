"""The degradation paths, each fitted to every unit by least squares, and the times at which they reach the limit."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import special

from reportgen.stats.base import Array
from reportgen.stats.data.lifedata import LifeData
from reportgen.stats.degradation.readings import Readings

_NEVER = 1e30
"""A path is taken never to reach the limit if that takes this many times the duration of the test."""
_JUMP = 8
"""A step is a jump if it departs from the unit's usual rate by this many times as much as its other steps do."""
_LATE = 1.05
"""A jump across the limit matters if the path reaches the limit after this many times as long."""
_FAR_TOO_LATE = 1.5
"""Any reading beyond the limit is a failure if the path takes this many times as long to get there."""


@dataclass(frozen=True)
class Path:
    """A path is a straight line of the value, or of its logarithm, against a power of the time.

    An `exponent` of zero stands for the logarithm of the time, as in the Box-Cox transformation.
    """

    name: str
    takes_logarithms: bool
    exponent: float
    bend: float = 0.0
    """This is added to the exponent. Above zero, the drift speeds up more than the named path says."""

    def bent(self, bend: float) -> "Path":
        """Return this path with so much added to its exponent of time."""
        return replace(self, bend=bend)

    def used(self, readings: Readings) -> Readings:
        """Return the readings that the path is fitted to. The logarithm of time rules out those at time zero."""
        return readings.after_time_zero if self.exponent == 0 else readings


PATHS = {
    path.name: path
    for path in (
        Path("linear", False, 1),
        Path("exponential", True, 1),
        Path("power", True, 0),
        Path("logarithmic", False, 0),
        Path("square-root", False, 0.5),
    )
}


def has_too_few_readings(readings: Readings, path: Path) -> Array:
    """Return a mask of the units that need a fitted path to give them a life, and have too few readings for one."""
    return np.asarray((path.used(readings).readouts < 2) & ~readings.seen.failed)


def has_no_logarithm(readings: Readings, path: Path) -> Array:
    """Return a mask of the readings whose logarithm the path would need, although they are zero or negative."""
    is_used = (readings.time > 0) | (path.exponent != 0)
    return np.asarray(path.takes_logarithms & is_used & (readings.value <= 0))


def can_be_fitted(readings: Readings, path: Path) -> bool:
    """Return whether the path can be fitted to these readings, and can be solved for their limit."""
    has_no_limit = path.takes_logarithms and readings.limit <= 0
    return not (has_no_limit or has_no_logarithm(readings, path).any() or has_too_few_readings(readings, path).any())


class Lines(NamedTuple):
    """The least-squares line of each unit, and the residual of each reading."""

    intercept: Array
    slope: Array
    residuals: Array


@dataclass(frozen=True, eq=False)
class PathFit:
    """One path, fitted to each unit separately. It must be one that `can_be_fitted`.

    A unit with fewer than two read-outs has no line, and has failed within the test.
    """

    readings: Readings
    path: Path

    @property
    def used(self) -> Readings:
        """Return the readings that the path is fitted to."""
        return self.path.used(self.readings)

    @property
    def _duration(self) -> float:
        return float(self.readings.last_time.max()) or 1.0

    def _time_scale(self, times: Array, bend: float = 0.0) -> Array:
        return np.asarray(special.boxcox(times / self._duration, self.path.exponent + self.path.bend + bend))

    def _value_scale(self, values: Array) -> Array:
        return np.log(values) if self.path.takes_logarithms else values

    def x(self, bend: float = 0.0) -> Array:
        """Return the times of the readings in use on the path's own scale, or on that with a further `bend`."""
        times, index = self.used.schedule
        return np.asarray(self._time_scale(times, bend)[index])

    @cached_property
    def y(self) -> Array:
        """Return the values of the readings in use on the path's own scale."""
        return self._value_scale(self.used.value)

    def _centred(self, values: Array) -> tuple[Array, Array]:
        """Return each unit's mean of these values, and the values less their unit's mean."""
        means = self.used.sums(values) / np.maximum(self.used.counts, 1)
        return means, values - self.used.for_each_reading(means)

    @cached_property
    def _centred_x(self) -> tuple[Array, Array]:
        return self._centred(self.x())

    @cached_property
    def spread(self) -> Array:
        """Return each unit's sum of squares of `x` about its mean, which is infinite if the unit has no line."""
        return np.where(self.used.readouts > 1, self.used.sums(self._centred_x[1] ** 2), np.inf)

    def least_squares(self, values: Array) -> Lines:
        """Return each unit's line of these values against `x`. There is one value for each reading in use."""
        (mean_x, x), (mean, centred) = self._centred_x, self._centred(values)
        slope = self.used.sums(x * centred) / self.spread
        return Lines(mean - slope * mean_x, slope, centred - self.used.for_each_reading(slope) * x)

    @cached_property
    def lines(self) -> Lines:
        """Return each unit's path, as a line on the path's own scales."""
        return self.least_squares(self.y)

    @property
    def drift(self) -> Array:
        """Return the slope of each unit's line, which is positive if the unit moves towards the limit."""
        return self.readings.direction * self.lines.slope

    @np.errstate(over="ignore", invalid="ignore")
    def value_at(self, unit: int, times: Array) -> Array:
        """Return the value on a unit's path at these times, on the scale of the readings."""
        line = self.lines.intercept[unit] + self.lines.slope[unit] * self._time_scale(times)
        return np.asarray(np.exp(line) if self.path.takes_logarithms else line)

    @cached_property
    def residuals(self) -> Array:
        """Return each reading in use less its unit's path, on the scale of the readings."""
        residuals = self.lines.residuals
        return -self.used.value * np.expm1(-residuals) if self.path.takes_logarithms else residuals

    @property
    def degrees_of_freedom(self) -> Array:
        """Return the number of each unit's readings beyond the two that fix its line."""
        return np.where(self.used.readouts > 1, self.used.counts - 2, 0)

    @cached_property
    def squares(self) -> Array:
        """Return each unit's residual sum of squares, on the scale of the readings."""
        return np.where(self.used.readouts > 1, self.used.sums(self.residuals**2), 0)

    @property
    def residual_sd(self) -> float:
        """Return the pooled residual standard deviation, or NaN if no unit has a reading to spare."""
        freedom = self.degrees_of_freedom.sum()
        return float(np.sqrt(self.squares.sum() / freedom)) if freedom else np.nan

    @cached_property
    @np.errstate(all="ignore")
    def reaches_the_limit_at(self) -> Array:
        """Return the time at which each unit's path reaches the limit.

        It is infinite if the path never does, and zero if the path starts beyond the limit.
        """
        intercept, slope, _ = self.lines
        x = (self._value_scale(np.array(self.readings.limit)) - intercept) / slope
        ratio = special.inv_boxcox(x, self.path.exponent + self.path.bend)
        ratio = np.where(np.isnan(ratio), np.where(x > 0, np.inf, 0), ratio)
        return np.where((self.drift > 0) & (ratio < _NEVER), ratio * self._duration, np.inf)

    @cached_property
    def seen_instead(self) -> Array:
        """Return a mask of the units that were seen to fail in a way that their path does not describe.

        They failed outright before their path reached the limit, jumped across the limit, or were read beyond it
        long before their path gets there.
        """
        readings, times = self.readings, self.reaches_the_limit_at
        follows = (times > 0) & (times <= readings.failed_by)
        for unit in np.flatnonzero(follows & (times > readings.crossed_at)):
            follows[unit] = not self._misses_the_crossing(int(unit))
        return np.asarray(~follows & readings.seen.failed)

    def _misses_the_crossing(self, unit: int) -> bool:
        """Return whether a unit's readings crossed the limit earlier than its path, by more than noise explains."""
        times, values = self.readings.of_unit(unit)
        first = int(np.searchsorted(times, self.readings.crossed_at[unit]))
        delay = self.reaches_the_limit_at[unit] / times[first]
        if delay <= _LATE or delay > _FAR_TOO_LATE or not first:
            return bool(delay > _LATE)
        steps, gaps = np.diff(values), np.diff(times)
        surprises = np.abs(steps - gaps * np.median(steps[gaps > 0] / gaps[gaps > 0]))
        others = np.delete(surprises, first - 1)
        return bool(others.size > 2 and surprises[first - 1] > _JUMP * np.median(others))

    @cached_property
    def lives(self) -> LifeData:
        """Return the pseudo-failure times as life data, with a row for each unit.

        A path that never reaches the limit is a suspension at the unit's last reading. A unit whose failure the path
        does not describe keeps the interval in which it was seen to fail.
        """
        readings, times = self.readings, self.reaches_the_limit_at
        start = np.where(np.isfinite(times), times, readings.last_time)
        seen, is_seen = readings.seen, self.seen_instead
        return seen.with_ages(np.where(is_seen, seen.start, start), np.where(is_seen, seen.end, times), 0)
