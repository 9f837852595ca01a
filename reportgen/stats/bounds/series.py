"""Confidence bounds on a quantity that depends on several independent estimates, from the bounds of each.

Each part alone moves the quantity by some distance when it goes to its own bound. The combined bound is estimate ± √(Σ
distance²). The distances add as standard errors do, but each keeps the asymmetry of its part. This is the method of
variance estimates recovery (MOVER); see the documentation of `moverci` in R's ratesci package. `benchmarks/promise.py`
measures its risk for failure modes and for units dead on arrival.
"""

from abc import abstractmethod
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from reportgen.stats.base import Array
from reportgen.stats.curve import Curve, Hazard, Measure, most_extreme
from reportgen.stats.data.lifedata import LifeData
from reportgen.stats.data.nonparametric import binomial_bound
from reportgen.stats.likelihood.region import LOG_TIMES
from reportgen.stats.numerics.roots import solve_increasing


def combined(value: Array, moves: Iterable[Array], level: float) -> Array:
    """Return a confidence bound on a quantity that depends on several independent estimates (the MOVER method).

    `value` is the quantity's estimate. Each of `moves` is the change in it when one estimate alone goes to its own
    bound. The result is the upper bound, value + √(Σ move²), if the one-sided `level` is above a half, and the lower
    bound, value − √(Σ move²), if it is below.
    """
    with np.errstate(all="ignore"):
        return np.asarray(value + np.sign(level - 0.5) * np.sqrt(sum(move * move for move in moves)))


class InSeries(Curve):
    """A series system of independent parts. A unit must outlast every part, so their cumulative hazards add.

    A combined bound is the estimate ± √(Σ distance²), where each distance is the change when one part alone goes to its
    own bound. `level` is one-sided: the true value lies below the bound with that confidence, so 0.025 gives a lower
    bound and 0.975 an upper one.
    """

    @property
    @abstractmethod
    def parts(self) -> Sequence[Curve]:
        """Return the life distribution of each part."""

    def part_bound(self, part: Curve, times: Array, level: float) -> Array:
        """Return the bound on one part's cumulative hazard at each time."""
        return part.hazard_bound(times, level)

    def hazard(self, times: Array) -> Array:
        """Return the sum of the parts' cumulative hazards at each time."""
        return np.asarray(sum(part.hazard(times) for part in self.parts))

    def life(self, hazards: Array) -> Array:
        """Return the time at which the total cumulative hazard reaches each value."""
        return self._time_of(self.hazard, hazards)

    def hazard_bound(self, times: Array, level: float) -> Array:
        """Return the combined bound on the total cumulative hazard at each time.

        A lower bound is never less than the sum of the parts' lower bounds.
        """
        values = np.nan_to_num([part.hazard(times) for part in self.parts])  # With no failure, the estimate is 0.
        bounds = np.array([self.part_bound(part, times, level) for part in self.parts])
        whole = combined(values.sum(axis=0), bounds - values, level)
        return whole if level >= 0.5 else np.asarray(np.fmax(whole, bounds.sum(axis=0)))

    def life_bound(self, hazards: Array, level: float) -> Array:
        """Return the confidence bound on the time at which the total cumulative hazard reaches each value.

        A lower bound on time is where the upper bound on the cumulative hazard reaches the value, and conversely.
        """
        return self._time_of(partial(self.hazard_bound, level=1 - level), hazards)

    def measure_bound(self, measure: Measure, level: float) -> Array:
        """Return the combined bound on a quantity of the whole distribution, moving one part at a time to its bound.

        `measure` takes a distribution, as a function from log times to cumulative hazards, and returns the quantity,
        such as the log of the mean life. If the quantity has no finite estimate, as when a part has no failure, the
        result is the most extreme of the bounds from the single parts.
        """
        value = measure(self.at_log_times)
        has_estimate = not np.isnan(value)

        def of_the_others(part: Curve, log_time: Array) -> Array:
            """Return the other parts' total cumulative hazard, at its upper bound if there is no estimate."""
            worst = partial(self.part_bound, times=np.exp(log_time), level=max(level, 1 - level))
            others = (other for other in self.parts if other is not part)
            return np.asarray(sum(other.at_log_times(log_time) if has_estimate else worst(other) for other in others))

        def with_the_others(part: Curve, part_hazard: Hazard) -> Array:
            return measure(lambda log_time: part_hazard(log_time) + of_the_others(part, log_time))

        bounds = np.array([part.measure_bound(partial(with_the_others, part), level) for part in self.parts])
        return combined(value, bounds - value, level) if np.isfinite(value) else most_extreme(bounds, level)

    def _time_of(self, hazard: Callable[[Array], Array], wanted: Array) -> Array:
        """Return the time at which `hazard` reaches each value, by the secant method from the earliest part's time."""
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
    """Independent competing failure modes in series, each with its own curve and bounds."""

    modes: tuple[Curve, ...]

    @property
    def parts(self) -> Sequence[Curve]:
        """Return the life distribution of each failure mode."""
        return self.modes

    @property
    def bounds_name(self) -> str:
        """Return "combined", the name that the results give to bounds that are combined from those of the modes."""
        return "combined"

    def part_bound(self, part: Curve, times: Array, level: float) -> Array:
        """Return the confidence bound on the cumulative hazard of one mode, `part`, at each time.

        `level` is one-sided: the true value lies below the bound with that confidence, so 0.025 gives a lower bound and
        0.975 an upper one. The bound comes from `measure_bound` and not `hazard_bound`, for speed. A search for a
        B-life asks many times, and `measure_bound` reuses the extreme distributions that it found on its first call.
        """
        with np.errstate(divide="ignore"):
            return part.measure_bound(lambda hazard: hazard(np.log(times)), level)


@dataclass(frozen=True)
class _Arrival(Curve):
    """The fraction that is dead on arrival, as a constant cumulative hazard with Clopper-Pearson bounds."""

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
    """The life distribution of new units, where some are dead on arrival and the rest follow `working`.

    `arrival` is the fraction that fails at age zero, as a constant cumulative hazard with binomial bounds. `level` is
    one-sided: the true value lies below the bound with that confidence, so 0.025 gives a lower bound and 0.975 an upper
    one.
    """

    working: Curve
    arrival: _Arrival

    @property
    def parts(self) -> Sequence[Curve]:
        """Return the curve of the working units, and that of the fraction dead on arrival."""
        return self.working, self.arrival

    @property
    def bounds_name(self) -> str:
        """Return the name of the working units' method of bounds."""
        return self.working.bounds_name

    def upper_level(self, confidence: float) -> float:
        """Return the level that the working units' curve gives to the upper end of an interval."""
        return self.working.upper_level(confidence)

    def life(self, hazards: Array) -> Array:
        """Return the time at each cumulative hazard. It is 0 where the units dead on arrival already reach it."""
        left = hazards - self.arrival.hazard(hazards)
        return np.where(left > 1e-12, self.working.life(np.where(left > 0, left, 1.0)), 0.0)

    def life_bound(self, hazards: Array, level: float) -> Array:
        """Return the bound on the time at each cumulative hazard. It is 0 where the bound on dead units reaches it."""
        lives = self.arrival.life_bound(hazards, level)
        lives[lives > 0] = super().life_bound(hazards[lives > 0], level)
        return lives


def for_new_units(working: Curve, data: LifeData) -> Curve:
    """Return the curve of all new units, allowing for the fraction dead on arrival among those observed from new.

    `working` is the life distribution of the units that worked on arrival. It is returned unchanged if no unit in
    `data` failed at age zero.
    """
    dead = data.dead_on_arrival
    return NewUnits(working, _Arrival(dead, data.units_from_new)) if dead else working
