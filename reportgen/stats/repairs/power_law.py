"""The power law, mean repairs = (t/scale)^shape, and the rate and the forecast that follow from it.

Ages are counted in the greatest one, so that no power of them overflows.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import special

from reportgen.stats.base import Array, Estimate, Parameter, exp, finite
from reportgen.stats.codes import NoFit, Reason
from reportgen.stats.numerics.roots import least_whole_number, solve_increasing
from reportgen.stats.repairs.histories import Histories
from reportgen.stats.repairs.mean import ENOUGH_SYSTEMS

FEWEST_VISITS = 3
_MOST_REPAIRS = 10**12
_LOG_SHAPES = (-5.0, 5.0)
_GRID = np.linspace(-5, 5, 31)
"""In standard errors of the log shape."""
_MISFIT, _VISIBLE_GAP = 0.34, 0.05
"""Cramér and von Mises' statistic passes the first once in a hundred, for a fitted shape."""


@dataclass(frozen=True, eq=False)
class PowerLaw:
    histories: Histories

    @cached_property
    def _unit(self) -> float:
        return float(self.histories.end.max())

    @cached_property
    def _log_ages(self) -> Array:
        """A repair at age zero stands at half the least step between ages."""
        ages = self.histories.age
        steps = np.diff(ages, prepend=0, append=self._unit)
        return np.asarray(np.log(np.maximum(ages, steps[steps > 0].min() / 2) / self._unit))

    def _exposure(self, shape: float, power: int = 0, further: float = 0) -> Array:
        """Of each system, ∫ d(t^shape), or its derivatives by the shape. With `further`, of the time to come."""
        ends = self.histories.end + further, self.histories.end if further else self.histories.entry
        last, first = (np.where(own > 0, (own / self._unit) ** shape, 0) for own in ends)
        if power:
            last, first = (
                own * np.log(np.maximum(age / self._unit, 1e-300)) ** power
                for own, age in zip((last, first), ends, strict=True)
            )
        return np.asarray(last - first)

    def _slopes(self, shape: float) -> tuple[float, float]:
        """The first derivative of the profile log-likelihood by the shape, and minus the second."""
        whole, first, second = (self._exposure(shape, power).sum() for power in range(3))
        events = self.histories.events
        slope = events / shape + self.histories.count @ self._log_ages - events * first / whole
        return slope, events / shape**2 + events * (second / whole - (first / whole) ** 2)

    def _profile(self, shape: float) -> float:
        own, logs = self.histories, float(self.histories.count @ self._log_ages)
        return (
            own.events * (math.log(own.events * shape / self._exposure(shape).sum() / self._unit) - 1)
            + (shape - 1) * logs
        )

    @cached_property
    def shape(self) -> float:
        """Raises NoFit."""
        own = self.histories
        if own.age.size < FEWEST_VISITS or own.ends_the_watch.all() or not (own.end > own.entry).any():
            raise NoFit(Reason.NO_MAXIMUM)

        def score(log_shape: Array) -> tuple[Array, Array]:
            slope, bend = self._slopes(math.exp(log_shape))
            return np.asarray(-slope), np.asarray(bend * math.exp(log_shape))

        shape = math.exp(solve_increasing(score, 0.0, _LOG_SHAPES))
        if not 0 < shape < math.inf:
            raise NoFit(Reason.NO_MAXIMUM)
        return shape

    @property
    def loglik(self) -> float:
        return self._profile(self.shape)

    @cached_property
    def _log_scale(self) -> float:
        return math.log(self._unit) + math.log(self._exposure(self.shape).sum() / self.histories.events) / self.shape

    def mean(self, ages: Array) -> Array:
        with np.errstate(all="ignore"):
            return np.asarray(np.exp(self.shape * (np.log(ages) - self._log_scale)))

    @cached_property
    def _expected(self) -> Array:
        """Of each system."""
        exposure = self._exposure(self.shape)
        return np.asarray(self.histories.events * exposure / exposure.sum())

    @cached_property
    def _widening(self) -> tuple[float, float]:
        """Of the variances of the shape and of the total count, for systems that differ and repairs that clump."""
        own, shape = self.histories, self.shape
        surplus = own.by_system(own.count) - self._expected
        if own.systems < ENOUGH_SYSTEMS:
            return own.clumping, own.clumping
        whole, slopes = self._exposure(shape).sum(), self._exposure(shape, 1)
        scores = (
            own.by_system(own.count * (1 / shape + self._log_ages))
            - (own.events * slopes + surplus * slopes.sum()) / whole
        )
        of_the_shape, of_the_count = scores @ scores / self._slopes(shape)[1], surplus @ surplus / own.events
        return max(float(of_the_shape), 1), max(float(of_the_count), 1)

    @cached_property
    def _log_shape_error(self) -> float:
        return math.sqrt(self._widening[0] / self._slopes(self.shape)[1]) / self.shape

    def parameters(self, confidence: float) -> tuple[Parameter, Parameter]:
        """The shape, with bounds from its profile likelihood, and the scale, with normal ones on its logarithm."""
        shape, top, z = self.shape, self.loglik, float(special.ndtri((1 + confidence) / 2))

        def bound(side: int) -> float | None:
            def excess(log_shape: Array) -> tuple[Array, Array]:
                trial = math.exp(log_shape)
                root = np.sign(trial - shape) * np.sqrt(2 * max(top - self._profile(trial), 0) / self._widening[0])
                return root - side * z, -self._slopes(trial)[0] * trial / self._widening[0] / root

            start = math.log(shape) + side * z * self._log_shape_error
            return finite(math.exp(solve_increasing(excess, start, _LOG_SHAPES, 1e-9)))

        centre = self._exposure(shape, 1).sum() / self._exposure(shape).sum() + math.log(self._unit)
        error = math.hypot(
            (centre - self._log_scale) * self._log_shape_error,
            math.sqrt(self._widening[1] / self.histories.events) / shape,
        )
        scale, lower, upper = (finite(exp(self._log_scale + side * z * error)) for side in (0, -1, 1))
        of_the_shape = Parameter(shape, bound(-1), bound(1), shape * self._log_shape_error)
        return of_the_shape, Parameter(scale, lower, upper, scale and scale * error)

    @cached_property
    def _shapes(self) -> tuple[list[float], Array]:
        """A grid of them, with weights in proportion to their likelihood."""
        clumping = self.histories.clumping
        error = math.sqrt(clumping / self._slopes(self.shape)[1]) / self.shape
        shapes = np.exp(np.clip(math.log(self.shape) + error * _GRID, *_LOG_SHAPES)).tolist()
        return shapes, special.softmax(np.array(list(map(self._profile, shapes))) / clumping)

    def _total(self, each: Callable[[float], Array]) -> tuple[float, Array, float]:
        """For a sum over these very systems, such as that of their rates now, whose terms `each` gives for a shape.

        It gives the estimate, the same at each of `_shapes`, and the relative variance that the systems add by their
        differing. That is little, because a system that has had many repairs counts for much in the estimate too.
        """
        own, expected, shape = self.histories, self._expected, self.shape
        with np.errstate(all="ignore"):
            value, moved, *values = (
                own.events * each(at).sum() / self._exposure(at).sum()
                for at in (shape, shape * 1.0001, *self._shapes[0])
            )
            slopes, whole = self._exposure(shape, 1), self._exposure(shape).sum()
            pull_on_the_shape = (own.events * slopes - expected * slopes.sum()) / whole / self._slopes(shape)[1]
            pull = expected / own.events + np.log(moved / value) / (0.0001 * shape) * pull_on_the_shape
            misplaced = each(shape) / each(shape).sum() - pull
        found = own.by_system(own.count)
        spread = max(float(np.sum((found - expected) ** 2 - own.clumping * found) / (expected @ expected)), 0)
        return (
            float(value),
            np.clip(np.nan_to_num(values, nan=1e300), 1e-300, 1e300),
            spread * float(misplaced @ misplaced),
        )

    def time_between_repairs(self, confidence: float) -> Estimate | None:
        """At present: one over the mean of the running systems' rates at their last ages. None where none runs."""
        own = self.histories
        ends = own.running * own.end / self._unit
        if not ends.any():
            return None
        rate, rates, uneven = self._total(lambda shape: np.where(ends > 0, shape * ends ** (shape - 1), 0))
        size, levels = 1 / (own.clumping / own.events + uneven), np.array([1 + confidence, 1 - confidence]) / 2

        def excess(log_rate: Array) -> tuple[Array, Array]:
            below = special.gammainc(size, size * np.exp(log_rate)[:, None] / rates) @ self._shapes[1]
            return below - levels, np.full(2, np.nan)

        bounds = np.exp(solve_increasing(excess, np.full(2, math.log(rate)), (-700, 700), 1e-10))
        with np.errstate(divide="ignore"):
            return Estimate(*map(finite, np.count_nonzero(ends) * self._unit / np.append(rate, bounds)))

    def forecast(self, horizon: float, confidence: float) -> Estimate:
        """With each running system run for so much longer. At each shape the count is negative binomial."""
        own = self.histories
        value, means, uneven = self._total(lambda shape: own.running * self._exposure(shape, further=horizon))
        if not 0 < value < _MOST_REPAIRS:
            return Estimate(None)
        size = 1 / ((own.clumping - 1) / means + own.clumping / own.events + uneven)
        chance = size / (size + means)

        def least_count(level: float) -> int:
            def is_enough(count: int) -> bool:
                return bool(special.betainc(size, count + 1.0, chance) @ self._shapes[1] >= level)

            return least_whole_number(is_enough, -1, 1000 * _MOST_REPAIRS)

        return Estimate(value, least_count((1 - confidence) / 2), least_count((1 + confidence) / 2))

    @cached_property
    def fits_poorly(self) -> bool:
        """Whether the repairs are clearly and visibly not spread over their watches as the law has it."""
        own, inside = self.histories, ~self.histories.ends_the_watch
        before = (own.entry / self._unit)[own.system[inside]] ** self.shape
        share = np.sort(
            (np.exp(self.shape * self._log_ages[inside]) - before) / self._exposure(self.shape)[own.system[inside]]
        )
        gaps = share - (np.arange(share.size) + 0.5) / share.size
        gaps -= gaps.mean() * own.ends_the_watch.any()  # Repairs that end a watch pull the fit, and have no share.
        return bool(gaps @ gaps > _MISFIT and np.abs(gaps).max() > _VISIBLE_GAP)
