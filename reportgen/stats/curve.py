"""A life distribution with its uncertainty: what every reliability, return rate and B-life is read from.

Curves work in the cumulative hazard H = −ln R, from which both R and F = 1 − R follow with all their digits.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike

from reportgen.stats.base import Array, Estimate, finite
from reportgen.stats.likelihood.families import Family

Hazard = Callable[[Array], Array]
"""From log times to cumulative hazards. It may stand for many distributions at once, each with a row."""
Measure = Callable[[Hazard], Array]
"""Any figure that follows from a distribution, such as its log mean, on a scale where its error is roughly normal."""
OfLines = Callable[[Array, Array, Array], Array]
"""A figure for each of several lines, from their shapes and the log time and z of a point on each."""


class Curve(ABC):
    """A bound is the value that the truth lies below with confidence `level`, or NaN where there is none."""

    @abstractmethod
    def hazard(self, times: Array) -> Array:
        """The cumulative hazard at each time."""

    @abstractmethod
    def life(self, hazards: Array) -> Array:
        """The time at which the cumulative hazard reaches each value."""

    @abstractmethod
    def hazard_bound(self, times: Array, level: float) -> Array: ...

    @abstractmethod
    def life_bound(self, hazards: Array, level: float) -> Array: ...

    @abstractmethod
    def measure_bound(self, measure: Measure, level: float) -> Array: ...

    @property
    @abstractmethod
    def bounds_name(self) -> str: ...

    def at_log_times(self, log_time: Array) -> Array:
        with np.errstate(over="ignore"):
            return self.hazard(np.exp(log_time))

    def upper_level(self, confidence: float) -> float:
        """The level of the upper end of an interval; the lower end has one minus this."""
        return (1 + confidence) / 2

    def hazards(self, times: ArrayLike, confidence: float) -> Array:
        """Three rows: the cumulative hazard at each time, its lower bound and its upper bound."""
        times, level = np.asarray(times, dtype=float), self.upper_level(confidence)
        return np.array([self.hazard(times), self.hazard_bound(times, 1 - level), self.hazard_bound(times, level)])

    def band(self, times: Array, confidence: float) -> Array:
        """Like `hazards`, for drawing. A curve whose bounds are costly may give them less exactly."""
        return self.hazards(times, confidence)

    def reliability(self, times: ArrayLike, confidence: float) -> list[Estimate]:
        return [as_reliability(column) for column in self.hazards(times, confidence).T]

    def b_lives(self, percents: ArrayLike, confidence: float) -> list[Estimate]:
        return self.lives(-np.log1p(-np.asarray(percents, dtype=float) / 100), confidence)

    def lives(self, hazards: Array, confidence: float) -> list[Estimate]:
        level = self.upper_level(confidence)
        rows = self.life(hazards), self.life_bound(hazards, 1 - level), self.life_bound(hazards, level)
        return [Estimate(*map(finite, column)) for column in zip(*rows, strict=True)]


def as_reliability(hazard: Array) -> Estimate:
    """The hazard's upper bound is the reliability's lower one."""
    value, upper, lower = np.exp(-hazard)
    return Estimate(finite(value), finite(lower), finite(upper))


def as_unreliability(hazard: Array) -> Estimate:
    return Estimate(*map(finite, -np.expm1(-hazard)))


class LineBounds(Protocol):
    """Each method gives the value that the truth lies below with confidence `level`. It may be infinite."""

    @property
    def name(self) -> str: ...

    def shape(self, level: float) -> float: ...

    def z(self, log_time: Array, level: float) -> Array: ...

    def log_time(self, z: Array, level: float) -> Array: ...

    def figure(self, of_lines: OfLines, level: float) -> Array: ...


@dataclass(frozen=True)
class Line(Curve):
    """A straight line on a family's probability paper. A given model has no bounds."""

    family: Family
    shape: float
    log_scale: float
    bounds: LineBounds | None = None

    @property
    def bounds_name(self) -> str:
        return self.bounds.name if self.bounds else "none"

    def _hazard_at(self, z: Array) -> Array:
        with np.errstate(all="ignore"):
            return np.negative(self.family.log_survival(z)[0])

    def hazard(self, times: Array) -> Array:
        with np.errstate(divide="ignore"):
            return self._hazard_at(self.shape * (np.log(times) - self.log_scale))

    def life(self, hazards: Array) -> Array:
        with np.errstate(over="ignore"):
            return np.exp(self.log_scale + self.family.z_at(hazards) / self.shape)

    def hazard_bound(self, times: Array, level: float) -> Array:
        if self.bounds is None:
            return np.full(times.shape, np.nan)
        z = np.full(times.shape, -np.inf)
        z[times > 0] = self.bounds.z(np.log(times[times > 0]), level)
        return self._hazard_at(z)

    def life_bound(self, hazards: Array, level: float) -> Array:
        if self.bounds is None:
            return np.full(hazards.shape, np.nan)
        with np.errstate(over="ignore"):
            return np.exp(self.bounds.log_time(self.family.z_at(hazards), level))

    def measure_bound(self, measure: Measure, level: float) -> Array:
        def of_lines(shape: Array, log_time: Array, z: Array) -> Array:
            return measure(lambda at: self._hazard_at(z[:, None] + shape[:, None] * (at - log_time[:, None])))

        return self.bounds.figure(of_lines, level) if self.bounds else np.array(np.nan)


def furthest(figures: Array, level: float) -> Array:
    """The greatest along the first axis, or the least for a level under a half."""
    return np.asarray((np.fmax if level >= 0.5 else np.fmin).reduce(figures, axis=0, initial=np.nan))
