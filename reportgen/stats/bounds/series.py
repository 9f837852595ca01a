"""Bounds on a figure that rests on several independent estimates, from the bounds of each.

Each part alone moves the figure some way when it goes to its own bound. Those distances add as squares, as standard
errors do, but each keeps its part's lopsidedness (the method of variance estimates recovery).
"""

from abc import abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from reportgen.stats.base import Array
from reportgen.stats.curve import Curve, Hazard, Measure, furthest
from reportgen.stats.data.lifedata import LifeData
from reportgen.stats.data.nonparametric import binomial_bound
from reportgen.stats.likelihood.region import LOG_TIMES
from reportgen.stats.numerics.roots import solve_increasing


def combined(value: Array, moves: Iterable[Array], level: float) -> Array:
    with np.errstate(all="ignore"):
        return np.asarray(value + np.sign(level - 0.5) * np.sqrt(sum(move * move for move in moves)))


class InSeries(Curve):
    """A unit must outlast every part, so their hazards add."""

    @property
    @abstractmethod
    def parts(self) -> Sequence[Curve]: ...

    def part_bound(self, part: Curve, times: Array, level: float) -> Array:
        return part.hazard_bound(times, level)

    def hazard(self, times: Array) -> Array:
        return np.asarray(sum(part.hazard(times) for part in self.parts))

    def life(self, hazards: Array) -> Array:
        return self._time_of(self.hazard, hazards)

    def hazard_bound(self, times: Array, level: float) -> Array:
        values = np.nan_to_num([part.hazard(times) for part in self.parts])  # With no failure, the estimate is 0.
        bounds = np.array([self.part_bound(part, times, level) for part in self.parts])
        whole = combined(values.sum(axis=0), bounds - values, level)
        return whole if level >= 0.5 else np.asarray(np.fmax(whole, bounds.sum(axis=0)))

    def life_bound(self, hazards: Array, level: float) -> Array:
        return self._time_of(partial(self.hazard_bound, level=1 - level), hazards)

    def measure_bound(self, measure: Measure, level: float) -> Array:
        value = measure(self.at_log_times)
        has_estimate = not np.isnan(value)

        def of_the_others(part: Curve, at: Array) -> Array:
            """With no estimate to move from, they all stand at their worst."""
            worst = partial(self.part_bound, times=np.exp(at), level=max(level, 1 - level))
            others = (other for other in self.parts if other is not part)
            return np.asarray(sum(other.at_log_times(at) if has_estimate else worst(other) for other in others))

        def with_the_others(part: Curve, own: Hazard) -> Array:
            return measure(lambda at: own(at) + of_the_others(part, at))

        bounds = np.array([part.measure_bound(partial(with_the_others, part), level) for part in self.parts])
        return combined(value, bounds - value, level) if np.isfinite(value) else furthest(bounds, level)

    def _time_of(self, hazard: Callable[[Array], Array], wanted: Array) -> Array:
        """By the secant method, from where the earliest part alone gets there."""
        with np.errstate(all="ignore"):
            alone = np.log([part.life(wanted) for part in self.parts])
        start = np.where(np.isfinite(alone), alone, np.inf).min(axis=0)
        start = np.where(np.isfinite(start), start, 0.0)
        before = [start - 0.01, np.log(np.maximum(hazard(np.exp(start - 0.01)), 1e-300) / wanted)]

        def excess(log_time: Array) -> tuple[Array, Array]:
            value = np.log(np.maximum(hazard(np.exp(log_time)), 1e-300) / wanted)
            slope = (value - before[1]) / (log_time - before[0])
            before[:] = log_time, value
            return value, slope

        return np.asarray(np.exp(solve_increasing(excess, start, LOG_TIMES, 1e-9)))


@dataclass(frozen=True)
class EveryMode(InSeries):
    modes: tuple[Curve, ...]

    @property
    def parts(self) -> Sequence[Curve]:
        return self.modes

    @property
    def bounds_name(self) -> str:
        return "combined"

    def part_bound(self, part: Curve, times: Array, level: float) -> Array:
        """A line's `measure_bound` solves nothing after its first use, and a search for a life asks many times."""
        with np.errstate(divide="ignore"):
            return part.measure_bound(lambda hazard: hazard(np.log(times)), level)


@dataclass(frozen=True)
class _Arrival(Curve):
    """The share that is dead from the start, with Clopper-Pearson bounds."""

    dead: int
    units: int

    @property
    def bounds_name(self) -> str:
        return "binomial"

    def hazard(self, times: Array) -> Array:
        return self._constant(times, self.dead / self.units)

    def hazard_bound(self, times: Array, level: float) -> Array:
        return self._constant(times, float(binomial_bound(self.dead, self.units, level)))

    def life(self, hazards: Array) -> Array:
        return np.where(hazards <= self.hazard(hazards), 0.0, np.inf)

    def life_bound(self, hazards: Array, level: float) -> Array:
        return np.where(hazards <= self.hazard_bound(hazards, 1 - level), 0.0, np.inf)

    def measure_bound(self, measure: Measure, level: float) -> Array:
        ends = [measure(partial(self.hazard_bound, level=side)) for side in (level, 1 - level)]
        return np.asarray(np.fmax(*ends) if level >= 0.5 else np.fmin(*ends))

    @staticmethod
    def _constant(times: Array, share: float) -> Array:
        with np.errstate(divide="ignore"):
            return np.full(np.shape(times), -np.log1p(-share))


@dataclass(frozen=True)
class NewUnits(InSeries):
    """The lives of new units, where some are dead on arrival and the rest follow `working`."""

    working: Curve
    arrival: _Arrival

    @property
    def parts(self) -> Sequence[Curve]:
        return self.working, self.arrival

    @property
    def bounds_name(self) -> str:
        return self.working.bounds_name

    def upper_level(self, confidence: float) -> float:
        return self.working.upper_level(confidence)

    def life(self, hazards: Array) -> Array:
        left = hazards - self.arrival.hazard(hazards)
        return np.where(left > 1e-12, self.working.life(np.where(left > 0, left, 1.0)), 0.0)

    def life_bound(self, hazards: Array, level: float) -> Array:
        lives = self.arrival.life_bound(hazards, level)
        lives[lives > 0] = super().life_bound(hazards[lives > 0], level)
        return lives


def for_new_units(working: Curve, data: LifeData) -> Curve:
    """Allow for the share dead on arrival, among the units that were seen when new."""
    dead = data.dead_on_arrival
    return NewUnits(working, _Arrival(dead, int(data.count[data.entry == 0].sum()))) if dead else working
